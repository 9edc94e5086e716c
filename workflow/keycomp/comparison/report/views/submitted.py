"""The appendices from which the results can be worked out again."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    MOST_CELLS,
    Amount,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.wording import date, listing

_KEYS = ("artefact", "sensor", "run", "direction", "cycle")
_STATUSES = {"withdrawn": "withdrawn", "superseded": "replaced"}


class SubmittedView(View):
    """The submitted values, and the pilot's values that they are compared with."""

    @property
    def count(self) -> int:
        return len(self.source["measurements"])

    @property
    def in_full(self) -> bool:
        return self.count <= MOST_CELLS

    @cached_property
    def table(self) -> Table:
        """Return the table of all readings or, if those are too many, of the means of the runs."""
        rows, cells = self.source["measurements"], self._cells()
        if not self.in_full:
            rows = self.source["runs"].assign(derived=False)
            cells = [self.level("value", sym("y")), self.amount("u", sym("u"))]
        table = self._by_reading("submitted", rows, cells)
        return replace(table, printed=len(rows) <= MOST_CELLS, sheet="runs", in_full=True)

    @property
    def any_derived(self) -> bool:
        return bool(self.table.rows["derived"].any())

    @property
    def with_means(self) -> list[str]:
        return self.labs_in(self.source["measurements"].query("readings > 1"))

    @cached_property
    def set_aside(self) -> Table | None:
        """Return the withdrawn and the replaced readings, beside those that took their place."""
        aside, keys = self.source["set_aside"], ["lab", "point_no", *_KEYS]
        if aside.empty:
            return None
        now = self.source["measurements"].drop_duplicates(keys, keep=False)[[*keys, "value", "u"]]
        now = now.assign(status="superseded")
        rows = aside.merge(now, "left", [*keys, "status"], suffixes=("", "_now"))
        rows["same"] = (rows["value"] == rows["value_now"]) & (rows["u"] == rows["u_now"])
        rows["status"] = rows["status"].map(_STATUSES)
        stub = [LAB, *titled("status")]
        stub += [self.point] if self.config.axes else []
        rows["point"] = rows["point"].where(rows["point_no"].isin(self._labels), rows["label"])
        stub += titled(*(key for key in _KEYS if aside.groupby("lab")[key].nunique().max() > 1))
        cells = self._cells()
        if rows["value_now"].notna().any():
            revised = Amount("value_now", "Revised " + sym("y"), u="u_now", of="reading")
            cells.append(replace(revised, mark="same", marks={True: "§"}))
            cells.append(Amount("u_now", "Revised " + sym("u"), u="u_now", of="reading"))
        printed = len(rows) <= MOST_CELLS
        return Table("set-aside", rows, stub, cells, None, printed, "set_aside", in_full=True)

    @property
    def how_set_aside(self) -> str:
        statuses = set(self.source["set_aside"]["status"])
        return listing((word for status, word in _STATUSES.items() if status in statuses), "or")

    @property
    def any_replaced(self) -> bool:
        return bool(self.set_aside and self.set_aside.rows["value_now"].notna().any())

    @property
    def any_unchanged(self) -> bool:
        return bool(self.set_aside and self.set_aside.rows["same"].any())

    @cached_property
    def baselines(self) -> Table | None:
        """Return the pilot's value for each run; None if that is the same for all laboratories."""
        rows = self.source["baselines"]
        rows = rows[rows["used"].astype(bool)]
        if not (
            rows.groupby(["point_no", "artefact", "sensor"])["pilot_value"].nunique() > 1
        ).any():
            return None
        cells = [self.level("value", sym("y")), self.level("pilot_value", sym("p"))]
        table = self._by_reading("baselines", rows, cells)
        return replace(table, printed=2 * len(rows) <= MOST_CELLS, sheet="baselines")

    def _cells(self) -> list[Column]:
        value = Amount("value", sym("y"), u="u", mark="derived", marks={True: "*"}, of="reading")
        return [value, Amount("u", sym("u"), u="u", of="reading")]

    def _by_reading(self, key: str, rows: pd.DataFrame, cells: list[Column]) -> Table:
        """Return a table with a row for each laboratory and each kind of reading that it made."""
        # A run goes by its first day, which a drift correction needs; else by its name, if any.
        began = rows.groupby(["lab", "artefact", "run"])["date"].transform("min")
        names = rows["run"].where(rows.groupby("lab")["run"].transform("nunique") > 1, "")
        rows = rows.assign(run=began.map(date).where(began != "", names))
        keys = varying(rows, *_KEYS)
        rows["repeat"] = rows.groupby(["lab", "point_no", *keys]).cumcount() + 1
        stub = [LAB, *titled(*keys, *varying(rows, "repeat"))]
        return Table(key, rows, stub, cells, None if self.one_point else Column("point"))
