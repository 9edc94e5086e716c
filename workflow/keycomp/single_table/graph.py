"""The graph of equivalence of an evaluation, with a panel for each point."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from keycomp.comparison.report.figures.verdicts import FINDINGS
from keycomp.core.files import atomic
from keycomp.core.problems import InputError, Place, Problem
from keycomp.report.drawing import GREY, new_figure, style
from keycomp.report.notation import header, plain
from keycomp.single_table.file import Evaluated

MOST_POINTS = 24
_BAND = "#e4e9f0"
# Without a date, equal inputs give equal files.
_UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def write_graph(evaluated: Evaluated, path: Path) -> None:
    if len(evaluated.units) > MOST_POINTS:
        found = f"A graph holds {MOST_POINTS} points, and the table has {len(evaluated.units)}."
        raise InputError(Problem(Place(str(path)), found, "Draw it from a part of the table."))
    kind = path.suffix.lower().removeprefix(".")
    with style(), rc_context({"svg.hashsalt": "keycomp"}), atomic(path) as partial:
        # The report's renderer leaves the font to the page; a file on its own must carry it.
        backend = "agg" if kind == "png" else kind
        draw(evaluated).savefig(
            partial, format=kind, backend=backend, dpi=200, metadata=_UNDATED[kind]
        )


def draw(evaluated: Evaluated) -> Figure:
    result = evaluated.result
    tables = [table for _, table in result.equivalence.groupby("point", sort=False, dropna=False)]
    width = max(160, 4 * max(map(len, tables)))
    figure, panels = new_figure(12 + 62 * len(tables), rows=len(tables), width=width)
    for panel in zip(panels, result.reference.itertuples(), tables, evaluated.units, strict=True):
        _draw_point(*panel)
    bars = "k = 2" if np.allclose(result.equivalence["k"], 2) else "95 %"
    found = [name for name in FINDINGS if name in set(result.equivalence["finding"])]
    handles = [
        *(Line2D([], [], label=name.replace("-", " "), **FINDINGS[name]) for name in found),
        Line2D([], [], color=GREY, label=f"U ({bars})"),
        Patch(color=_BAND, label="interval of the reference value"),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=min(len(handles), 5))
    if not result.equivalence["included"].all():
        figure.supxlabel("* left out of the reference value")
    return figure


def _draw_point(axes: Axes, reference: Any, table: pd.DataFrame, unit: str) -> None:
    places = np.arange(len(table))
    axes.axhspan(reference.low - reference.value, reference.high - reference.value, color=_BAND)
    axes.axhline(0, color=GREY, linewidth=0.5)
    for finding, marks in FINDINGS.items():
        rows = (table["finding"] == finding).to_numpy()
        axes.errorbar(places[rows], table["d"][rows], table["U"][rows], capsize=2, **marks)
    names = table["lab"] + np.where(table["included"], "", "*")
    crowded = len(table) * names.str.len().max() > 80
    axes.set_xticks(places, names, rotation=90 if crowded else 0)
    axes.set_xlim(-0.6, len(table) - 0.4)
    axes.set_ylabel(plain(header("Degree of equivalence", unit)))
    axes.set_title(reference.point or "", loc="left")
    axes.set_title(getattr(reference, "chosen", reference.method), loc="right", color=GREY)
