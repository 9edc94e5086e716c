"""Which numbers belong to withdrawn results that may no longer be given."""

from contextlib import suppress

import pandas as pd

from keycomp.comparison.config.comparison import Comparison, Withdrawal
from keycomp.core.declarations import DeclaredTable
from keycomp.core.names import name_key
from keycomp.core.problems import InputError

# Only these stages see withdrawn results. All others start from the table `measurements`.
_READING_STAGES = {"ingest_inputs", "audit_published"}
# These tables hold evaluated results only, or numbers that are public and no results.
_NEVER_WITHHELD = {"measurements", "lab_budgets", "earlier", "claims"}


def withheld_entries(config: Comparison) -> list[Withdrawal]:
    """Return the withdrawals whose values are withheld. A Draft A shows all that was submitted."""
    return [entry for entry in config.withdrawn if config.stage != "draft-a" and not entry.show]


def lab_columns(table: DeclaredTable) -> list[str]:
    """Return the columns that are declared to hold a laboratory, with `lab` first."""
    names = (name for name, column in table.columns.items() if column.type == "lab")
    return sorted(names, key=lambda name: name != "lab")


def may_hold_withdrawn(table: DeclaredTable) -> bool:
    """Tell from its declaration whether a table can hold numbers of a withdrawn result."""
    return (
        table.name not in _NEVER_WITHHELD
        and not _READING_STAGES.isdisjoint(table.stages)
        and bool(lab_columns(table))
        and any(column.unit for column in table.columns.values())
    )


def withheld_rows(
    config: Comparison, table: DeclaredTable, rows: pd.DataFrame, points: pd.DataFrame
) -> pd.Series:
    """Mark the rows of any declared table that give numbers of a withheld result."""
    withheld = pd.Series(False, index=rows.index)
    if not withheld_entries(config) or not may_hold_withdrawn(table):
        return withheld
    if table.name == "set_aside":
        return withheld_readings(config, rows)
    if "point_no" in rows and not table.own_axes:
        axes = points.set_index("point_no")[config.axes].reindex(rows["point_no"].astype(float))
        rows = rows.assign(**{axis: axes[axis].to_numpy() for axis in config.axes})
    for name in (name for name in lab_columns(table) if name in rows):
        withheld |= is_withheld(config, rows.assign(lab=rows[name]))
    return withheld


def is_withheld(config: Comparison, rows: pd.DataFrame) -> pd.Series:
    """Mark the rows that a withheld withdrawal covers. They need a column `lab`.

    A row that names no artefact, say, may rest on the withdrawn one, and so is marked too.
    """
    withheld = pd.Series(False, index=rows.index)
    for entry in withheld_entries(config):
        covered = rows["lab"].map(name_key) == name_key(entry.lab)
        for key, wanted in entry.at.items():
            if key in rows:
                names = [wanted] if isinstance(wanted, str) else wanted
                covered &= _among(config, rows, key, names)
        withheld |= covered
    return withheld


def withheld_readings(config: Comparison, set_aside: pd.DataFrame) -> pd.Series:
    """Mark the withheld rows of `set_aside`.

    A run is withdrawn by its name or by its date. A replaced reading may have had another name or
    date, so it is withheld with any run of its laboratory.
    """
    withdrawn = set_aside["status"] == "withdrawn"
    runs = (set_aside[name].where(withdrawn, "") for name in ("run", "date"))
    by_name, by_date = (is_withheld(config, set_aside.assign(run=run)) for run in runs)
    return by_name | by_date


def _among(config: Comparison, rows: pd.DataFrame, key: str, names: list[str]) -> pd.Series:
    if not config.points.get(key):
        return rows[key].fillna("").map(name_key).isin(["", *map(name_key, names)])
    # Imported late, so that a change of prose needs none of the readers.
    from keycomp.comparison.inputs.points import selected

    found = rows[key].isna()
    for name in names:
        with suppress(InputError):  # None of these rows is at that point.
            found |= selected(config, rows, {key: name}, "withdrawn")
    return found
