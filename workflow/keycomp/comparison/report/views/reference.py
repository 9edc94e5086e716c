"""The reference value, or the link that takes its place."""

from dataclasses import dataclass, replace

import pandas as pd

from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.views.base import LAB, MOST_CELLS, Table, View
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import plus_minus

_CHI2, _P = Column("chi2", sym("χ^2"), places=2), Column("p", sym("p"), places=3)
_WEIGHT = Column("weight", sym("w"), places=2)


@dataclass(frozen=True)
class Consistency:
    """A χ² test over all points. `where` is where it failed or, if nowhere, where it was made."""

    tested: bool
    failed: bool
    where: str


def consistency(view: View, rows: pd.DataFrame) -> Consistency:
    tested = rows[rows["p"].notna()]
    failed = tested[~tested["consistent"].astype(bool)]
    where = view.where((failed if len(failed) else tested)["point_no"])
    return Consistency(len(tested) > 0, len(failed) > 0, where)


class Reference(View):
    @property
    def value(self) -> str:
        """That of the first point, with its expanded uncertainty."""
        first = self.source["reference"].iloc[0]
        return quantity(plus_minus(first["value"], first["U"]), self.unit)

    @property
    def test(self) -> Consistency:
        return consistency(self, self.source["reference"])

    @property
    def excluded(self) -> list[tuple[str, str]]:
        """Whose results the pilot left out, and why."""
        by_reason = self.source["results"].query("not included").groupby("reason")
        return [(self.who_and_where(rows), reason) for reason, rows in by_reason]

    @property
    def dropped(self) -> str:
        """Whose results the method left out."""
        offered = self.source["results"].query("included")[["point_no", "lab"]]
        return self.who_and_where(self.source["equivalence"].query("not included").merge(offered))

    @property
    def ties(self) -> bool:
        return len(self.source["ties"]) > 0

    @property
    def table(self) -> Table:
        rows = self.source["reference"]
        cells = [self.amount("value", sym("x_ref"), "u"), self.amount("u", sym("u_ref"))]
        cells += [self.amount("tau", sym("τ"))] if rows["tau"].notna().any() else []
        cells += [Column("n", sym("n")), _CHI2, _P, Column("birge", "Birge ratio", places=2)]
        return Table("reference", rows, self.points, cells)

    @property
    def weights(self) -> Table:
        weights = self.source["equivalence"][["point_no", "lab", "weight"]]
        results = self.source["results"][["point_no", "point", "lab", "value", "u"]]
        cells = [self.amount("value", sym("x"), "u"), self.amount("u", sym("u")), _WEIGHT]
        table = self.by_lab("weights", results.merge(weights), cells)
        return replace(table, printed=3 * len(weights) <= MOST_CELLS)


class Link(View):
    @property
    def test(self) -> Consistency:
        return consistency(self, self.source["link"])

    @property
    def u(self) -> str:
        return self.range_of(self.source["link"])

    @property
    def through(self) -> Table | None:
        """The link laboratories' results. Those of a single one stand beside the offset."""
        cells = [*self._pair("earlier", "e"), *self._pair("here", "δ"), _WEIGHT]
        table = self.by_point("link-labs", self.source["link_labs"], LAB, cells)
        return table if len(self.link_labs) > 1 else None

    @property
    def table(self) -> Table:
        assert self.config.link
        cells = []
        if len(self.link_labs) <= 1:
            cells += self._pair("earlier", "e")
            cells += self._pair("here", "δ") if self.link_labs != [self.config.pilot] else []
        if self.config.link.method == "chain":
            cells += self._pair("shift", "Δ")
        cells += [self.amount("offset", sym("L"), "u"), self.amount("u", sym("u(L)"))]
        if relative := relative_unit(self.source):
            cells.append(Column("u_rel", sym("u_rel(L)"), relative[1], "u_rel", scale=relative[0]))
        if self.test.tested:
            cells += [_CHI2, Column("dof", sym("ν")), _P]
        return Table("link", self.source["link"], self.points, cells)

    def _pair(self, name: str, symbol: str) -> list[Column]:
        u = f"u_{name}"
        return [self.amount(name, sym(symbol), u), self.amount(u, sym(f"u({symbol})"))]
