"""Deviations from the pilot: of each laboratory, and of each sensor in a bilateral comparison."""

from collections.abc import Iterator

import pandas as pd
from markupsafe import Markup

from keycomp.comparison.report.figures.overlay import MOST_SERIES, overlay
from keycomp.comparison.report.figures.panels import EXPANDED, OWN_SCALE, by_sensor
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import named
from keycomp.report.drawing import Drawing
from keycomp.report.notation import sym

_SYMBOL = sym("δ")


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    pilot = source.config.pilot
    if pilot not in set(source["deviations"]["lab"]):
        return
    found = dict(list(source["deviations"].rename(columns={"d": "y"}).groupby("lab")))
    labs = {lab: found[lab] for lab in source.labs if lab in found and lab != pilot}
    if not labs:
        return
    for figure, with_bars in overlay(source, labs, _SYMBOL):
        caption = Markup("Deviations from the pilot, {}").format(named(pilot))
        if with_bars:
            caption += Markup(", with their {}.").format(EXPANDED)
        else:
            caption += ". The points are too many for their uncertainties to be drawn."
        yield Drawing("deviations", figure, caption + OWN_SCALE * (len(figure.axes) > 1))
    if len(labs) == 1:
        yield from _bilateral(source, *labs.popitem())


def _bilateral(source: ComparisonSource, lab: str, together: pd.DataFrame) -> Iterator[Drawing]:
    found = by_sensor(source["sensor_deviations"].rename(columns={"d": "y"}), 4 * MOST_SERIES)
    if len(found) < 2:
        return
    used = {name: bool(rows["used"].any()) for name, rows in found.items()}
    sensors = {name + " (not used)" * (not used[name]): rows for name, rows in found.items()}
    words = {1: "result", 2: "both together"}.get(sum(used.values()), "all together")
    for figure, with_bars in overlay(source, sensors, _SYMBOL, {words: together}):
        caption = Markup("The difference {} − {} for each sensor and as evaluated, with {}{}.")
        whose = "" if with_bars else " for the latter"
        yield Drawing(
            "bilateral",
            figure,
            caption.format(named(lab), named(source.config.pilot), EXPANDED, whose),
        )
