"""Who measured each artefact before and after the others, and which runs serve for that."""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Artefact
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems


def bracketing_labs(config: Comparison, rows: pd.DataFrame, problems: Problems) -> dict[str, str]:
    """Return who brackets each artefact, or "" if nobody does.

    That is the laboratory that is set, else the one that the dates show, else the pilot.
    """
    # Under `loops: pilot` nobody takes the place of a pilot that measures, unless it is set.
    by_dates = config.standard.loops == "all" or config.pilot not in set(rows["lab"])
    labs = {}
    for name, visits in rows[["artefact", "lab", "date"]].drop_duplicates().groupby("artefact"):
        lab = config.standard.artefacts.get(name, Artefact()).pilot
        shown = "" if lab else _enclosing_lab(visits, config.pilot)
        # What has no name may be samples of one batch, which nobody brackets.
        if shown and not (by_dates and name):
            _warn_of_averaging(shown, name, problems)
            shown = ""
        lab = lab or shown or config.pilot
        labs[name] = lab if lab in set(visits["lab"]) else ""
    _warn_of_other_pilot(config, rows, set(labs.values()), problems)
    return labs


def mark_controls(config: Comparison, rows: pd.DataFrame, labs: dict[str, str]) -> None:
    """Mark a bracketing laboratory's rows that are not included, if others of its rows are."""
    beside = rows.groupby(["lab", "point_no"])["included"].transform("any")
    rows["control"] = (rows["lab"] == rows["artefact"].map(labs)) & beside & ~rows["included"]


def mark_brackets(rows: pd.DataFrame, labs: dict[str, str]) -> None:
    """Mark the rows that give the drift and the travel effect.

    Control runs may be of another method than the laboratory's own result. So they serve alone,
    unless its other runs are needed to enclose a laboratory.
    """
    own = rows["lab"] == rows["artefact"].map(labs)
    rows["brackets"] = own
    channel = ["point_no", "artefact", "sensor"]
    watched = rows.groupby(channel)["control"].transform("any")
    for _, part in rows.loc[watched, [*channel, "run", "date", "control"]].groupby(channel):
        controls, all_own, others = part[part["control"]], part[own[part.index]], ~own[part.index]
        days = part.loc[others, "date"]
        enclosed = _enclosed(days, controls["date"]) >= _enclosed(days, all_own["date"])
        if controls["run"].nunique() > 1 and enclosed:
            rows.loc[all_own.index, "brackets"] = all_own["control"]


def _warn_of_other_pilot(
    config: Comparison, rows: pd.DataFrame, labs: set[str], problems: Problems
) -> None:
    is_set = any(artefact.pilot for artefact in config.standard.artefacts.values())
    measuring = set(rows["lab"])
    is_another = len(labs) == 1 and labs.isdisjoint({"", config.pilot})
    if is_another and not is_set and config.pilot in measuring and len(measuring) > 2:
        found = f"{min(labs)} measured before and after the others, {config.pilot} among them."
        fix = "If it is the pilot, say so here. If not, name it under standard.artefacts."
        problems.warn(Place(COMPARISON_FILE, cell="pilot"), found, fix)


def _warn_of_averaging(lab: str, artefact: str, problems: Problems) -> None:
    found = (
        f"{lab} measured {artefact or 'the standard'} before and after the others, but its runs "
        "are only averaged, so any change between them counts against the laboratories."
    )
    fix = (
        f"Add {artefact}: {{pilot: {lab}}} here, or set standard.loops to all."
        if artefact
        else "If one standard travelled, name it in a column artefact, and give its pilot here."
    )
    problems.warn(Place(COMPARISON_FILE, cell="standard.artefacts"), found, fix)


def _enclosing_lab(visits: pd.DataFrame, pilot: str) -> str:
    """Return the laboratory that encloses the most visits; "" if it is the pilot or is unclear."""
    dated = visits[visits["date"] != ""]
    counts = {
        lab: _enclosed(dated.loc[dated["lab"] != lab, "date"], days)
        for lab, days in dated.groupby("lab")["date"]
        if len(days) > 1
    }
    best = [lab for lab, count in counts.items() if count and count == max(counts.values())]
    if len(best) != 1 or counts.get(pilot):
        return ""
    # Laboratories that work at the same time, each on a sample of one batch, enclose nobody.
    others = dated.loc[dated["lab"] != best[0]].groupby("lab")["date"].agg(["min", "max"])
    own = dated.loc[dated["lab"] == best[0], "date"]
    overlap = any(own.between(first, last).any() for first, last in others.to_numpy())
    return "" if overlap or counts[best[0]] * 2 < len(dated) - len(own) else best[0]


def _enclosed(days: pd.Series, by: pd.Series) -> int:
    return int(days.between(by.min(), by.max(), inclusive="neither").sum())
