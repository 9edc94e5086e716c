"""The reference value that a linked comparison has of its own."""

from dataclasses import replace

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import MOST_CELLS, P, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.stats.methods import ReferenceMethod, method_named


class RegionalView(View):
    @property
    def wanted(self) -> bool:
        return "regional" in self.source

    @property
    def method(self) -> ReferenceMethod | None:
        """Return the method of the regional reference value; None if that is assigned."""
        name = self.config.reference.method
        return None if name == "assigned" else method_named(name)

    @property
    def left_out(self) -> list[tuple[str, str]]:
        """Whose results have no part in the regional reference value, and why."""
        reasons = self.source["results"][["point_no", "lab", "reason"]]
        rows = self.source["regional"].query("not included").merge(reasons)
        rows["reason"] = rows["reason"].replace("", "Outside the largest consistent subset.")
        return [(self.who_and_where(alike, True), why) for why, alike in rows.groupby("reason")]

    @property
    def tested(self) -> list[int]:
        """Return the numbers of the points at which the results were tested for consistency."""
        return self.source["reference"].dropna(subset="p")["point_no"].tolist()

    @property
    def inconsistent(self) -> list[int]:
        return self.source["reference"].query("not consistent")["point_no"].tolist()

    @property
    def has_tau(self) -> bool:
        return bool((self.source["reference"]["tau"] > 0).any())

    @property
    def values(self) -> Table:
        cells: list[Column] = [self.level("value", sym("x_reg")), self.amount("u", sym("u(x_reg)"))]
        if self.method:
            cells += [self.amount("tau", sym("τ")), Column("n", sym("n"))]
            cells += [Column("chi2", sym("χ^2"), places=2), P]
        return Table("regional-value", self.source["reference"], self.points, cells)

    @property
    def differences(self) -> Table:
        rows = self.judged(self.source["regional"])
        cells = [self.amount("d", sym("d_reg"), "guide"), self.amount("U", sym("U"), "guide")]
        table = self.by_lab("regional", rows, cells)
        return replace(table, printed=2 * len(rows) <= MOST_CELLS, sheet="regional")
