"""The comparison's own reference value at each point."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.assigned import assigned_at
from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.outcome import Outcome, student_dof
from keycomp.comparison.analysis.point import COVERAGE, Point, points_of
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.units import units_at
from keycomp.core.problems import Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.core.terminal import with_progress
from keycomp.stats.difference import student_k
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import DRAWS
from keycomp.stats.pool import SIGNIFICANCE
from keycomp.stats.reference_difference import Comparer

_COLUMNS = [
    *("point_no", "value", "u", "U", "method", "n", "tau", "chi2", "dof", "p", "birge"),
    *("consistent", "unit", "chosen", "p_consistent", "p_symmetric", "p_normal", "path"),
]
_UNASSIGNED = Note(
    "The assigning laboratory has no result here, so there is no degree of equivalence.",
    key="reference.lab",
    fix="Add its results at these points, if there are any.",
)


def compute_reference(config: Comparison, tables: Tables) -> Tables:
    about, points = tables["points"].set_index("point_no"), list(points_of(tables))
    notes = [_UNASSIGNED._replace(point_no=p.number) for p in points if not applies(config, p)]
    if len(notes) == len(points):
        found = f"{config.reference.lab} has no result that could be the reference value."
        raise setting_error("reference.lab", found, "Name a laboratory with evaluated results.")
    outcomes = _outcomes(config, tables, [point for point in points if applies(config, point)])
    ties = [
        (outcome.point.number, number, outcome.point.labs[row])
        for outcome in outcomes
        for number, subset in enumerate(outcome.summary.pop("ties"), start=1)
        for row in subset
    ]
    reference = pd.DataFrame(outcome.summary for outcome in outcomes)
    reference = reference.assign(
        **{name: "" for name in ("chosen", "path") if name not in reference}
    )
    reference["unit"] = [units_at(config, about.loc[no]).value for no in reference["point_no"]]
    return {
        "reference": reference.reindex(columns=_COLUMNS),
        "ties": pd.DataFrame(ties, columns=["point_no", "subset", "lab"]),
        "unilateral": unilateral_table(config, tables, outcomes),
        "reference_notes": notes_table(notes + [n for outcome in outcomes for n in outcome.notes]),
    }


def _outcomes(config: Comparison, tables: Tables, points: list[Point]) -> list[Outcome]:
    """Evaluate each point. The errors of all points are raised together."""
    labels = tables["points"].set_index("point_no")["label"]
    problems, outcomes = Problems(), []
    for point in with_progress(points, f"{config.id}: reference value at point"):
        with problems.collecting():
            try:
                outcomes.append(reference_at(config, tables, point, smallest_claims=True))
            except NotEvaluable as error:
                label = labels[point.number]
                found = f"At {label}: {error.found}" if label else error.found
                raise setting_error("reference", found, error.fix) from error
    problems.raise_errors()
    return outcomes


def applies(config: Comparison, point: Point) -> bool:
    return not config.reference.lab or config.reference.lab in point.labs


def reference_at(
    config: Comparison,
    tables: Tables,
    point: Point,
    leave_one_out: bool = True,
    smallest_claims: bool = False,
    draws: int = DRAWS,
) -> Outcome:
    """Evaluate one point. Raises NotEvaluable."""
    settings, scale = config.reference, point.scale
    again = partial(reference_at, config, tables, draws=draws)
    if settings.method == "assigned":
        return replace(assigned_at(config, tables, point, smallest_claims), again=again)
    comparer = Comparer(
        point.results,
        point.included,
        student_dof(config, point),
        lambda d: scale.near(d, 0.0),
        scale.difference,
        settings.independent,
    )
    found, difference, U_tau, without, without_tau = comparer.compare(
        settings.method,
        leave_one_out=leave_one_out,
        own=point.own_components if smallest_claims else None,
        limit=config.verdicts.pass_limit,
        dof=point.dof,
        u_standard=point.u_unclaimed,
        seed=config.seed,
        bootstrap=settings.bootstrap,
        draws=draws,
        with_tau=settings.with_tau,
    )
    is_student = config.uncertainty.coverage == "student"
    k = float(student_k(np.array(found.effective_dof))) if is_student else COVERAGE
    summary = {
        "point_no": point.number,
        "value": scale.value(found.value),
        "u": found.u,
        "U": k * found.u,
        "method": settings.method,
        "n": int(found.included.sum()),
        **{name: getattr(found, name) for name in ("tau", "chi2", "dof", "p", "birge", "ties")},
        "consistent": found.p is None or found.p >= SIGNIFICANCE,
        **(found.tree._asdict() if found.tree else {}),
    }
    columns: dict[str, Any] = {"included": found.included, "weight": found.weights, "U_tau": U_tau}
    columns |= {"deducted": difference.weight, "factor": found.factors}
    if without:
        columns |= {"d_loo": without.d, "U_loo": without.U}
    notes = [Note(note, point.number) for note in found.notes]
    outcome = Outcome(point, summary, difference, without, columns, notes)
    return replace(outcome, again=again, without_tau=without_tau)
