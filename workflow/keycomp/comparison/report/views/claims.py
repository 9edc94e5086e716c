"""What the comparison shows of each laboratory's claim. All of it goes by `finding`."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.findings import Findings, finding_words
from keycomp.comparison.report.views.table import LAB, MOST_CELLS, MOST_ROWS, Table
from keycomp.comparison.report.vocabulary import FINDING_WORDS, named
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import rounded_up, rounding_guide, uncertainty
from keycomp.report.wording import capfirst


class Claims(Findings):
    name = "equivalence"

    @property
    def any_pair(self) -> bool:
        return len(self.source["pairwise"]) > 0

    @property
    def all_paired(self) -> bool:
        """Whether each laboratory has a point in common with each other."""
        pairs = self.source["pairwise"].drop_duplicates(["lab", "other"])
        return len(pairs) == len(self.labs) * (len(self.labs) - 1)

    @cached_property
    def pairs_apart(self) -> list[str]:
        """Each pair of laboratories that disagrees, once, and where."""
        by_pair = self._apart.groupby(["lab", "other"], sort=False)
        return [named(pair) + self.where(rows["point_no"]) for pair, rows in by_pair]

    @property
    def where_apart(self) -> str:
        return self.where(self._apart["point_no"])

    @property
    def pairs_printed(self) -> bool:
        return len(self.source["pairwise"]) <= MOST_CELLS

    @property
    def table(self) -> Table:
        labs = self.labs_in(self.rows)
        points: dict[str, dict[tuple[str, str], list[int]]] = {lab: {} for lab in labs}
        for row in self.rows.itertuples():
            points[row.lab].setdefault((row.finding, row.because), []).append(row.point_no)
        statements = list(map(self._statement, points.values()))
        rows = pd.DataFrame({"lab": labs, "statement": statements})
        return Table("claims", rows, [LAB], [Column("statement", "Finding")])

    @cached_property
    def smallest(self) -> Table | None:
        """Results that do not pass, with u_min rounded up, so that the printed figure does."""
        rows = self.rows.query("verdict != 'pass'")
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        rows = rows.assign(u_min=rows["u_min"].map(rounded_up))
        # A stated 0.996 must not print as the 1.0 that would do.
        guide = [rounding_guide(least, u, [1]) for least, u in rows[["u_min", "u_lab"]].to_numpy()]
        cells = [
            self.en,
            Column("verdict", "Verdict"),
            self.amount("u_lab", "Stated " + sym("u"), "guide"),
            replace(self.amount("u_min", sym("u_min")), show=_claim_or_none),
        ]
        table = Table("smallest", rows.assign(guide=guide), [LAB, *self.points], cells)
        table = replace(table, printed=len(rows) <= MOST_ROWS, sheet="equivalence")
        return table if len(rows) else None

    @cached_property
    def _apart(self) -> pd.DataFrame:
        pairs = self.source["pairwise"]
        pairs = pairs[pairs["En"].abs() > self.config.verdicts.pass_limit]
        return pairs[self.in_order(pairs["lab"]) < self.in_order(pairs["other"])]

    def _statement(self, points: dict[tuple[str, str], list[int]]) -> str:
        """From a laboratory's points, by their finding and its reason."""
        parts = (
            finding_words(finding, because, self.where(numbers))
            for finding in FINDING_WORDS
            for (found, because), numbers in points.items()
            if found == finding
        )
        return capfirst("; ".join(parts)) + "."


def _claim_or_none(u: float) -> str:
    return "none" if pd.isna(u) else uncertainty(u)
