"""Values assigned to the artefacts from outside the comparison, as by weighing."""

from collections.abc import Iterable

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.point import ASSIGNED
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source


def assigned_value(config: Comparison, tables: Tables, point_no: int) -> Results:
    """Return the reference value on the common scale: the mean of the artefacts' values."""
    runs = tables["runs"].loc[tables["runs"]["point_no"] == point_no]
    columns = ["point_no", "artefact", "used", "compared"]
    return assigned_values(config, tables, runs[columns].itertuples())[1].mean()


def assigned_values(
    config: Comparison, tables: Tables, runs: Iterable[Run]
) -> tuple[list[str], Results]:
    """Return the artefacts of these runs, which are at one point, and the value of each."""
    measured = {run.artefact: run for run in runs if run.used}
    names, point_no = sorted(measured), next(iter(measured.values())).point_no
    scale, assigned = Scale.at(tables["points"], point_no), tables["assigned"]
    stated = {row.artefact: row for row in assigned[assigned["point_no"] == point_no].itertuples()}
    values = []
    for name in names:
        row = stated.get(name) or stated.get("")
        if row is None or (scale.ratio and row.value <= 0):
            label = tables["points"].set_index("point_no").at[point_no, "label"]
            what = "positive value" if scale.ratio else "value"
            whom, where = (
                f" to the artefact {name}" if name else "",
                f" at {label}" if label else "",
            )
            found = f"The file assigns no {what}{whom}{where}."
            raise setting_error("reference.file", found, "Add it, or withdraw the results on it.")
        u = row.u / row.value if scale.ratio else row.u
        value = scale.near(scale.compared(row.value), measured[name].compared)
        values.append((value, {Source(ASSIGNED, detail=row.artefact): u}))
    return names, Results.of(values)
