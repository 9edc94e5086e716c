"""The link to the reference value of an earlier comparison, at each point."""

import math
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import with_relative
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.outcome import Outcome, unilateral_table
from keycomp.comparison.analysis.point import COVERAGE, EARLIER, SHIFT, Point, is_own, points_of
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source
from keycomp.stats.link import agreement, gls_offset, weighted_mean_offset
from keycomp.stats.pool import SIGNIFICANCE

_UNKNOWN = Results.of([(np.nan, {Source("no result of the pilot"): np.nan})])


def compute_link(config: Comparison, tables: Tables) -> Tables:
    linker = Linker(config, tables)
    points = list(points_of(tables))
    outcomes = linker.outcomes(points)
    if not outcomes:
        found = "No link laboratory has results at the same point in both comparisons."
        raise setting_error(
            "link.results",
            found,
            "Check the names and points in that file, and the submissions' column 'included'.",
        )
    text = "No link laboratory has both results here, so there is no degree of equivalence."
    fix = "Add the earlier results at these points, if there are any."
    unlinked = (point.number for point in points if not linker.link_labs(point))
    notes = [Note(text, number, key="link.results", fix=fix) for number in unlinked]
    link = pd.DataFrame(outcome.summary for outcome in outcomes)
    return {
        "link": with_relative(link, tables["points"], "offset", "u"),
        "link_labs": pd.DataFrame(row for outcome in outcomes for row in outcome.link_labs),
        "unilateral": unilateral_table(outcomes, linker, config.verdicts.pass_limit),
        "reference_notes": notes_table(notes),
    }


class Linker:
    """Evaluates one point after another."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        assert config.link
        self.config, self.link = config, config.link
        self._earlier = {(row.point_no, row.lab): row for row in tables["earlier"].itertuples()}
        self._shifts = _shifts_from_meters(tables["meters"]) if self.link.shift.file else {}

    def outcomes(self, points: list[Point]) -> list[Outcome]:
        """At the points that have a link laboratory."""
        return [self(point) for point in points if self.link_labs(point)]

    def link_labs(self, point: Point) -> list[int]:
        """The rows of the laboratories that make the link here."""
        return [
            row
            for row, lab in enumerate(point.labs)
            if (point.number, lab) in self._earlier
            and (point.included is None or point.included[row])
            and (self.link.method != "chain" or lab == self.config.pilot)
        ]

    def __call__(self, point: Point) -> Outcome:
        rows = self.link_labs(point)
        labs = [point.labs[row] for row in rows]
        now = point.results[rows]
        if self.config.uncertainty.propagation == "quadrature":
            # A chain takes nothing from today's results: the pilot's deviation is exactly zero.
            now = now.decoupled("link").only(lambda _: self.link.method != "chain")
        earlier = Results.of(self._then(point.number, lab, now[[i]]) for i, lab in enumerate(labs))
        shift = self._shift(point.number)
        weights = (gls_offset if self.link.method == "gls" else weighted_mean_offset)(earlier, now)
        linked = point.results + weights.of(earlier, now) + shift

        # D needs no pilot, but the offset is counted from it.
        here = now - (point.origin(self.config) or _UNKNOWN)
        offset = weights.of(earlier, here) + shift
        chi2, dof, p = agreement(earlier - now)
        means = {
            "earlier": earlier.weighted(weights.earlier_weights),
            "here": here.weighted(weights.here_weights),
            "shift": shift,
        }
        summary = {"point_no": point.number, "offset": offset.values[0], "u": offset.u[0]}
        summary |= {"U": COVERAGE * offset.u[0], "method": self.link.method}
        summary |= {"chi2": chi2, "dof": dof, "p": p, "consistent": not p < SIGNIFICANCE}
        each = {"earlier": earlier, "here": here, "offset": earlier - here + shift}
        link_labs = [
            {"point_no": point.number, "lab": lab, **_columns(each, i)}
            | {"earlier_weight": weights.earlier_weights[i], "weight": weights.here_weights[i]}
            for i, lab in enumerate(labs)
        ]
        weight = np.zeros(len(linked))
        weight[rows] = weights.here_weights
        included = np.isin(np.arange(len(linked)), rows)
        columns = {
            "d": linked.values,
            "u": linked.u,
            "U": COVERAGE * linked.u,
            "weight": weight,
            "included": included,
        }
        return Outcome(point, summary | _columns(means, 0), columns, linked, link_labs=link_labs)

    def _then(self, point_no: int, lab: str, now: Results) -> tuple[float, dict[Source, float]]:
        """A laboratory's earlier result, which `gls` correlates with its own errors of today."""
        result = self._earlier[point_no, lab]
        u = abs(self.link.scale) * result.u
        own = now.only(lambda source: is_own(source, lab))
        stated = self.link.correlation if self.link.method == "gls" and own.u[0] else 0.0
        rho = stated.get(lab, 0.0) if isinstance(stated, dict) else stated
        terms = {source: rho * u * part / own.u[0] for source, part in own.terms(0).items()}
        return self.link.scale * result.d, {
            **terms,
            Source(EARLIER, lab): u * math.sqrt(1 - rho**2),
        }

    def _shift(self, point_no: int) -> Results:
        stated = self.link.shift
        value, u = self._shifts[point_no] if stated.file else (stated.value, stated.u)
        if self.link.method != "chain":
            value = u = 0.0
        return Results.of([(value, {Source(SHIFT, self.config.pilot): u})])


def _columns(quantities: dict[str, Results], row: int) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, results in quantities.items():
        columns |= {name: results.values[row], f"u_{name}": results.u[row]}
    return columns


def _shifts_from_meters(meters: pd.DataFrame) -> dict[int, tuple[float, float]]:
    """At each point, the mean change of the meters and the standard uncertainty of that mean."""
    changes = (meters["after"] - meters["before"]).groupby([meters["point_no"], meters["meter"]])
    by_point = changes.mean().groupby("point_no").agg(["mean", "sem"])
    return {number: (mean, sem) for number, mean, sem in by_point.itertuples()}
