"""A new study from submissions that have come in, with settings that say what was guessed."""

import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml

from keycomp.comparison.inputs.guessing.survey import Axis, Survey
from keycomp.core.layout import is_clutter
from keycomp.core.problems import InputError, Place, Problem
from keycomp.reading.sheets.load import SUFFIXES

_MOST_POINTS = 8
_PROJECT_FOLDERS = ("data/raw", "data/processed", "reports", "archive", "templates", "logs")

_HEAD = """\
# yaml-language-server: $schema=.comparison.schema.json
#
# The lines marked "guessed" come from the submissions alone. Check them against the protocol.
# `keycomp check` lists every problem, and `keycomp build` makes the report.

format: 2
id: {id}
title: {title}  # Give it the protocol's title.
stage: draft-a  # draft-a, draft-b or final
"""
_REST = """
## The reference value is the weighted mean. If the protocol names another method, set it.
# reference: {method: median}
"""
_FORM = """
## The submissions have a layout of their own. Check this reading of it, then remove each "# ".
"""


def gather(arguments: Iterable[Path], project: Path) -> tuple[dict[str, Path], list[str]]:
    """Return the tables by their names under submissions/, and the names of all that is left."""
    tables: dict[str, Path] = {}
    others = []
    for name, path in (found for argument in arguments for found in _files(argument, project)):
        if path.is_dir():
            others.append(f"{name} (a link to a folder: name it after --from to take its files)")
            continue
        if not path.is_file():
            others.append(f"{name} (a link that leads to no file)")
            continue
        if path.suffix.lower() not in SUFFIXES:
            others.append(name)
            continue
        name = next((known for known in tables if known.casefold() == name.casefold()), name)
        if not tables.setdefault(name, path).samefile(path):
            found = f"{tables[name].as_posix()} has the same name."
            fix = "Rename one, or name the folder that holds both."
            raise InputError(Problem(Place(path.as_posix()), found, fix))
    if not tables:
        fix = f"Name the submissions or their folder. These types are read: {', '.join(SUFFIXES)}."
        raise InputError(Problem(Place("--from"), "There is no table among these files.", fix))
    return tables, others


def _files(argument: Path, project: Path) -> Iterator[tuple[str, Path]]:
    # Windows leaves a pattern such as *.xlsx to the program.
    matches = [argument] if argument.exists() else sorted(map(Path, glob.glob(str(argument))))  # noqa: PTH207
    if not matches:
        place = Place(argument.as_posix())
        raise InputError(Problem(place, "There is no such file or folder.", "Correct its name."))
    for match in matches:
        ours = [(project / name).resolve() for name in _PROJECT_FOLDERS]
        ours = [folder for folder in ours if not match.resolve().is_relative_to(folder)]
        for path in sorted(match.rglob("*")) if match.is_dir() else [match]:
            name = path.relative_to(match if match.is_dir() else match.parent)
            hidden = any(map(is_clutter, name.parts))
            is_ours = any(map(Path(os.path.realpath(path)).is_relative_to, ours))
            if (path.is_file() or path.is_symlink()) and not hidden and not is_ours:
                yield name.as_posix(), path


def guesses(found: Survey) -> str:
    """Return the settings that the files suggest, each with its reason."""
    lines = [
        _line("pilot", found.pilot.value, found.pilot.reason),
        "measurand:",
        _line("name", found.measurand.value or "value", found.measurand.reason, indent=2),
        _line("unit", found.unit.value, found.unit.reason, indent=2),
    ]
    if found.axes:
        lines.append("points:")
        lines += [_line(axis.name, axis.unit, _why(axis), indent=2) for axis in found.axes]
    lines.append(f"participants:  # guessed: {found.labs.reason}")
    lines += [f"  {_flow(lab)}: {{}}" for lab in found.labs.value]
    return "\n".join(lines) + "\n"


def guessed_settings(name: str, found: Survey) -> str:
    head = _HEAD.format(id=_flow(name), title=_flow(f"Comparison {name}"))
    # A guessed layout could misread every number, so it counts only once the pilot has seen it.
    form = _FORM + "".join(f"# {line}\n" for line in found.form.splitlines()) if found.form else ""
    return f"{head}\n{guesses(found)}{_REST}{form}"


def _why(axis: Axis) -> str:
    names = [f"{point:g}" if isinstance(point, float) else str(point) for point in axis.points]
    if len(names) > _MOST_POINTS:
        names[2:-1] = ["..."]
    return f"{axis.reason} ({', '.join(names)})"


def _line(key: str, value: Any, reason: str, indent: int = 0) -> str:
    return f"{' ' * indent}{_flow(key)}: {_flow(value)}  # guessed: {' '.join(reason.split())}"


def _flow(value: Any) -> str:
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "width": 10**6}
    return yaml.safe_dump([value], allow_unicode=True, **style)[1:-2]
