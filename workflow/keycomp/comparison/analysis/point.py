"""The laboratories' results at one point on a common scale, as later stages take them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.quadrature import as_origin
from keycomp.comparison.analysis.scale import Scale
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
SOURCE = ["source", *Source._fields[1:]]
"""The columns that hold the fields of a `Source`."""
TERMS = ["point_no", "lab", *SOURCE, "size"]


def is_own(source: Source, lab: str) -> bool:
    """Tell whether the source is part of the uncertainty that this laboratory alone claims."""
    return source.owner == lab and source.kind in (SYSTEMATIC, REPEATABILITY)


@dataclass(frozen=True)
class Point:
    """The results of `labs` at one point. Each is a deviation plus the pilot's value.

    They are on the point's `scale`: logarithms where ratios are compared.
    """

    number: int
    labs: list[str]
    results: Results
    included: np.ndarray | None = None
    dof: Array | None = None
    scale: Scale = field(default_factory=Scale)

    def origin(self, config: Comparison) -> Results | None:
        """Return the result that deviations are counted from, or None if the pilot has none."""
        if config.pilot not in self.labs:
            return None
        return as_origin(config, self.results[[self.labs.index(config.pilot)]])

    def effective_dof(self, results: Results) -> Array:
        """Return the degrees of freedom of weighted sums of this point's results.

        Only a laboratory's own errors have a finite number of them.
        """
        stated = {} if self.dof is None else dict(zip(self.labs, self.dof, strict=True))
        return results.effective_dof(
            lambda source: source.owner if is_own(source, source.owner) else "", stated
        )

    @property
    def u_unclaimed(self) -> Array:
        """Return the uncertainty that the comparison adds to each claim, less what all results
        share.
        """
        components, sources = self.results.components, self.results.sources
        claimed = self._own | np.array([source.kind == SHARED for source in sources], bool)
        common = np.isclose(components, components[0], rtol=1e-12, atol=0).all(axis=0)
        return np.linalg.norm(np.where(claimed | common, 0.0, components), axis=1)

    @property
    def u_own(self) -> Array:
        """Return the uncertainty that each laboratory alone claims, after its readings are
        averaged.
        """
        return np.linalg.norm(self.results.components * self._own, axis=1)

    def own_components(self, row: int) -> Array:
        """Return the part of every result's components that grows with one laboratory's claim."""
        return self.results.components * self._own[row]

    def with_claim(self, row: int, factor: float) -> "Point":
        """Return the point as if one laboratory's own uncertainty were larger by this factor."""
        components = self.results.components + (factor - 1) * self.own_components(row)
        return replace(self, results=replace(self.results, components=components))

    @cached_property
    def _own(self) -> np.ndarray:
        """Return a matrix of laboratories by sources, which is true where the source is its own."""
        owners = [s.owner if is_own(s, s.owner) else "" for s in self.results.sources]
        return np.array(owners, object) == np.array(self.labs, object)[:, None]


def term_rows(point: Point) -> Iterator[tuple]:
    """Yield the components that are not zero, as rows of the table `terms`."""
    for row, lab in enumerate(point.labs):
        for source, size in point.results.terms(row).items():
            yield point.number, lab, *source, size


def terms_of(table: pd.DataFrame) -> dict[tuple[int, str], dict[Source, float]]:
    """Read the rows of `term_rows` back: the components for each point and laboratory."""
    terms: dict[tuple[int, str], dict[Source, float]] = defaultdict(dict)
    for number, lab, *source, size in zip(*(table[name].tolist() for name in TERMS), strict=True):
        terms[number, lab][Source(*source)] = size
    return terms


def points_of(tables: Tables) -> Iterator[Point]:
    """Read each point back from the tables `results` and `terms`."""
    terms = terms_of(tables["terms"])
    table, scales = tables["results"], Scale.by_point(tables["points"])
    labs, values, included, dof = (
        table[name].to_numpy() for name in ("lab", "compared", "included", "dof")
    )
    for number, rows in table.groupby("point_no").indices.items():
        results = Results.of((values[row], terms[number, labs[row]]) for row in rows)
        marks = included[rows], dof[rows].astype(float)
        yield Point(int(number), list(labs[rows]), results, *marks, scales[number])
