"""The uncertainty of the transfer standard: each effect at each point, and their total."""

import math

import numpy as np
import pandas as pd

from keycomp.comparison.analysis import effects, sizes
from keycomp.comparison.analysis.design import design_tables
from keycomp.comparison.analysis.history import History
from keycomp.comparison.analysis.moves import move_readings
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.runs import average_runs
from keycomp.comparison.analysis.scale import scale_notes
from keycomp.comparison.analysis.sizes import SLOT, effect_sizes, has_size
from keycomp.comparison.analysis.travel import travel_evidence
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Effect
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.processed import Tables

_ORDER = {"temperature": 0, "time": 1, "travel": 2, "reproducibility": 2, "leak": 3}
# The inputs are named, so that no table of an earlier build is taken for a table of this one.
_INPUTS = ("points", "measurements", "set_aside", "series", "artefacts", "renamed_runs", "labs")


def assess_stability(config: Comparison, tables: Tables) -> Tables:
    """Average the runs, work out the design, and find each effect on the transfer standard."""
    notes: list[Note] = []
    names = (*_INPUTS, *(("youden", "shifts") if config.youden else ()))
    inputs = {name: tables[name] for name in names if name in tables}
    moved = move_readings(config, inputs, notes)
    inputs |= moved
    runs = average_runs(config, inputs)
    notes += scale_notes(config, runs, inputs["points"])
    history = History(config, runs, inputs, notes)
    evidence = _evidence(config, inputs, travel_evidence(history, runs, inputs["points"]), notes)
    slots = _slots(config, runs, inputs["points"])
    each = [effect_sizes(config, name, found, slots, notes) for name, found in evidence.items()]
    shown = [f.assign(effect=name) for name, f in evidence.items() if "first" in f]
    differences = pd.concat(shown) if shown else pd.DataFrame()
    return {
        "runs": runs,
        **design_tables(config, runs, inputs),
        "stability": _with_total(each, slots),
        "differences": differences.reindex(columns=["effect", *effects.COLUMNS]),
        "steps": history.steps.rename(columns={"difference": "step"}),
        "history": history.summary,
        "stability_notes": notes_table(notes),
        **({} if history.drift is None else {"drift": history.drift}),
        **moved,
    }


def _slots(config: Comparison, runs: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each point and each artefact that left home, or one if they are pooled."""
    units = points[["point_no"]].assign(unit=points["difference_unit"])
    if config.standard.pooled:
        return units.assign(artefact="")
    used = runs[runs["used"]]
    travelled = ~used.groupby("artefact")["brackets"].transform("all")
    slots = units.merge(used.loc[travelled, SLOT].drop_duplicates(), how="left")
    return slots.fillna({"artefact": ""})


def _evidence(
    config: Comparison, tables: Tables, travel: pd.DataFrame, notes: list[Note]
) -> dict[str, pd.DataFrame]:
    """Return for each effect rows of `point_no`, a `difference` or a `u`, and their `origin`."""
    everywhere = tables["points"][["point_no"]]
    standard, artefacts = config.standard, set(tables["measurements"]["artefact"])
    evidence = {
        name: everywhere.assign(difference=effect.difference, u=effect.u, origin="stated")
        for name, effect in standard.effects.items()
    }
    for name, series in tables["series"].groupby("effect"):
        if series["value"].isna().all():
            evidence[name] = series[[*CHANNEL, "difference", "u"]].assign(origin="stated")
        elif name not in standard.corrected or _is_of_uncorrected(config, name, series, artefacts):
            found = effects.series_differences(config, name, series, tables["points"], notes)
            evidence[name] = found.assign(origin="series", n=1)
    for name in standard.corrected:
        left = _left_by_correction(config, name, evidence.pop(name, None), tables, notes)
        if left is not None:
            evidence[name] = left
    if config.youden and config.youden.as_standard:
        from keycomp.comparison.analysis.youden import standard_uncertainty

        u = standard_uncertainty(config, tables["points"], tables["youden"])
        evidence["reproducibility"] = everywhere.assign(
            u=everywhere["point_no"].map(u), origin="Youden analysis"
        )
    elif len(travel) and not has_size(evidence.get("travel")):
        evidence["travel"] = travel
    return dict(sorted(evidence.items(), key=lambda item: (_ORDER.get(item[0], 4), item[0])))


def _is_of_uncorrected(
    config: Comparison, name: str, series: pd.DataFrame, artefacts: set[str]
) -> bool:
    """Tell whether a series shows the effect on an artefact that is not corrected for it."""
    uncorrected = config.standard.uncorrected(name, artefacts)
    return bool(uncorrected) and series["artefact"].isin(["", *uncorrected]).any()


def _left_by_correction(
    config: Comparison, name: str, found: pd.DataFrame | None, tables: Tables, notes: list[Note]
) -> pd.DataFrame | None:
    """Return the evidence of an effect that is corrected for, or None if nothing is left of it.

    The uncertainty of the condition itself is left, and the whole effect on any artefact that has
    no correction.
    """
    half_range = config.standard.effects.get(name, Effect()).half_range or 0.0
    uncorrected = config.standard.uncorrected(name, set(tables["measurements"]["artefact"]))
    parts = []
    if found is not None and has_size(found) and uncorrected:
        names = found.get("artefact", pd.Series("", found.index))
        parts = [found[names.isin(["", own])].assign(artefact=own) for own in sorted(uncorrected)]
    elif has_size(found):
        text = f"The {name} is corrected for, so the size stated for its effect is not used."
        fix = "Remove it, or state what the correction leaves as an effect of another name."
        notes.append(Note(text, key=f"standard.corrections.{name}", fix=fix))
    if "corrections" in tables and (parts or half_range):
        slopes = tables["corrections"][tables["corrections"]["name"] == name]
        u = slopes["coefficient"].abs() * half_range / math.sqrt(3)
        if parts and config.standard.pooled:
            return pd.concat(parts)
        parts.append(slopes[CHANNEL].assign(u=u, origin="correction"))
    return pd.concat(parts) if parts else None


def _with_total(each: list[pd.DataFrame], slots: pd.DataFrame) -> pd.DataFrame:
    counted = [table for table in each if not table["negligible"].iloc[0]]
    components = np.reshape([table["u"] for table in counted], (len(counted), len(slots)))
    u = np.linalg.norm(components, axis=0)
    total = slots.assign(effect="total", u=u).reindex(columns=sizes.COLUMNS)
    total = total.assign(origin="", negligible=False, reason="", each_sample=False)
    table = pd.concat([*each, total]).sort_values(SLOT, kind="stable", ignore_index=True)
    return table.astype({"n": "Int64"})
