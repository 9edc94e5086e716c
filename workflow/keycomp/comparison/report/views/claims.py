"""What the comparison shows of each laboratory's claim. The prose goes by the overall findings."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.findings import Findings, Group, finding_words
from keycomp.comparison.report.views.table import LAB, MOST_CELLS, MOST_ROWS, Table
from keycomp.comparison.report.vocabulary import FINDING_WORDS, named
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import rounded_up, rounding_guide, uncertainty
from keycomp.report.wording import capfirst
from keycomp.stats.consequences import expected_beyond

_BLAMED = ("doubtful", "not-supported")


class ClaimsView(Findings):
    name = "equivalence"

    @cached_property
    def upheld(self) -> Group | None:
        """Return the results of the laboratories whose overall finding is supported."""
        return self.group(self._of_upheld) if len(self._of_upheld) else None

    @property
    def all_upheld_pass(self) -> bool:
        return bool((self._of_upheld["verdict"] == "pass").all())

    @property
    def exceptions(self) -> list[Group]:
        """Return the results of those laboratories that are inconclusive or untested."""
        rows = self._of_upheld
        return self.grouped(rows[rows["finding"].isin(["inconclusive", "untested"])])

    @cached_property
    def other_labs(self) -> list[Group]:
        """Group the other laboratories by overall finding, each with the results that decide it."""
        rows = self._with_overall
        rows = rows[~rows["overall"].isin(_BLAMED) | rows["finding"].isin(_BLAMED)]
        return self.grouped(rows.assign(finding=rows["overall"], explanation=rows["overall_why"]))

    @property
    def by_chance(self) -> Group | None:
        """Return the results that count against a laboratory, but no more than chance explains."""
        rows = self._with_overall
        rows = rows[rows["finding"].isin(_BLAMED) & ~rows["overall"].isin(_BLAMED)]
        return self.group(rows) if len(rows) else None

    @property
    def tested(self) -> int:
        return int((self.rows["finding"] != "untested").sum())

    @property
    def expected_beyond(self) -> float:
        """Return how many of the tested results chance alone would keep from passing."""
        return expected_beyond(self.tested, self.config.verdicts.pass_limit)

    @property
    def pulling(self) -> Group | None:
        """Return the outliers that pulled the reference value and left a result inconclusive."""
        rows = self.rows[self.rows["pulls"]]
        return self.group(rows) if len(rows) else None

    @property
    def any_pair(self) -> bool:
        return len(self.source["pairwise"]) > 0

    @property
    def all_paired(self) -> bool:
        """Return whether each laboratory has a point in common with each other."""
        pairs = self.source["pairwise"].drop_duplicates(["lab", "other"])
        return len(pairs) == len(self.labs) * (len(self.labs) - 1)

    @property
    def count_apart(self) -> int:
        """Return how many pairs of laboratories disagree at one point or more."""
        return len(self._apart.drop_duplicates(["lab", "other"]))

    @property
    def pairs_apart(self) -> list[str]:
        """Name each pair of laboratories that disagrees, once, with the points at which it does."""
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
            points[row.lab].setdefault((row.finding, row.explanation), []).append(row.point_no)
        statements = list(map(self._statement, points.values()))
        overall = self.source["summary"].set_index("lab").loc[labs, "finding"].map(FINDING_WORDS)
        rows = pd.DataFrame({"lab": labs, "overall": list(map(capfirst, overall))})
        cells = [Column("overall", "Overall")]
        if len(self._with_overall.query("finding != overall or explanation != ''")):
            cells.append(Column("statement", "Point by point"))
        return Table("claims", rows.assign(statement=statements), [LAB], cells)

    @cached_property
    def smallest(self) -> Table | None:
        """List the results that do not pass. u_min is rounded up, so that it passes as printed."""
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

    @cached_property
    def _with_overall(self) -> pd.DataFrame:
        overall = self.source["summary"].set_index("lab")
        labs = self.rows["lab"]
        return self.rows.assign(
            overall=labs.map(overall["finding"]), overall_why=labs.map(overall["explanation"])
        )

    @property
    def _of_upheld(self) -> pd.DataFrame:
        return self._with_overall.query("overall == 'supported'")

    def _statement(self, points: dict[tuple[str, str], list[int]]) -> str:
        """Word a laboratory's findings, given its points for each finding and explanation."""
        if len(points) == 1:
            return capfirst(finding_words(*next(iter(points)), " at all its points")) + "."
        parts = (
            finding_words(finding, explanation, self.where(numbers))
            for finding in FINDING_WORDS
            for (found, explanation), numbers in points.items()
            if found == finding
        )
        return capfirst("; ".join(parts)) + "."


def _claim_or_none(u: float) -> str:
    return "none" if pd.isna(u) else uncertainty(u)
