"""Uncertainties that were copied down, expanded, or given in the wrong unit."""

import pandas as pd

from keycomp.comparison.inputs.mistakes.peers import MEASURAND, SERIES, peers, throughout, warn
from keycomp.core.problems import ORDINARY, Problems

_GROWTH = 1.5  # the least change over the points that counts as growing
_OUT_OF_SCALE = 200  # Laboratories differ by tens; a wrong prefix is a thousand.


def check_uncertainties(readings: pd.DataFrame, problems: Problems) -> None:
    table = readings[~readings["derived"]]
    if table.empty:
        return
    others = peers(table, "u", ["point"])
    table = table.assign(typical=others["median"], ratio=table["u"] / others["median"])
    warn(
        table[_unchanged(table)],
        "u_cell",
        lambda row: f"{row.lab}'s uncertainty is the same at every point, where the others' grow.",
        "Check that one value was not copied down the column.",
        problems,
        ORDINARY,
    )
    for suspect, than in (
        (_twice_its_own(table), "in another of its runs"),
        (_twice_the_others(table, others), "the others', which are all alike"),
    ):
        warn(
            table[suspect].assign(than=than),
            "u_cell",
            lambda row: f"{row.lab}'s standard uncertainty is twice as large as {row.than}.",
            "Check that an expanded uncertainty U was not given as u, or with k = 1.",
            problems,
            ORDINARY,
        )
    warn(
        table[(table["ratio"] > _OUT_OF_SCALE) | (table["ratio"] < 1 / _OUT_OF_SCALE)],
        "u_cell",
        lambda row: (
            f"Where the others have about {row.typical:.2g}, "
            f"{row.lab}'s standard uncertainty is {row.u:.2g}."
        ),
        "Check its unit, and whether it is absolute or relative.",
        problems,
    )


def _unchanged(table: pd.DataFrame) -> pd.Series:
    series = table.groupby(SERIES)

    def growth(column: str) -> pd.Series:
        return series[column].transform("max") / series[column].transform("min")

    flat = throughout(table, growth("u") < 1.001, points=3)
    labs = table["lab"].nunique()
    exceptional = labs >= 3 and table.loc[flat, "lab"].nunique() <= max(1, labs // 5)
    return flat & (growth("typical") >= _GROWTH) & exceptional


def _twice_its_own(table: pd.DataFrame) -> pd.Series:
    smallest = table.groupby(["lab", *MEASURAND])["u"].transform("min")
    return throughout(table, (table["u"] / smallest).between(1.9, 2.1), points=2)


def _twice_the_others(table: pd.DataFrame, others: pd.DataFrame) -> pd.Series:
    """Uncertainties commonly differ by two, so this says something only among close peers."""
    alike = (others["n"] >= 4) & (others["max"] < 1.3 * others["min"])
    return throughout(table, alike & table["ratio"].between(1.75, 2.25), points=1)
