"""Settings of a comparison that cannot hold together, each with its reason."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from keycomp.comparison.units import common_units, is_level

if TYPE_CHECKING:
    from keycomp.comparison.config.comparison import Comparison


def conflicts(config: Comparison) -> Iterator[str]:
    """Each says what to change, and why."""
    yield from _of_units(config)
    yield from _of_scale(config)
    if config.standard.curve and config.youden and config.youden.curve:
        yield "Keep either standard.curve or youden.curve: each moves results to the nominal point."
    if config.reference.file and config.uncertainty.propagation == "quadrature":
        yield (
            "Set uncertainty.propagation to full: quadrature goes through deviations from the "
            "pilot, which values assigned in a file do not need."
        )


def _of_units(config: Comparison) -> Iterator[str]:
    if isinstance(config.measurand.unit, str):
        return
    if sum(not unit for unit in config.points.values()) != 1:
        yield (
            "Give one measurand.unit, or exactly one axis of names under points, such as "
            '{analyte: ""}: the units go by its values.'
        )
    if common_units(config) or config.measurand.compare == "ratio":
        return
    standard, why = config.standard, "one number cannot hold in several units"
    for name, effect in standard.effects.items():
        if effect.u or effect.difference:
            yield f"Give the effect {name} for each point, in standard/{name}.csv: {why}."
    for name, correction in standard.corrections.items():
        if correction.coefficient:
            yield f"Let the coefficient of {name} be fitted to standard/{name}.csv: {why}."
    for name in (name for name, source in config.uncertainty.shared.items() if source.u):
        yield f"Give u_rel for the shared source {name}: {why}."
    if config.link and (config.link.shift.value or config.link.shift.u):
        yield f"Give link.shift as a file: {why}."
    if config.youden:
        yield "Remove youden, or give one measurand.unit: it pools the scatter of all points."


def _of_scale(config: Comparison) -> Iterator[str]:
    measurand = config.measurand
    if measurand.compare != "difference" and config.youden:
        yield (
            "Remove youden or measurand.compare: the scatter of two meters is split as plain "
            "differences, so give their results as deviations."
        )
    if measurand.compare != "ratio":
        return
    stated = measurand.unit
    for unit in [stated] if isinstance(stated, str) else stated.values():
        if is_level(unit) or unit.replace(" ", "") in ("°C", "℃", "degC", "°F", "degF"):
            yield f"Remove measurand.compare: a ratio of two values in {unit} means nothing."
    if measurand.from_readings:
        yield "Remove measurand.compare or from_readings: a ratio needs the quantity itself."
    if measurand.relative_to not in (None, "value"):
        yield "Remove measurand.relative_to: a ratio is relative to the value."
    for name in (name for name, source in config.uncertainty.shared.items() if source.u):
        yield f"Give u_rel for the shared source {name}: ratios have relative uncertainties."
