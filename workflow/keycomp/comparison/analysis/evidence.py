"""What a study's design adds to the evidence at a point: its link, ties, trips and repeats."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from keycomp.comparison.analysis.outcome import Outcome, reported, student_dof
from keycomp.comparison.analysis.point import (
    CORRECTION,
    CURVE,
    DRIFT,
    SHARED,
    STANDARD,
    Point,
    is_own,
)
from keycomp.comparison.analysis.ties import points_through_ties, singly_tied
from keycomp.comparison.analysis.travel_steps import step_errors
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, K, student_k
from keycomp.stats.evidence import ClaimOnTrial, Evidence
from keycomp.stats.others import Others
from keycomp.stats.pool import Mask
from keycomp.stats.verdicts import exceeds

FEW_DIFFERENCES = 3
"""If travel rests on no more differences than this, the standard may scatter unseen."""
FEWEST_AGAINST_LINK = 3
"""So many results must agree with each other to put a single link laboratory in doubt."""

_OF_STANDARD = (STANDARD, DRIFT, CORRECTION, CURVE)


class Circumstances:
    """The tables that bear on findings, indexed once for all points of a study."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._columns: dict[tuple[str, str], dict] = {}

    def column(self, name: str, column: str, point: Point) -> Array:
        """Return a table's column for each result at a point, with NaN where it has no row."""
        if (name, column) not in self._columns:
            self._columns[name, column] = self._by_result(name, column)
        cells = self._columns[name, column]
        return np.array([cells.get((point.number, lab), np.nan) for lab in point.labs])

    @cached_property
    def open_trips(self) -> dict[int, pd.DataFrame]:
        """Return, by point, the visits of the trips that should have closed and have not."""
        if "trips" not in self.tables:
            return {}
        return dict(list(self.tables["trips"].query("due and not closed").groupby("point_no")))

    @cached_property
    def steps(self) -> dict[int, Results]:
        return step_errors(self.tables)

    @cached_property
    def ties(self) -> dict[int, dict[str, Point]]:
        return points_through_ties(self.tables)

    @cached_property
    def singly_tied(self) -> dict[int, list[set[str]]]:
        return singly_tied(self.tables)

    def _by_result(self, name: str, column: str) -> dict:
        if name not in self.tables:
            return {}
        return self.tables[name].set_index(["point_no", "lab"])[column].astype(float).to_dict()


class StudyEvidence(Evidence):
    """The evidence at one point. What takes a new evaluation is worked out when first needed."""

    def __init__(self, config: Comparison, known: Circumstances, outcome: Outcome) -> None:
        point, without, limits = outcome.point, outcome.without, config.verdicts
        assert without is not None
        self.point, self._outcome, self._known = point, outcome, known
        self.effective_dof = student_dof(config, point)
        k = student_k(point.dof) if self.effective_dof and point.dof is not None else K
        stated = ClaimOnTrial(known.column("results", "u_lab", point), k, **limits.model_dump())
        u_rest = np.sqrt(np.maximum(without.u**2 - self._claimed_part(without.linear), 0.0))
        super().__init__(
            _official(outcome), without, stated, u_rest, partial(reported, config, point)
        )
        self.without_tau = outcome.without_tau
        self.made_by_results = not config.link and config.reference.method != "assigned"
        self.link_disagrees = bool(config.link) and not outcome.summary["consistent"]
        if config.link and self._in_value.sum() == 1 and len(point.labs) > FEWEST_AGAINST_LINK:
            self.behind_one_link = [~self._in_value]
        standard = without.linear.only(lambda source: source.kind in _OF_STANDARD).variance
        other = "link" if config.link else "reference"
        self.largest_part = np.where(2 * standard >= u_rest**2, "standard", other)
        self.own_results_disagree = known.column("own_agreement", "consistent", point) == 0
        self.few_travel_differences = known.column("travel", "n", point) <= FEW_DIFFERENCES
        included = np.ones(len(point.labs), bool) if point.included is None else point.included
        self._included = included.astype(bool)
        self.others = Others(point.results, self._included) if included.any() else None

    def own_sources(self, linear: Results) -> Mask:
        """Return which sources of each of these differences are that laboratory's own errors."""
        return self._laid_over(self._own, linear)

    @cached_property
    def through_each_link(self) -> Sequence[Difference]:  # type: ignore[override]
        rows = np.arange(len(self.point.labs))
        alone = (replace(self.point, included=rows == row) for row in rows[self._in_value])
        return [_official(self._again(point, leave_one_out=False)) for point in alone]

    @cached_property
    def through_each_tie(self) -> Sequence[Difference]:  # type: ignore[override]
        tied = self._known.ties.get(self.point.number, {})
        return [self._tied_by(lab, point.results, list(tied)) for lab, point in tied.items()]

    @cached_property
    def behind_one_tie(self) -> Sequence[Mask]:  # type: ignore[override]
        loops = self._known.singly_tied.get(self.point.number, [])
        return [np.isin(self.point.labs, list(labs)) for labs in loops]

    @property
    def standard_changed(self) -> bool:  # type: ignore[override]
        return self.point.number in self._known.steps

    @cached_property
    def with_step(self) -> Sequence[Difference]:  # type: ignore[override]
        """Evaluate the point with a source that the visitors of a trip share. A subset is held."""
        results = self.point.results + self._known.steps[self.point.number]
        stepped = replace(self.point, results=results, included=self._in_value)
        return [_official(self._again(stepped, leave_one_out=False))]

    @cached_property
    def maybe_damaged(self) -> Mask:  # type: ignore[override]
        """Mark the visitors of an open trip after whom no visitor agrees with the safe results."""
        if (visits := self._known.open_trips.get(self.point.number)) is None:
            return np.zeros(len(self.point.labs), dtype=bool)
        labs = np.array(self.point.labs, dtype=object)
        agrees = ~exceeds(self._against_safe_results.en, self.stated.pass_limit)
        intact = visits["position"].where(visits["lab"].isin(labs[agrees]), 0)
        last_intact = intact.groupby([visits["artefact"], visits["trip"]]).transform("max")
        return np.isin(labs, visits.loc[visits["position"] >= last_intact, "lab"])

    @cached_property
    def without_open_trips(self) -> Sequence[Difference]:  # type: ignore[override]
        """Hold each result against a value that no damaged standard can have entered."""
        if not (suspect := self.maybe_damaged & self._in_value).any():
            return ()
        if not exceeds(self._against_safe_results.en[suspect], self.stated.pass_limit).any():
            return ()
        if self.made_by_results:
            return [self._against_safe_results]
        if (rest := self._in_value & ~suspect).any():
            return [self._without_each(replace(self.point, included=rest))]
        # The link or the assigned value rests on such visitors alone, so it can refute nothing.
        return [replace(self.official, compared=np.full(len(rest), np.nan))]

    @cached_property
    def _against_safe_results(self) -> Difference:
        """Hold each result against the weighted mean of the others that are on no open trip."""
        visitors = self._known.open_trips[self.point.number]["lab"]
        safe = self._included & ~np.isin(np.array(self.point.labs, dtype=object), visitors)
        return (
            self.against(Others(self.point.results, safe).weights())
            if safe.any()
            else self.official
        )

    def _tied_by(self, lab: str, results: Results, tying: list[str]) -> Difference:
        """Judge the results with one laboratory's tie, and no weight on those who dispute it."""
        trusted = np.array([each == lab or each not in tying for each in self.point.labs])
        if self.made_by_results and (kept := self._included & trusted).any():
            return self.reported(results - results.weighted(Others(results, kept).weights()))
        kept = self._in_value & trusted
        included = kept if kept.any() else self._included
        return self._without_each(replace(self.point, results=results, included=included))

    def _weighed_with_scatter(self) -> tuple[Results, Array]:
        """Keep the weights of a link or an assigned value, where the results do not make it."""
        if self.made_by_results:
            return super()._weighed_with_scatter()
        weights = self._outcome.columns["weight"] * (1 - np.eye(len(self.point.labs)))
        total = weights.sum(axis=1, keepdims=True)
        return self.without.linear, weights / np.where(total == 0, 1.0, total)

    @property
    def _in_value(self) -> Mask:
        """Return the results that make the reference value or the link."""
        return self._outcome.columns["included"]

    def _again(self, point: Point, leave_one_out: bool) -> Outcome:
        assert self._outcome.again
        return self._outcome.again(point, leave_one_out=leave_one_out)

    def _without_each(self, point: Point) -> Difference:
        without = self._again(point, leave_one_out=True).without
        assert without is not None
        return without

    @cached_property
    def _own(self) -> Mask:
        owners = [s.owner if is_own(s, s.owner) else "" for s in self.point.results.sources]
        return np.array(owners, object) == np.array(self.point.labs, object)[:, None]

    def _claimed_part(self, linear: Results) -> Array:
        """Return what is left of each claim in a difference. A shared source may have cancelled."""
        results = self.point.results
        shared = np.array([source.kind == SHARED for source in results.sources], dtype=bool)
        claimed = (self._own | shared) & (results.components != 0)
        return np.square(linear.components * self._laid_over(claimed, linear)).sum(axis=1)

    def _laid_over(self, marks: Mask, linear: Results) -> NDArray[np.bool_]:
        """Rearrange marks on the point's sources for the sources of a weighted sum."""
        column = {source: index for index, source in enumerate(self.point.results.sources)}
        unmarked = np.zeros((len(marks), 1), dtype=bool)
        return np.hstack([marks, unmarked])[:, [column.get(s, -1) for s in linear.sources]]


def _official(outcome: Outcome) -> Difference:
    return replace(outcome.difference, weight=outcome.columns["deducted"])
