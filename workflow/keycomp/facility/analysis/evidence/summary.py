"""All evidence of a study, and how each kind compares with the budget."""

from typing import NamedTuple

import pandas as pd
from scipy.special import bdtrc, ndtri

from keycomp.core.processed import Tables
from keycomp.facility.analysis.evidence.harmonisation import harmonisation
from keycomp.facility.analysis.evidence.recalibration import recalibration
from keycomp.facility.analysis.evidence.repeatability import repeatability
from keycomp.facility.processed import ProcessedFacility
from keycomp.stats.pool import SIGNIFICANCE

# The share of a normal distribution beyond two standard deviations.
_BEYOND_U = 0.0455
# The chance that a right budget has any gross outlier among all values of one kind.
_GROSS = 0.01


class Tally(NamedTuple):
    """The number of values, how many of them exceed their limits, and by how much."""

    n: int
    outside: int
    largest: float
    largest_ratio: float
    gross: int
    agrees: bool


def tally(seen: pd.Series, limit: pd.Series, expected: float = _BEYOND_U) -> Tally:
    """Count the values beyond their limits, and test that count against the share `expected`.

    Nor do they with a gross outlier: a value too far out for chance, however good the rest.
    """
    ratio = (seen.abs() / limit).dropna()
    n, outside = len(ratio), int((ratio > 1).sum())
    gross = int((2 * ratio > -ndtri(_GROSS / (2 * max(n, 1)))).sum())
    agrees = n > 0 and not gross and bool(bdtrc(outside - 1, n, expected) >= SIGNIFICANCE)
    return Tally(n, outside, seen.abs().max(), ratio.max(), gross, agrees)


def evidence_tables(processed: ProcessedFacility) -> Tables:
    """Return the tables of each kind of evidence that the study has, and then `evidence`."""
    config, tallies = processed.config, {}
    tables: dict[str, pd.DataFrame] = {}
    if config.repeatability:
        found = tables["repeatability"] = repeatability(
            processed["repeats"], processed["uncertainty"], config.limits.significance
        )
        tallies["repeatability"] = tally(found["s"], found["u"], expected=0.0)
    if config.recalibration:
        chain = {name: processed[name] for name in ("curves", "parameters", "covariance")}
        tables |= recalibration(processed["calibrations"], config.recalibration.current, chain)
        found = tables["recalibration"]
        tables["campaigns"] = _campaigns(found, tables["common_shift"])
        tallies["recalibration"] = tally(found["change"], found["U"])
    if config.harmonisation:
        tables |= harmonisation(
            processed["pairs"], processed["uncertainty"], config.harmonisation, config.seed
        )
        found = tables["harmonisation"]
        tallies["harmonisation"] = tally(found["difference"], found["U_difference"])
    rows = [(kind, *counted) for kind, counted in tallies.items()]
    return {**tables, "evidence": pd.DataFrame(rows, columns=["kind", *Tally._fields])}


def _campaigns(changes: pd.DataFrame, shifts: pd.DataFrame) -> pd.DataFrame:
    """Tally the change, the common shift and the residuals between each two campaigns."""
    rows = []
    for (since, campaign), own in changes.groupby(["since", "campaign"], sort=False):
        common = shifts[(shifts["since"] == since) & (shifts["campaign"] == campaign)]
        parts = {
            "change": tally(own["change"], own["U"]),
            "common shift": tally(common["shift"], common["U"]),
            "residual": tally(own["residual"], own["U_residual"]),
        }
        rows += [(since, campaign, part, *counted) for part, counted in parts.items() if counted.n]
    return pd.DataFrame(rows, columns=["since", "campaign", "part", *Tally._fields])
