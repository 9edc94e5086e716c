"""The uncertainty of the transfer standard: each effect at each point, and their total."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.effects import COLUMNS, series_differences
from keycomp.comparison.analysis.history import (
    drift_rule,
    fit_drift,
    pilot_changes,
    unwatched_points,
)
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.runs import CHANNEL, average_runs
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Effect
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source
from keycomp.stats.effects import u_of_range, u_of_temperature

ASSUMED_STEP = 3.0
ASSUMED_HALF_RANGE = 0.5

_ORDER = {"temperature": 0, "time": 1, "travel": 2, "reproducibility": 2, "leak": 3}
_SIZE = ["difference", "step", "u"]
_STABILITY = ["point_no", "effect", "u", "difference", "step", "half_range", "origin"]
_UNCORRECTED = Note(
    "The pilot has no runs on two dates here, so the drift is not corrected for.",
    key="standard.drift",
    fix="Add the pilot's runs. Until then, check that the travel effect covers the drift.",
)


def assess_stability(config: Comparison, tables: Tables) -> Tables:
    notes: list[Note] = []
    runs = average_runs(config, tables)
    drift = fit_drift(config, runs, notes) if drift_rule(config, runs) == "linear" else None
    changes = pilot_changes(config, runs, drift, tables["set_aside"], notes)
    steps = changes[changes["difference"].abs() > changes["limit"]].drop(columns="trip")
    notes += [_step_note(step) for step in steps.itertuples()]

    travel = _travel(config, runs, changes, drift, notes)
    evidence = _evidence(config, tables, travel, notes)
    points = pd.Index(tables["points"]["point_no"])
    effects = [
        _effect(name, config.standard.effects.get(name, Effect()), found, points, notes)
        for name, found in evidence.items()
    ]
    shown = [f.assign(effect=name) for name, f in evidence.items() if "first" in f]
    differences = pd.concat(shown) if shown else pd.DataFrame()
    return {
        "runs": runs,
        "stability": _with_total(effects, points),
        "differences": differences.reindex(columns=["effect", *COLUMNS]),
        "steps": steps.rename(columns={"difference": "step"}),
        "stability_notes": notes_table(notes),
        **({} if drift is None else {"drift": drift}),
    }


def _travel(
    config: Comparison,
    runs: pd.DataFrame,
    changes: pd.DataFrame,
    drift: pd.DataFrame | None,
    notes: list[Note],
) -> pd.DataFrame:
    """What the pilot's own runs show of the effect of travel."""
    unwatched = unwatched_points(config, runs) if drift_rule(config, runs) != "none" else []
    notes += [_UNCORRECTED._replace(point_no=number) for number in unwatched]
    if drift is None:
        return changes[changes["trip"]].assign(origin="pilot's runs")
    lines = drift[drift["used"] & drift["scatter"].notna()]
    # Where no line takes the drift out, all of it is uncertain.
    pilot = runs[(runs["lab"] == config.pilot) & runs["used"]].groupby(CHANNEL)["value"]
    whole = u_of_range((pilot.max() - pilot.min()).max())
    sizes = [
        *zip(lines["point_no"], lines["excess"], strict=True),
        *((number, whole) for number in unwatched),
    ]
    return pd.DataFrame(sizes, columns=["point_no", "u"]).assign(origin="drift line")


def _evidence(
    config: Comparison, tables: Tables, travel: pd.DataFrame, notes: list[Note]
) -> dict[str, pd.DataFrame]:
    """For each effect, rows of `point_no` with a `difference` or a `u`, and their `origin`."""
    everywhere = tables["points"][["point_no"]]
    stated = config.standard.effects
    evidence = {
        name: everywhere.assign(difference=effect.difference, u=effect.u, origin="stated")
        for name, effect in stated.items()
    }
    for name, series in tables["series"].groupby("effect"):
        if series["value"].notna().any():
            tolerance = config.standard.temperature_tolerance
            found = series_differences(name, stated.get(name, Effect()), series, tolerance, notes)
            evidence[name] = found.assign(origin="series")
        else:
            evidence[name] = series[["point_no", "difference", "u"]].assign(origin="stated")
    if config.youden and config.youden.as_standard:
        from keycomp.comparison.analysis.youden import standard_uncertainty

        u = standard_uncertainty(config, tables["points"], tables["youden"])
        evidence["reproducibility"] = everywhere.assign(
            u=everywhere["point_no"].map(u), origin="Youden analysis"
        )
    elif len(travel) and not _has_size(evidence.get("travel")):
        evidence["travel"] = travel
    return dict(sorted(evidence.items(), key=lambda item: (_ORDER.get(item[0], 4), item[0])))


def _has_size(evidence: pd.DataFrame | None) -> bool:
    return evidence is not None and bool(evidence.reindex(columns=_SIZE).notna().any(axis=None))


def _effect(
    name: str, effect: Effect, evidence: pd.DataFrame, points: pd.Index, notes: list[Note]
) -> pd.DataFrame:
    """One row a point, from the worst sensor."""
    sizes = evidence.reindex(columns=["point_no", *_SIZE]).astype(dict.fromkeys(_SIZE, float))
    sizes["difference"] = sizes["difference"].abs()
    worst = sizes.sort_values(["difference", "u", "step"], ascending=[False, False, True])
    table = worst.drop_duplicates("point_no").set_index("point_no").reindex(points)
    missing = table[["difference", "u"]].isna().all(axis=1)
    if missing.all() and not effect.negligible:
        found = "This effect has no size, and the pilot's runs give none."
        raise setting_error(f"standard.effects.{name}", found, "Give its difference or u.")
    if missing.any() and not effect.negligible:
        table.loc[missing, _SIZE] = worst[_SIZE].iloc[0].to_numpy()
        text = (
            f"The effect of {name} was not measured here; its largest value elsewhere is assumed."
        )
        fix = "Add these points to its series, if the assumption does not hold."
        key = f"standard.effects.{name}"
        notes += [Note(text, point_no, key=key, fix=fix) for point_no in points[missing]]
    if name == "temperature" and table["difference"].notna().any():
        table["step"] = table["step"].fillna(effect.step or ASSUMED_STEP)
        table["half_range"] = effect.half_range or ASSUMED_HALF_RANGE
        u = u_of_temperature(table["difference"], table["step"], table["half_range"])
    else:
        u = table["difference"] if name == "leak" else u_of_range(table["difference"])
    table = table.assign(effect=name, u=table["u"].fillna(u), origin=evidence["origin"].iloc[0])
    table = table.reset_index().reindex(columns=_STABILITY)
    return table.assign(negligible=effect.negligible, reason=effect.reason)


def _with_total(effects: list[pd.DataFrame], points: pd.Index) -> pd.DataFrame:
    counted = [table for table in effects if not table["negligible"].iloc[0]]
    components = np.array([table["u"] for table in counted]).reshape(len(counted), len(points)).T
    sources = tuple(Source(table["effect"].iloc[0]) for table in counted)
    u = Results(np.zeros(len(points)), components, sources).u
    total = pd.DataFrame({"point_no": points, "effect": "total", "u": u}).reindex(
        columns=_STABILITY
    )
    total = total.assign(origin="", negligible=False, reason="")
    return pd.concat([*effects, total]).sort_values("point_no", kind="stable", ignore_index=True)


def _step_note(step: pd.Series) -> Note:
    text = (
        f"The standard changed by a step between the pilot's runs {step.first} and {step.second}."
    )
    fix = (
        "If you know when it happened, name the runs to compare with in standard.pilot_runs, "
        "and state standard.effects.travel without it."
    )
    return Note(text, step.point_no, "", step.artefact, "standard", fix)
