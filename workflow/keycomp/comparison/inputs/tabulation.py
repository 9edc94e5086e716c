"""The submitted rows under the settings: which are evaluated, in which runs, and which not."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison, Withdrawal
from keycomp.comparison.inputs.advice import advice_for, for_readings
from keycomp.comparison.inputs.bracketing import bracketing_labs, mark_brackets, mark_controls
from keycomp.comparison.inputs.circulation import list_artefacts, list_schedule
from keycomp.comparison.inputs.comparability import warn_of_unlike_results
from keycomp.comparison.inputs.conditions import check_conditions, check_labs
from keycomp.comparison.inputs.points import list_points, point_label, point_numbers, selected
from keycomp.comparison.inputs.runs import name_runs
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import Place, Problems, setting_error

_PARTS = ("artefact", "sensor", "run")


def tabulate(
    config: Comparison,
    submitted: pd.DataFrame,
    problems: Problems,
    laboratories: Mapping[str, str] | None = None,
) -> dict[str, pd.DataFrame]:
    """Part the submitted rows into those that are evaluated and those that are only listed.

    `laboratories` gives the laboratory of each entry, where a laboratory has several.
    """
    of_entry = laboratories or {}
    rows = submitted.assign(status="", reason="", changed_on="")
    _mark_set_aside(config, rows, rows["lab"].replace(of_entry), problems)
    current = rows["status"] == ""
    if not problems.errors:
        labs = set(rows.loc[current, "lab"].replace(of_entry))
        check_labs(config, labs, set(rows["lab"]), problems)
    if not current.any():
        problems.raise_errors()
    points = list_points(config, rows[current])
    rows.insert(0, "point_no", point_numbers(config, rows, points))
    measurements = rows[current].drop(columns=["status", "changed_on", "superseded"])
    measurements = measurements.astype({"point_no": int}).reset_index(drop=True)
    measurements.insert(0, "reading_no", measurements.index + 1)
    bracketing = bracketing_labs(config, measurements, problems)
    mark_controls(config, measurements, bracketing)
    typed = measurements["run"].copy()
    name_runs(config, measurements)
    mark_brackets(measurements, bracketing)
    renamed = measurements.assign(submitted=typed).query("brackets and run != submitted")
    _mark_excluded(config, measurements, problems)
    check_conditions(config, measurements, points, problems)
    warn_of_unlike_results(config, measurements, points, problems)
    set_aside = rows[~current].drop(columns="superseded")
    keys = set_aside[config.axes].to_numpy(dtype=object)
    # The standard also went to those who withdrew.
    visited = rows[~rows["superseded"]].replace({"lab": of_entry})
    homes = {name: of_entry.get(lab, lab) for name, lab in bracketing.items()}
    artefacts = list_artefacts(config, visited, homes)
    artefacts["lab"] = artefacts["artefact"].map(bracketing)
    return {
        "points": points,
        "measurements": measurements,
        "set_aside": set_aside.assign(label=[point_label(config, tuple(key)) for key in keys]),
        "artefacts": artefacts,
        "schedule": list_schedule(config, visited, artefacts),
        **(
            {"renamed_runs": renamed[["submitted", "run"]].drop_duplicates()}
            if len(renamed)
            else {}
        ),
    }


def _mark_set_aside(
    config: Comparison, rows: pd.DataFrame, laboratory: pd.Series, problems: Problems
) -> None:
    """Mark the rows that were withdrawn or replaced. `laboratory` is each row's, less its entry."""
    marks = ["status", "reason", "changed_on"]
    dates = [r.date for r in config.revisions] + [w.date for w in config.withdrawn if w.date]
    if config.date and dates and max(dates) > config.date:
        found = f"The report is dated before a change of {max(dates)} that it records."
        problems.warn(Place(COMPARISON_FILE, cell="date"), found, "Bring the date up to date.")
    for entry in config.withdrawn:
        with problems.collecting():
            chosen = withdrawn_rows(config, rows, entry)
            rows.loc[chosen, marks] = ["withdrawn", entry.reason, str(entry.date or "")]
    for revision in config.revisions:
        is_own = (rows["lab"] == revision.lab) | (laboratory == revision.lab)
        chosen = rows["superseded"] & is_own & (rows["file"] == revision.original)
        rows.loc[chosen, marks] = ["superseded", revision.reason, str(revision.date)]
        if not chosen.any() and not problems.errors:
            found = f"{revision.original} holds no results of {revision.lab}."
            fix = "Name the file with its earlier submission."
            problems.error(Place(COMPARISON_FILE, cell="revisions"), found, fix)
    _check_replacements(config, rows, problems)


def _check_replacements(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    """Warn of results that a revision loses, since it replaces the original as a whole."""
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


def withdrawn_rows(config: Comparison, rows: pd.DataFrame, entry: Withdrawal) -> pd.Series:
    """Mark the rows that a withdrawal names. It may give a run by its name or by its date."""
    parts = (*_PARTS, config.entries) if config.entries and config.entries in rows else _PARTS
    at = {key: wanted for key, wanted in entry.at.items() if key not in parts}
    chosen = (rows["lab"] == entry.lab) & selected(config, rows, at, "withdrawn", parts)
    for key in (key for key in parts if key in entry.at):
        wanted = entry.at[key]
        columns = [key, "date"] if key == "run" else [key]
        spelt, found = rows.loc[chosen, columns].map(name_key), pd.Series(False, rows.index)
        for name in [wanted] if isinstance(wanted, str) else wanted:
            named = (spelt == name_key(name)).any(axis=1)
            if not named.any():
                raise setting_error(
                    "withdrawn",
                    f"{entry.lab} has no result of the {key} '{name}' to withdraw.",
                    suggestion(name, rows.loc[chosen, key]),
                )
            found[named.index[named]] = True
        chosen &= found
    return chosen


def _mark_excluded(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    rows["submitted_as_included"] = rows["included"]
    rows["included"] |= rows["control"]
    mixed = rows.groupby(["lab", "point_no"])["included"].transform("nunique") > 1
    for _, own in rows[mixed & ~rows["included"]].groupby(["lab", "file"], sort=False):
        row = next(own.itertuples())
        found = f"Only some of the rows of {row.lab} at this point are marked as not included."
        advice = (
            "'included' is about the reference value, and holds for all. If these are separate "
            "results, such as by two methods, name the column that tells them apart under entries. "
            "To set one artefact, sensor or run aside, list it under withdrawn, with at. "
            "To leave out the whole point, use reference.exclude. "
            "If you use withdrawn or reference.exclude, mark these rows as included."
        )
        fix = advice_for(config, row.file, for_readings(own, advice, included="yes"))
        problems.error(Place(row.file, row.sheet, row.cell), found, fix)
    rows.loc[~rows["included"], "reason"] = "Marked as not included in the submission."
    for entry in config.reference.exclude:
        with problems.collecting():
            chosen = (rows["lab"] == entry.lab) & selected(
                config, rows, entry.at, "reference.exclude"
            )
            rows.loc[chosen, ["included", "reason"]] = [False, entry.reason]
