"""A DataFrame of results, which goes through the reader of files."""

import warnings
from collections.abc import Hashable

import numpy as np
import pandas as pd

from keycomp.core.problems import Problems
from keycomp.single_table.results import results_of
from keycomp.single_table.submitted import Submitted


def read_frame(frame: pd.DataFrame) -> Submitted:
    """Read a DataFrame, and warn of what was not read. Raises InputError.

    The names of laboratories and points keep their type and their order.
    """
    levels = (name for name in frame.index.names if name is not None and name not in frame)
    frame = frame.assign(**{str(name): frame.index.get_level_values(name) for name in levels})
    names = [name for name in ("lab", "point") if list(frame.columns).count(name) == 1]
    has_value = list(frame.columns).count("value") == 1
    cells = frame[frame["value"].notna()] if has_value else frame
    # Infinitely many degrees of freedom are a word in a file.
    rows, problems = cells.replace(np.inf, "inf").itertuples(index=False, name=None), Problems()
    labels = (lambda n: f"column '{cells.columns[n]}'", lambda n: f"index {cells.index[n]}")
    table = results_of("the table", list(cells.columns), rows, problems, labels)
    problems.raise_errors()
    for warning in problems.warnings:
        warnings.warn(f"{warning.place}: {warning.found} {warning.fix}", stacklevel=3)
    order: dict[str, list[Hashable]] = {}
    for name in names:
        first = table.groupby(name)["row"].transform("first") - 2
        table[name] = pd.Series(cells[name].to_numpy(object)[first], dtype=object)
        # One that has no value keeps its place in the arrays.
        known = {*table[name], *frame[name][~frame[name].isin(cells[name])].dropna()}
        order[name] = [each for each in frame[name].drop_duplicates().tolist() if each in known]
    return Submitted.from_results(table, order.get("lab"), order.get("point"))
