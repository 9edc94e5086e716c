"""The evaluation repeated with other methods and conventions."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    MOST_CELLS,
    MOST_ROWS,
    Table,
    titled,
    varying,
)
from keycomp.comparison.report.vocabulary import (
    VARIANTS,
)
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import fixed
from keycomp.report.wording import capfirst, span
from keycomp.stats.methods import METHODS, method_named

_CHOICE = Column("choice", "Choice")


class Sensitivity(View):
    @property
    def others(self) -> int:
        return len(self.source["sensitivity_summary"]) - 1

    @property
    def summary(self) -> Table:
        """With the value itself where there is one point; else the figure shows those."""
        rows, cells = self._named("sensitivity_summary"), []
        if self.one_point:
            rows, cells = rows.merge(self.source["sensitivity"]), self._values()
        elif len(self.units()) == 1:
            cells.append(self.amount("moved", "Largest move of " + sym("d")))
        else:
            cells.append(Column("moved_by_U", "Largest move of " + sym("d/U"), places=2))
        cells += [
            Column("lowest_ratio", "Least ratio of " + sym("U(d)"), places=2),
            Column("highest_ratio", "Largest ratio of " + sym("U(d)"), places=2),
            Column("changed", "Verdicts changed"),
        ]
        return Table("sensitivity", rows, [_CHOICE], cells + titled(*varying(rows, "points")))

    @property
    def variants(self) -> Table:
        rows = self._named("sensitivity")
        table = self.by_point("variants", rows, _CHOICE, self._values())
        if 1 < rows["point_no"].nunique() <= rows["choice"].nunique():
            table = replace(table, stub=[_CHOICE], across=Column("point"))
        return replace(table, printed=2 * len(rows) <= MOST_CELLS)

    @cached_property
    def changed(self) -> Table:
        """A row for each result and each other verdict that it would get."""
        rows = self.source["sensitivity_labs"].query("changed")
        rows = rows.assign(rank=self.in_order(rows["lab"]))
        keys = ["rank", "point_no", "lab", "point", "verdict_chosen", "verdict"]
        rows = rows.groupby(keys, as_index=False).agg(choices=("variant", self._choices))
        cells = [Column("verdict_chosen", "In this report"), Column("verdict", "Would be")]
        cells.append(Column("choices", "With"))
        table = Table("changed-verdicts", rows, [LAB, *self.points], cells)
        return replace(table, printed=0 < len(rows) <= MOST_ROWS, sheet="sensitivity_labs")

    @property
    def untried(self) -> list[str]:
        """Reference methods that are not in the table. One that only picks another never is."""
        compared = (name for name in METHODS if method_named(name).compared_up_to)
        tried = self._variants
        return [] if self.config.link else [VARIANTS[m] for m in compared if m not in tried]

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

    @cached_property
    def _variants(self) -> list[str]:
        return self.source["sensitivity_summary"]["variant"].tolist()

    def _named(self, name: str) -> pd.DataFrame:
        rows = self.source[name]
        return rows.assign(choice=[capfirst(VARIANTS[variant]) for variant in rows["variant"]])

    def _values(self) -> list[Column]:
        offset, value = self.amount("value", sym("L"), "u"), self.level("value", sym("x_ref"))
        return [offset if self.config.link else value, self.amount("u", sym("u"))]

    def _choices(self, variants: pd.Series) -> str:
        """Those choices, or the rest if they are far fewer."""
        rest = [VARIANTS[name] for name in self._variants[1:] if name not in set(variants)]
        if len(variants) > max(2 * len(rest), 2):
            return "Every other choice" + (f" except: {'; '.join(rest)}" if rest else "")
        return capfirst("; ".join(VARIANTS[name] for name in variants))
