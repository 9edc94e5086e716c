"""The laboratories' results at one point on a common scale, as later stages take them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results, Source

# The kinds of error source.
SYSTEMATIC = "systematic"
REPEATABILITY = "repeatability"
SHARED = "shared traceability"
STANDARD = "transfer standard"
DRIFT = "drift"
CORRECTION = "correction"
CURVE = "curve"
ASSIGNED = "assigned value"
EARLIER = "earlier comparison"
SHIFT = "pilot's shift"

COVERAGE = 2.0


def is_own(source: Source, lab: str) -> bool:
    """Whether the source is part of what this laboratory alone claims."""
    return source.owner == lab and source.kind in (SYSTEMATIC, REPEATABILITY)


@dataclass(frozen=True)
class Point:
    """`results` are deviations from the pilot plus the pilot's value, one for each of `labs`."""

    number: int
    labs: list[str]
    results: Results
    included: np.ndarray | None = None
    dof: Array | None = None

    def origin(self, config: Comparison) -> Results | None:
        """What deviations are counted from; None if the pilot has no result here."""
        if config.pilot not in self.labs:
            return None
        pilot = self.results[[self.labs.index(config.pilot)]]
        # In quadrature each result already carries the pilot's uncertainty.
        return pilot.only(lambda _: config.uncertainty.propagation == "full")

    def effective_dof(self, results: Results) -> Array:
        """Of weighted sums of these results. Only a laboratory's own errors have finite ones."""
        stated = {} if self.dof is None else dict(zip(self.labs, self.dof, strict=True))
        return results.effective_dof(
            lambda source: source.owner if is_own(source, source.owner) else "", stated
        )

    def with_claim(self, lab: str, factor: float) -> "Point":
        """As if the laboratory's own uncertainty were larger by this factor."""
        factors = [factor if is_own(source, lab) else 1.0 for source in self.results.sources]
        components = self.results.components * factors
        return replace(self, results=replace(self.results, components=components))


def terms_table(point: Point) -> pd.DataFrame:
    """The components that are not zero, one a row."""
    results = point.results
    rows, columns = np.nonzero(results.components)
    sources = np.array(results.sources, dtype=object).reshape(-1, 3)[columns]
    return pd.DataFrame(
        {
            "point_no": point.number,
            "lab": np.array(point.labs, dtype=object)[rows],
            **dict(zip(("source", "owner", "detail"), sources.T, strict=True)),
            "size": results.components[rows, columns],
        }
    )


def points_of(tables: Tables) -> Iterator[Point]:
    """The inverse of the tables `results` and `terms`."""
    terms_at = dict(iter(tables["terms"].groupby("point_no")))
    for number, table in tables["results"].groupby("point_no"):
        labs, terms = list(table["lab"]), terms_at[number]
        keys = list(map(Source, terms["source"], terms["owner"], terms["detail"]))
        column = {source: index for index, source in enumerate(dict.fromkeys(keys))}
        components = np.zeros((len(labs), len(column)))
        rows = pd.Index(labs).get_indexer(terms["lab"])
        components[rows, [column[key] for key in keys]] = terms["size"]
        results = Results(table["value"].to_numpy(float), components, tuple(column))
        yield Point(
            number, labs, results, table["included"].to_numpy(), table["dof"].to_numpy(float)
        )
