"""The reference value at one point and each result's degree of equivalence, by any method."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from keycomp.stats.bootstrap import Bootstrap
from keycomp.stats.claims import Against, Claims
from keycomp.stats.conventions import UnderConventions
from keycomp.stats.covariance import Array, Results
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.estimators import weighted_mean
from keycomp.stats.methods import DRAWS, METHODS, check_options, method_named
from keycomp.stats.pool import Mask
from keycomp.stats.sample import Sample
from keycomp.stats.smallest_claim import Widening, passing_factors
from keycomp.stats.solution import Options, Solution, Tree, consistency
from keycomp.stats.weighted_sum import WeightedSum

__all__ = ["METHODS", "ReferenceValue", "reference_value", "solve"]

_BLIND = (
    "This method cannot take correlations into its weights; the uncertainties do allow for them."
)


@dataclass(frozen=True)
class ReferenceValue:
    """A reference value, the χ² test of the results in it, and an array entry for each result."""

    value: float
    u: float
    low: float
    high: float
    """The limits value ∓ 2u, or those of 95 % of the draws."""
    effective_dof: float
    """The degrees of freedom of u. They are finite where u comes from the scatter."""
    tau: float | None
    chi2: float | None
    dof: int | None
    p: float | None
    birge: float | None
    weights: Array
    included: Mask
    d: Array
    u_d: Array
    U: Array
    """It is 2·u_d, or holds 95 % of the draws. It leaves τ out, unless `with_tau` was asked for."""
    U_tau: Array | None
    without_tau: Against | None
    """The figures without τ, where `with_tau` has put it into u_d and U."""
    d_loo: Array
    u_loo: Array
    U_loo: Array
    weights_loo: Array
    """The four `loo` figures are against the other included results, and NaN without any."""
    factors: Array
    """The factor that a claim needs to pass. It is NaN if it passes, or no sensible one would."""
    tree: Tree | None
    ties: tuple[tuple[int, ...], ...]
    """Other subsets of the chosen size that pass too."""
    notes: tuple[str, ...]


def reference_value(
    results: Results,
    method: str,
    included: ArrayLike | None = None,
    *,
    dof: ArrayLike | None = None,
    seed: int = 1,
    bootstrap: bool = False,
    draws: int = DRAWS,
    with_tau: bool = False,
    independent: bool = False,
    leave_one_out: bool = True,
    u_standard: ArrayLike = 0.0,
    own: Callable[[int], Array] | None = None,
    limit: float = 1.0,
    widen: Widening | None = None,
) -> ReferenceValue:
    """Evaluate results that may share sources. Raises NotEvaluable if they admit no answer.

    `dof` is NaN for infinite. `u_standard` is the part of each u that a cut-off leaves alone.
    With `own`, as in Claims, it finds the `factors` that bring |En| down to `limit`.
    """
    check_options(method, bootstrap, draws, seed)
    sample = Sample.of(results, _checked(results, included))
    sample = replace(sample, dof=dof, u_standard=np.asarray(u_standard, dtype=float))
    options = Options(seed, draws, bootstrap, with_tau=with_tau, independent=independent)
    solution = solve(sample, method, options)
    used = method_named(solution.tree.chosen if solution.tree else method)
    factors = np.full(len(results), np.nan)
    if own:
        factors = passing_factors(solution, used, Claims(results, sample, own), limit, widen)
    sample, centre, each = solution.sample, solution.consensus, solution.differences
    nothing = np.full((len(results), len(results)), np.nan)
    blank = Against(nothing[0], nothing[0], nothing[0], nothing)
    left_out = solution.without_each() if leave_one_out else blank
    notes = [*solution.notes, *(note for note, holds in centre.notes.items() if holds)]
    if sample.correlated and not used.correlations:
        notes.append(_BLIND)
    test, plain = consistency(sample), each.without_tau
    return ReferenceValue(
        value=float(centre.value),
        u=float(centre.u),
        low=float(centre.low),
        high=float(centre.high),
        effective_dof=float(centre.effective_dof),
        tau=_number(centre.tau),
        chi2=_number(test.chi2),
        dof=int(test.dof) or None,
        p=_number(test.p),
        birge=_number(test.birge),
        weights=each.weights,
        included=sample.included,
        d=each.d,
        u_d=each.u_d,
        U=each.U,
        U_tau=each.U_tau,
        without_tau=Against(plain.d, plain.u_d, plain.U, plain.weights) if plain else None,
        d_loo=left_out.d,
        u_loo=left_out.u,
        U_loo=left_out.U,
        weights_loo=left_out.weights,
        factors=factors,
        tree=solution.tree,
        ties=solution.ties,
        notes=tuple(notes),
    )


def solve(sample: Sample, method: str, options: Options | None = None) -> Solution:
    """Apply the method and the conventions. A method in closed form takes many points at once."""
    options = options or Options()
    plain = _solve(sample, method, replace(options, with_tau=False, independent=False))
    return UnderConventions(plain, options) if options.with_tau or options.independent else plain


def _solve(sample: Sample, method: str, options: Options) -> Solution:
    record = method_named(method)
    if np.any(sample.count < record.fewest):
        raise NotEvaluable(
            f"The method {method} needs at least {record.fewest} included results, "
            f"and has {sample.count.min()}.",
            "Include more, or choose another method, such as weighted-mean.",
        )
    if sample.x.ndim == 1 and sample.count == 1:
        return WeightedSum(sample, weighted_mean)
    if options.bootstrap:
        return Bootstrap(sample, options)
    solver = record.load()
    return WeightedSum(sample, solver) if record.closed_form else solver(sample, options)


def _checked(results: Results, included: ArrayLike | None) -> Mask:
    mask = np.ones(len(results), dtype=bool) if included is None else np.array(included, dtype=bool)
    if not mask.any():
        raise NotEvaluable("No result is included in the reference value.", "Include at least one.")
    if not (np.isfinite(results.values).all() and np.isfinite(results.components).all()):
        raise NotEvaluable(
            "A value or an uncertainty is not a finite number.", "Correct or remove that result."
        )
    return mask


def _number(figure: Array | None) -> float | None:
    return None if figure is None or np.isnan(figure) else float(figure)
