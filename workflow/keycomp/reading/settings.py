"""Reads comparison.yaml or facility.yaml into its model, with all problems in one pass."""

import datetime as dt
import re
from collections.abc import Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from keycomp.core.names import closest
from keycomp.core.problems import InputError, Problem, Problems
from keycomp.core.settings import FORMAT
from keycomp.reading.dates import parse_date
from keycomp.reading.numbers import parse_number
from keycomp.reading.settings_errors import explain
from keycomp.reading.yamlfile import QUOTE_IT, Key, YamlFile, shorten

M = TypeVar("M", bound=BaseModel)


def load_settings(path: Path, model: type[M], warnings: Problems | None = None) -> M:
    """Return the settings in a YAML file, or raise an InputError with all their problems."""
    problems = Problems()
    file = YamlFile(path, problems)
    _check_format(file)
    tidier = _Tidier(file, problems, model)
    try:
        settings = model.model_validate(tidier.tidy(file.data, model, ()))
    except ValidationError as error:
        problems.extend(explain(error, file, tidier.reported))
    if problems.errors:
        raise InputError(*sorted(problems, key=_line))
    if warnings is not None:
        warnings.extend(problems)
    return settings


def keys_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """Return the fields of a model, by the names that they have in the file."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def alternatives(annotation: Any) -> list[Any]:
    """Return the types that an annotation admits, without their constraints."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in alternatives(member)]
    return [annotation]


def is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def walk(annotation: Any, path: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """Yield each section at or below a type, with a path such as `standard.effects.<name>`."""
    for kind in alternatives(annotation):
        if is_section(kind):
            yield path, kind
            for name, field in keys_of(kind).items():
                yield from walk(field.annotation, f"{path}.{name}".lstrip("."))
        elif get_origin(kind) is dict:
            yield from walk(get_args(kind)[1], f"{path}.<name>")
        elif get_origin(kind) is list:
            yield from walk(get_args(kind)[0], f"{path}[]")


def _check_format(file: YamlFile) -> None:
    """Refuse a newer format at once, since its unknown keys are not worth reporting."""
    version = str(file.data.get("format")) if isinstance(file.data, dict) else ""
    if re.fullmatch(r"\d{1,9}(\.\d+)?", version) and float(version) > FORMAT:
        found = f"The file is in format {version}, and this keycomp reads formats up to {FORMAT}."
        raise InputError(Problem(file.place(("format",)), found, "Upgrade keycomp."))


def _line(problem: Problem) -> int:
    line = re.match(r"line (\d+)", problem.place.cell)
    return int(line[1]) if line else 0


class _Tidier:
    """Respells text as the type that the model expects there, and reports unknown keys."""

    def __init__(self, file: YamlFile, problems: Problems, model: type[BaseModel]) -> None:
        self.file = file
        self.problems = problems
        self.model = model
        self.reported: set[Key] = set()

    def tidy(self, value: Any, annotation: Any, key: Key) -> Any:
        kinds = alternatives(annotation)
        if value is None and NoneType in kinds:
            return None
        for kind in kinds:
            origin, inner = get_origin(kind), get_args(kind)
            if is_section(kind) and isinstance(value, dict | None):
                return self._section(value or {}, kind, key)
            if origin is dict and isinstance(value, dict):
                return self._named(value, inner[0], inner[1], key)
            if origin in (list, tuple) and isinstance(value, list):
                return [self.tidy(item, inner[0], (*key, i)) for i, item in enumerate(value)]
        return self._scalar(value, kinds, key) if isinstance(value, str) else value

    def _section(self, given: dict[str, Any], model: type[BaseModel], key: Key) -> dict[str, Any]:
        fields = keys_of(model)
        known = {}
        for name, value in given.items():
            if name not in fields:
                self._unknown(name, value, [f for f in fields if f not in given], fields, key)
            elif value is not None or fields[name].is_required():
                known[name] = self.tidy(value, fields[name].annotation, (*key, name))
        return known

    def _named(self, given: dict[str, Any], names: Any, values: Any, key: Key) -> dict[Any, Any]:
        return {
            self.tidy(name, names, (*key, name)): self.tidy(value, values, (*key, name))
            for name, value in given.items()
        }

    def _unknown(
        self, name: str, value: Any, unused: list[str], fields: dict[str, FieldInfo], key: Key
    ) -> None:
        homes = [path for path, section in walk(self.model) if name in keys_of(section)]
        close = closest(name, unused, 0.8 if homes else 0.6) or closest(name, fields, 0.8)
        if ":" in name:
            close, fix = name.partition(":")[0], "Put a space after the colon."
        elif close:
            fix = f"Did you mean '{close}'?"
        elif 0 < len(homes) <= 3:
            places = (f"under {home}" if home else "at the top level" for home in homes)
            fix = f"It belongs {' or '.join(places)}; check its indentation."
        else:
            fix = f"The keys here are {', '.join(fields)}."
            fix += f" {QUOTE_IT}" if value is None else ""
        self._report((*key, name), f"'{shorten(name)}' is not a setting here.", fix)
        if close in unused:
            self.reported.add((*key, close))

    def _scalar(self, text: str, kinds: list[Any], key: Key) -> Any:
        choices = [c for kind in kinds if get_origin(kind) is Literal for c in get_args(kind)]
        for choice in sorted(choices, key=lambda choice: choice != text.strip()):  # u is not U
            if _slug(str(choice)) == _slug(text):
                return choice
        if str in kinds:
            return text
        if dt.date in kinds:
            return self._date(text.strip(), key)
        if float in kinds or int in kinds:
            return self._number(text.strip(), key)
        return text

    def _number(self, text: str, key: Key) -> str:
        """Respell a number. A point is a decimal point in YAML, so only a comma is ambiguous."""
        meanings = [number for number in parse_number(text).values() if not number.unit]
        if "," in text and len({number.value for number in meanings}) > 1:
            fix = f"Write {text.replace(',', '.')} or {text.replace(',', '')}."
            self._report(key, f"The comma in '{text}' may mark decimals or thousands.", fix)
        is_plain = re.fullmatch(r"[-+\d.eE]+", text)
        return text if is_plain or not meanings else repr(meanings[0].value)

    def _date(self, text: str, key: Key) -> dt.date | str:
        meanings = set(parse_date(text).values())
        if len(meanings) == 1:
            return meanings.pop()
        finding = "can mean more than one date" if meanings else "is not a date"
        fix = "Write it as year-month-day, such as 2024-03-31."
        self._report(key, f"'{shorten(text)}' {finding}.", fix)
        return text

    def _report(self, key: Key, found: str, fix: str) -> None:
        self.problems.error(self.file.place(key), found, fix)
        self.reported.add(key)


def _slug(text: str) -> str:
    return re.sub(r"[\s_–-]+", "-", text.strip().lower())
