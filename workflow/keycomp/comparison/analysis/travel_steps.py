"""What a step of the standard on a trip would add to the results, for the rule on findings.

A step is shared by the laboratories after it. `travel_rule: shared` puts such a source into the
results. Under the other rules it is kept apart here, as an explanation that the data leaves open.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.point import terms_of
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results

COLUMNS = ["point_no", "lab", "changed", "n", "u_step", "open"]


class TravelRecord:
    """What the tables of the transfer standard say of its trips."""

    def __init__(self, model: ErrorModel, tables: Tables) -> None:
        self._model = model
        travel = tables["stability"].query("effect == 'travel'")
        self._travel = {(row.point_no, row.artefact): row for row in travel.itertuples()}
        self._seen: dict[tuple[int, str], float] = defaultdict(float)
        for row in tables["history"].itertuples():
            slot = model.slot(row.point_no, row.artefact)
            self._seen[slot] = np.fmax(self._seen[slot], row.over_trip)
        visits = tables["trips"].itertuples() if "trips" in tables else ()
        self._open = {(row.point_no, row.lab) for row in visits if row.due and not row.closed}

    def change(self, point_no: int, artefact: str) -> float:
        """Return the largest change a over a trip that is not known to be a steady drift."""
        slot = self._model.slot(point_no, artefact)
        travel = self._travel.get(slot)
        if travel is None or (pd.isna(travel.difference) and travel.origin != "stated"):
            return self._seen[slot]
        # A u that the pilot states, or an effect that it declares negligible, is its last word.
        return 0.0 if travel.negligible or pd.isna(travel.difference) else travel.difference

    def steps(self, common: CommonScale) -> Results:
        """Return a 0 for each run, with the error of a step unless the run has that already."""
        changes = {
            name: self.change(common.point_no, name)
            for name in common.design.brackets
            if not self._model.shared_change(common.point_no, name)
        }
        return Results.of(
            (0.0, self._model.step(run, changes.get(run.artefact, 0.0))) for run in common.runs
        )

    def rows(self, common: CommonScale, u_step: Array) -> Iterator[tuple]:
        """Yield the rows of the table `travel` for one point."""
        number, measured = common.point_no, defaultdict(set)
        for run in common.runs:
            if run.used:
                measured[run.lab].add(run.artefact)
        for lab, u in zip(common.labs, u_step, strict=True):
            effects = (self._travel.get(self._model.slot(number, name)) for name in measured[lab])
            counts = [effect.n for effect in effects if effect and pd.notna(effect.n)]
            changed = any(self.change(number, name) for name in measured[lab])
            yield number, lab, changed, min(counts, default=None), u, (number, lab) in self._open


def step_errors(tables: Tables) -> dict[int, Results]:
    """Return, for each point that has any, the errors that a step would add to its results.

    Their values are 0, and their rows are those of the point's laboratories.
    """
    if "step_terms" not in tables:
        return {}
    terms = terms_of(tables["step_terms"])
    labs = tables["results"].groupby("point_no")["lab"].agg(list)
    return {
        int(number): Results.of((0.0, terms[number, lab]) for lab in labs[number])
        for number in tables["step_terms"]["point_no"].unique()
    }
