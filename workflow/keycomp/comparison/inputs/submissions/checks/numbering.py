"""Numbers the repeated readings that a file lists without numbers."""

import numpy as np
import pandas as pd

from keycomp.core.problems import ORDINARY, SERIOUS, Place, Problems
from keycomp.reading.remedies import settle

HEADER_ROW, ARE_REPEATS = "row of the header", "are repeats"
_APART = 5  # standard uncertainties between two readings that are not of one thing


def number_repeats(
    table: pd.DataFrame, keys: list[str], axes: list[str], problems: Problems
) -> pd.DataFrame:
    """Return the table with a cycle for each of the repeats among rows with the same `keys`.

    They are repeats if the pilot says so, or if each has its own actual point. They are taken as
    repeats, with a warning, if their run has as many at every point and they agree.
    """
    if not table.duplicated(keys).any():
        return table

    def grouped(names: list[str]) -> pd.Series:
        return table.groupby(names, dropna=False, sort=False).ngroup()

    point = grouped(keys)
    run = grouped([key for key in keys if key not in axes])
    count = point.groupby(point).transform("size")
    is_open = (count > 1) & (table["cycle"] == "")
    is_open &= grouped(["sheet", HEADER_ROW]).groupby(point).transform("nunique") == 1
    actual = [f"actual_{axis}" for axis in axes if f"actual_{axis}" in table]
    has_actuals = _differ(table, actual, point) & is_open
    spread = _range(table["value"], point) / table["u"].groupby(point).transform("max")
    # A corrected table that was pasted under the first also has each point twice.
    is_series = (count > 2) | ((_range(table["row"], point) == 1) & (_counts(point, run) > 1))
    is_regular = (is_open & is_series & (spread <= _APART)).groupby(run).transform("all")
    is_regular &= (_counts(count, run) == 1) & (spread > 0).groupby(run).transform("any")
    is_stated = table[ARE_REPEATS] & (count > 1)
    is_doubtful = ((is_regular & ~has_actuals) | (has_actuals & (spread > _APART))) & ~is_stated
    doubtful = table.assign(apart=spread > _APART)[is_doubtful & point.duplicated()]
    for row in doubtful.drop_duplicates(["file", "sheet", "apart"]).itertuples():
        found = "Rows with the same point and labels were averaged as repeats."
        found += f" They lie more than {_APART} u apart." if row.apart else ""
        remedy = settle("If they are not, name what tells them apart. If they are:", repeats=True)
        rank = SERIOUS if row.apart else ORDINARY
        problems.warn(Place(row.file, row.sheet, row.cell), found, "", rank, remedy=remedy)
    number = (point.groupby(point).cumcount() + 1).astype(str)
    cycle = np.where(table["cycle"] == "", number, table["cycle"] + "." + number)
    return table.assign(cycle=table["cycle"].mask(is_stated | has_actuals | is_regular, cycle))


def _differ(table: pd.DataFrame, actual: list[str], point: pd.Series) -> pd.Series:
    """Tell for each row whether its point was set anew for each reading, as far as one can see."""
    if not actual:
        return pd.Series(False, table.index)
    setting = table.groupby(actual, dropna=False).ngroup()
    is_copy = table.assign(point=point).duplicated(["point", "value", *actual])
    return (_counts(setting, point) > 1) & ~is_copy.groupby(point).transform("any")


def _counts(labels: pd.Series, groups: pd.Series) -> pd.Series:
    return labels.groupby(groups).transform("nunique")


def _range(numbers: pd.Series, groups: pd.Series) -> pd.Series:
    return numbers.groupby(groups).transform("max") - numbers.groupby(groups).transform("min")
