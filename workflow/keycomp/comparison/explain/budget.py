"""The variance of one degree of equivalence, by source."""

from collections import defaultdict

from keycomp.comparison.analysis.error_model import standard_shares
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.outcome import Outcome
from keycomp.comparison.analysis.point import STANDARD, points_of
from keycomp.comparison.analysis.reference import reference_at
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Source

METHOD = "the method's own estimate, beyond the weights"
DARK = "dark uncertainty tau"


def budget(config: Comparison, tables: Tables, lab: str, point_no: int) -> dict[str, float]:
    """Return the shares of u²(d) by source, the largest first.

    Some methods take u from the scatter or by sampling. The rest is then a share of its own, and
    may be negative.
    """
    outcome = outcome_at(config, tables, point_no)
    row = outcome.point.labs.index(lab)
    shares: dict[str, float] = defaultdict(float)
    for source, size in outcome.difference.linear.terms(row).items():
        for name, part in _parts(tables, point_no, source).items():
            shares[name] += part * size**2
    variance = outcome.difference.u[row] ** 2
    if outcome.without_tau:
        shares[DARK] = variance - outcome.without_tau.u[row] ** 2
    shares[METHOD] = variance - sum(shares.values())
    # What cancels leaves a trace in the last bits.
    kept = (item for item in shares.items() if abs(item[1]) > 1e-12 * variance)
    return dict(sorted(kept, key=lambda item: -item[1]))


def outcome_at(config: Comparison, tables: Tables, point_no: int) -> Outcome:
    """Evaluate one point anew, for the budgets and trials that no table holds."""
    point = next(point for point in points_of(tables) if point.number == point_no)
    return Linker(config, tables)(point) if config.link else reference_at(config, tables, point)


def _parts(tables: Tables, point_no: int, source: Source) -> dict[str, float]:
    """Return the lines of the budget that a source belongs to, each with its part."""
    if source.kind == STANDARD:
        effects = standard_shares(tables, point_no, source)
        return {f"{STANDARD}: {effect}": part for effect, part in effects.items()}
    if source.owner:
        return {f"{source.owner}: {source.kind}": 1.0}
    return {": ".join(filter(None, [source.kind, source.detail])): 1.0}
