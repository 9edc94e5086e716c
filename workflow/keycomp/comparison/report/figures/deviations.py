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
            caption += ". There are too many points to draw the uncertainties."
        yield Drawing("deviations", figure, caption + (OWN_SCALE if len(figure.axes) > 1 else ""))
    if len(labs) == 1:
        yield from _bilateral(source, *labs.popitem())


def _bilateral(source: ComparisonSource, lab: str, together: pd.DataFrame) -> Iterator[Drawing]:
    found = by_sensor(source["sensor_deviations"].rename(columns={"d": "y"}), 4 * MOST_SERIES)
    if len(found) < 2:
        return
    used = {name: bool(rows["used"].any()) for name, rows in found.items()}
    sensors = {name if used[name] else f"{name} (not used)": rows for name, rows in found.items()}
    words = {1: "result", 2: "both together"}.get(sum(used.values()), "all together")
    for figure, with_bars in overlay(source, sensors, _SYMBOL, {words: together}):
        caption = Markup("The difference {} − {} for each sensor, and its evaluated value{} {}.")
        whose = ". Bars show the" if with_bars else ", whose bars show the"
        yield Drawing(
            "bilateral",
            figure,
            caption.format(named(lab), named(source.config.pilot), whose, EXPANDED),
        )
