"""The account of what `files` and `form.ignore` did to each laboratory's file."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import FileSettings, Statements
from keycomp.comparison.inputs.advice import NEED_REASON
from keycomp.comparison.inputs.file_rules import FileRules, short_name, subject_in
from keycomp.comparison.inputs.names import lab_names
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import closest, name_key
from keycomp.core.problems import MINOR, SERIOUS, Place, Problems
from keycomp.reading.columns import join
from keycomp.reading.record.file_record import DECLINED

# These keys are listed only where they did something.
_COUNTED = ("set", "ignore", "marks", "fill_down", "negatives", "numbers", "recalculated")
_COLUMNS = {
    **dict.fromkeys(("lab", "file", "setting", "subject", "given"), ""),
    **{"cells": 0, "reason": "", "for_all": False, "part": ""},
}


class Account(NamedTuple):
    """The settings for one file, and how many cells each of them changed."""

    source: str
    rules: FileRules
    applied: dict[tuple[str, str], int]
    concerned: dict[tuple[str, str], set[str]]


class Said(NamedTuple):
    """One thing that the pilot says of a file, or of a part of it."""

    key: str
    subject: str
    part: str

    @property
    def is_counted(self) -> bool:
        return bool(self.part) or self.key in _COUNTED

    @property
    def count_key(self) -> tuple[str, str]:
        """Return the key under which the file's record counts the cells that it changed."""
        if self.part and self.key in ("set", "units"):
            return self.key, subject_in(self.part, self.subject)
        return ("parts", self.part) if self.part else (self.key, self.subject)

    def took_effect(self, applied: dict[tuple[str, str], int]) -> bool:
        if self.is_counted:
            return self.count_key in applied
        return self.key != "units" or (DECLINED, self.subject) not in applied


def list_file_settings(
    accounts: list[Account], labs: dict[str, list[str]], config: Comparison
) -> pd.DataFrame:
    """Return a row for each setting that bore on a file, for each of the file's `labs`."""
    rows: list[dict[str, Any]] = []
    known = lab_names(config, {lab for own in labs.values() for lab in own})
    common = config.form.reason if config.form else ""
    for source, rules, applied, concerned in accounts:
        done = {Said("ignore", entry, ""): ("", common, True) for entry in rules.all.ignore}
        for entry in rules.entries.values():
            done |= {said: (given, entry.reason, False) for said, given in _statements(entry)}
        stated = known.get(name_key(rules.own.set.get("lab", "")), "")
        own = labs.get(source) or [stated]
        # In a file of several laboratories, what is set for some cells concerns only theirs.
        whose = {
            key: {known.get(name_key(name)) for name in names}.intersection(own)
            for key, names in concerned.items()
        }
        for lab in own:
            for said, (given, reason, for_all) in done.items():
                if said.took_effect(applied) and lab in (whose.get(said.count_key) or own):
                    cells = applied.get(said.count_key, 0)
                    row = (lab, rules.file, *said[:2], given, cells, reason, for_all, said.part)
                    rows.append(dict(zip(_COLUMNS, row, strict=True)))
    empty = join([], _COLUMNS)
    return pd.DataFrame(rows).astype(empty.dtypes) if rows else empty


def warn_of_idle_settings(accounts: list[Account], config: Comparison, problems: Problems) -> None:
    """Warn of each entry of `files` that names no file, does nothing, or gives no reason."""
    for name, entry in config.files.items():
        place = Place(COMPARISON_FILE, cell=f"files.{name}")
        own = [account for account in accounts if name in account.rules.entries]
        if not own:
            close = closest(name, [short_name(account.source) for account in accounts])
            fix = f"Did you mean '{close}'?" if close else "Give its path from submissions/."
            problems.warn(place, "No submission has this name.", fix, SERIOUS)
            continue
        for said, given in _statements(entry):
            is_used = any(said.count_key in a.applied or a.rules.ignores_file for a in own)
            if said.is_counted and not is_used and not problems.errors:
                key = f"parts.{said.part}.{said.key}" if said.part else said.key
                found = (
                    f"'{said.subject or given or 'true'}' under {key} changes nothing in the file."
                )
                problems.warn(place, found, "Check its spelling, or remove it.", SERIOUS)
        if not entry.reason and any(getattr(entry, key) for key in NEED_REASON):
            found = "The report cannot say why something is set or ignored."
            problems.warn(place, found, "Add a reason.", MINOR)


def _statements(entry: FileSettings) -> Iterator[tuple[Said, str]]:
    """Yield each thing that an entry or one of its parts says, with what is given."""
    for name, section in (("", entry), *entry.parts.items()):
        yield from ((Said(key, subject, name), given) for key, subject, given in _items(section))


def _items(entry: Statements) -> Iterator[tuple[str, str, str]]:
    keys = sorted(type(entry).model_fields, key=lambda key: key == "set")
    for key in (key for key in keys if key not in ("reason", "budget", "parts")):
        given = getattr(entry, key)
        if key == "across":
            for part in given:
                labels = ", ".join(f"{name} {label}" for name, label in part.labels.items())
                yield key, part.columns.get("value") or part.columns["reading"], labels
        elif isinstance(given, dict):
            yield from ((key, name, text) for name, text in given.items())
        elif isinstance(given, list):
            yield from ((key, name, "") for name in given)
        elif given is True:
            yield key, "", ""
        elif given:
            yield key, "", f"{given:g}" if isinstance(given, float) else given
