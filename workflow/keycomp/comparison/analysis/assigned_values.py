"""Values assigned to the artefacts from outside the comparison, as by weighing."""

import pandas as pd

from keycomp.comparison.analysis.point import ASSIGNED
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source


def assigned_value(config: Comparison, tables: Tables, point_no: int) -> Results:
    """The reference value on the common scale: the mean over the artefacts measured here."""
    return assigned_values(config, tables, point_no)[1].mean()


def assigned_values(config: Comparison, tables: Tables, point_no: int) -> tuple[list[str], Results]:
    """The artefacts measured at this point, and the value of each."""
    scale, runs, assigned = Scale.of(config), tables["runs"], tables["assigned"]
    runs = runs[(runs["point_no"] == point_no) & runs["used"]]
    stated = {row.artefact: row for row in assigned[assigned["point_no"] == point_no].itertuples()}
    measured = runs.groupby("artefact")["compared"].mean()
    values = []
    for artefact, mean in measured.items():
        row = stated.get(artefact) or stated.get("")
        if row is None or (scale.ratio and row.value <= 0):
            raise _unassigned(artefact, tables["points"], point_no, scale)
        u = row.u / row.value if scale.ratio else row.u
        value = scale.near(scale.compared(row.value), mean)
        values.append((value, {Source(ASSIGNED, "", row.artefact): u}))
    return list(measured.index), Results.of(values)


def _unassigned(artefact: str, points: pd.DataFrame, point_no: int, scale: Scale) -> Exception:
    label = points.set_index("point_no").at[point_no, "label"]
    what = f"{'positive ' * scale.ratio}value{artefact and f' for the artefact {artefact}'}"
    found = f"The file assigns no {what}{label and f' at {label}'}."
    return setting_error("reference.file", found, "Add it, or withdraw the results on it.")
