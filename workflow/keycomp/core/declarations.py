"""The processed tables as they are declared in TOML. The Snakefile reads this, so it stays light.

[compute_reference]            # a stage, with `when` it runs and what it `also` writes
[compute_reference.reference]  # a table that it writes, with the keys of `DeclaredTable`
common = "point_no u U"        # columns that are declared under [column]
column.value = ["in {value}", "The reference value", "U"]  # type or unit, meaning, rounding
like = "equivalence"           # in their place: the columns of another table
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from keycomp.core.layout import Study

# Beside free text: keycomp's own words, a laboratory, a run, a date, and where an input stands.
TEXT_TYPES = ("text", "choice", "lab", "run", "date", "place")
# `row` is a place and `day` a date, as numbers.
TYPES = (*TEXT_TYPES, "flag", "count", "number", "row", "day")


@dataclass(frozen=True)
class DeclaredColumn:
    """In `unit`, {value} and {difference} stand for the measurand's units at the row's point,
    {submitted} for that of a submitted uncertainty, and {name} for that in the row's column `name`.

    `rounding` names the uncertainty whose two digits it follows, or counts decimals, or is
    `exact`. Without it, a number has three significant digits.
    """

    type: str
    meaning: str
    rounding: str | int | None = None
    unit: str = ""

    @classmethod
    def parse(cls, kind: str, meaning: str, rounding: str | int | None = None) -> "DeclaredColumn":
        if kind.startswith("in "):
            return cls("number", meaning, rounding, kind.removeprefix("in "))
        if kind not in TYPES:
            raise ValueError(f"'{kind}' is no type of a column. Use 'in UNIT' or one of {TYPES}.")
        return cls(kind, meaning, "exact" if kind in ("count", "row") else rounding)


@dataclass(frozen=True)
class DeclaredTable:
    """One file of data/processed/. In a column's name, {n} stands for any whole number."""

    name: str
    stages: tuple[str, ...]
    about: str
    columns: Mapping[str, DeclaredColumn]
    public: tuple[str, ...] = ()
    """The columns that later releases keep. A working table has none."""
    optional: str = ""
    """When it has rows, if its stage may have nothing to put in it."""
    private: bool = False
    """It stays on the pilot's desk."""
    own_axes: bool = False
    """It has the axes as columns in memory too, and not only in its file."""
    axes_before: str = ""
    """The column before which its file has the axes. By default they come first."""

    def column(self, name: str) -> DeclaredColumn | None:
        return self.columns.get(name) or self.columns.get(re.sub(r"\d+", "{n}", name))

    def with_axes(self, axes: Mapping[str, str | None]) -> "DeclaredTable":
        """Add a column for each axis, and spell out the columns declared with {axis}."""
        columns = {name: column for name, column in self.columns.items() if "{axis}" not in name}
        for axis, unit in axes.items():
            about = DeclaredColumn(
                "number" if unit else "text", f"The point’s {axis}", "exact", unit or ""
            )
            columns[self.axis_column(axis)] = about
            for name in (name for name in self.columns if "{axis}" in name):
                meaning = self.columns[name].meaning.format(axis=axis)
                columns.setdefault(name.format(axis=axis), replace(about, meaning=meaning))
        return replace(self, columns=columns)

    def axis_column(self, axis: str) -> str:
        """An axis named like one of the table's own columns, such as `weight`, is `axis_weight`."""
        return f"axis_{axis}" if self.column(axis) and not self.own_axes else axis


class Catalogue(Mapping[str, DeclaredTable]):
    """The tables of a kind of study, in the order in which they are made."""

    def __init__(self, folder: Path, *first: str) -> None:
        """Read the TOML files in `folder`, beginning with `first`, and the one of all kinds."""
        own = dict.fromkeys([*(folder / name for name in first), *sorted(folder.glob("*.toml"))])
        files = own | {Path(__file__).with_name("tables.toml"): None}
        parts = [tomllib.loads(path.read_text(encoding="utf-8")) for path in files]
        common = {name: spec for part in parts for name, spec in part.pop("column", {}).items()}
        stages: dict[str, dict[str, Any]] = {}
        for stage, entries in (item for part in parts for item in part.items()):
            stages.setdefault(stage, {}).update(entries)
        self.conditions: dict[str, str] = {name: s.pop("when", "") for name, s in stages.items()}
        also = {name: stage.pop("also", "").split() for name, stage in stages.items()}
        declared = {name: entry for entries in stages.values() for name, entry in entries.items()}
        for entry in (entry for entry in declared.values() if "like" in entry):
            entry |= declared[entry.pop("like")] | entry
        self._tables = {
            name: _table(name, (stage, *(s for s in also if name in also[s])), entry, common)
            for stage, entries in stages.items()
            for name, entry in entries.items()
        }

    def __getitem__(self, name: str) -> DeclaredTable:
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    @property
    def stages(self) -> list[str]:
        return list(self.conditions)

    def of(self, stage: str) -> list[str]:
        """Return the names of the tables that a stage writes."""
        return [name for name, table in self.items() if stage in table.stages]

    def applies(self, stage: str, settings: Mapping[str, Any], study: Study) -> bool:
        """Tell whether a study has a stage.

        `when` names settings that must be given (`a and b`), one that must not, or a folder.
        """
        when = self.conditions[stage]
        if when.endswith("/"):
            return bool(study.inputs(when))
        keys = when.removeprefix("not ").split(" and ")
        given = all(settings.get(key) is not None for key in keys)
        return not when or given != when.startswith("not ")


def _table(
    name: str, stages: tuple[str, ...], entry: dict[str, Any], common: Mapping[str, list]
) -> DeclaredTable:
    specs = {key: common[key] for key in entry.pop("common", "").split()} | entry.pop("column", {})
    columns = {key: DeclaredColumn.parse(*spec) for key, spec in specs.items()}
    public = tuple(entry.pop("public", "").split())
    return DeclaredTable(name, stages, columns=columns, public=public, **entry)
