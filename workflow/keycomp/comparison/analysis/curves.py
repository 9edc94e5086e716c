"""The meters' curves through the pilot's readings, and the moves along them to nominal points."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.point import CURVE
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Curve
from keycomp.comparison.inputs.abscissa import Abscissa, cell_of
from keycomp.core.problems import Problems, setting_error
from keycomp.stats.curves import FittedCurve, fit_curve, require_points
from keycomp.stats.errors import NotEvaluable

TRACE_POINTS = 60


@dataclass(frozen=True)
class Curves:
    """One curve for each meter, artefact and value of the axes that the curves do not run over."""

    keys: list[str]
    fits: dict[tuple, FittedCurve]

    @classmethod
    def fit(cls, paired: pd.DataFrame, abscissa: Abscissa) -> "Curves":
        keys = ["sensor", "artefact", *abscissa.across]
        fits = {}
        for key, rows in paired.groupby(keys, sort=False):
            try:
                # Actual values that scatter round too few nominal ones carry no curve either.
                require_points(rows["nominal_abscissa"], abscissa.degree)
                fits[key] = fit_curve(rows["abscissa"], rows["value"], abscissa.degree)
            except NotEvaluable as error:
                named = zip(keys, key, strict=True)
                which = ", ".join(f"{name} {value}" for name, value in named if value != "")
                found = error.found
                if which:
                    found += f" This concerns the pilot's readings of {which}."
                raise setting_error(f"{abscissa.key}.degree", found, error.fix) from error
        return cls(keys, fits)

    def at(self, rows: pd.DataFrame, column: str) -> pd.Series:
        """Evaluate each row's own curve at the abscissa in `column`. NaN means it has none."""
        values = pd.Series(np.nan, index=rows.index)
        for key, group in rows.groupby(self.keys):
            if key in self.fits:
                values[group.index] = self.fits[key](group[column])
        return values

    def leverage(self, paired: pd.DataFrame) -> pd.Series:
        groups = paired.groupby(self.keys)
        return pd.concat(pd.Series(self.fits[key].leverage, rows.index) for key, rows in groups)

    def tables(self, paired: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Return a table of the coefficients, and one of points from which to draw the curves."""
        coefficients, traces = [], []
        for number, (key, rows) in enumerate(paired.groupby(self.keys, sort=False), start=1):
            fit, x = self.fits[key], rows["abscissa"]
            names = {"curve_no": number, **dict(zip(self.keys, key, strict=True))}
            powers = {f"a{power}": a for power, a in enumerate(fit.coefficients)}
            coefficients.append({**names, "n": len(rows), **powers})
            grid = np.geomspace(x.min(), x.max(), TRACE_POINTS)
            traces.append(pd.DataFrame({**names, "abscissa": grid, "fitted": fit(grid)}))
        return {"youden_fits": pd.DataFrame(coefficients), "youden_curves": pd.concat(traces)}

    def shifts(self, located: pd.DataFrame, problems: Problems) -> pd.DataFrame:
        """Return what must be added to each reading to move it to its nominal point."""
        beside = located[located["abscissa"] != located["nominal_abscissa"]]
        shift = self.at(beside, "nominal_abscissa") - self.at(beside, "abscissa")
        for _, row in beside[shift.isna()].drop_duplicates(["file", "sensor"]).iterrows():
            found = "The pilot has no curve for this reading, so it is not moved to its point."
            fix = "Only the pilot's paired readings of youden.sensors give curves: check both."
            problems.warn(cell_of(row), found, fix)
        return beside.assign(shift=shift)[["reading_no", "shift"]].dropna()


def curve_moves(
    config: Comparison, curve: Curve, rows: pd.DataFrame, points: pd.DataFrame
) -> tuple[pd.Series, pd.DataFrame | None]:
    """Return each reading's shift along `standard.curve`, and its share in the fit's errors."""
    axes = points.set_index("point_no")[config.axes]
    abscissa = Abscissa.of(config, curve, axes, "standard.curve")
    # What is wrong with an actual value was said when it was read.
    rows = abscissa.locate(rows, Problems())
    pilot = rows[rows["brackets"]]
    along = pilot.sort_values("abscissa").groupby(["sensor", "artefact", *abscissa.across])
    scales = Scale.by_point(points)
    unwrapped = along["value"].transform(
        lambda values: scales[pilot.at[values.index[0], "point_no"]].continuous(values)
    )
    curves = Curves.fit(pilot.assign(value=unwrapped), abscissa)
    shift = pd.Series(0.0, index=rows.index)
    errors: list[tuple] = []
    beside = rows["abscissa"] != rows["nominal_abscissa"]
    for key, group in rows.groupby(curves.keys):
        moved = group[beside[group.index]]
        if moved.empty:
            continue
        if key not in curves.fits:
            found = f"The pilot has no readings for a curve to move {cell_of(moved.iloc[0])} along."
            fix = "Add them, or name who made them as the pilot under standard.artefacts."
            raise setting_error("standard.curve", found, fix)
        fit, start, end = curves.fits[key], moved["abscissa"], moved["nominal_abscissa"]
        shift[moved.index] = fit(end) - fit(start)
        # A curve through as few readings as it has terms shows no scatter: their stated u serves.
        stated = group.loc[group["brackets"], "u"].mean()
        sizes = (stated if np.isnan(fit.scatter) else fit.scatter) * (
            fit.sensitivity(end) - fit.sensitivity(start)
        )
        for size in sizes.T:
            error = {"source": CURVE, "detail": curve.axis, "term": len(errors), "size": size}
            errors.append(moved[["artefact", "sensor"]].assign(**error))
    return shift, pd.concat(errors) if errors else None
