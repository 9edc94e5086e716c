"""The smallest uncertainty with which a result would pass."""

from collections.abc import Callable
from functools import partial

import numpy as np

from keycomp.stats.claims import FEW, Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.methods import ReferenceMethod
from keycomp.stats.solution import K, Solution
from keycomp.stats.verdicts import exceeds, normalised_error

ABSURD = 10.0
"""A claim this many times the difference that it is to cover no longer explains it."""
# Where only En is known, the claim is taken to be at least this share of U.
_LEAST_SHARE = 1e-3
_LARGEST = 1e15
_TOLERANCE = 1e-9
# Among many results, for a method whose draws or grid leave U far less exact than this.
_ROUGH = 1e-3
_SECANTS = 3
# The square of the first factor that is tried.
_START = 4.0
# An En that stays on the limit over a range of claims, as with a median, passes there.
_ON_LIMIT = 1e-12

Widening = Callable[[Rows, Array, Against, ReferenceMethod], Array]
"""It gives a factor on each U, from the rows, the factors on their claims, the figures that follow
from these, and the method."""


def passing_factors(
    solution: Solution,
    method: ReferenceMethod,
    claims: Claims,
    limit: float,
    widen: Widening | None,
) -> Array:
    """Return the factor on each claim that brings |En| against a reference value down to `limit`.

    It is NaN for a result that passes, and where no sensible claim would pass.
    """

    def widened(rows: Rows, factors: Array, found: Against) -> Array:
        return found.U * widen(rows, factors, found, method) if widen else found.U

    def en_at(factors: Array, rows: Rows) -> Array:
        found = solution.with_claims(claims, rows, factors)
        return normalised_error(found.d[:, None], widened(rows, factors, found)[:, None])[:, 0]

    each, count = solution.differences, len(claims.results)
    rows, found = np.arange(count), np.full(count, np.nan)
    stated = Against(each.d, each.u_d, each.U, np.tile(each.weights, (count, 1)))
    en = normalised_error(each.d, widened(rows, np.ones(count), stated))
    rows = rows[exceeds(en, limit)]
    rows = rows[claims.u[rows] > 0] if len(rows) else rows
    if not len(rows):
        return found
    most = ABSURD * np.ptp(claims.results.values) / claims.u[rows] / limit
    if method.interval and count > FEW:
        # The search starts from the claim that would pass if nothing else moved.
        lacking = np.square(each.U[rows] / K) * (np.square(en[rows] / limit) - 1)
        start = 1 + lacking / claims.u[rows] ** 2
        found[rows] = _search(en_at, rows, en[rows], limit, most, start, _ROUGH)
    else:
        found[rows] = _search(en_at, rows, en[rows], limit, most, np.full(len(rows), _START))
    return found


def factors_by_evaluation(en: Array, en_with: Callable[[int, float], float], limit: float) -> Array:
    """Return the same factors against a link or an assigned value.

    `en_with(row, factor)` repeats the whole evaluation, because a larger claim can move a link.
    """

    def en_at(factors: Array, rows: Rows) -> Array:
        return np.array(list(map(en_with, rows.tolist(), factors.tolist())))

    found = np.full(len(en), np.nan)
    if len(rows := np.flatnonzero(exceeds(en, limit))):
        most = ABSURD * np.abs(en[rows]) / limit / _LEAST_SHARE
        found[rows] = _search(en_at, rows, en[rows], limit, most, np.full(len(rows), _START))
    return found


def _search(
    en_at: Callable[[Array, Rows], Array],
    rows: Rows,
    en: Array,
    limit: float,
    most: Array,
    start: Array,
    tolerance: float = _TOLERANCE,
) -> Array:
    """Find the factors of all rows at once. They fail with `en` at 1, and may go up to `most`.

    It works on the squared factor and 1/En², which for a weighted mean lie on a straight line.
    `start` is the first square that it tries.
    """
    from scipy.optimize.elementwise import find_root

    def margin(en: Array) -> Array:
        surplus = np.square(limit / np.maximum(np.abs(en), 1e-6 * limit)) - 1 + _ON_LIMIT
        return np.nan_to_num(surplus, nan=-1.0)

    known = {(row, 1.0): m for row, m in zip(rows.tolist(), margin(en), strict=True)}

    def margin_at(squares: Array, rows: Rows) -> Array:
        keys = list(zip(rows.tolist(), squares.tolist(), strict=True))
        if new := [place for place, key in enumerate(keys) if key not in known]:
            margins = margin(en_at(np.sqrt(squares[new]), rows[new]))
            known.update(zip((keys[place] for place in new), margins, strict=True))
        return np.array([known[key] for key in keys])

    last = np.square(np.clip(most, 2.0, _LARGEST))
    low, high, near = np.ones(len(rows)), np.fmin(start, last), 0.0
    if tolerance == _ROUGH:
        near = tolerance / 2
        start = high = _by_secants(partial(margin_at, rows=rows), high, last, near)
    while (short := (margin_at(high, rows) < -near) & (high < last)).any():
        further = np.minimum(high * high / start * 4, last)
        low, high = np.where(short, high, low), np.where(short, further, high)
    tolerances = {"xrtol": tolerance, "fatol": near or 2 * _ON_LIMIT}
    root = find_root(margin_at, (low, high), args=(rows,), tolerances=tolerances)
    # The last digits keep the answer on the passing side of the root.
    return np.where(root.success, np.sqrt(root.x) * (1 + max(tolerance, 10 * _TOLERANCE)), np.nan)


def _by_secants(margin: Callable[[Array], Array], start: Array, last: Array, near: float) -> Array:
    """Move the squares towards their roots. Most get `near` enough sooner than by a bracket."""
    before, square = np.ones(len(start)), start
    for _ in range(_SECANTS):
        now = margin(square)
        with np.errstate(divide="ignore", invalid="ignore"):
            root = square - now * (square - before) / (now - margin(before))
        moves = (np.abs(now) > near) & (root > 1) & (root < last)
        before, square = np.where(moves, square, before), np.where(moves, root, square)
    return square
