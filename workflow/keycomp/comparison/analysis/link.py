"""The link to the reference value of an earlier comparison, at each point."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import relative_bases, with_relative_to
from keycomp.comparison.analysis.earlier import EarlierResults
from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.link_notes import link_notes
from keycomp.comparison.analysis.notes import notes_table
from keycomp.comparison.analysis.outcome import Outcome, passing_factors, reported
from keycomp.comparison.analysis.point import COVERAGE, SHIFT, Point, points_of
from keycomp.comparison.analysis.quadrature import as_origin, for_next_step, in_quadrature
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.names import lab_names
from keycomp.core.names import name_key
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source, stack
from keycomp.stats.difference import Difference
from keycomp.stats.link import Offset, agreement, gls_offset, lies_outside, weighted_mean_offset
from keycomp.stats.pool import SIGNIFICANCE

_UNKNOWN = Results.of([(np.nan, {Source("no result of the pilot"): np.nan})])


def compute_link(config: Comparison, tables: Tables) -> Tables:
    outcomes = Linker(config, tables).outcomes(list(points_of(tables)), smallest_claims=True)
    if not outcomes:
        found = "No link laboratory has results at the same point in both comparisons."
        fix = "Check the names and points in that file, link.labs, and the column 'included'."
        raise setting_error("link.results", found, fix)
    link = pd.DataFrame(outcome.summary for outcome in outcomes)
    link_labs = pd.DataFrame(row for outcome in outcomes for row in outcome.link_labs)
    unilateral = unilateral_table(config, tables, outcomes)
    bases = relative_bases(config, unilateral, tables).groupby(unilateral["point_no"]).first()
    return {
        "link": with_relative_to(link, link["point_no"].map(bases), "offset", "u"),
        "link_labs": link_labs,
        "unilateral": unilateral,
        "reference_notes": notes_table(link_notes(config, tables, link, link_labs)),
    }


class Linker:
    """Links the results of one point after another."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        assert config.link
        self.config, self.link = config, config.link
        self._earlier = EarlierResults.by_point(self.link, tables["earlier"])
        self._shifts = _shifts_of_meters(tables) if self.link.shift.file else {}
        chosen = [config.pilot] if self.link.method == "chain" else self.link.labs
        known = lab_names(config)
        self._chosen = {name_key(known.get(name_key(lab), lab)) for lab in chosen} or None
        passed_over = tables["earlier"].query("passed_over")["lab"]
        self._passed_over = set() if self._chosen else set(passed_over)
        self._held_back = _held_back(tables["measurements"]) if self.link.regional else None

    def outcomes(self, points: list[Point], **options: bool) -> list[Outcome]:
        """Link each point that has a link laboratory."""
        offered = map(self._offered, points)
        return [self._linked(point, **options) for point in offered if self.link_labs(point)]

    def __call__(self, point: Point, **options: bool) -> Outcome:
        """Link one point, which must have a link laboratory."""
        return self._linked(self._offered(point), **options)

    def link_labs(self, point: Point) -> list[int]:
        """Return the rows of the laboratories that make the link at this point."""
        earlier = self._earlier.get(point.number)
        return [
            row
            for row, lab in enumerate(point.labs)
            if earlier and lab in earlier.labs and lab not in self._passed_over
            if point.included is None or point.included[row]
            if self._chosen is None or name_key(lab) in self._chosen
        ]

    def _offered(self, point: Point) -> Point:
        """Undo `reference.exclude`, which concerns the regional reference value alone."""
        if self._held_back is None:
            return point
        included = [(point.number, lab) not in self._held_back for lab in point.labs]
        return replace(point, included=np.array(included))

    def _linked(
        self, point: Point, leave_one_out: bool = True, smallest_claims: bool = False
    ) -> Outcome:
        rows = self.link_labs(point)
        earlier, now = self._both(point)
        weights, shift = self._weights(earlier, now), self._shift(point)
        weight = np.zeros(len(point.labs))
        weight[rows] = weights.here_weights
        columns = {"weight": weight, "included": np.isin(np.arange(len(weight)), rows)}
        columns["deducted"] = np.zeros(len(weight)) if in_quadrature(self.config) else weight
        if smallest_claims:
            limit = self.config.verdicts.pass_limit
            columns["factor"] = passing_factors(point, self._difference, limit)
        linked = point.results + weights.of(earlier, now) + shift
        without = self._without_each(point, linked, earlier, now) if leave_one_out else None
        summary, link_labs = self._records(point, weights, earlier, now)
        difference = reported(self.config, point, linked)
        return Outcome(
            point, summary, difference, without, columns, link_labs=link_labs, again=self._linked
        )

    def _records(
        self, point: Point, weights: Offset, earlier: Results, now: Results
    ) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """Return the point's row of the table `link`, and its rows of `link_labs`."""
        stated = self._earlier[point.number].of([point.labs[row] for row in self.link_labs(point)])
        shift = self._shift(point)
        # A degree of equivalence needs no pilot, but the offset is counted from it.
        here = now - (point.origin(self.config) or _UNKNOWN)
        offset = weights.of(earlier, here) + shift
        chi2, dof, p = agreement(earlier - now)
        means = {
            "earlier": earlier.weighted(weights.earlier_weights),
            "here": here.weighted(weights.here_weights),
            "shift": shift,
        }
        summary = {"point_no": point.number, "offset": point.scale.difference(offset.values[0])}
        summary |= {"u": offset.u[0], "U": COVERAGE * offset.u[0], "method": self.link.method}
        summary |= {"chi2": chi2, "dof": dof, "p": p, "consistent": not p < SIGNIFICANCE}
        summary |= {"outside": lies_outside(weights, earlier, now), **_columns(point, means, 0)}
        summary |= {"u_ref": stated.u_ref, "interpolated": bool(stated.interpolated.any())}
        each = {"earlier": earlier, "here": here, "offset": earlier - here + shift}
        link_labs = [
            {"point_no": point.number, "lab": lab, **_columns(point, each, i)}
            | {"earlier_weight": weights.earlier_weights[i], "weight": weights.here_weights[i]}
            | {"u_lab": stated.u_lab[i], "u_ref": stated.u_ref}
            | {"reference_weight": stated.weights[i], "interpolated": stated.interpolated[i]}
            for i, lab in enumerate(stated.labs)
        ]
        return summary, link_labs

    def _difference(self, point: Point) -> Difference:
        linked = point.results + self._offset(point, *self._both(point))
        return reported(self.config, point, linked)

    def _without_each(
        self, point: Point, linked: Results, earlier: Results, now: Results
    ) -> Difference:
        """Hold each link laboratory against the link that the others make; NaN if it is alone."""
        each, rows = [linked[[row]] for row in range(len(linked))], self.link_labs(point)
        for i, row in enumerate(rows):
            others = np.delete(np.arange(len(rows)), i)
            if others.size:
                each[row] = point.results[[row]] + self._offset(point, earlier[others], now[others])
            else:
                each[row] = linked[[row]].weighted([np.nan])
        return reported(self.config, point, stack(each))

    def _both(self, point: Point) -> tuple[Results, Results]:
        """Return the link laboratories' results then and now."""
        # Whoever took part twice had a part in the earlier reference value, even if it is no link.
        earlier = self._earlier[point.number]
        twice = [row for row, lab in enumerate(point.labs) if lab in earlier.labs]
        now, stated = point.results[twice], earlier.of([point.labs[row] for row in twice])
        now = for_next_step(self.config, now, "link")
        if self.link.method == "chain":
            now = as_origin(self.config, now)  # A chain takes the pilot's deviation, which is zero.
        then = stated.as_results(point.scale.from_difference(stated.d), now, self.link)
        linking = [twice.index(row) for row in self.link_labs(point)]
        return then[linking], now[linking]

    def _weights(self, earlier: Results, now: Results) -> Offset:
        return (gls_offset if self.link.method == "gls" else weighted_mean_offset)(earlier, now)

    def _offset(self, point: Point, earlier: Results, now: Results) -> Results:
        return self._weights(earlier, now).of(earlier, now) + self._shift(point)

    def _shift(self, point: Point) -> Results:
        """Return the pilot's own shift since the earlier comparison, which only a chain has."""
        stated = self.link.shift
        value, u = point.scale.from_difference(stated.value), stated.u
        if stated.file:
            value, u = self._shifts[point.number]
        if self.link.method != "chain":
            value = u = 0.0
        return Results.of([(value, {Source(SHIFT, self.config.pilot): u})])


def _shifts_of_meters(tables: Tables) -> dict[int, tuple[float, float]]:
    """Return the meters' mean change at each point, with its standard uncertainty."""
    meters = tables["meters"]
    scale = Scale.of_rows(tables["points"], meters)
    changes = scale.near(scale.compared(meters["after"]) - scale.compared(meters["before"]), 0.0)
    by_meter = changes.groupby([meters["point_no"], meters["meter"]]).mean()
    by_point = by_meter.groupby("point_no").agg(["mean", "sem"])
    return {number: (mean, sem) for number, mean, sem in by_point.itertuples()}


def _columns(point: Point, quantities: dict[str, Results], row: int) -> dict[str, Any]:
    """Return one row of each quantity as the columns `<name>` and `u_<name>`."""
    columns: dict[str, Any] = {}
    for name, results in quantities.items():
        columns[name] = point.scale.difference(results.values[row])
        columns[f"u_{name}"] = results.u[row]
    return columns


def _held_back(measurements: pd.DataFrame) -> set[tuple[int, str]]:
    """Return the point and laboratory of each result that its own submission does not include."""
    rows = measurements.query("not submitted_as_included and not control")
    return set(zip(rows["point_no"], rows["lab"], strict=True))
