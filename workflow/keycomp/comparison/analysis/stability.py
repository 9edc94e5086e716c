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
# Named, so that no table of an earlier build is taken for one of this.
_INPUTS = ("points", "measurements", "set_aside", "series", "artefacts", "renamed_runs")


def assess_stability(config: Comparison, tables: Tables) -> Tables:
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
    """Each point; unless they are pooled, with each artefact that left home."""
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
    """For each effect, rows of `point_no` with a `difference` or a `u`, and their `origin`."""
    everywhere = tables["points"][["point_no"]]
    stated, corrected = config.standard.effects, config.standard.corrections
    evidence = {
        name: everywhere.assign(difference=effect.difference, u=effect.u, origin="stated")
        for name, effect in stated.items()
    }
    for name, series in tables["series"].groupby("effect"):
        if series["value"].isna().all():
            evidence[name] = series[[*CHANNEL, "difference", "u"]].assign(origin="stated")
        elif name not in corrected:
            found = effects.series_differences(config, name, series, tables["points"], notes)
            evidence[name] = found.assign(origin="series", n=1)
    for name in corrected:
        if has_size(evidence.get(name)):
            found = f"The {name} is corrected for, so the size stated for its effect is not used."
            fix = "Remove it, or state what the correction leaves as an effect of another name."
            notes.append(Note(found, key=f"standard.corrections.{name}", fix=fix))
        # Of a corrected effect, only the uncertainty of the condition itself is left.
        if half_range := stated.get(name, Effect()).half_range:
            slopes = tables["corrections"][tables["corrections"]["name"] == name]
            u = slopes["coefficient"].abs() * half_range / math.sqrt(3)
            evidence[name] = slopes[CHANNEL].assign(u=u, origin="correction")
        else:
            evidence.pop(name, None)
    if config.youden and config.youden.as_standard:
        from keycomp.comparison.analysis.youden import standard_uncertainty

        u = standard_uncertainty(config, tables["points"], tables["youden"])
        evidence["reproducibility"] = everywhere.assign(
            u=everywhere["point_no"].map(u), origin="Youden analysis"
        )
    elif len(travel) and not has_size(evidence.get("travel")):
        evidence["travel"] = travel
    return dict(sorted(evidence.items(), key=lambda item: (_ORDER.get(item[0], 4), item[0])))


def _with_total(each: list[pd.DataFrame], slots: pd.DataFrame) -> pd.DataFrame:
    counted = [table for table in each if not table["negligible"].iloc[0]]
    components = np.reshape([table["u"] for table in counted], (len(counted), len(slots)))
    u = np.linalg.norm(components, axis=0)
    total = slots.assign(effect="total", u=u).reindex(columns=sizes.COLUMNS)
    total = total.assign(origin="", negligible=False, reason="", each_sample=False)
    table = pd.concat([*each, total]).sort_values(SLOT, kind="stable", ignore_index=True)
    return table.astype({"n": "Int64"})
