"""Checks for likely mistakes in the submissions. They never change a result."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.mistakes.dates import check_dates
from keycomp.comparison.inputs.mistakes.impossible import check_possible, too_large
from keycomp.comparison.inputs.mistakes.uncertainties import check_uncertainties
from keycomp.comparison.inputs.mistakes.values import check_values
from keycomp.comparison.inputs.points import point_label
from keycomp.comparison.units import full_turns
from keycomp.core.problems import Problems


def warn_of_mistakes(measurements: pd.DataFrame, config: Comparison, problems: Problems) -> None:
    """Warn of readings that look mistyped, given the table of `read_submissions`."""
    current = measurements[~measurements["superseded"]]
    if current.empty:
        return
    # Only the columns in use, so that no axis can clash with a working column.
    readings = current[_COLUMNS].reset_index(drop=True)
    readings["point"] = (
        current.groupby(config.axes, dropna=False).ngroup().to_numpy() if config.axes else 0
    )
    readings["brackets"] = current.get("brackets", current["lab"] == config.pilot).to_numpy()
    readings["label"] = _labels(current, config)
    check_dates(readings[readings["date"] != ""], config, problems)
    turns = full_turns(config, current)
    for turn in np.unique(turns):
        check_values(readings[turns == turn].reset_index(drop=True), turn, problems)
    check_possible(readings, problems, "u_cell")
    check_uncertainties(readings[~too_large(readings)], problems)


def _labels(table: pd.DataFrame, config: Comparison) -> list[str]:
    """Return the point of each row in words, with its artefact where there are several."""
    names = [*config.axes, *(n for n in ("artefact", "sensor") if table[n].nunique() > 1)]
    keys = [tuple(key) for key in table[names].to_numpy(dtype=object).tolist()]
    count = len(config.axes)
    known = {key: [point_label(config, key[:count]), *key[count:]] for key in set(keys)}
    return [", ".join(filter(None, known[key])) for key in keys]


_COLUMNS = [
    *("lab", "artefact", "sensor", "run", "date", "value", "u", "derived"),
    *("file", "sheet", "cell", "u_cell", "date_cell"),
]
