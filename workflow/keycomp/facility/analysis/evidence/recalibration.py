"""The change of the standards' curves between campaigns, as a common shift and residuals."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from keycomp.core.layout import FACILITY_FILE
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.facility.analysis.curves import REYNOLDS_SCALE, design
from keycomp.stats.covariance import Array
from keycomp.stats.curves import fit_curve

# Ten Reynolds numbers a decade, the same for all standards so that their changes can be averaged.
_GRID = np.logspace(0, 10, 101)
_POINT = ["since", "campaign", "pressure", "reynolds"]
_CHANGE = ["meter", "change", "U", "within", "residual", "U_residual"]


class _CampaignFit(NamedTuple):
    """A polynomial in log10(Re), and the range in which it holds."""

    polynomial: Polynomial
    low: float
    high: float


def _in_order(calibrations: pd.DataFrame) -> list[str]:
    """Order the campaigns by the years in their names, or else as each standard lists them."""
    years = {name: re.search(r"(?<!\d)\d{4}(?!\d)", name) for name in calibrations["campaign"]}
    found = {name: year[0] for name, year in years.items() if year}
    if len(set(found.values())) == len(years):
        return sorted(found, key=found.__getitem__)
    order = TopologicalSorter(dict.fromkeys(years, ()))
    for names in calibrations.groupby("meter", sort=False)["campaign"].unique():
        for earlier, later in pairwise(names):
            order.add(later, earlier)
    try:
        return list(order.static_order())
    except CycleError:
        text = "The standards list their campaigns in different orders."
        fix = "Put each standard's oldest first, or name the campaigns by their years."
        raise setting_error("recalibration", text, fix, FACILITY_FILE) from None


def recalibration(calibrations: pd.DataFrame, current: str, chain: Tables) -> Tables:
    """Return the tables recalibration and common_shift, from earlier and present results.

    Two campaigns are taken as independent and as good as the present one, so a change has
    twice the covariance of the present curves.
    """
    present = chain["curves"].dropna(subset="pressure").set_index(["meter", "pressure"])
    parameters = chain["parameters"]
    columns = parameters.groupby(["meter", "pressure"]).indices
    covariance = 2 * chain["covariance"].drop(columns="parameter_no").to_numpy()

    campaigns: dict[str, dict[tuple[str, float], _CampaignFit]] = {
        name: {} for name in _in_order(calibrations)
    }
    for (name, *key), rows in calibrations.groupby(["campaign", "meter", "pressure"], sort=False):
        curve = fit_curve(rows["reynolds"], rows["deviation"], present.loc[tuple(key), "degree"])
        fit = _CampaignFit(curve.polynomial, rows["reynolds"].min(), rows["reynolds"].max())
        campaigns[name][tuple(key)] = fit
    campaigns[current] = {
        key: _CampaignFit(_in_log(parameters["value"].to_numpy()[columns[key]]), low, high)
        for key, low, high in present[["reynolds_low", "reynolds_high"]].itertuples()
    }

    found: dict[tuple[str, str, float, float], list[tuple[str, float, Array]]] = {}
    for key, now in campaigns[current].items():
        # A standard that missed a campaign is compared with its last calibration before that.
        history = [(name, fits[key]) for name, fits in campaigns.items() if key in fits]
        for (earlier, first), (later, second) in pairwise(history):
            low, high = max(now.low, first.low, second.low), min(now.high, first.high, second.high)
            for reynolds in _GRID[(low <= _GRID) & (high >= _GRID)]:
                change = second.polynomial(np.log10(reynolds)) - first.polynomial(
                    np.log10(reynolds)
                )
                gradient = np.zeros(len(parameters))
                gradient[columns[key]] = design(reynolds, len(columns[key]) - 1)
                point = (earlier, later, key[1], reynolds)
                found.setdefault(point, []).append((key[0], change, gradient))

    changes, shifts, order = [], [], list(campaigns)
    for point in sorted(found, key=lambda p: (order.index(p[1]), order.index(p[0]), *p[2:])):
        meters, values, gradients = map(np.array, zip(*found[point], strict=True))
        U = _expanded(gradients, covariance)
        residuals = U_residuals = np.full(len(meters), np.nan)
        if len(meters) > 1:
            mean = gradients.mean(axis=0, keepdims=True)
            shifts.append((*point, len(meters), values.mean(), *_expanded(mean, covariance)))
            residuals, U_residuals = values - values.mean(), _expanded(gradients - mean, covariance)
        each = zip(meters, values, U, abs(values) <= U, residuals, U_residuals, strict=True)
        changes += [(*point, *row) for row in each]
    return {
        "recalibration": pd.DataFrame(changes, columns=[*_POINT, *_CHANGE]),
        "common_shift": pd.DataFrame(shifts, columns=[*_POINT, "n", "shift", "U"]),
    }


def _in_log(parameters: Array) -> Polynomial:
    """Turn coefficients of the powers of log10(Re/10⁶) into a function of log10(Re)."""
    origin = np.log10(REYNOLDS_SCALE)
    return Polynomial(parameters, domain=[origin - 1, origin + 1])


def _expanded(gradients: Array, covariance: Array) -> Array:
    return 2 * np.sqrt(((gradients @ covariance) * gradients).sum(axis=1))
