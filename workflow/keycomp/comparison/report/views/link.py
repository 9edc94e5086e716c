"""The link to the reference value of an earlier comparison."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import LAB, MOST_CELLS, P, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import NBSP

_CHI2 = Column("chi2", sym("χ^2"), places=2)
_WEIGHT = Column("weight", sym("w"), places=2)
# A raised letter would read as an exponent.
_LINK_LAB, _INTERPOLATED = "¶", "#"
_MARKS: dict[object, str] = {
    "link": _LINK_LAB,
    "interpolated": _INTERPOLATED,
    "both": _LINK_LAB + _INTERPOLATED,
}


class LinkView(View):
    @property
    def u(self) -> str:
        return self.range_of(self.source["link"])

    @property
    def interpolated(self) -> list[int]:
        """Return the numbers of the points at which an earlier result was interpolated."""
        return self.source["link"].query("interpolated")["point_no"].tolist()

    @property
    def along(self) -> str:
        """Return the quantity along which the earlier results were interpolated, in words."""
        axis = self.config.link.interpolate if self.config.link else None
        if not axis or axis in self.config.axes:
            return axis or ""
        return "mass flow" if axis.casefold().startswith("mass") else "Reynolds number"

    @property
    def shared_reference(self) -> list[int]:
        """Return the numbers of the points at which the earlier reference value has a stated u."""
        return self.source["link"].dropna(subset="u_ref")["point_no"].tolist()

    @property
    def all_share_reference(self) -> bool:
        return len(self.shared_reference) == len(self.source["link"])

    @property
    def note(self) -> str:
        """Return the explanation of the mark in the tables of earlier results."""
        return f"{_INTERPOLATED}{NBSP}Interpolated." if self.interpolated else ""

    @property
    def through(self) -> Table | None:
        """Return the link laboratories' results. Those of a single one stand beside the offset."""
        cells = [*self._earlier, *self._pair("here", "δ"), _WEIGHT]
        table = self.by_point("link-labs", self.source["link_labs"], LAB, cells)
        return table if len(self.link_labs) > 1 else None

    @cached_property
    def parts(self) -> Table | None:
        """Return the parts of each earlier result's uncertainty, where they are known."""
        rows = self.source["link_labs"].dropna(subset="u_ref")
        cells = [self.amount("u_ref", sym("u_R")), self.amount("u_lab", sym("u(ε)"))]
        cells.append(Column("reference_weight", sym("g"), places=2))
        table = self.by_point("link-parts", rows, LAB, cells)
        table = replace(table, printed=3 * len(rows) <= MOST_CELLS, sheet="link_labs")
        return table if len(rows) else None

    @property
    def table(self) -> Table:
        assert self.config.link
        cells = []
        if len(self.link_labs) <= 1:
            cells += self._earlier
            cells += self._pair("here", "δ") if self.link_labs != [self.config.pilot] else []
        if self.config.link.method == "chain":
            cells += self._pair("shift", "Δ")
        cells += [_marked(self.amount("offset", sym("L"), "u")), self.amount("u", sym("u(L)"))]
        if relative := relative_unit(self.source):
            cells.append(Column("u_rel", sym("u_rel(L)"), relative[1], "u_rel", scale=relative[0]))
        if self.source["link"]["p"].notna().any():
            cells += [_CHI2, Column("dof", sym("ν")), P]
        return Table("link", self.source["link"], self.points, cells)

    def with_marks(self, table: Table) -> Table:
        """Mark the U of link laboratories and of interpolated results in a table of d and U."""
        if not self.config.link:
            return table
        is_between = table.rows["point_no"].isin(self.interpolated)
        # In a link, `included` says that the laboratory helps to make it.
        is_link = table.rows["included"]
        marks = np.select(
            [is_link & is_between, is_link, is_between], ["both", "link", "interpolated"], ""
        )
        cells = [
            replace(cell, mark="link_mark", marks=_MARKS) if cell.name in ("U", "U_rel") else cell
            for cell in table.cells
        ]
        return replace(table, rows=table.rows.assign(link_mark=marks), cells=cells)

    @property
    def legend(self) -> str:
        """Return the explanation of the marks that `with_marks` sets."""
        if not self.config.link:
            return ""
        legend = (
            f"{_LINK_LAB}{NBSP}Link laboratory: its published degree of equivalence remains that "
            f"of {self.config.link.to}."
        )
        if self.interpolated:
            legend += f" {_INTERPOLATED}{NBSP}Linked through interpolated earlier results."
        return legend

    @property
    def _earlier(self) -> list[Column]:
        value, u = self._pair("earlier", "e")
        return [_marked(value), u]

    def _pair(self, name: str, symbol: str) -> list[Column]:
        u = f"u_{name}"
        return [self.amount(name, sym(symbol), u), self.amount(u, sym(f"u({symbol})"))]


def _marked(column: Column) -> Column:
    return replace(column, mark="interpolated", marks={True: _INTERPOLATED})
