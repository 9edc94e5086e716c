"""The variance of one degree of equivalence, by source."""

from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.point import STANDARD, points_of
from keycomp.comparison.analysis.reference import reference_at
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Source

METHOD = "the method's own estimate, beyond the weights"


def budget(config: Comparison, tables: Tables, lab: str, point_no: int) -> dict[str, float]:
    """The shares add up to u²(d), the largest first.

    Some methods take u from the scatter or by sampling. The rest is then a share of its own, and
    may be negative.
    """
    point = next(point for point in points_of(tables) if point.number == point_no)
    outcome = Linker(config, tables)(point) if config.link else reference_at(config, point)
    row = point.labs.index(lab)
    shares = outcome.difference.linear.budget(row, _group)
    effects = tables["stability"].query("point_no == @point_no and not negligible")
    *parts, (_, total) = zip(effects["effect"], effects["u"], strict=True)
    variance = outcome.difference.u[row] ** 2
    named = {str(name): share for name, share in shares.items() if name != STANDARD}
    if STANDARD in shares:
        named |= {f"{STANDARD}: {e}": shares[STANDARD] * (u / total) ** 2 for e, u in parts}
    named[METHOD] = variance - sum(named.values())
    # What cancels leaves a trace in the last bits.
    kept = (item for item in named.items() if abs(item[1]) > 1e-12 * variance)
    return dict(sorted(kept, key=lambda item: -item[1]))


def _group(source: Source) -> str:
    if source.kind == STANDARD:
        return STANDARD
    if source.owner:
        return f"{source.owner}: {source.kind}"
    return f"{source.kind}: {source.detail.partition('|')[0]}"
