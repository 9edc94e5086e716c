"""The comparison in brief: the abstract, the introduction and the conclusions."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import (
    LAB,
    MOST_CELLS,
    MOST_LISTED,
    MOST_ROWS,
    Table,
    View,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import rounded_up
from keycomp.report.wording import capfirst, count, date_span, listing, span
from keycomp.stats.methods import method_named

_CLAIMS = {
    "pass": "supported",
    "inconclusive": "neither confirmed nor contradicted",
    "untested": "untested",
    "warning": "in doubt",
    "fail": "contradicted",
}


@dataclass(frozen=True)
class Group:
    """Some results: how many, whose, at which points, and the last two together."""

    n: int
    labs: list[str]
    where: str
    who: str


class Outcome(View):
    @property
    def period(self) -> str:
        """From the first dated measurement or stay to the last; "" if there is none."""
        dates = set(self.source["measurements"]["date"])
        if "schedule" in self.source:
            dates |= {*self.source["schedule"]["start"], *self.source["schedule"]["end"]}
        dates.discard("")
        return date_span(min(dates), max(dates)) if dates else ""

    @property
    def point_count(self) -> int:
        return len(self.source.points)

    @property
    def extent(self) -> str:
        """Such as `pressure 10 kPa to 110 kPa`; "" with no axis."""
        parts = []
        for axis, unit in self.config.points.items():
            values = self.source.points[axis].drop_duplicates()
            if unit and len(values) > 2:
                low, high = quantity(values.min(), unit), quantity(values.max(), unit)
                parts.append(f"{axis} {span(low, high)}")
            elif len(values) <= 2 * MOST_LISTED:
                parts.append(f"{axis} {listing(quantity(value, unit) for value in values)}")
            else:
                parts.append(f"{count(len(values), 'value')} of {axis}")
        return "; ".join(parts)

    @property
    def u_standard(self) -> str:
        total = self.source["stability"].query("effect == 'total'")
        return self.range_of(total) if total["u"].max() > 0 else ""

    @property
    def estimator(self) -> str:
        return method_named(self.config.reference.method).phrase

    @property
    def sampled(self) -> bool:
        """Whether U is a 95 % interval, and no multiple of u."""
        return (
            method_named(self.config.reference.method).interval or self.config.reference.bootstrap
        )

    @property
    def excluded(self) -> Group:
        return self._group(self.source["results"].query("not included"))

    @property
    def total(self) -> int:
        return len(self.source["equivalence"])

    def with_verdict(self, verdict: str) -> Group:
        return self._group(self.source["equivalence"].query("verdict == @verdict"))

    @property
    def untested(self) -> Group:
        return self._group(self.source["equivalence"].query("not tested"))

    @property
    def masked(self) -> Group:
        return self._group(self.source["equivalence"].query("tested and not conclusive"))

    @cached_property
    def pairs_apart(self) -> list[str]:
        """Each pair of laboratories that disagrees, once, and where."""
        pairs = self.source["pairwise"]
        pairs = pairs[pairs["En"].abs() > self.config.verdicts.pass_limit]
        pairs = pairs[self.in_order(pairs["lab"]) < self.in_order(pairs["other"])]
        return [
            f"{lab} and {other}{self.where(rows['point_no'])}"
            for (lab, other), rows in pairs.groupby(["lab", "other"], sort=False)
        ]

    @property
    def pairs_printed(self) -> bool:
        return len(self.source["pairwise"]) <= MOST_CELLS

    @property
    def claims(self) -> Table:
        """For each laboratory, what the comparison says of its stated uncertainty."""
        doe = self.source["equivalence"]
        said = doe["verdict"].where(doe["conclusive"], "inconclusive")
        doe = doe.assign(said=said.where(doe["tested"], "untested"))
        labs = self.labs_in(doe)
        statements = [self._claim(doe[doe["lab"] == lab]) for lab in labs]
        rows = pd.DataFrame({"lab": labs, "statement": statements})
        return Table("claims", rows, [LAB], [Column("statement", "Its stated uncertainty is")])

    @cached_property
    def smallest(self) -> Table | None:
        """Results that do not pass, with u_min rounded up, so that the printed figure does."""
        rows = self.source["equivalence"].query("verdict != 'pass'")
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        rows = rows.assign(u_min=rows["u_min"].map(rounded_up))
        cells = [
            Column("En", sym("E_n"), places=2),
            Column("verdict", "Verdict"),
            self.amount("u_lab", "Stated " + sym("u")),
            self.amount("u_min", sym("u_min")),
        ]
        table = Table("smallest", rows, [LAB, *self.points], cells, sheet="equivalence")
        return replace(table, printed=len(rows) <= MOST_ROWS) if len(rows) else None

    @property
    def beyond_any_claim(self) -> bool:
        return bool(self.smallest and self.smallest.rows["u_min"].isna().any())

    def _claim(self, own: pd.DataFrame) -> str:
        points = {text: own.loc[own["said"] == key, "point_no"] for key, text in _CLAIMS.items()}
        parts = [text + self.where(numbers) for text, numbers in points.items() if len(numbers)]
        return capfirst("; ".join(parts)) + "."

    def _group(self, rows: pd.DataFrame) -> Group:
        where = self.where(rows["point_no"])
        return Group(len(rows), self.labs_in(rows), where, self.who_and_where(rows))
