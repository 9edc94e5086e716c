"""What the tables say, in the pieces from which the templates make sentences."""

from collections.abc import Iterable
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.notation import quantity
from keycomp.report.wording import capfirst, count, date_span, listing, span

_MOST_LISTED = 4


class Findings:
    """Counts, names and ranges. Nothing here is a statistic."""

    def __init__(self, source: ComparisonSource) -> None:
        self._source = source
        self._labels = dict(zip(source.points["point_no"], source.points["point"], strict=True))

    @cached_property
    def labs(self) -> list[str]:
        """The laboratories whose results are evaluated."""
        return self._source["labs"].query("evaluated")["lab"].tolist()

    @cached_property
    def link_labs(self) -> list[str]:
        return self.labs_in(self._source["link_labs"]) if self._source.config.link else []

    @property
    def period(self) -> str:
        """From the first dated measurement or stay to the last; "" if there is none."""
        dates = set(self._source["measurements"]["date"])
        if "schedule" in self._source:
            dates |= {*self._source["schedule"]["start"], *self._source["schedule"]["end"]}
        dates.discard("")
        return date_span(min(dates), max(dates)) if dates else ""

    @property
    def extent(self) -> str:
        """Such as `pressure 10 kPa to 110 kPa`; "" with no axis."""
        parts = []
        for axis, unit in self._source.config.points.items():
            values = self._source.points[axis].drop_duplicates()
            if unit and len(values) > 2:
                parts.append(
                    f"{axis} {span(quantity(values.min(), unit), quantity(values.max(), unit))}"
                )
            elif len(values) <= 2 * _MOST_LISTED:
                parts.append(f"{axis} {listing(quantity(value, unit) for value in values)}")
            else:
                parts.append(f"{count(len(values), 'value')} of {axis}")
        return "; ".join(parts)

    def labs_in(self, table: pd.DataFrame) -> list[str]:
        present = set(table["lab"])
        return [lab for lab in self._source.labs if lab in present]

    def where(self, point_numbers: Iterable[int]) -> str:
        """` at 10 kPa and 30 kPa`, with its leading space; "" in a study of one point."""
        numbers = sorted(set(point_numbers))
        if len(self._labels) == 1:
            return ""
        if len(numbers) == len(self._labels):
            return " at every point"
        labels = [self._labels[number] for number in numbers]
        several_axes = len(self._source.config.axes) > 1
        if len(labels) > (2 if several_axes else _MOST_LISTED):
            return f" at {len(labels)} of the {len(self._labels)} points"
        return " at " + (" and at ".join(labels) if several_axes else listing(labels))

    def who_and_where(self, table: pd.DataFrame) -> list[str]:
        """Such as `A and B at 10 kPa`: laboratories with the same points go together."""
        places: dict[str, list[str]] = {}
        for lab in self.labs_in(table):
            places.setdefault(self.where(table.loc[table["lab"] == lab, "point_no"]), []).append(
                lab
            )
        return [listing(labs) + where for where, labs in places.items()]

    def pairs_apart(self) -> list[str]:
        """Each pair of laboratories that disagrees, once, and where."""
        pairs = self._source["pairwise"]
        pairs = pairs[pairs["En"].abs() > self._source.config.verdicts.pass_limit]
        order = self._source.labs.index
        return [
            f"{lab} and {other}{self.where(rows['point_no'])}"
            for (lab, other), rows in pairs.groupby(["lab", "other"], sort=False)
            if order(lab) < order(other)
        ]

    def notes(self, name: str) -> list[str]:
        """Each note of a table once, led by whom and what it concerns."""
        sentences = []
        for (note, artefact), rows in self._source[name].groupby(["note", "artefact"], sort=False):
            about = "; ".join(self.who_and_where(rows)) or capfirst(
                self.where(rows["point_no"]).strip()
            )
            about = ", ".join(filter(None, [about, artefact]))
            sentences.append(f"{about}: {note[0].lower()}{note[1:]}" if about else note)
        return sentences

    def claims(self) -> list[dict[str, str]]:
        """For each laboratory, what the comparison says of its stated uncertainty."""
        table = self._source["equivalence"]
        outcome = (
            table["verdict"]
            .where(table["conclusive"], "inconclusive")
            .where(table["tested"], "untested")
        )
        statements = []
        for lab in self.labs_in(table):
            own = table["lab"] == lab
            parts = [
                text + self.where(table.loc[own & (outcome == key), "point_no"])
                for key, text in _CLAIMS.items()
                if (own & (outcome == key)).any()
            ]
            statements.append(
                {
                    "lab": lab,
                    "statement": capfirst("; ".join(parts)) + ".",
                }
            )
        return statements


_CLAIMS = {
    "pass": "supported",
    "inconclusive": "neither confirmed nor contradicted",
    "untested": "untested",
    "warning": "in doubt",
    "fail": "contradicted",
}
