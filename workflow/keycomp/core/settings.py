"""What the settings of every kind of study have in common."""

import ast
import datetime as dt
import inspect
import posixpath
from collections.abc import Iterator, Mapping
from copy import deepcopy
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

FORMAT = 2

Name = Annotated[str, Field(min_length=1)]
# A file by its path from the study's folder, also as Windows writes it.
File = Annotated[Name, AfterValidator(lambda path: posixpath.normpath(path.replace("\\", "/")))]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]


@cache
def meanings(section: type[BaseModel]) -> Mapping[str, str]:
    """Return the docstring under each field, by its key. Pydantic would read them at each start."""
    found = {}
    for model in (base for base in reversed(section.__mro__) if issubclass(base, Section)):
        for pair in pairwise(ast.iter_child_nodes(ast.parse(inspect.getsource(model)).body[0])):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[section.model_fields[name].alias or name] = inspect.cleandoc(text)
    return found


def _describe(schema: dict[str, Any], section: type[BaseModel]) -> None:
    for key, meaning in meanings(section).items():
        schema["properties"][key]["description"] = meaning


class Section(BaseModel):
    """A group of settings. The docstring under a field is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        json_schema_extra=_describe,
        serialize_by_alias=True,
        defer_build=True,
    )


class Reading(Section):
    """Settles what a spreadsheet leaves ambiguous."""

    decimal: Literal["point", "comma"] | None = None
    """The decimal sign, for a file whose numbers all look like `1,234`."""
    dates: Literal["day-first", "month-first"] | None = None
    """The order in dates such as `03/04/2011`."""
    encoding: str | None = None
    """The code page of text files that are not Unicode, such as `cp1252`."""
    k: Positive | None = None
    """The coverage factor of a `U` that comes without one."""


Delimiter = Literal["tab", "bar", "semicolon", "comma", "space"]


class FileReading(Reading):
    """How to read the numbers and dates of one file, and how to split its lines into cells."""

    delimiters: list[Delimiter] = []
    """The signs between the cells, such as `[semicolon, comma]`. Each line of text, and each row
    that stands in one cell, is split at the first of these that it holds."""
    stray_quotes: bool = False
    """A quotation mark is an ordinary sign, such as a ditto mark, and encloses no cell."""


class StudySettings(Section):
    """The keys that comparison.yaml and facility.yaml share."""

    # What format 1 means by a key that it leaves out. `[]` stands for each entry of a list, and
    # `?` marks a section that is filled in only where it is given.
    FORMAT_1: ClassVar[dict[str, Any]] = {"stage": "final", "attach": "inputs"}

    format: Annotated[int, Field(ge=1, le=FORMAT)]
    """The version of this file's format. Format 1 has [other defaults](upgrading.md)."""
    id: Name
    """The identifier printed on the report."""
    title: Name
    """The title of the report."""
    stage: Literal["draft-a", "draft-b", "final"] = "draft-a"
    """Drafts are marked on every page, Draft A as confidential."""
    date: dt.date | None = None
    """The date on the cover. The day of the build is never printed."""
    authors: list[Name] = []
    """The names on the cover."""
    notice: str = ""
    """A statement for the cover."""
    simulated: bool = False
    """Says on every page that the data is simulated."""
    references: list[Name] = []
    """Publications to list after those that the methods cite."""
    changes_since: Name | None = None
    """The label of an earlier release. The report then lists the changes since."""
    attach: Literal["results", "inputs", "none"] = "results"
    """What the PDF carries: the result tables, also the files that the build read, or nothing."""
    reading: Reading = Reading()
    """Settles what a spreadsheet leaves ambiguous."""

    @classmethod
    def implied(cls, given: dict[str, Any]) -> Iterator[tuple[tuple[str | int, ...], Any]]:
        """Yield each key that these settings leave to format 1, with its default there."""
        for path, value in cls.FORMAT_1.items():
            yield from ((key, value) for key in _absent(given, path.split(".")))

    @model_validator(mode="before")
    @classmethod
    def _as_format_2(cls, given: Any) -> Any:
        """Fill in the defaults of format 1, so that no later code needs to ask for the format."""
        if not isinstance(given, dict) or not _is_one(given.get("format")):
            return given
        filled = deepcopy(given)
        for (*parents, name), value in cls.implied(given):
            section: Any = filled
            for parent in parents:
                if isinstance(section, dict) and section.get(parent) is None:
                    section[parent] = {}
                section = section[parent]
            section[name] = value
        return filled


def _is_one(version: Any) -> bool:
    try:
        return float(version) == 1
    except (TypeError, ValueError):
        return False


def _absent(section: Any, path: list[str]) -> Iterator[tuple[str | int, ...]]:
    if not isinstance(section, dict):  # The model says what is wrong with it.
        return
    step, *rest = path
    name = step.rstrip("[]?")
    inner = section.get(name)
    if not rest:
        yield from [(name,)] if inner is None else []
    elif step.endswith("[]"):
        for number, entry in enumerate(inner if isinstance(inner, list) else []):
            yield from ((name, number, *key) for key in _absent(entry, rest))
    elif inner is not None or not step.endswith("?"):
        yield from ((name, *key) for key in _absent({} if inner is None else inner, rest))
