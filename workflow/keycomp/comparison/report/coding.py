"""Takes out of a comparison's settings and tables whatever identifies a laboratory."""

from collections.abc import Callable, Iterable
from functools import cached_property
from hashlib import sha256
from typing import Any, Literal, get_args, get_origin

import numpy as np
import pandas as pd
from pydantic import BaseModel

from keycomp.comparison.config.comparison import Comparison, Participant
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.concealing import OMITTED, Concealer
from keycomp.comparison.report.leaks import NameCheck
from keycomp.comparison.withdrawals import lab_columns
from keycomp.core.declarations import TEXT_TYPES

# The rows of a table are sorted by code within each group that these columns make.
_GROUPS = ("table", "kind", "variant", "alternative")
# These columns count the rows of a table in the order of the files or of the dates.
_NUMBERED = {"reading_no": "measurements", "run_no": "runs"}
# These columns hold names that must stay distinct, and these tables have all those names.
_DISTINCT = {
    "artefact": ("measurements", "set_aside"),
    "sensor": ("measurements", "set_aside"),
    "component": ("lab_budgets",),
}
# Columns of these types say where a reading came from, and when.
_BLANK_TYPES = ("place", "row", "date", "day")
# The first settings hold laboratories. The second hold units, or the names of axes and columns.
NAME_SETTINGS = {"pilot", "lab", "labs", "participants", "correlation"}
VERBATIM = {"unit", "points", "relative_to", "axis", "pressure", "columns", "quantity", "reading"}


class Coder:
    """Swaps names for the codes of labs.csv."""

    def __init__(self, processed: ProcessedComparison) -> None:
        self._processed = processed
        self._codes = dict(zip(processed["labs"]["lab"], processed["labs"]["code"], strict=True))
        self._ranks = {code: n for n, code in enumerate(sorted(self._codes.values(), key=_natural))}
        config, files = processed.config, processed.study.inputs("submissions")
        details = processed["lab_details"][["lab", "text"]] if "lab_details" in processed else None
        self.text = Concealer(config, self._codes, files, () if details is None else details.values)
        self.check = NameCheck(config, self._codes)
        self._numbers: dict[str, dict[int, int]] = {}

    def config(self) -> Comparison:
        original = self._processed.config
        coded = self._setting(original)
        undated = {"date": None}
        listed = sorted(coded.participants, key=_natural)
        return coded.model_copy(
            update={
                **{
                    key: self.text.redact(getattr(original, key))
                    for key in ("id", "title", "notice")
                },
                "references": [self.text.redact(text) for text in original.references],
                "authors": [],
                "participants": dict.fromkeys(listed, Participant()),
                "schedule": [],
                "withdrawn": _by_code(w.model_copy(update=undated) for w in coded.withdrawn),
                "revisions": _by_code(r.model_copy(update=undated) for r in coded.revisions),
                "standard": coded.standard.model_copy(update={"pilot_runs": {}}),
                "form": None,
                "files": {},
                "code_key": None,
            }
        )

    def _setting(self, value: Any, field: str = "") -> Any:
        """Conceal every text that is not exempt, so that a new setting cannot leak a name."""
        if isinstance(value, BaseModel):
            fields = type(value).model_fields.items()
            free = [n for n, f in fields if n not in VERBATIM and not _is_choice(f.annotation)]
            return value.model_copy(update={n: self._setting(getattr(value, n), n) for n in free})
        if isinstance(value, dict):
            # An alternative holds its settings as plain mappings.
            return {
                self._setting(key, field): self._setting(item, key if key in NAME_SETTINGS else "")
                for key, item in value.items()
            }
        if isinstance(value, list):
            items = [self._setting(item, field) for item in value]
            return sorted(items, key=_natural) if field in NAME_SETTINGS else items
        if not isinstance(value, str):
            return value
        return self._code(value) if field in NAME_SETTINGS else self._conceal(value)

    def _conceal(self, text: str) -> str:
        return self._devices.get(text) or self.text.conceal(text)

    @cached_property
    def _devices(self) -> dict[str, str]:
        """Number the devices that are named after a laboratory.

        All participants know such a name, so a code in it would give away its key.
        """
        devices: dict[str, str] = {}
        key = self._processed.config.code_key
        for column, sources in _DISTINCT.items():
            tables = (self._processed.get(table, {}) for table in sources)
            names = {name for table in tables for name in table.get(column, ())}
            hidden = [name for name in names if self.text.conceal(name) != name]
            # This order tells nothing of the names.
            hidden.sort(key=lambda name: sha256(f"{key}{name}".encode()).digest())
            devices |= {name: f"{column} {n}" for n, name in enumerate(hidden, start=1)}
        return devices

    def _code(self, lab: str) -> str:
        """Return the code. One who took part only in an earlier comparison or release has none."""
        code = self._codes.get(lab) or self.text.swap(lab)
        return code if code in self._ranks or not lab else OMITTED

    def table(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """Return the table with codes for names, and with its rows in the order of the codes."""
        coded = table.assign(**{column: self._column(name, table, column) for column in table})
        conditions = self._processed.config.standard.corrected
        in_order = self._in_order(coded, lab_columns(self._processed.declared[name]))
        return in_order.rename(columns={c: self._conceal(c) for c in conditions})

    def _column(self, name: str, table: pd.DataFrame, column: str) -> Any:
        cells, declared = table[column], self._processed.declaration(name).column(column)
        kind = declared.type if declared else "text"
        if column in map(self._processed.declared[name].axis_column, self._processed.config.axes):
            return _mapped(cells, self.text.swap)
        if kind in _BLANK_TYPES:
            return "" if kind in TEXT_TYPES else np.nan
        if column in _NUMBERED:
            return cells.map(self._new_numbers(column))
        if kind == "lab":
            return _mapped(cells, self._code)
        # A laboratory's name may happen to equal a word of our own.
        concealed = cells if kind == "choice" else _mapped(cells, self._conceal)
        if kind != "run" or table.empty:
            return concealed
        labs = table["lab"] if "lab" in table else [self._processed.config.pilot] * len(table)
        runs = zip(labs, cells, concealed, strict=True)
        return [self._runs.get((lab, str(run)), other) for lab, run, other in runs]

    @cached_property
    def _runs(self) -> dict[tuple[str, str], str]:
        """Number the runs, which are often named by their date or after another laboratory."""
        names = [name for name in ("measurements", "set_aside") if name in self._processed]
        readings = pd.concat([self._processed[name][["lab", "run", "date"]] for name in names])
        runs = readings.sort_values("date", kind="stable")[["lab", "run"]].drop_duplicates()
        runs = runs[runs["run"] != ""]
        numbers = runs.groupby("lab").cumcount() + 1
        return {
            (lab, run): f"run {n}" for (lab, run), n in zip(runs.to_numpy(), numbers, strict=True)
        }

    def _new_numbers(self, column: str) -> dict[int, int]:
        """Number the readings or runs in the order of the codes, since theirs tells the names."""
        if column not in self._numbers:
            rows = self._processed[_NUMBERED[column]]
            ranks = rows["lab"].map(self._codes).map(self._ranks)
            old = rows[column].to_numpy()[ranks.to_numpy().argsort(kind="stable")]
            self._numbers[column] = {number: new for new, number in enumerate(old, start=1)}
        return self._numbers[column]

    def _in_order(self, table: pd.DataFrame, lab_columns: list[str]) -> pd.DataFrame:
        """Sort the rows, so that no trace is left of the order of the names or the circulation."""
        names = [column for column in lab_columns if column in table]
        if "reading_no" in table:
            return table.sort_values("reading_no", ignore_index=True)
        if not names:
            return table
        outer = [column for column in _GROUPS if column in table]
        keys = pd.DataFrame(
            {column: pd.factorize(table[column])[0] for column in outer}, table.index
        )
        if "point_no" in table:
            keys["point_no"] = table["point_no"]
        for column in names:
            keys[column] = table[column].map(self._ranks)
        return table.loc[keys.sort_values(list(keys), kind="stable").index].reset_index(drop=True)


def _by_code(entries: Iterable[Any]) -> list[Any]:
    return sorted(entries, key=lambda entry: _natural(entry.lab))


def _natural(code: str) -> tuple[int, str, int, str]:
    """Return a key for the order Lab 9, Lab 9 (1), Lab 10, by which Z also comes before AA."""
    laboratory = code.partition(" (")[0]
    return len(laboratory), laboratory, len(code), code


def _mapped(cells: pd.Series, change: Callable[[str], str]) -> pd.Series:
    if cells.dtype.kind != "O" or cells.empty:
        return cells
    return cells.map(
        {cell: change(cell) if isinstance(cell, str) else cell for cell in cells.unique()}
    )


def _is_choice(annotation: Any) -> bool:
    return any(get_origin(part) is Literal for part in (annotation, *get_args(annotation)))
