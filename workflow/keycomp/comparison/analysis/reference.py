"""The comparison's own reference value at each point."""

from functools import partial
from typing import Any

import pandas as pd

from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.outcome import Outcome, unilateral_table
from keycomp.comparison.analysis.point import COVERAGE, Point, points_of
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.pool import SIGNIFICANCE
from keycomp.stats.reference import reference_value


def compute_reference(config: Comparison, tables: Tables) -> Tables:
    labels = tables["points"].set_index("point_no")["label"]
    problems = Problems()
    outcomes = []
    for point in points_of(tables):
        with problems.collecting():
            try:
                outcomes.append(reference_at(config, point))
            except NotEvaluable as error:
                where = f"At {labels[point.number]}: " if labels[point.number] else ""
                raise setting_error("reference", where + error.found, error.fix) from error
    problems.raise_errors()
    again = partial(reference_at, config, leave_one_out=False)
    ties = [
        (outcome.point.number, number, outcome.point.labs[row])
        for outcome in outcomes
        for number, subset in enumerate(outcome.summary.pop("ties"), start=1)
        for row in subset
    ]
    return {
        "reference": pd.DataFrame(outcome.summary for outcome in outcomes),
        "ties": pd.DataFrame(ties, columns=["point_no", "subset", "lab"]),
        "unilateral": unilateral_table(outcomes, again, config.verdicts.pass_limit),
        "reference_notes": notes_table([note for outcome in outcomes for note in outcome.notes]),
    }


def reference_at(config: Comparison, point: Point, **options: Any) -> Outcome:
    settings = config.reference
    found = reference_value(
        point.results,
        settings.method,
        point.included,
        dof=point.dof,
        seed=config.seed,
        bootstrap=settings.bootstrap,
        **options,
    )
    summary = {
        "point_no": point.number,
        "value": found.value,
        "u": found.u,
        "U": COVERAGE * found.u,
        "method": settings.method,
        "n": int(found.included.sum()),
        **{name: getattr(found, name) for name in ("tau", "chi2", "dof", "p", "birge", "ties")},
        "consistent": found.p is None or found.p >= SIGNIFICANCE,
    }
    columns = {
        name: getattr(found, name) for name in ("d", "U", "included", "U_tau", "d_loo", "U_loo")
    }
    columns |= {"u": found.u_d, "weight": found.weights}
    linear = point.results - point.results.weighted(found.weights)
    return Outcome(point, summary, columns, linear, [Note(n, point.number) for n in found.notes])
