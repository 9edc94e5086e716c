"""Whatever weakens the result, for the abstract and the conclusions."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.vocabulary import named
from keycomp.report.wording import date

_REPEATED = ("travel", "time", "temperature")
"""The effects that are the largest of several differences between consecutive runs."""


@dataclass(frozen=True)
class ConsistencyCaveat:
    """A χ² test over all points. `where` is where it failed or, if nowhere, where it was made."""

    tested: bool
    failed: bool
    where: str


@dataclass(frozen=True)
class Movement:
    """A `step`, `drift` or other `change` of the standard, and the largest that was seen.

    `runs` are those before and after a step, if it is the same everywhere. It is `abrupt` only
    if there are more runs than those two, which alone could not tell it from a drift.
    """

    kind: str
    artefacts: str
    where: str
    size: str
    single: bool
    abrupt: bool
    corrected: bool
    runs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Extent:
    """Which artefacts and points something concerns. Each is "" where it is all of them."""

    artefacts: str
    where: str


class Caveats(View):
    @cached_property
    def consistency(self) -> ConsistencyCaveat:
        """Return the test of the link laboratories, or of the results in the reference value."""
        tested = self._basis[self._basis["p"].notna()]
        failed = tested[~tested["consistent"].astype(bool)]
        where = self.where((failed if len(failed) else tested)["point_no"])
        return ConsistencyCaveat(len(tested) > 0, len(failed) > 0, where)

    @property
    def unchecked_link(self) -> Extent | None:
        """Return where a single laboratory makes the link."""
        return self._extent(self._basis[self._basis["p"].isna()]) if self.config.link else None

    @property
    def stray_link(self) -> Extent | None:
        """Return where the offset lies outside those of all link laboratories."""
        return self._extent(self._basis.query("outside == True")) if self.config.link else None

    @property
    def tied_subsets(self) -> Extent | None:
        """Return where another subset is as large as the chosen one, and consistent too."""
        return None if self.config.link else self._extent(self.source["ties"])

    @property
    def disputed_ties(self) -> Extent | None:
        """Return where the laboratories that tie the loops disagree."""
        if "loop_ties" not in self.source:
            return None
        return self._extent(self.source["loop_ties"].query("not consistent"))

    @property
    def open_trips(self) -> str:
        """Name the results after which the standard has not come back."""
        rows = self.source["travel"].query("open")
        is_everywhere = len(rows) == self.source["travel"]["lab"].isin(rows["lab"]).sum()
        return named(self.labs_in(rows)) if is_everywhere else self.who_and_where(rows)

    @property
    def unevaluated(self) -> str:
        """Name the points that have results but no degree of equivalence."""
        lacking = set(self.source["results"]["point_no"]) - set(self._basis["point_no"])
        return self.where(lacking)

    @cached_property
    def movements(self) -> list[Movement]:
        seen = dict(list(self.source["history"].groupby("seen")))
        kinds = (kind for kind in ("step", "drift", "change") if kind in seen)
        return [self._movement(kind, seen[kind]) for kind in kinds]

    @property
    def no_u_standard(self) -> Extent | None:
        """Return where u_TS is 0."""
        return self._extent(self.source["stability"].query("effect == 'total' and u == 0"))

    @property
    def one_difference(self) -> list[tuple[str, Extent | None]]:
        """Return the effects in u_TS that rest on a single difference."""
        rows = self._thin.query("origin != 'drift line'")
        return [(name, self._extent(own)) for name, own in rows.groupby("effect", sort=False)]

    @property
    def one_residual(self) -> Extent | None:
        """Return where the scatter about a drift line rests on only three stays."""
        return self._extent(self._thin.query("origin == 'drift line'"))

    @property
    def untested_line(self) -> Extent | None:
        """Return where a drift line goes through fewer than three stays."""
        if "drift" not in self.source:
            return None
        return self._extent(self.source["drift"].query("used and not tested"))

    @cached_property
    def by_method(self) -> int:
        """Count the results whose finding depends on the choice of method."""
        changed = self.source["sensitivity_labs"].query("printed and finding_changed")
        return len(changed.drop_duplicates(["lab", "point_no"]))

    @property
    def _basis(self) -> pd.DataFrame:
        return self.source["link" if self.config.link else "reference"]

    @property
    def _thin(self) -> pd.DataFrame:
        rows = self.source["stability"].query("not negligible and u > 0")
        return rows[rows["effect"].isin(_REPEATED) & rows["n"].isin([1])]

    def _extent(self, rows: pd.DataFrame) -> Extent | None:
        if rows.empty:
            return None
        everywhere = set(self._basis["point_no"]) <= set(rows["point_no"])
        return Extent(self.some_artefacts(rows), "" if everywhere else self.where(rows["point_no"]))

    def _movement(self, kind: str, rows: pd.DataFrame) -> Movement:
        sizes = rows.assign(size=rows["range"])
        runs: tuple[str, ...] = ()
        if kind == "step":
            sizes = self.source["steps"].assign(size=lambda steps: steps["step"].abs())
            pairs = sizes[["first", "second"]].drop_duplicates()
            runs = tuple(map(_run_name, pairs.iloc[0])) if len(pairs) == 1 else ()
        return Movement(
            kind,
            self.some_artefacts(rows),
            self.where(rows["point_no"]),
            self.largest(sizes, "size"),
            single=len(sizes) == 1,
            abrupt=bool((rows["n"] > 2).any()),
            corrected=bool(rows["corrected"].all()),
            runs=runs,
        )


def _run_name(run: str) -> str:
    """Name a run. One without a name of its own goes by its date."""
    try:
        return f"of {date(run)}" if len(run) == len("2011-04-03") else f"‘{run}’"
    except ValueError:
        return f"‘{run}’"
