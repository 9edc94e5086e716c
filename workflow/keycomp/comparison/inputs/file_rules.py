"""What `files`, `form` and `reading` together say about one submitted file."""

import unicodedata
from copy import copy
from fnmatch import fnmatchcase
from typing import Any

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import ADDRESS, NEEDS_REVISION, FileSettings, FormKeys, Part
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import InputError, Place, Problem
from keycomp.core.settings import FileReading
from keycomp.reading.headers import header_key
from keycomp.reading.record.column import Layout
from keycomp.reading.record.matching import known_headers
from keycomp.reading.remedies import WHOLE_FILE

FOLDER = "submissions"


class FileRules:
    """The settings for one file, or for one member of a zip."""

    def __init__(self, config: Comparison, file: str, member: str = "") -> None:
        self.file, self.member = file, member
        names = [file, f"{file}/{member}"] if member else [file]
        keys = [key for key in config.files if any(matches(key, name) for name in names)]
        keys.sort(key=lambda key: (not _is_pattern(key), len(key) if not _is_pattern(key) else 0))
        self.entries = {key: config.files[key] for key in keys}
        """The entries of `files` that match. Patterns come first, so that a name goes over them."""
        self.own = FileSettings()
        """These entries as one."""
        for entry in self.entries.values():
            self.own = _over(self.own, entry)
        study = FileSettings.model_construct(**dict(config.form or {}), **dict(config.reading))
        self.all = _over(study, self.own)
        """The same over `form` and `reading`."""
        self.reading = FileReading(**{k: getattr(self.all, k) for k in FileReading.model_fields})

    def for_part(self, part: Part) -> "FileRules":
        """Return the settings for a table of its own within the file.

        In `all`, the part's layout is added to the file's. In `own`, it replaces the file's.
        """
        keys = {key: getattr(part, key) for key in ("columns", "cells", "across", "units")}
        upper = FileSettings.model_construct(**{k: given for k, given in keys.items() if given})
        unlaid: dict[str, Any] = {"columns": {}, "cells": {}, "across": [], "sheet": None}
        rules = copy(self)
        rules.all = _over(self.all.model_copy(update={"sheet": None}), upper)
        rules.own = _over(self.own.model_copy(update=unlaid), upper)
        return rules

    @property
    def ignores_file(self) -> bool:
        return WHOLE_FILE in self.all.ignore or self.member in self.all.ignore


def matches(key: str, file: str) -> bool:
    """Tell whether a key of `files` names a file. It ignores case, and knows only * and ?."""
    pattern = _plain(key).replace("[", "[[]")
    return any(fnmatchcase(_plain(name), pattern) for name in (file, short_name(file)))


def short_name(file: str) -> str:
    """Return the name of a file as `files` has it, which is its path from submissions/."""
    return file.removeprefix(f"{FOLDER}/")


def subject_in(part: str, name: str) -> str:
    """Return the name under which a file's record counts what a part says of a column."""
    return f"{name} in {part}"


def in_folder(name: str) -> str:
    """Return the path within the study of a file that `files` names."""
    return f"{FOLDER}/" + short_name(name.replace("\\", "/"))


def recalculated_copies(config: Comparison) -> set[str]:
    """Return the pilot's copies of workbooks, which are no submissions themselves."""
    return {in_folder(entry.recalculated) for entry in config.files.values() if entry.recalculated}


def is_laid_out(form: FormKeys) -> bool:
    """Tell whether these settings say where the columns are."""
    return bool(form.columns or form.cells or form.across or form.sheet)


def check_names(config: Comparison, layout: Layout) -> None:
    """Raise an InputError if `form` or `files` names a column that no submission can have."""
    known = [column.name for column in layout.columns]
    sections: dict[str, FormKeys | Part] = {"form": config.form} if config.form else {}
    for file, entry in config.files.items():
        sections[f"files.{file}"] = entry
        sections |= {f"files.{file}.parts.{name}": part for name, part in entry.parts.items()}
    of_value = known_headers("value", (config.measurand.name,))
    problems = []
    for prefix, section in sections.items():
        for key, names in _named_columns(section).items():
            for name in (name for name in names if name not in known):
                place = Place(COMPARISON_FILE, cell=f"{prefix}.{key}")
                is_value = key == "set" and header_key(name) in of_value
                found = f"A submission has no column '{name}'."
                fix = NEEDS_REVISION if is_value else f"Use one of {', '.join(known)}."
                problems.append(Problem(place, found, fix))
    if problems:
        raise InputError(*problems)


def _named_columns(section: FormKeys | Part) -> dict[str, list[str]]:
    named = {
        "columns": list(section.columns),
        "cells": list(section.cells),
        "across": [n for p in section.across for n in (*p.columns, *p.cells, *p.labels)],
    }
    if isinstance(section, Part):
        named["units"], named["set"] = list(section.units), list(section.set)
    if isinstance(section, FileSettings):
        named["units"], named["fill_down"] = list(section.units), section.fill_down
        named["set"] = [name for name in section.set if not ADDRESS.fullmatch(name)]
    return named


def _over(lower: FileSettings, upper: FileSettings) -> FileSettings:
    """Return the settings `lower`, with each key of `upper` added or put in its place."""
    merged: dict[str, Any] = dict(lower)
    # A column has one source, and a header stands for one column.
    named, headers = {*upper.columns, *upper.cells}, set(upper.columns.values())
    merged["columns"] = {n: h for n, h in lower.columns.items() if n not in named}
    merged["columns"] = {n: h for n, h in merged["columns"].items() if h not in headers}
    merged["cells"] = {n: cell for n, cell in lower.cells.items() if n not in {*named, *upper.set}}
    if named & {"value", "reading"}:
        merged["across"] = []
    for key in upper.model_fields_set:
        given = getattr(upper, key)
        if isinstance(given, dict):
            merged[key] = merged[key] | given
        elif key in ("ignore", "marks", "fill_down", "relative"):
            merged[key] = list(dict.fromkeys([*merged[key], *given]))
        elif given is not None:
            merged[key] = given
    return FileSettings.model_construct(**{k: v for k, v in merged.items() if v})


def _is_pattern(key: str) -> bool:
    return "*" in key or "?" in key


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\\", "/").removeprefix("./").casefold()
