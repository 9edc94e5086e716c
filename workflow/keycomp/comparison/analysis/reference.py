"""The comparison's own reference value at each point."""

import pandas as pd

from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.outcome import Outcome, passing_factors, rescaled, student_dof
from keycomp.comparison.analysis.point import COVERAGE, Point, points_of
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import DRAWS, method_named
from keycomp.stats.pool import SIGNIFICANCE
from keycomp.stats.reference import reference_value
from keycomp.stats.reference_difference import Budgeted


def compute_reference(config: Comparison, tables: Tables) -> Tables:
    labels = tables["points"].set_index("point_no")["label"]
    problems = Problems()
    outcomes = []
    for point in points_of(tables):
        with problems.collecting():
            try:
                outcomes.append(reference_at(config, point, smallest_claims=True))
            except NotEvaluable as error:
                where = f"At {labels[point.number]}: " if labels[point.number] else ""
                raise setting_error("reference", where + error.found, error.fix) from error
    problems.raise_errors()
    ties = [
        (outcome.point.number, number, outcome.point.labs[row])
        for outcome in outcomes
        for number, subset in enumerate(outcome.summary.pop("ties"), start=1)
        for row in subset
    ]
    return {
        "reference": pd.DataFrame(outcome.summary for outcome in outcomes),
        "ties": pd.DataFrame(ties, columns=["point_no", "subset", "lab"]),
        "unilateral": unilateral_table(config, tables, outcomes),
        "reference_notes": notes_table([note for outcome in outcomes for note in outcome.notes]),
    }


def reference_at(
    config: Comparison,
    point: Point,
    leave_one_out: bool = True,
    smallest_claims: bool = False,
    draws: int = DRAWS,
) -> Outcome:
    settings, scale = config.reference, Scale.of(config)
    found = reference_value(
        point.results,
        settings.method,
        point.included,
        dof=point.dof,
        seed=config.seed,
        bootstrap=settings.bootstrap,
        draws=draws,
        leave_one_out=leave_one_out,
    )
    method = method_named(settings.method)
    dof = None if method.takes_dof or settings.bootstrap else student_dof(config, point)
    budgeted = Budgeted(point.results, found.included, method, dof)
    summary = {
        "point_no": point.number,
        "value": scale.value(found.value),
        "u": found.u,
        "U": COVERAGE * found.u,
        "method": settings.method,
        "n": int(found.included.sum()),
        **{name: getattr(found, name) for name in ("tau", "chi2", "dof", "p", "birge", "ties")},
        "consistent": found.p is None or found.p >= SIGNIFICANCE,
    }
    difference = rescaled(config, budgeted.difference(found))
    columns = {"included": found.included, "weight": found.weights, "U_tau": found.U_tau}
    without = rescaled(config, budgeted.without(found)) if leave_one_out else None
    if without:
        columns |= {"d_loo": without.d, "U_loo": without.U}
    if smallest_claims:
        columns["factor"] = passing_factors(
            point,
            lambda changed: reference_at(config, changed, leave_one_out=False).difference,
            config.verdicts.pass_limit,
        )
    notes = [Note(note, point.number) for note in found.notes]
    return Outcome(point, summary, difference, without, columns, notes)
