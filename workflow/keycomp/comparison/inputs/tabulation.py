"""The submitted rows under the settings: which are evaluated, in which runs, and which not."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.comparability import warn_of_unlike_results
from keycomp.comparison.inputs.points import list_points, point_label, point_numbers, selected
from keycomp.comparison.inputs.roster import list_schedule
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems


def tabulate(
    config: Comparison, submitted: pd.DataFrame, problems: Problems
) -> dict[str, pd.DataFrame]:
    """Part the submitted rows into those that are evaluated and those that are only listed."""
    rows = submitted.assign(status="", reason="", changed_on="")
    _mark_set_aside(config, rows, problems)
    current = rows["status"] == ""
    labs = set(rows.loc[current, "lab"])
    if (len(labs) < 2 or config.pilot not in labs) and not problems.errors:
        found = f"Only {', '.join(sorted(labs)) or 'withdrawn results'} can be evaluated."
        fix = f"A comparison needs results of the pilot, {config.pilot}, and of another laboratory."
        problems.error(Place("submissions"), found, fix)
    if not labs:
        problems.raise_errors()
    points = list_points(config, rows[current])
    rows.insert(0, "point_no", point_numbers(config, rows, points))
    measurements = rows[current].drop(columns=["status", "changed_on", "superseded"])
    measurements = measurements.astype({"point_no": int}).reset_index(drop=True)
    measurements.insert(0, "reading_no", measurements.index + 1)
    _split_runs_by_temperature(config, measurements)
    _mark_excluded(config, measurements, problems)
    warn_of_unlike_results(config, measurements, points, problems)
    set_aside = rows[~current].drop(columns="superseded")
    keys = set_aside[config.axes].to_numpy(dtype=object)
    return {
        "points": points,
        "measurements": measurements,
        "set_aside": set_aside.assign(label=[point_label(config, tuple(key)) for key in keys]),
        "schedule": list_schedule(config, measurements),
    }


def _mark_set_aside(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    marks = ["status", "reason", "changed_on"]
    dates = [r.date for r in config.revisions] + [w.date for w in config.withdrawn if w.date]
    if config.date and dates and max(dates) > config.date:
        found = f"The report is dated before a change of {max(dates)} that it records."
        problems.warn(Place(COMPARISON_FILE, cell="date"), found, "Bring the date up to date.")
    for entry in config.withdrawn:
        with problems.collecting():
            chosen = (rows["lab"] == entry.lab) & selected(config, rows, entry.at, "withdrawn")
            rows.loc[chosen, marks] = ["withdrawn", entry.reason, str(entry.date or "")]
    for revision in config.revisions:
        chosen = (
            rows["superseded"] & (rows["lab"] == revision.lab) & (rows["file"] == revision.original)
        )
        rows.loc[chosen, marks] = ["superseded", revision.reason, str(revision.date)]
        if not chosen.any() and not problems.errors:
            found = f"{revision.original} holds no results of {revision.lab}."
            fix = "Name the file with its earlier submission."
            problems.error(Place(COMPARISON_FILE, cell="revisions"), found, fix)
    _check_replacements(config, rows, problems)


def _check_replacements(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    """An original is replaced as a whole, so nothing in it may be lost by mistake."""
    replaced, keys = rows[rows["superseded"]], ["lab", *config.axes]
    kept = set(rows.loc[~rows["superseded"], keys].itertuples(index=False, name=None))
    lost = np.array(
        [key not in kept for key in replaced[keys].itertuples(index=False, name=None)], bool
    )
    for row in replaced[lost & (replaced["status"] != "")].drop_duplicates("lab").itertuples():
        found = f"The revised submission of {row.lab} lacks this point, so it is not evaluated."
        fix = "Put all its results into submissions/, the unchanged ones too."
        problems.warn(Place(row.file, row.sheet, row.cell), found, fix)
    for row in replaced[replaced["status"] == ""].drop_duplicates("lab").itertuples():
        found = f"This file is named as a replaced submission, but {row.lab} has no revision."
        fix = "Give each revised laboratory's original a file of its own."
        problems.error(Place(row.file, row.sheet, row.cell), found, fix)


def _split_runs_by_temperature(config: Comparison, rows: pd.DataFrame) -> None:
    """Readings of one day at two temperatures are two runs, and must not be averaged."""
    if "temperature" in config.axes:
        return
    keys = ["lab", "run", "point_no", "artefact", "sensor"]
    known = rows.dropna(subset="temperature").sort_values([*keys, "temperature"])
    apart = known.groupby(keys)["temperature"].diff() > config.standard.temperature_tolerance
    known = known.assign(level=apart.groupby([known[key] for key in keys]).cumsum())
    known = known[known.groupby(keys)["level"].transform("max") > 0]
    rooms = known.groupby([*keys, "level"])["temperature"].transform("mean")
    rows.loc[known.index, "run"] = [
        f"{run or 'run'} at {room:.1f} °C" for run, room in zip(known["run"], rooms, strict=True)
    ]


def _mark_excluded(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    mixed = rows.groupby(["lab", "point_no"])["included"].transform("nunique") > 1
    for row in rows[mixed & ~rows["included"]].drop_duplicates("lab").itertuples():
        found = f"Only some of the rows of {row.lab} at this point are marked as not included."
        fix = "Mark all or none: 'included' is about the reference value, not single readings."
        problems.error(Place(row.file, row.sheet, row.cell), found, fix)
    rows["submitted_as_included"] = rows["included"]
    rows.loc[~rows["included"], "reason"] = "Marked as not included in the submission."
    for entry in config.reference.exclude:
        with problems.collecting():
            chosen = (rows["lab"] == entry.lab) & selected(
                config, rows, entry.at, "reference.exclude"
            )
            rows.loc[chosen, ["included", "reason"]] = [False, entry.reason]
