"""The section on the changes since an earlier release."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from keycomp.core.watch import WITHHELD, Watch
from keycomp.report.columns import Column
from keycomp.report.content import ReportSection
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import against, number, value
from keycomp.report.source import ReportSource

MOST_PRINTED = 150
_RESULTS = ("reference", "equivalence")
_SYMBOLS = {name: name for name in ("d", "u", "U", "k", "u_repeat", "U_min", "U_median", "U_max")}
_SYMBOLS |= {"En": "E_n"}
# The finding says these again. The workbook has them.
_IMPLIED = ("verdict", "conclusive")

Row = dict[str, Any]


@dataclass(frozen=True)
class Listed:
    """The changes of one part, such as the inputs. The first `stub` columns say what changed."""

    part: str
    title: str
    rows: list[Row]
    total: int
    columns: list[Column]
    stub: int


class Changes:
    """The view of the changes. It lists only those that are large enough to show in print."""

    def __init__(self, source: ReportSource, watch: Watch) -> None:
        self._source, self._watch = source, watch

    @cached_property
    def _rows(self) -> list[Row]:
        rows = self._source["changes"].to_dict("records")
        return [row for row in rows if not (row["kind"] == "verdict" and row["key"] in _IMPLIED)]

    @property
    def is_empty(self) -> bool:
        return not self._rows

    @property
    def finding(self) -> str:
        """Return what this kind of study calls one of its conclusions."""
        return self._watch.words["titles"]["verdict"].removesuffix("s")

    @cached_property
    def findings(self) -> Listed | None:
        return self._listed("verdict")

    @property
    def came_or_went(self) -> bool:
        return any(r["kind"] == "verdict" and not (r["old"] and r["new"]) for r in self._rows)

    @cached_property
    def others(self) -> list[Listed]:
        parts = (part for part in self._watch.words["titles"] if part != "verdict")
        return [listed for part in parts if (listed := self._listed(part))]

    @property
    def unseen(self) -> int:
        """Return how many numbers moved too little to show."""
        return sum(row["kind"] in _RESULTS and row["old"] == row["new"] for row in self._shown)

    @property
    def after_withdrawal(self) -> bool:
        """Tell whether earlier results are withheld, because a withdrawn one follows from them."""
        return any(r["old"] == WITHHELD and r["kind"] in ("verdict", *_RESULTS) for r in self._rows)

    @cached_property
    def _shown(self) -> list[Row]:
        return [
            row
            | {"point": row.get("point") if isinstance(row.get("point"), str) else row["label"]}
            | {"what": self._what(row), "old": self._text(row, "old")}
            | {"new": self._text(row, "new")}
            for row in self._rows
            # Without the earlier number, the row would only repeat the table of results.
            if not (row["kind"] == "equivalence" and row["old"] == WITHHELD)
        ]

    def _listed(self, part: str) -> Listed | None:
        rows = [row for row in self._shown if row["kind"] == part]
        rows = [row for row in rows if part not in _RESULTS or row["old"] != row["new"]]
        if not rows:
            return None
        printed = rows[:MOST_PRINTED]
        has_points = "points" in self._source
        stub = [Column("point", "Point" if has_points else "Of"), Column("lab", "Laboratory")]
        if part == "setting":
            stub = [Column("what", "Setting"), *stub]
        elif any(row["key"] != "finding" for row in printed):
            stub.append(Column("what", "What"))
        stub = [column for column in stub if any(row[column.name] for row in printed)]
        cells = [Column("old", "Before"), Column("new", "Now"), Column("place", "Where")]
        cells = [column for column in cells if any(row[column.name] for row in printed)]
        title = self._watch.words["titles"][part]
        return Listed(part, title, printed, len(rows), [*stub, *cells], len(stub))

    def _what(self, row: Row) -> str:
        name, comma, rest = (row["what"] or row["key"]).partition(",")
        # The key of another file's cell is its header as typed.
        is_ours = row["kind"] in _RESULTS or (row["kind"] == "input" and row["lab"])
        return (sym(_SYMBOLS[name]) if is_ours and name in _SYMBOLS else name) + comma + rest

    def _text(self, row: Row, side: str) -> str:
        """Write an old or a new value. A result is rounded as usual, and an input is not."""
        text, x = row[side], _number(row[side])
        if row["kind"] == "input":
            return quantity(number(x, 15), row["unit"]) if row["unit"] and x is not None else text
        if row["kind"] not in _RESULTS or x is None:
            return self._watch.worded(row["key"], text)
        if not row["unit"]:
            return against(x, self._source.limits(row["key"]))
        return quantity(value(x, row["U"]), row["unit"])


def section_of_changes(
    source: ReportSource, watch: Watch, part: Literal["body", "appendix"]
) -> ReportSection:
    return ReportSection(
        "changes", "Changes since the earlier release", part, Changes(source, watch)
    )


def _number(text: str) -> float | None:
    try:
        return None if math.isnan(float(text)) else float(text)
    except ValueError:
        return None
