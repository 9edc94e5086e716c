"""The smallest uncertainty with which a result would pass."""

from collections.abc import Callable

import numpy as np

from keycomp.stats.claims import Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.methods import ReferenceMethod
from keycomp.stats.solution import Solution
from keycomp.stats.verdicts import normalised_error, verdict

ABSURD = 10.0
"""A claim this many times the difference that it is to cover no longer explains it."""
# Where only En is known, the claim is taken to be at least this share of U.
_LEAST_SHARE = 1e-3
_TOLERANCE = 1e-9

Widening = Callable[[Rows, Array, Array, Array, Array, ReferenceMethod], Array]
"""A factor on each U, from the rows, the factors on their claims, the weights, d and u(d) that
these give, and the method."""


def passing_factors(
    solution: Solution,
    method: ReferenceMethod,
    claims: Claims,
    limit: float,
    widen: Widening | None,
) -> Array:
    """The factor on each claim that brings |En| down to `limit`.

    NaN for a result that passes, and where no sensible claim would.
    """

    def widened(rows: Rows, factors: Array, found: Against) -> Array:
        d, u, U, weights = found
        return U * widen(rows, factors, weights, d, u, method) if widen else U

    def en_at(factors: Array, rows: Rows) -> Array:
        found = solution.with_claims(claims, rows, factors)
        return normalised_error(found.d[:, None], widened(rows, factors, found)[:, None])[:, 0]

    each, count = solution.differences, len(claims.results)
    rows, found = np.arange(count), np.full(count, np.nan)
    stated = Against(each.d, each.u_d, each.U, np.tile(each.weights, (count, 1)))
    en = normalised_error(each.d, widened(rows, np.ones(count), stated))
    rows = rows[verdict(en, limit, limit) == "fail"]
    rows = rows[claims.u[rows] > 0] if len(rows) else rows
    if len(rows):
        most = ABSURD * np.ptp(claims.results.values) / claims.u[rows] / limit
        found[rows] = _search(en_at, rows, en[rows], limit, most)
    return found


def passing_factor(en_at: Callable[[float], float], limit: float) -> float:
    """The same for one claim against a link or an assigned value.

    `en_at` repeats the whole evaluation, because a larger claim also moves the reference value.
    """
    en = abs(en_at(1.0))
    if en <= limit:
        return 1.0
    most = ABSURD * en / _LEAST_SHARE / limit

    def each(factors: Array, _: Rows) -> Array:
        return np.array([en_at(factor) for factor in factors])

    return float(_search(each, np.zeros(1, dtype=int), np.array([en]), limit, np.array([most]))[0])


def _search(
    en_at: Callable[[Array, Rows], Array], rows: Rows, en: Array, limit: float, most: Array
) -> Array:
    """From failing `en` at the factor 1, up to the factors `most`.

    It works on the squared factor and 1/En², which for a weighted mean lie on a straight line.
    """
    from scipy.optimize.elementwise import find_root

    def margin(en: Array) -> Array:
        # An En that stays on the limit over a range of claims, as with a median, passes there.
        surplus = np.square(limit / np.maximum(np.abs(en), 1e-6 * limit)) - 1 + 1e-12
        return np.nan_to_num(surplus, nan=-1.0)

    known = {(row, 1.0): m for row, m in zip(rows.tolist(), margin(en), strict=True)}

    def margin_at(squares: Array, rows: Rows) -> Array:
        keys = list(zip(rows.tolist(), squares.tolist(), strict=True))
        if new := [place for place, key in enumerate(keys) if key not in known]:
            margins = margin(en_at(np.sqrt(squares[new]), rows[new]))
            known.update(zip((keys[place] for place in new), margins, strict=True))
        return np.array([known[key] for key in keys])

    last = np.square(np.clip(most, 2.0, 1e15))
    low, high = np.ones(len(rows)), np.full(len(rows), 4.0)
    while (short := (margin_at(high, rows) < 0) & (high < last)).any():
        low, high = np.where(short, high, low), np.where(short, np.minimum(high**2, last), high)
    tolerances = {"xrtol": _TOLERANCE, "fatol": 0.0}
    root = find_root(margin_at, (low, high), args=(rows,), tolerances=tolerances)
    # The last digits keep the answer on the passing side of the root.
    return np.where(root.success, np.sqrt(root.x) * (1 + 10 * _TOLERANCE), np.nan)
