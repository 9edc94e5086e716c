"""The evaluation repeated with other methods and conventions."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import (
    LAB,
    MOST_CELLS,
    MOST_ROWS,
    Table,
    View,
    titled,
    varying,
)
from keycomp.comparison.report.vocabulary import VARIANTS
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import fixed
from keycomp.report.wording import capfirst, span

_CHOICE = Column("choice", "Choice")


class Sensitivity(View):
    @property
    def others(self) -> int:
        return len(self.source["sensitivity_summary"]) - 1

    @property
    def summary(self) -> Table:
        rows = self._named("sensitivity_summary")
        cells = [
            self.amount("moved", "Largest move of " + sym("d")),
            Column("lowest_ratio", "Least factor on " + sym("U"), places=2),
            Column("highest_ratio", "Largest factor", places=2),
            Column("changed", "Verdicts changed"),
        ]
        return Table("sensitivity", rows, [_CHOICE], cells + titled(*varying(rows, "points")))

    @property
    def variants(self) -> Table:
        rows, symbol = self._named("sensitivity"), sym("L" if self.config.link else "x_ref")
        cells = [self.amount("value", symbol, "u"), self.amount("u", sym("u"))]
        table = self.by_point("variants", rows, _CHOICE, cells)
        return replace(table, printed=2 * len(rows) <= MOST_CELLS)

    @cached_property
    def changed(self) -> Table:
        rows = self._named("sensitivity_labs").query("changed")
        cells = [Column("verdict_chosen", "In this report"), Column("verdict", "With this choice")]
        cells = [*self.points, *cells, Column("En", sym("E_n"), places=2)]
        table = Table("changed-verdicts", rows, [_CHOICE, LAB], cells, sheet="sensitivity_labs")
        return replace(table, printed=0 < len(rows) <= MOST_ROWS)

    @property
    def results_changed(self) -> int:
        return len(self.changed.rows.drop_duplicates(["lab", "point_no"]))

    @property
    def by_default(self) -> tuple[str, str] | None:
        """The default conventions, if the study departs from them, and their factors on U."""
        rows = self.source["sensitivity_summary"].set_index("variant")
        for variant in (name for name in ("defaults", "full", "correlated") if name in rows.index):
            factors = (fixed(x, 2) for x in rows.loc[variant, ["lowest_ratio", "highest_ratio"]])
            return VARIANTS[variant].replace(", ", " and "), span(*factors)
        return None

    @property
    def shifted(self) -> bool:
        chain = self.config.link and self.config.link.method == "chain"
        return bool(chain and self.source["link"][["shift", "u_shift"]].any(axis=None))

    def _named(self, name: str) -> pd.DataFrame:
        rows = self.source[name]
        return rows.assign(choice=[capfirst(VARIANTS[variant]) for variant in rows["variant"]])
