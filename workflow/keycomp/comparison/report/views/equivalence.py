"""The degrees of equivalence, from the reference value and in pairs."""

from dataclasses import dataclass, replace
from functools import cached_property

from markupsafe import Markup

from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.findings import finding_words
from keycomp.comparison.report.views.table import (
    MOST_CELLS,
    Table,
)
from keycomp.comparison.report.vocabulary import FINDING_MARKS, FINDING_WORDS
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import NBSP

# Two pages hold so many lines of pairwise tables. Each table needs some beyond its rows.
_MOST_LINES, _LINES_OF_HEADING = 96, 5
_LABS_ACROSS = 13


class Equivalence(View):
    """The degrees of equivalence from the reference value."""

    @cached_property
    def table(self) -> Table:
        rows = self.judged(self.source["equivalence"])
        d = replace(self.amount("d", sym("d"), "guide"), mark="finding", marks=FINDING_MARKS)
        cells: list[Column] = [d, self.amount("U", sym("U"), "guide")]
        if self.config.uncertainty.coverage == "student" and (rows["k"] - 2).abs().max() >= 0.005:
            cells.append(Column("k", sym("k"), places=2))
        if self.one_point:
            rows["finding_words"] = list(map(finding_words, rows["finding"], rows["explanation"]))
            cells += [self.en, Column("verdict", "Verdict"), Column("finding_words", "Finding")]
        return replace(self.by_lab("doe", rows, cells), in_full=True)

    @property
    def legend(self) -> str:
        """Return the meaning of each mark that the table has."""
        found = set(self.source["equivalence"]["finding"])
        marked = (finding for finding in FINDING_WORDS if finding in found & set(FINDING_MARKS))
        return "; ".join(f"{FINDING_MARKS[f]}{NBSP}{FINDING_WORDS[f]}" for f in marked)

    @property
    def relative(self) -> Table | None:
        if not (relative := relative_unit(self.source)):
            return None
        scale, unit = relative
        d = Column("d_rel", sym("d"), unit, "guide", scale=scale, mark="finding")
        cells = [
            replace(d, marks=FINDING_MARKS),
            Column("U_rel", sym("U"), unit, "guide", scale=scale),
        ]
        table = self._further("doe-relative", cells)
        return replace(table, rows=self.judged(table.rows, "d_rel", "U_rel"))

    @property
    def with_tau(self) -> Table | None:
        table = self._further("doe-tau", [self.amount("U_tau", sym("U_τ"))])
        return table if table.has("U_tau") and not self.includes_tau else None

    @property
    def includes_tau(self) -> bool:
        """Tell whether the column U itself includes the dark uncertainty."""
        return self.config.reference.with_tau

    @property
    def left_one_out(self) -> bool:
        return bool(self.source["equivalence"]["d_loo"].notna().any())

    def _further(self, key: str, cells: list[Column]) -> Table:
        table = self.by_lab(key, self.source["equivalence"], cells)
        return replace(table, printed=2 * len(table.rows) <= MOST_CELLS, sheet="equivalence")


@dataclass(frozen=True)
class Triangle:
    """The pairs at one point, with d above the diagonal and U below it."""

    where: str
    table: Table
    coverage: Markup
    any_apart: bool


class Pairwise(View):
    """The degrees of equivalence between laboratories."""

    @property
    def wanted(self) -> bool:
        return len(self.labs) > 2 and len(self.source["pairwise"]) > 0

    @cached_property
    def printed(self) -> bool:
        """Tell whether the tables would take no more than two pages."""
        labs = self.source["pairwise"].groupby("point_no")["lab"].nunique()
        parts = -(-labs // _LABS_ACROSS)
        return bool((parts * (labs + _LINES_OF_HEADING)).sum() <= _MOST_LINES)

    @property
    def triangles(self) -> list[Triangle]:
        """Return a table for each point; none if they are too many for prose to call back."""
        pairs = self.source["pairwise"]
        if len(pairs) > MOST_CELLS:
            return []
        above = self.in_order(pairs["lab"]) < self.in_order(pairs["other"])
        apart = above & (pairs["En"].abs() > self.config.verdicts.pass_limit)
        pairs = self.judged(pairs).assign(entry=pairs["d"].where(above, pairs["U"]), apart=apart)
        entry = replace(self.amount("entry", "", "guide"), mark="apart", marks={True: "*"})
        triangles = []
        for number, rows in pairs.groupby("point_no", sort=False):
            table = Table(f"pairwise-{number}", rows, [Column("lab")], [entry], Column("other"))
            table = replace(table, printed=self.printed, sheet="pairwise")
            triangles.append(
                Triangle(
                    self.where([number]), table, self.coverage(rows), bool(rows["apart"].any())
                )
            )
        return triangles
