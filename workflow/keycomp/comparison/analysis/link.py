"""The link to the reference value of an earlier comparison, at each point."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import with_relative
from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.outcome import Outcome, passing_factors, reported
from keycomp.comparison.analysis.point import COVERAGE, EARLIER, SHIFT, Point, is_own, points_of
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source, stack
from keycomp.stats.difference import Difference
from keycomp.stats.link import Offset, agreement, gls_offset, lies_outside, weighted_mean_offset
from keycomp.stats.pool import SIGNIFICANCE

_UNKNOWN = Results.of([(np.nan, {Source("no result of the pilot"): np.nan})])
_UNLINKED = Note(
    "No link laboratory has both results here, so there is no degree of equivalence.",
    key="link.results",
    fix="Add the earlier results at these points, if there are any.",
)
_DISAGREE = Note(
    "The link laboratories disagree on the offset, so a pass supports no claim here.",
    key="link.results",
    fix="Check the sign and unit of the earlier results, and whether a laboratory has changed.",
)
_OUTSIDE = Note(
    "The offset lies outside the offsets that the link laboratories give one by one.",
    key="link.method",
    fix="The two weighted means weigh them differently. Set it to gls, which weighs them alike.",
)


def compute_link(config: Comparison, tables: Tables) -> Tables:
    linker = Linker(config, tables)
    points = list(points_of(tables))
    outcomes = linker.outcomes(points, smallest_claims=True)
    if not outcomes:
        found = "No link laboratory has results at the same point in both comparisons."
        raise setting_error(
            "link.results",
            found,
            "Check the names and points in that file, and the submissions' column 'included'.",
        )
    notes = [_UNLINKED._replace(point_no=p.number) for p in points if not linker.link_labs(p)]
    link = pd.DataFrame(outcome.summary for outcome in outcomes)
    return {
        "link": with_relative(link, tables["points"], "offset", "u"),
        "link_labs": pd.DataFrame(row for outcome in outcomes for row in outcome.link_labs),
        "unilateral": unilateral_table(config, tables, outcomes),
        "reference_notes": notes_table([*notes, *_weaknesses(link)]),
    }


def _weaknesses(link: pd.DataFrame) -> Iterator[Note]:
    for row in link.itertuples():
        if not row.consistent:
            yield _DISAGREE._replace(point_no=row.point_no)
        if row.outside and row.method == "weighted-mean":
            yield _OUTSIDE._replace(point_no=row.point_no)


class Linker:
    """Evaluates one point after another."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        assert config.link
        self.config, self.link, self.scale = config, config.link, Scale.of(config)
        self._earlier = {(row.point_no, row.lab): row for row in tables["earlier"].itertuples()}
        self._shifts = self._shifts_of(tables["meters"]) if self.link.shift.file else {}

    def outcomes(self, points: list[Point], **options: bool) -> list[Outcome]:
        """At the points that have a link laboratory."""
        return [self(point, **options) for point in points if self.link_labs(point)]

    def link_labs(self, point: Point) -> list[int]:
        """The rows of the laboratories that make the link here."""
        return [
            row
            for row, lab in enumerate(point.labs)
            if (point.number, lab) in self._earlier
            and (point.included is None or point.included[row])
            and (self.link.method != "chain" or lab == self.config.pilot)
        ]

    def __call__(
        self, point: Point, leave_one_out: bool = True, smallest_claims: bool = False
    ) -> Outcome:
        rows = self.link_labs(point)
        earlier, now = self._both(point)
        weights, shift = self._weights(earlier, now), self._shift(point.number)
        # D needs no pilot, but the offset is counted from it.
        here = now - (point.origin(self.config) or _UNKNOWN)
        offset = weights.of(earlier, here) + shift
        chi2, dof, p = agreement(earlier - now)
        means = {
            "earlier": earlier.weighted(weights.earlier_weights),
            "here": here.weighted(weights.here_weights),
            "shift": shift,
        }
        summary = {"point_no": point.number, "offset": self.scale.difference(offset.values[0])}
        summary |= {"u": offset.u[0], "U": COVERAGE * offset.u[0], "method": self.link.method}
        summary |= {"chi2": chi2, "dof": dof, "p": p, "consistent": not p < SIGNIFICANCE}
        summary |= {"outside": lies_outside(weights, earlier, now), **self._columns(means, 0)}
        each = {"earlier": earlier, "here": here, "offset": earlier - here + shift}
        link_labs = [
            {"point_no": point.number, "lab": point.labs[row], **self._columns(each, i)}
            | {"earlier_weight": weights.earlier_weights[i], "weight": weights.here_weights[i]}
            for i, row in enumerate(rows)
        ]
        weight = np.zeros(len(point.labs))
        weight[rows] = weights.here_weights
        columns = {"weight": weight, "included": np.isin(np.arange(len(weight)), rows)}
        columns["deducted"] = weight * (self.config.uncertainty.propagation == "full")
        if smallest_claims:
            limit = self.config.verdicts.pass_limit
            columns["factor"] = passing_factors(point, self._difference, limit)
        linked = point.results + weights.of(earlier, now) + shift
        without = self._without_each(point, linked, earlier, now) if leave_one_out else None
        difference = reported(self.config, point, linked)
        return Outcome(point, summary, difference, without, columns, link_labs=link_labs)

    def _difference(self, point: Point) -> Difference:
        linked = point.results + self._offset(point, *self._both(point))
        return reported(self.config, point, linked)

    def _without_each(
        self, point: Point, linked: Results, earlier: Results, now: Results
    ) -> Difference:
        """A link laboratory against the link that the others make; NaN if there are none."""
        each, rows = [linked[[row]] for row in range(len(linked))], self.link_labs(point)
        for i, row in enumerate(rows):
            others = np.delete(np.arange(len(rows)), i)
            if others.size:
                each[row] = point.results[[row]] + self._offset(point, earlier[others], now[others])
            else:
                each[row] = linked[[row]].weighted([np.nan])
        return reported(self.config, point, stack(each))

    def _both(self, point: Point) -> tuple[Results, Results]:
        """The link laboratories' results then and now."""
        rows = self.link_labs(point)
        now = point.results[rows]
        if self.config.uncertainty.propagation == "quadrature":
            # A chain takes nothing from today's results: the pilot's deviation is exactly zero.
            now = now.decoupled("link").only(lambda _: self.link.method != "chain")
        then = (self._then(point.number, point.labs[row], now[[i]]) for i, row in enumerate(rows))
        return Results.of(then), now

    def _weights(self, earlier: Results, now: Results) -> Offset:
        return (gls_offset if self.link.method == "gls" else weighted_mean_offset)(earlier, now)

    def _offset(self, point: Point, earlier: Results, now: Results) -> Results:
        return self._weights(earlier, now).of(earlier, now) + self._shift(point.number)

    def _then(self, point_no: int, lab: str, now: Results) -> tuple[float, dict[Source, float]]:
        """A laboratory's earlier result, which `gls` correlates with its own errors of today."""
        result = self._earlier[point_no, lab]
        u = abs(self.link.scale) * result.u
        own = now.only(lambda source: is_own(source, lab))
        stated = self.link.correlation if self.link.method == "gls" and own.u[0] else 0.0
        rho = stated.get(lab, 0.0) if isinstance(stated, dict) else stated
        terms = {source: rho * u * part / own.u[0] for source, part in own.terms(0).items()}
        terms[Source(EARLIER, lab)] = u * math.sqrt(1 - rho**2)
        return self.scale.from_difference(self.link.scale * result.d), terms

    def _shift(self, point_no: int) -> Results:
        stated = self.link.shift
        value, u = self.scale.from_difference(stated.value), stated.u
        if stated.file:
            value, u = self._shifts[point_no]
        if self.link.method != "chain":
            value = u = 0.0
        return Results.of([(value, {Source(SHIFT, self.config.pilot): u})])

    def _shifts_of(self, meters: pd.DataFrame) -> dict[int, tuple[float, float]]:
        """At each point, the mean change of the meters and the standard uncertainty of that."""
        before, after = (self.scale.compared(meters[name]) for name in ("before", "after"))
        changes = self.scale.near(after - before, 0.0)
        by_meter = changes.groupby([meters["point_no"], meters["meter"]]).mean()
        by_point = by_meter.groupby("point_no").agg(["mean", "sem"])
        return {number: (mean, sem) for number, mean, sem in by_point.itertuples()}

    def _columns(self, quantities: dict[str, Results], row: int) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for name, results in quantities.items():
            columns[name] = self.scale.difference(results.values[row])
            columns[f"u_{name}"] = results.u[row]
        return columns
