"""A quick refusal of more laboratories or points than any comparison has."""

import pandas as pd

from keycomp.core.problems import InputError, Place, Problem
from keycomp.reading.limits import RUNS, StudySize

_DRAGGED = "A spreadsheet counts up a name such as LAB-1 when it is dragged down a column."
_NOMINAL = "See that the column of each axis holds the nominal points, not the actual ones."


def check_size(table: pd.DataFrame, axes: list[str], limit: StudySize) -> None:
    """Raise an InputError if a table with `lab`, `file` and the axes is beyond a limit."""
    labs = table["lab"].nunique()
    points = len(table[axes].drop_duplicates()) if axes else 1
    for count, most, what, fix in (
        (labs, limit.labs, "laboratories", f"Check the column of laboratories. {_DRAGGED}"),
        (points, limit.points, "points", f"{_NOMINAL} Or split the comparison."),
        (labs * points, limit.results, "laboratories × points", "Split it by its points."),
    ):
        if count > most:
            raise beyond_limit(table["file"].mode().iloc[0], count, most, what, fix)


def check_runs(table: pd.DataFrame, axes: list[str]) -> None:
    """Raise an InputError if a point has too many runs for its one covariance matrix."""
    runs = table.drop_duplicates([*axes, "lab", "artefact", "sensor", "run"])
    count = runs.groupby(axes).size().max() if axes else len(runs)
    if count > RUNS:
        fix = "If the runs are the readings of one visit, name their column under columns as cycle."
        raise beyond_limit(runs["file"].mode().iloc[0], count, RUNS, "runs at one point", fix)


def beyond_limit(file: str, count: int, most: int, what: str, fix: str) -> InputError:
    amount, limit = (f"{number:,}".replace(",", " ") for number in (count, most))
    found = f"There are {amount} {what}, which is beyond the limit of {limit}."
    return InputError(Problem(Place(file), found, fix))
