"""The Youden analysis of two meters in series, from the pilot's readings."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.curves import Curves
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Youden
from keycomp.comparison.inputs.abscissa import Abscissa, cell_of
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.youden import split_scatter

FACILITY = "facility"
# What two readings have in common if the meters gave them at the same time.
OCCASION = ["point_no", "artefact", "date", "run", "direction", "cycle"]
# With fewer degrees of freedom, the limits for a part of the data are too wide to say anything.
MIN_GROUP_DOF = 5
_ROUNDING = 1e-12


def analyse(
    config: Comparison,
    points: pd.DataFrame,
    measurements: pd.DataFrame,
    problems: Problems | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the tables of the Youden analysis. Errors are raised; warnings go to `problems`."""
    settings = config.youden
    if settings is None:
        return {}
    problems = Problems() if problems is None else problems
    points = points.set_index("point_no")[config.axes]
    readings = measurements.drop(columns=config.axes, errors="ignore").join(points, on="point_no")
    readings = readings.reset_index(drop=True)
    paired, unpaired = _pair(_of_pilot(config, settings, readings), settings, problems)

    if settings.curve:
        abscissa = Abscissa.of(config, settings.curve, points, "youden.curve")
        found = Problems()
        readings = abscissa.locate(readings, found)
        found.raise_errors()
        problems.extend(found)
        paired = paired.join(readings[["nominal_abscissa", "abscissa"]])
        curves = Curves.fit(paired, abscissa)
        paired = paired.assign(
            fitted=curves.at(paired, "abscissa"), leverage=curves.leverage(paired)
        )
        tables = {"shifts": curves.shifts(readings, problems), **curves.tables(paired)}
        along = abscissa.along
        _warn_of_unused_actuals(config, readings, along, problems)
    else:
        values = paired.groupby(["sensor", "artefact", "point_no"])["value"]
        paired = paired.assign(
            fitted=values.transform("mean"), leverage=1 / values.transform("size")
        )
        tables = {"shifts": pd.DataFrame({"reading_no": [], "shift": []})}
        along = []

    residuals = _side_by_side(paired, settings)
    youden = _split(residuals, settings, config.seed)
    if not youden["high"].any():
        problems.warn(
            Place(COMPARISON_FILE, cell="youden"),
            "The pilot's readings have no scatter, so no reproducibility can be resolved.",
            "Check that they are single readings with all their digits, not fitted values.",
        )
    if settings.as_standard and readings["artefact"].nunique() > 1:
        problems.warn(
            Place(COMPARISON_FILE, cell="youden.as_standard"),
            "One pooled reproducibility serves for all artefacts, though they may differ.",
            "If the report's split by artefact shows that they do, state the worst as an effect.",
        )
    by = ["artefact", *(axis for axis in config.axes if axis not in along[:1])]
    return {
        "youden": youden.assign(unpaired=unpaired),
        "youden_groups": _split_groups(residuals, points, by, settings, config.seed),
        "youden_residuals": residuals,
        **tables,
    }


def standard_uncertainty(
    config: Comparison, points: pd.DataFrame, youden: pd.DataFrame
) -> pd.Series:
    """Return the standard deviation of the worse meter at each point."""
    meters = youden[youden["component"] != FACILITY]
    return pd.Series(meters["U"].max() / 2, index=pd.Index(points["point_no"]), name="u")


def _of_pilot(config: Comparison, settings: Youden, readings: pd.DataFrame) -> pd.DataFrame:
    own = readings[readings["lab"] == config.pilot]
    known = sorted(set(own["sensor"]) - {""})
    if missing := [name for name in settings.sensors if name not in known]:
        found = f"The pilot has no readings of the sensor {' or '.join(missing)}."
        fix = (
            f"Name two of {', '.join(known)}."
            if len(known) > 1
            else "Name the meter of each of the pilot's readings in the column sensor."
        )
        raise setting_error("youden.sensors", found, fix)
    return own[own["sensor"].isin(settings.sensors)]


def _pair(own: pd.DataFrame, settings: Youden, problems: Problems) -> tuple[pd.DataFrame, int]:
    """Return the readings that have a partner, with their `pair_no`, and the number of the rest."""
    first, second = settings.sensors
    surplus = own.assign(sign=np.where(own["sensor"] == first, 1, -1)).groupby(OCCASION)["sign"]
    # Repeats pair in their order. If one is missing, there is no telling which.
    lonely = surplus.transform("sum") != 0
    if lonely.all():
        raise setting_error(
            "youden.sensors",
            f"None of the pilot's readings of {first} has a matching one of {second}.",
            "Give both readings the same point, artefact, run, date, direction and cycle.",
        )
    for _, row in own[lonely].iterrows():
        other = second if row["sensor"] == first else first
        problems.warn(
            cell_of(row),
            f"This reading of {row['sensor']} has no partner of {other}, "
            "so the Youden analysis leaves it out.",
            f"Add the reading of {other} with the same point, run, date, direction and cycle.",
        )
    paired = own[~lonely]
    repeat = paired.groupby([*OCCASION, "sensor"]).cumcount()
    number = paired.groupby([*OCCASION, repeat]).ngroup() + 1
    return paired.assign(pair_no=number), int(lonely.sum())


def _warn_of_unused_actuals(
    config: Comparison, readings: pd.DataFrame, along: list[str], problems: Problems
) -> None:
    for axis in config.axes:
        actual = readings.get(f"actual_{axis}")
        if axis not in along and actual is not None and actual.notna().any():
            problems.warn(
                Place(COMPARISON_FILE, cell="youden.curve"),
                f"No curve runs over {axis}, so the column actual_{axis} moves no result.",
                "Fit the curve over it if the meters depend on it.",
            )


def _side_by_side(paired: pd.DataFrame, settings: Youden) -> pd.DataFrame:
    """Return a row for each pair of readings, with its share `dof` of the degrees of freedom."""
    residual = paired["value"] - paired["fitted"]
    if residual.abs().max() <= _ROUNDING * paired["value"].abs().max():
        residual[:] = 0.0
    paired = paired.assign(residual=residual).set_index("pair_no").sort_index()
    meters = [paired[paired["sensor"] == name] for name in settings.sensors]
    table = meters[0][OCCASION].assign(dof=1 - (meters[0]["leverage"] + meters[1]["leverage"]) / 2)
    for which, meter in zip(("first", "second"), meters, strict=True):
        table = table.join(meter.filter(["abscissa", "value", "residual"]).add_suffix(f"_{which}"))
    return table.reset_index()


def _split(residuals: pd.DataFrame, settings: Youden, seed: int) -> pd.DataFrame:
    dof = round(residuals["dof"].sum(), 6)
    first, second = residuals["residual_first"], residuals["residual_second"]
    try:
        split = split_scatter(first, second, dof, settings.intervals, seed=seed)
    except NotEvaluable as error:
        other = "lower the curve's degree" if settings.curve else "fit a curve"
        fix = f"{error.fix.removesuffix('.')} at the pilot, or {other}."
        raise setting_error("youden", error.found, fix) from error
    table = pd.DataFrame([split.facility, split.first, split.second])
    table.insert(0, "component", [FACILITY, *settings.sensors])
    return table.assign(n=len(residuals), dof=dof, n_runs=residuals["run"].nunique())


def _split_groups(
    residuals: pd.DataFrame, points: pd.DataFrame, by: list[str], settings: Youden, seed: int
) -> pd.DataFrame:
    """Split the scatter for each artefact and value of the further axes, if all have enough."""
    groups = residuals.join(points, on="point_no").groupby(by)
    if len(groups) < 2 or groups["dof"].sum().round(6).min() < MIN_GROUP_DOF:
        return pd.DataFrame(columns=[*by, "component", "U", "low", "high"])
    parts = {key: _split(rows, settings, seed) for key, rows in groups}
    return pd.concat(parts, names=by).reset_index(level=by).reset_index(drop=True)
