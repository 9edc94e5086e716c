"""What a meter's curve runs over, and where on it each reading lies."""

from dataclasses import dataclass

import pandas as pd

from keycomp.comparison import gasflow
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Curve
from keycomp.comparison.inputs.advice import advice_for, for_readings
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.reading.remedies import FILL_IN

# Beyond this ratio of actual to nominal, a mistake is likelier than a setting of the facility.
FAR = 1.25


@dataclass(frozen=True)
class Abscissa:
    """The quantity that the curves run over, and the axes that give it or tell curves apart."""

    key: str
    degree: int
    nominal: pd.Series
    along: list[str]
    across: list[str]
    config: Comparison

    @classmethod
    def of(cls, config: Comparison, curve: Curve, points: pd.DataFrame, key: str) -> "Abscissa":
        """Build the abscissa of the curve in the setting `key`. `points` is indexed by point_no."""
        if config.points.get(curve.axis):
            nominal, along, spanned = points[curve.axis], [curve.axis], {curve.axis}
        elif curve.axis == "reynolds" and config.flow:
            nominal, along = gasflow.reynolds(points, config), gasflow.reynolds_axes(config)
            spanned = {config.flow.axis, config.flow.pressure or config.flow.axis}
        else:
            known = [axis for axis, unit in config.points.items() if unit]
            last = "reynolds" if config.flow else "reynolds together with the section flow"
            found = f"There is no axis {curve.axis} with a unit."
            raise setting_error(f"{key}.axis", found, f"Use {' or '.join([*known, last])}.")
        if nominal.min() <= 0:
            found = f"A curve runs over log10 of {curve.axis}, which is {nominal.min():g} here."
            raise setting_error(f"{key}.axis", found, "Remove the curve.")
        across = [axis for axis in config.axes if axis not in spanned]
        return cls(key, curve.degree, nominal, along, across, config)

    def locate(self, readings: pd.DataFrame, problems: Problems) -> pd.DataFrame:
        """Return the readings with their `nominal_abscissa` and their actual `abscissa`."""
        nominal = readings["point_no"].map(self.nominal)
        actual = nominal
        for axis in self.along:
            if f"actual_{axis}" in readings:
                ratio = (readings[f"actual_{axis}"] / readings[axis]).fillna(1.0)
                _check_ratios(self.config, readings, axis, ratio, problems)
                actual = actual * ratio
        return readings.assign(nominal_abscissa=nominal, abscissa=actual)


def cell_of(reading: pd.Series) -> Place:
    return Place(reading["file"], reading["sheet"], reading["cell"])


def _check_ratios(
    config: Comparison, readings: pd.DataFrame, axis: str, ratio: pd.Series, problems: Problems
) -> None:
    given = readings[f"actual_{axis}"].notna()
    beside = given.groupby([readings[key] for key in ("lab", "run", "point_no")]).transform("any")
    unknown = {f"actual_{axis}": FILL_IN}
    for file, own in readings[beside & ~given].groupby("file", sort=False):
        found = f"There is no actual_{axis} here, so this reading alone counts as nominal."
        remedy = for_readings(own, "If it is known, give it.", **unknown)
        fix = advice_for(config, str(file), remedy)
        problems.warn(cell_of(own.iloc[0]), found, fix, cause=found)
    for index, row in readings[~ratio.between(1 / FAR, FAR)].iterrows():
        place = Place(row["file"], row["sheet"], f"row {row['row']}")
        found = f"actual_{axis} is {row[f'actual_{axis}']:g}, far from the nominal {row[axis]:g}."
        if ratio[index] > 0:
            problems.warn(place, found, "Check it and its unit: the value is moved all that way.")
        else:
            advice = "Give the right one, or the nominal one if it is not known."
            remedy = for_readings(readings.loc[[index]], advice, **unknown)
            problems.error(place, found, advice_for(config, row["file"], remedy))
