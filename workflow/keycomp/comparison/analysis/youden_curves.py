"""The meters' curves through the pilot's readings, and the moves along them to nominal points."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from keycomp.comparison import gasflow
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Curve
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.stats.curves import FittedCurve, fit_curve
from keycomp.stats.errors import NotEvaluable

# Beyond this ratio of actual to nominal, a mistake is likelier than a setting of the facility.
FAR = 1.25
TRACE_POINTS = 60


@dataclass(frozen=True)
class Abscissa:
    """What the curves run over, and which axes give it or tell one curve from another."""

    degree: int
    nominal: pd.Series
    along: list[str]
    across: list[str]

    @classmethod
    def of(cls, config: Comparison, curve: Curve, points: pd.DataFrame) -> "Abscissa":
        """`points` is indexed by point_no."""
        key = "youden.curve.axis"
        if config.points.get(curve.axis):
            nominal, along, spanned = points[curve.axis], [curve.axis], {curve.axis}
        elif curve.axis == "reynolds" and config.flow:
            nominal, along = gasflow.reynolds(points, config), gasflow.reynolds_axes(config)
            spanned = {config.flow.axis, config.flow.pressure or config.flow.axis}
        else:
            known = [axis for axis, unit in config.points.items() if unit]
            last = "reynolds" if config.flow else "reynolds together with the section flow"
            found = f"There is no axis {curve.axis} with a unit."
            raise setting_error(key, found, f"Use {' or '.join([*known, last])}.")
        if nominal.min() <= 0:
            found = f"A curve runs over log10 of {curve.axis}, which is {nominal.min():g} here."
            raise setting_error(key, found, "Remove curve, to use the mean at each point.")
        return cls(curve.degree, nominal, along, [a for a in config.axes if a not in spanned])

    def locate(self, readings: pd.DataFrame, problems: Problems) -> pd.DataFrame:
        """The readings with their `nominal_abscissa` and their actual `abscissa`."""
        nominal = readings["point_no"].map(self.nominal)
        actual = nominal
        for axis in self.along:
            if f"actual_{axis}" in readings:
                ratio = (readings[f"actual_{axis}"] / readings[axis]).fillna(1.0)
                _check_ratios(readings, axis, ratio, problems)
                actual = actual * ratio
        return readings.assign(nominal_abscissa=nominal, abscissa=actual)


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
                fit_curve(rows["nominal_abscissa"], rows["value"], abscissa.degree)
                fits[key] = fit_curve(rows["abscissa"], rows["value"], abscissa.degree)
            except NotEvaluable as error:
                named = zip(keys, key, strict=True)
                which = ", ".join(f"{name} {value}" for name, value in named if value != "")
                found = f"{error.found} This concerns the pilot's paired readings of {which}."
                raise setting_error("youden.curve.degree", found, error.fix) from error
        return cls(keys, fits)

    def at(self, rows: pd.DataFrame, column: str) -> pd.Series:
        """Each row's own curve at the abscissa in `column`; NaN where it has none."""
        values = pd.Series(np.nan, index=rows.index)
        for key, group in rows.groupby(self.keys):
            if key in self.fits:
                values[group.index] = self.fits[key](group[column])
        return values

    def leverage(self, paired: pd.DataFrame) -> pd.Series:
        groups = paired.groupby(self.keys)
        return pd.concat(pd.Series(self.fits[key].leverage, rows.index) for key, rows in groups)

    def tables(self, paired: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """The coefficients, and the curves as points to draw."""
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
        """What to add to each reading beside its nominal point, to move it there."""
        beside = located[located["abscissa"] != located["nominal_abscissa"]]
        shift = self.at(beside, "nominal_abscissa") - self.at(beside, "abscissa")
        for _, row in beside[shift.isna()].drop_duplicates(["file", "sensor"]).iterrows():
            found = "The pilot has no curve for this reading, so it is not moved to its point."
            fix = "Only the pilot's paired readings of youden.sensors give curves: check both."
            problems.warn(cell_of(row), found, fix)
        return beside.assign(shift=shift)[["reading_no", "shift"]].dropna()


def cell_of(reading: pd.Series) -> Place:
    return Place(reading["file"], reading["sheet"], reading["cell"])


def _check_ratios(readings: pd.DataFrame, axis: str, ratio: pd.Series, problems: Problems) -> None:
    given = readings[f"actual_{axis}"].notna()
    beside = given.groupby([readings[key] for key in ("lab", "run", "point_no")]).transform("any")
    for _, row in readings[beside & ~given].drop_duplicates("file").iterrows():
        found = f"There is no actual_{axis} here, so this reading alone counts as nominal."
        problems.warn(cell_of(row), found, "Fill it in, as for the others at this point.")
    for index, row in readings[~ratio.between(1 / FAR, FAR)].iterrows():
        place = Place(row["file"], row["sheet"], f"row {row['row']}")
        found = f"actual_{axis} is {row[f'actual_{axis}']:g}, far from the nominal {row[axis]:g}."
        if ratio[index] > 0:
            problems.warn(place, found, "Check it and its unit: the value is moved all that way.")
        else:
            problems.error(place, found, "Give a positive number, or leave the cell empty.")
