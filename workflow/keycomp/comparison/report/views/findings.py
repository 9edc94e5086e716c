"""Results counted and grouped by their finding, and by the reason for it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.vocabulary import FINDING_WORDS, named, negated
from keycomp.report.wording import count

_REASONS = {
    "below-submitted": "below the submitted uncertainty",
    "own-weight": "own weight",
    "link-disagrees": "link laboratories disagree",
    "standard": "transfer standard",
    "link": "link",
    "reference": "reference value",
}
# Beyond these, a sentence gives the laboratories without their points, and then only their number.
_MOST_PLACED, _MOST_NAMED = 6, 12


@dataclass(frozen=True)
class Group:
    """The results with one finding for one reason. `placed` says that `who` gives their points."""

    finding: str
    because: str
    n: int
    who: str
    placed: bool


class Findings(View):
    """Of the table `name`."""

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
        """All that are not supported, the gravest first."""
        order = [("not-supported", ""), ("doubtful", "")]
        order += [*(("inconclusive", because) for because in _REASONS), ("untested", "")]
        found = dict(list(self.rows.groupby(["finding", "because"])))
        return [self._group(*key, found[key]) for key in order if key in found]

    def _group(self, finding: str, because: str, rows: pd.DataFrame) -> Group:
        labs = self.labs_in(rows)
        if len(labs) <= _MOST_PLACED:
            return Group(finding, because, len(rows), self.who_and_where(rows), True)
        who = named(labs) if len(labs) <= _MOST_NAMED else count(len(labs), "laboratory")
        return Group(finding, because, len(rows), who, False)


def finding_words(finding: str, because: str, where: str = "") -> str:
    """Such as `inconclusive at 10 kPa (transfer standard)`."""
    where = negated(where) if finding == "not-supported" else where
    return FINDING_WORDS[finding] + where + (f" ({_REASONS[because]})" if because else "")
