"""The findings of a single table, by the same rule as those of a study."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keycomp.single_table.evaluator import Evaluator
from keycomp.stats.consequences import pulling
from keycomp.stats.covariance import Results
from keycomp.stats.difference import Difference, EffectiveDof, K, student_k
from keycomp.stats.evidence import ClaimOnTrial, Evidence
from keycomp.stats.findings import judge
from keycomp.stats.others import Others


class TableFindings(NamedTuple):
    """Each field has a row for each laboratory and a column for each point."""

    finding: NDArray
    because: NDArray
    explanation: NDArray
    pulls: NDArray[np.bool_]


def table_findings(evaluator: Evaluator, limits: tuple[float, float]) -> TableFindings:
    """Judge all points at once, and then anew each point at which the results may disagree."""
    submitted, official, without = evaluator.submitted, evaluator.of_results, evaluator.without_each
    k = student_k(submitted.dof) if evaluator.student else np.full(submitted.dof.shape, K)

    def evidence_of(cells: tuple) -> Evidence:
        def difference(grids: dict[str, NDArray], U: str = "U") -> Difference:
            return Difference(*(grids[name][cells].T for name in ("d", "u", U)))

        stated = ClaimOnTrial(submitted.u_lab[cells].T, k[cells].T, *limits)
        u_rest = without["u_rest"][cells].T
        evidence = Evidence(difference(official), difference(without), stated, u_rest)
        if evaluator.options.with_tau:
            evidence.without_tau = difference(official, "U_without_tau")
        return evidence

    words = [grid.T.astype(object) for grid in judge(evidence_of(np.s_[:, :]))[:3]]
    pulls = np.zeros(submitted.values.shape, dtype=bool)
    for point in evaluator.disputed_points():
        rows = evaluator.present(point)
        evidence = evidence_of((rows, point))
        evidence.others = Others(evaluator.results(point), submitted.included[rows, point])
        evidence.reported = partial(_with_coverage, evaluator.effective_dof(point))
        judgement = judge(evidence)
        for grid, column in zip(words, judgement[:3], strict=True):
            grid[rows, point] = column.tolist()
        pulls[rows, point] = pulling(evidence, judgement, official["weight"][rows, point])
    return TableFindings(words[0], words[1], words[2], pulls)


def _with_coverage(effective_dof: EffectiveDof | None, linear: Results) -> Difference:
    return Difference.of(linear).with_student(effective_dof)
