"""The size of one effect at each point and on each artefact, from the worst of its evidence."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Effect
from keycomp.core.problems import setting_error
from keycomp.stats.effects import u_of_range, u_of_temperature, u_of_travel

ASSUMED_STEP = 3.0
ASSUMED_HALF_RANGE = 0.5

SLOT = ["point_no", "artefact"]
"""What has a u_TS of its own. The artefact is empty where they are pooled."""
COLUMNS = [*SLOT, "effect", "u", "difference", "step", "half_range", "n", "origin"]

_SIZE = ["difference", "step", "u"]
_BORROWED = "other artefacts"


def has_size(evidence: pd.DataFrame | None) -> bool:
    return evidence is not None and bool(evidence.reindex(columns=_SIZE).notna().any(axis=None))


def effect_sizes(
    config: Comparison, name: str, evidence: pd.DataFrame, slots: pd.DataFrame, notes: list[Note]
) -> pd.DataFrame:
    """One row for each of the `slots`, which also have the `unit` of their point."""
    effect = config.standard.effects.get(name, Effect())
    if not has_size(evidence) and not effect.negligible:
        found = "This effect has no size, and the pilot's runs give none."
        raise setting_error(f"standard.effects.{name}", found, "Give its difference or u.")
    worst = _worst_first(evidence, config.standard.pooled)
    table = _chosen(name, worst, slots, None if effect.negligible else notes)
    if name == "temperature" and table["difference"].notna().any():
        table["step"] = table["step"].fillna(effect.step or ASSUMED_STEP)
        table["half_range"] = effect.half_range or ASSUMED_HALF_RANGE
        u = u_of_temperature(table["difference"], table["step"], table["half_range"])
    elif name == "travel":
        u = u_of_travel(table["difference"], config.standard.travel_rule)
    else:
        u = table["difference"] if name == "leak" else u_of_range(table["difference"])
        table["half_range"] = effect.half_range or np.nan
    table = table.assign(effect=name, u=table["u"].fillna(u)).reindex(columns=COLUMNS)
    return table.assign(negligible=effect.negligible, reason=effect.reason)


def _worst_first(evidence: pd.DataFrame, pooled: bool) -> pd.DataFrame:
    """One row for each point and artefact, with the number `n` of differences behind it."""
    table = evidence.reindex(columns=[*SLOT, "sensor", *_SIZE, "n", "origin"])
    table = table.astype(dict.fromkeys([*_SIZE, "n"], float)).reset_index(drop=True)
    table[["artefact", "sensor"]] = table[["artefact", "sensor"]].astype(object).fillna("")
    table["difference"] = table["difference"].abs()
    # The sensors of an artefact made the same trips.
    table["n"] = table.groupby([*SLOT, "sensor"])["n"].transform("sum", min_count=1)
    table["n"] = table.groupby(SLOT)["n"].transform("max")
    table = table.sort_values(["difference", "u", "step"], ascending=[False, False, True])
    table = table.drop_duplicates(SLOT)
    if pooled:
        table["n"] = table.groupby("point_no")["n"].transform("sum", min_count=1)
        table = table.assign(artefact="").drop_duplicates(SLOT)
    return table[[*SLOT, *_SIZE, "n", "origin"]]


def _chosen(
    name: str, worst: pd.DataFrame, slots: pd.DataFrame, notes: list[Note] | None
) -> pd.DataFrame:
    """An artefact's own evidence; else the worst at the point; else the worst in the same unit.

    Without `notes` the effect is negligible, and nothing is assumed for a point that lacks it.
    """
    units = dict(zip(slots["point_no"], slots["unit"], strict=True))
    travelling = set(slots["artefact"]) - {""}
    at_point: dict[int, list] = {}
    in_unit: dict[str, tuple] = {}
    for row in worst.itertuples(index=False):
        at_point.setdefault(row.point_no, []).append(row)
        in_unit.setdefault(units.get(row.point_no, ""), row)
    chosen, origin = [], worst["origin"].iloc[0]
    for number, artefact, unit in slots[[*SLOT, "unit"]].to_numpy():
        here = at_point.get(number, [])
        own = next((row for row in here if row.artefact in (artefact, "")), None)
        if own or (here and here[0].artefact not in travelling):
            size = (own or here[0])[2:]
        elif here:
            size = (*here[0][2:-1], _BORROWED)
        elif notes is None:
            size = (np.nan, np.nan, np.nan, np.nan, origin)
        else:
            size = in_unit[unit][2:] if unit in in_unit else (np.nan, np.nan, 0.0, 0, origin)
        if notes is not None and (not here or size[-1] == _BORROWED):
            notes.append(_assumption(name, number, artefact * bool(here), unit in in_unit))
        chosen.append((number, artefact, *size))
    return pd.DataFrame(chosen, columns=list(worst))


def _assumption(name: str, point_no: int, artefact: str, known: bool) -> Note:
    if artefact:
        text = f"The effect of {name} was not measured on this artefact; the worst is assumed."
    elif known:
        text = (
            f"The effect of {name} was not measured here; its largest value elsewhere is assumed."
        )
    else:
        text = f"The effect of {name} was not measured here, nor in this unit; it is taken as 0."
    what = "this artefact" if artefact else "these points"
    fix = f"Add {what} to its series, if the assumption does not hold."
    return Note(text, point_no, "", artefact, f"standard.effects.{name}", fix)
