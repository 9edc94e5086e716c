"""The degrees of equivalence, from the reference value and in pairs."""

from dataclasses import dataclass, replace

from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.views.base import MOST_CELLS, Table, View
from keycomp.report.columns import VERDICT_MARKS, Column
from keycomp.report.notation import sym


class Equivalence(View):
    @property
    def table(self) -> Table:
        cells = [
            replace(self.amount("d", sym("d"), "U"), mark="verdict"),
            self.amount("U", sym("U")),
        ]
        if self.one_point:
            cells += [Column("En", sym("E_n"), places=2), Column("verdict", "Verdict")]
        return self.by_lab("doe", self.source["equivalence"], cells)

    @property
    def legend(self) -> str:
        """The marks that occur, explained."""
        found = set(self.source["equivalence"]["verdict"])
        return "; ".join(f"{mark} {word}" for word, mark in VERDICT_MARKS.items() if word in found)

    @property
    def relative(self) -> Table | None:
        if not (relative := relative_unit(self.source)):
            return None
        scale, unit = relative
        cells = [
            Column("d_rel", sym("d"), unit, "U_rel", scale=scale, mark="verdict"),
            Column("U_rel", sym("U"), unit, "U_rel", scale=scale),
        ]
        return self._further("doe-relative", cells)

    @property
    def with_tau(self) -> Table | None:
        table = self._further("doe-tau", [self.amount("U_tau", sym("U_τ"))])
        return table if table.rows["U_tau"].notna().any() else None

    @property
    def left_one_out(self) -> bool:
        return bool(self.source["equivalence"]["d_loo"].notna().any())

    def _further(self, key: str, cells: list[Column]) -> Table:
        table = self.by_lab(key, self.source["equivalence"], cells)
        return replace(table, printed=2 * len(table.rows) <= MOST_CELLS, sheet="equivalence")


@dataclass(frozen=True)
class Triangle:
    """The pairs at one point, with d above the diagonal and U below it."""

    label: str
    table: Table
    any_apart: bool


class Pairwise(View):
    @property
    def wanted(self) -> bool:
        return len(self.labs) > 2 and len(self.source["pairwise"]) > 0

    @property
    def triangles(self) -> list[Triangle]:
        """None if there are too many to print."""
        pairs = self.source["pairwise"]
        if len(pairs) > MOST_CELLS:
            return []
        above = self.in_order(pairs["lab"]) < self.in_order(pairs["other"])
        apart = above & (pairs["En"].abs() > self.config.verdicts.pass_limit)
        pairs = pairs.assign(entry=pairs["d"].where(above, pairs["U"]), apart=apart)
        entry = replace(self.amount("entry", "", "U"), mark="apart", marks={True: "*"})
        triangles = []
        for (number, label), rows in pairs.groupby(["point_no", "point"], sort=False):
            table = Table(f"pairwise-{number}", rows, [Column("lab")], [entry], Column("other"))
            triangles.append(Triangle(label, table, bool(rows["apart"].any())))
        return triangles
