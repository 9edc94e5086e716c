"""Settings of a comparison that cannot hold together, each with its reason."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from keycomp.comparison.units import common_units, compares, is_level, quantities
from keycomp.core.names import name_key

if TYPE_CHECKING:
    from keycomp.comparison.config.comparison import Comparison


def conflicts(config: Comparison) -> Iterator[str]:
    """Yield a sentence for each conflict, which says what to change and why."""
    yield from _of_units(config)
    yield from _of_scale(config)
    if config.standard.curve and config.youden and config.youden.curve:
        yield "Keep either standard.curve or youden.curve: each moves results to the nominal point."
    if config.entries in config.axes:
        yield f"Remove entries: {config.entries} is an axis, so its values are points already."
    if config.reference.file and config.uncertainty.propagation == "quadrature":
        yield (
            "Set uncertainty.propagation to full: quadrature goes through deviations from the "
            "pilot, which values assigned in a file do not need."
        )


def _of_units(config: Comparison) -> Iterator[str]:
    for key in ("unit", "compare"):
        by_name = isinstance(getattr(config.measurand, key), dict)
        if by_name and sum(not unit for unit in config.points.values()) != 1:
            yield (
                f"Give one measurand.{key}, or exactly one axis of names under points, such as "
                '{analyte: ""}: the setting goes by its values.'
            )
    if common_units(config) or compares(config) == {"ratio"}:
        return
    standard, why = config.standard, "one number cannot hold in several units"
    for name, effect in standard.effects.items():
        if effect.u or effect.difference:
            yield f"Give the effect {name} for each point, in standard/{name}.csv: {why}."
    settings = [standard.corrections, *(own.corrections for own in standard.artefacts.values())]
    for name, correction in (item for each in settings for item in each.items()):
        if correction.coefficient:
            yield f"Let the coefficient of {name} be fitted to standard/{name}.csv: {why}."
    for name in (name for name, source in config.uncertainty.shared.items() if source.u):
        yield f"Give u_rel for the shared source {name}: {why}."
    if config.link and (config.link.shift.value or config.link.shift.u):
        yield f"Give link.shift as a file: {why}."
    if config.youden:
        yield "Remove youden, or give one measurand.unit: it pools the scatter of all points."


def _of_scale(config: Comparison) -> Iterator[str]:
    measurand, ways = config.measurand, compares(config)
    if isinstance(measurand.compare, dict) and isinstance(measurand.unit, dict):
        known = set(map(name_key, measurand.unit))
        for name in (name for name in measurand.compare if name_key(name) not in known):
            yield f"Correct '{name}' under measurand.compare: measurand.unit has no such name."
    if ways != {"difference"} and config.youden:
        yield (
            "Remove youden or measurand.compare: the scatter of two meters is split as plain "
            "differences, so give their results as deviations."
        )
    if "ratio" not in ways:
        return
    for unit in sorted(unit for unit, compare in quantities(config) if compare == "ratio"):
        if is_level(unit) or unit.replace(" ", "") in ("°C", "℃", "degC", "°F", "degF"):
            yield f"Remove measurand.compare: a ratio of two values in {unit} means nothing."
    if measurand.from_readings:
        yield "Remove measurand.compare or from_readings: a ratio needs the quantity itself."
    if measurand.relative_to not in (None, "value"):
        yield "Remove measurand.relative_to: a ratio is relative to the value."
    for name in (name for name, source in config.uncertainty.shared.items() if source.u):
        yield f"Give u_rel for the shared source {name}: ratios have relative uncertainties."
