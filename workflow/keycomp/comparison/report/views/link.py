"""The link to the reference value of an earlier comparison."""

from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import LAB, P, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym

_CHI2 = Column("chi2", sym("χ^2"), places=2)
_WEIGHT = Column("weight", sym("w"), places=2)


class LinkView(View):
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
        if self.source["link"]["p"].notna().any():
            cells += [_CHI2, Column("dof", sym("ν")), P]
        return Table("link", self.source["link"], self.points, cells)

    def _pair(self, name: str, symbol: str) -> list[Column]:
        u = f"u_{name}"
        return [self.amount(name, sym(symbol), u), self.amount(u, sym(f"u({symbol})"))]
