"""Results grouped by their finding, and by the reason for it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.vocabulary import FINDING_WORDS, named
from keycomp.report.wording import count
from keycomp.stats.findings import BY_NAME

# Beyond these, a sentence gives the laboratories without their points, and then only their number.
_MOST_PLACED, _MOST_NAMED = 6, 12
_GRAVEST_FIRST = [
    ("not-supported", ""),
    ("doubtful", ""),
    *(("inconclusive", name) for name in BY_NAME),
    ("untested", ""),
]


@dataclass(frozen=True)
class Group:
    """Some results with one finding for one reason."""

    finding: str
    reason: str
    """A clause that begins with "because", or "" unless the finding is inconclusive."""
    results: int
    labs: int
    who: str
    where: str
    """The points, if they are the same for all these laboratories."""
    who_and_where: str
    """The laboratories with their points, or without them if that would be too long."""
    is_placed: bool
    """Whether `who_and_where` tells exactly which results these are."""
    only_coarse: bool
    """Whether all results of these laboratories pass, and some tests were merely too coarse."""


class Findings(View):
    """The findings in the table `name`."""

    name: str

    @property
    def rows(self) -> pd.DataFrame:
        return self.source[self.name]

    @property
    def total(self) -> int:
        return len(self.rows) if self.name in self.source else 0

    @property
    def supported(self) -> int:
        return int((self.rows["finding"] == "supported").sum())

    @cached_property
    def others(self) -> list[Group]:
        """Return the results that are not supported, the gravest first."""
        return self.grouped(self.rows)

    def grouped(self, rows: pd.DataFrame) -> list[Group]:
        found = dict(list(rows.groupby(["finding", "explanation"])))
        return [self.group(found[key], *key) for key in _GRAVEST_FIRST if key in found]

    def group(self, rows: pd.DataFrame, finding: str = "", explanation: str = "") -> Group:
        labs = self.labs_in(rows)
        who = named(labs) if len(labs) <= _MOST_NAMED else self._counted(labs)
        places = {self.where(numbers) for _, numbers in rows.groupby("lab")["point_no"]}
        is_placed = len(places) == 1 or len(labs) <= _MOST_PLACED
        where = places.pop() if len(places) == 1 else ""
        placed = self.who_and_where(rows) if len(labs) <= _MOST_PLACED else who + where
        because = "mainly because" if len(set(rows["because"]) - {""}) > 1 else "because"
        reason = f"{because} {BY_NAME[explanation].words}" if explanation else ""
        coarse = "verdict" in self.rows and self._only_coarse(labs)
        return Group(finding, reason, len(rows), len(labs), who, where, placed, is_placed, coarse)

    def _only_coarse(self, labs: list[str]) -> bool:
        own = self.rows[self.rows["lab"].isin(labs)]
        is_plain = own["because"].isin(["", "standard", "link", "reference"])
        return bool((is_plain & (own["verdict"] == "pass")).all())

    def _counted(self, labs: list[str]) -> str:
        """Count laboratories, or entries if a laboratory has several."""
        has_entries = len(self.labs) > len(self.laboratories)
        return count(len(labs), "entry" if has_entries else "laboratory")


def finding_words(finding: str, explanation: str, where: str = "") -> str:
    """Word a finding for a table, as in `inconclusive at 10 kPa (link too uncertain)`."""
    reason = f" ({BY_NAME[explanation].label})" if explanation else ""
    return FINDING_WORDS[finding] + where + reason
