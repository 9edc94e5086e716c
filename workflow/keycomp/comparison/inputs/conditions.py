"""What the settings ask of every evaluated row, and of the rows together."""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.abscissa import Abscissa
from keycomp.comparison.inputs.advice import advice_for
from keycomp.comparison.inputs.comparability import listing_points
from keycomp.comparison.inputs.scales import check_scales
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import closest
from keycomp.core.problems import SERIOUS, Place, Problems
from keycomp.reading.remedies import FILL_IN, settle


def check_labs(config: Comparison, labs: set[str], submitted: set[str], problems: Problems) -> None:
    """Check that the evaluated `labs` make a comparison. `submitted` has withdrawn ones too."""
    if len(labs) < 2:
        found = f"Only {', '.join(labs) or 'withdrawn results'} can be evaluated."
        problems.error(Place("submissions"), found, "A comparison needs two laboratories.")
    elif config.pilot not in {*submitted, *config.participants}:
        place = Place(COMPARISON_FILE, cell="pilot")
        found = f"The submissions have no results of the pilot, '{config.pilot}'."
        fix = "If it does not measure, list it under participants."
        if close := closest(config.pilot, labs, 0.85):
            problems.error(place, found, f"Did you mean '{close}'? {fix}")
        else:
            problems.warn(place, found, f"Check its name. {fix}")


def check_conditions(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> None:
    alone = rows.groupby("point_no")["lab"].nunique().max() == 1
    if alone and not (problems.errors or config.reference.method == "assigned" or config.link):
        problems.error(
            Place("submissions"),
            "No point has results of two laboratories, so there is nothing to compare.",
            listing_points(config, points.iloc[:0]),
        )
    check_scales(config, rows, points, problems)
    for name in config.standard.corrected:
        for key, correction, artefacts in config.standard.uses_of(name, set(rows["artefact"])):
            own = rows[rows["artefact"].isin(artefacts)]
            _check_stated(config, name, key, own, problems)
            _check_reference_condition(name, key, correction.to, own, problems)
    if curve := config.standard.curve:
        with problems.collecting():
            axes = points.set_index("point_no")[config.axes]
            Abscissa.of(config, curve, axes, "standard.curve").locate(rows, problems)


def _check_stated(
    config: Comparison, name: str, key: str, rows: pd.DataFrame, problems: Problems
) -> None:
    if name not in rows or rows[name].isna().all():
        found = f"No submission has a column '{name}' to correct by."
        place = Place(COMPARISON_FILE, cell=key)
        fix = "Name its header under form.columns, or remove the correction."
        problems.error(place, found, fix)
        return
    for row in rows[rows[name].isna()].drop_duplicates(["file", "lab"]).itertuples():
        found = f"This result of {row.lab} has no {name}, so it cannot be corrected."
        advice = (
            "Ask the laboratory for it, and set it. "
            "If the result is corrected already, set the reference condition."
        )
        fix = advice_for(config, row.file, settle(advice, set={name: FILL_IN}))
        problems.error(Place(row.file, row.sheet, f"row {row.row}"), found, fix)


def _check_reference_condition(
    name: str, key: str, to: float, rows: pd.DataFrame, problems: Problems
) -> None:
    """Warn of a reference condition far from every laboratory's, which suggests another unit."""
    low, high = rows[name].min(), rows[name].max()
    if to and max(low - to, to - high) > max(3 * (high - low), abs(low) / 2, abs(high) / 2):
        place = Place(COMPARISON_FILE, cell=f"{key}.to")
        found = f"Results are corrected to {to:g}, but their {name} is {low:g} to {high:g}."
        if name == "temperature" and to - high > 200:
            problems.error(place, found, "Give it in °C, to which temperatures are converted.")
        else:
            unit = "°C" if name == "temperature" else "the unit of that column"
            problems.warn(place, found, f"Check that it is in {unit}.", SERIOUS)
