"""How often d ± U holds the true difference: python -m validation.reference_coverage

Each simulated comparison has eight laboratories that measure the same true value, so the true
difference is 0, and a covered result is one that passes. The exit status is 1 if the weighted
mean misses 94 % to 96.5 % where the laboratories' uncertainties are right.
"""

import argparse
import sys
from typing import Any, NamedTuple

import numpy as np

import keycomp
from keycomp.stats.methods import METHODS
from keycomp.stats.verdicts import verdict

ACCEPTED = (0.94, 0.965)
DRAWS = 2000
HIERARCHICAL = ("hierarchical-gauss", "hierarchical-laplace", "decision-tree")
U_LAB = np.array([0.5, 0.6, 0.8, 1.0, 1.0, 1.2, 1.5, 2.0])
VARIANTS: dict[str, dict[str, Any]] = {
    **{method: {"method": method} for method in METHODS},
    "dersimonian-laird, bootstrap": {"method": "dersimonian-laird", "bootstrap": True},
}


class Coverage(NamedTuple):
    """The shares of d ± U, of d ± U with τ, and of the reference value's interval."""

    d: float
    d_with_tau: float
    reference: float


def shared_traceability() -> np.ndarray:
    """Three laboratories correlated by 0.7, and two others by 0.5."""
    correlation = np.eye(len(U_LAB))
    for labs, coefficient in (([0, 2, 3], 0.7), ([1, 5], 0.5)):
        correlation[np.ix_(labs, labs)] = coefficient
    np.fill_diagonal(correlation, 1.0)
    return correlation


def simulate(
    comparisons: int, correlation: np.ndarray | None = None, tau: float = 0.0
) -> np.ndarray:
    """A row of results for each comparison. `tau` is an effect that no laboratory claims."""
    coefficients = np.eye(len(U_LAB)) if correlation is None else correlation
    covariance = coefficients * np.outer(U_LAB, U_LAB) + tau**2 * np.eye(len(U_LAB))
    normal = np.random.default_rng(1).standard_normal((comparisons, len(U_LAB)))
    return normal @ np.linalg.cholesky(covariance).T


def coverage(values: np.ndarray, with_dark: bool = True, **options: Any) -> Coverage:
    result = keycomp.evaluate(values, U_LAB, draws=DRAWS, **options)
    holds = (result.reference["low"] <= 0) & (result.reference["high"] >= 0)
    with_tau = np.nan
    if with_dark and not np.isnan(result.tau).all():
        each = result.equivalence
        with_tau = (each["d"].abs() <= each["U_tau"].fillna(each["U"])).mean()
    return Coverage(np.mean(verdict(result.d / result.U) == "pass"), with_tau, holds.mean())


def chosen_variants(description: str | None, comparisons: int, slow: int) -> dict[str, int]:
    """From the command line: each variant, with the number of comparisons to simulate for it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("variants", nargs="*", default=list(VARIANTS), metavar="METHOD")
    parser.add_argument("--comparisons", type=int, default=comparisons)
    parser.add_argument("--slow", type=int, default=slow, help="for the hierarchical models")
    options = parser.parse_args()
    return {n: options.slow if n in HIERARCHICAL else options.comparisons for n in options.variants}


def main() -> int:
    counts, shared, accepted = chosen_variants(__doc__, 4000, 400), shared_traceability(), True
    print(
        "| method | comparisons | independent: d | reference | correlated: d | reference "
        f"| hidden τ: d | d with τ | reference |\n| --- |{' ---: |' * 8}"
    )
    for name, count in counts.items():
        options = VARIANTS[name]
        first = coverage(simulate(count), with_dark=False, **options)
        second = coverage(simulate(count, shared), with_dark=False, correlation=shared, **options)
        dark = coverage(simulate(count, tau=1.0), **options)
        shares = first.d, first.reference, second.d, second.reference, *dark
        cells = ("–" if np.isnan(share) else f"{100 * share:.1f}" for share in shares)
        print(f"| {name} | {count} | {' | '.join(cells)} |", flush=True)
        if name == "weighted-mean":
            accepted = all(ACCEPTED[0] <= share <= ACCEPTED[1] for share in (first.d, second.d))
    return 0 if accepted else 1


if __name__ == "__main__":
    sys.exit(main())
