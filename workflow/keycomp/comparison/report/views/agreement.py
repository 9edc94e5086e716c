"""The tests of whatever was measured twice: a laboratory's own results, and the ties of loops."""

from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import LAB, MOST_ROWS, P, Table
from keycomp.report.columns import Column
from keycomp.report.notation import sym

_TEST = [Column("chi2", sym("χ^2"), places=1), Column("dof", sym("ν"), places=0), P]


class AgreementTests(View):
    """Both tests. A table is printed only for the rows that fail; the workbook has all rows."""

    @property
    def own_tested(self) -> bool:
        return "own_agreement" in self.source

    @property
    def ties_tested(self) -> bool:
        return "loop_ties" in self.source

    @cached_property
    def own_failures(self) -> Table:
        """Return the laboratories and points at which a laboratory's own results disagree."""
        rows = self._failing("own_agreement")
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        cells = [Column("n", "Runs"), *_TEST]
        printed = len(rows) <= MOST_ROWS
        return Table(
            "own-results", rows, [LAB, *self.points], cells, None, printed, "own_agreement"
        )

    @cached_property
    def tie_failures(self) -> Table:
        """Return the points at which the laboratories that tie the loops disagree."""
        rows = self._failing("loop_ties")
        printed = len(rows) <= MOST_ROWS
        return Table("loop-ties", rows, self.points, _TEST, None, printed, "loop_ties")

    def _failing(self, name: str) -> pd.DataFrame:
        return self.source[name].query("not consistent")
