"""The size of one effect at each point and on each artefact, from the worst of its evidence."""

from collections import defaultdict
from collections.abc import Callable
from math import isnan, nan
from typing import NamedTuple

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
_WHY = ["negligible", "reason"]
_BORROWED = "other artefacts"


class Size(NamedTuple):
    """A `difference` or a `u`, and the number `n` of differences behind it. NaN is "not given"."""

    point_no: int
    artefact: str
    origin: str
    difference: float = nan
    step: float = nan
    u: float = nan
    n: float = nan

    def rank(self) -> tuple[float, ...]:
        """Sort the worst first. Of equal differences, that is the one over the smallest step."""
        return tuple(np.inf if isnan(x) else x for x in (-self.difference, -self.u, self.step))


def has_size(evidence: pd.DataFrame | None) -> bool:
    return evidence is not None and any(evidence[n].notna().any() for n in _SIZE if n in evidence)


def effect_sizes(
    config: Comparison, name: str, evidence: pd.DataFrame, slots: pd.DataFrame, notes: list[Note]
) -> pd.DataFrame:
    """Return the size of one effect for each of the `slots`, which have their point's `unit`."""
    effect = config.standard.effects.get(name, Effect())
    if not has_size(evidence) and not effect.negligible:
        found = "This effect has no size, and the pilot's runs give none."
        raise setting_error(f"standard.effects.{name}", found, "Give its difference or u.")
    worst = _worst_first(evidence, config.standard.pooled)
    chosen = _chosen(name, worst, slots, None if effect.negligible else notes)
    table = dict(zip(Size._fields, map(np.array, zip(*chosen, strict=True)), strict=True))
    difference, half_range = table["difference"], effect.half_range or nan
    if name == "temperature" and not np.isnan(difference).all():
        step = np.nan_to_num(table["step"], nan=effect.step or ASSUMED_STEP)
        table["step"], half_range = step, effect.half_range or ASSUMED_HALF_RANGE
        u = u_of_temperature(difference, step, half_range)
    elif name == "travel":
        u = u_of_travel(difference, config.standard.travel_rule)
    else:
        u = difference if name == "leak" else u_of_range(difference)
    table["u"] = np.where(np.isnan(table["u"]), u, table["u"])
    common = {"effect": name, "half_range": half_range, **effect.model_dump(include=set(_WHY))}
    common["each_sample"] = config.standard.is_of_each_sample(name)
    return pd.DataFrame(table | common)[[*COLUMNS, *_WHY, "each_sample"]]


def _worst_first(evidence: pd.DataFrame, pooled: bool) -> list[Size]:
    """Return the worst size for each point and artefact, or for each point if they are pooled."""

    def cells(name: str, blank: str | float) -> list:
        column = evidence[name].tolist() if name in evidence else [blank] * len(evidence)
        return [blank if pd.isna(cell) else cell for cell in column]

    texts = (cells(name, "") for name in ("sensor", "point_no", "artefact", "origin"))
    sensors: dict[tuple, list[Size]] = defaultdict(list)
    for sensor, *row in zip(*texts, *(cells(name, nan) for name in (*_SIZE, "n")), strict=True):
        size = Size(*row)
        sensors[(*size[:2], sensor)].append(size._replace(difference=abs(size.difference)))
    artefacts: dict[tuple, list[Size]] = defaultdict(list)
    for size in (_worst(sizes, sum) for sizes in sensors.values()):
        artefacts[size[:2]].append(size)
    slots: dict[tuple, list[Size]] = defaultdict(list)
    # The sensors of an artefact made the same trips, so theirs do not add up.
    for size in (_worst(sizes, max) for sizes in artefacts.values()):
        size = size._replace(artefact="") if pooled else size
        slots[size[:2]].append(size)
    return sorted((_worst(sizes, sum) for sizes in slots.values()), key=Size.rank)


def _worst(sizes: list[Size], count: Callable[[list[float]], float]) -> Size:
    counts = [size.n for size in sizes if not isnan(size.n)]
    return min(sizes, key=Size.rank)._replace(n=float(count(counts)) if counts else nan)


def _chosen(
    name: str, worst: list[Size], slots: pd.DataFrame, notes: list[Note] | None
) -> list[Size]:
    """Take an artefact's own evidence, else the worst at the point, else the worst in that unit.

    Without `notes` the effect is negligible, and nothing is assumed for a point that lacks it.
    """
    units = dict(zip(slots["point_no"], slots["unit"], strict=True))
    travelling = set(slots["artefact"]) - {""}
    at_point: dict[int, list[Size]] = defaultdict(list)
    in_unit: dict[str, Size] = {}
    for size in worst:
        at_point[size.point_no].append(size)
        in_unit.setdefault(units.get(size.point_no, ""), size)
    chosen, unknown = [], Size(0, "", worst[0].origin)
    for number, artefact in zip(slots["point_no"], slots["artefact"], strict=True):
        here, unit = at_point[number], units[number]
        own = next((size for size in here if size.artefact in (artefact, "")), None)
        if own or (here and here[0].artefact not in travelling):
            size = own or here[0]
        elif here:
            size = here[0]._replace(origin=_BORROWED)
        else:
            size = unknown if notes is None else in_unit.get(unit, unknown._replace(u=0.0, n=0.0))
        if notes is not None and (not here or size.origin == _BORROWED):
            notes.append(_assumption(name, number, artefact if here else "", unit in in_unit))
        chosen.append(size._replace(point_no=number, artefact=artefact))
    return chosen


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
