"""Adding in quadrature, step by step, as many published reports do.

Each step treats its inputs as independent. That counts the pilot's uncertainty twice in a link,
though it cancels. All that `uncertainty.propagation: quadrature` changes is in this file.
"""

from keycomp.comparison.config.comparison import Comparison
from keycomp.stats.covariance import Results, stack


def in_quadrature(config: Comparison) -> bool:
    return config.uncertainty.propagation == "quadrature"


def for_next_step(config: Comparison, results: Results, step: str) -> Results:
    """Return results as the named step takes them: in quadrature, independent of each other."""
    return results.decoupled(step) if in_quadrature(config) else results


def as_origin(config: Comparison, pilot: Results) -> Results:
    """Return the pilot's result as deviations are counted from it.

    In quadrature it is exact, because each other result carries the pilot's uncertainty already.
    """
    return pilot.only(lambda _: False) if in_quadrature(config) else pilot


def with_errors_of_deviations(
    results: Results, deviations: Results, pilot_row: int, pilot: Results
) -> Results:
    """Give each result the errors of its deviation from the pilot, independent of all others.

    The pilot's deviation is exactly zero, so its result gets the errors of `pilot`.
    """
    rows = [pilot if row == pilot_row else deviations[[row]] for row in range(len(results))]
    independent = stack(rows).decoupled("deviation")
    return Results(results.values, independent.components, independent.sources)


def pilot_as_participant(runs: Results, baselines: Results, standard: Results) -> Results:
    """Return the errors that the pilot would have as one more laboratory.

    Its least precise run is compared with its most precise value for another laboratory.
    """
    run, baseline = runs[[int(runs.u.argmax())]], baselines[[int(baselines.u.argmin())]]
    return run.decoupled("run") - baseline + standard
