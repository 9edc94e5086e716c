"""A reference value that the protocol assigns: one laboratory's result, or values from a file."""

import numpy as np

from keycomp.comparison.analysis.assigned_values import assigned_value
from keycomp.comparison.analysis.outcome import Outcome, passing_factors, reported
from keycomp.comparison.analysis.point import COVERAGE, Point
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results
from keycomp.stats.difference import Difference


def assigned_at(
    config: Comparison, tables: Tables, point: Point, smallest_claims: bool = False
) -> Outcome:
    """Evaluate one point. Only the assigning laboratory has a part in the value: it is untested."""
    assigns = np.array(point.labs) == config.reference.lab
    from_file = assigned_value(config, tables, point.number) if config.reference.file else None

    def reference(point: Point) -> Results:
        return from_file or point.results[assigns]

    def difference(point: Point) -> Difference:
        return reported(config, point, point.results - reference(point))

    value = reference(point)
    summary = {"point_no": point.number, "value": point.scale.value(value.values[0])}
    summary |= {"u": value.u[0], "U": COVERAGE * value.u[0], "method": "assigned"}
    summary |= {"n": int(assigns.sum()), "consistent": True, "ties": ()}
    tested = point.results - value.weighted(np.where(assigns, np.nan, 1.0)[:, None])
    weights = assigns.astype(float)
    columns = {"included": assigns, "weight": weights, "deducted": weights}
    if smallest_claims:
        columns["factor"] = passing_factors(point, difference, config.verdicts.pass_limit)
    return Outcome(point, summary, difference(point), reported(config, point, tested), columns)
