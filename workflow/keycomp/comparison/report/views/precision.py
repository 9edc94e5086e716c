"""Repeatability and reproducibility, and Mandel's statistics."""

from dataclasses import replace

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import MOST_ROWS, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym


class PrecisionView(View):
    """The section on the precision of the laboratories' repeated readings."""

    @property
    def table(self) -> Table | None:
        if "precision" not in self.source:
            return None
        rows = self.source["precision"]
        cells = [
            Column("labs", "Laboratories"),
            Column("n", sym("n"), places=0 if self.equal_counts else 1),
            self.amount("s_r", sym("s_r")),
            self.amount("s_L", sym("s_L"), "s_R"),
            self.amount("s_R", sym("s_R")),
        ]
        table = Table("precision", rows, self.points, cells)
        return replace(table, printed=len(rows) <= MOST_ROWS, sheet="precision")

    @property
    def equal_counts(self) -> bool:
        return bool(self.source["precision"]["equal_counts"].all())

    @property
    def statistics(self) -> list[str]:
        """Return the statistics that exist, of h and k. Each needs some scatter to be defined."""
        return [name for name in "hk" if self.source["mandel"][name].notna().any()]

    def beyond(self, statistic: str, line: str) -> str:
        """Say whose h or k lies beyond that line but not beyond the next, and where."""
        rows = self.source["mandel"]
        return self.who_and_where(rows[rows[f"{statistic}_beyond"] == line])
