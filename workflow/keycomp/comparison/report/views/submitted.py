"""The appendices from which the results can be worked out again."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import LAB, MOST_CELLS, Table, View, titled, varying
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.wording import date

_KEYS = ("artefact", "sensor", "run", "direction", "cycle")


class Submitted(View):
    @property
    def count(self) -> int:
        return len(self.source["measurements"])

    @property
    def in_full(self) -> bool:
        return self.count <= MOST_CELLS

    @cached_property
    def table(self) -> Table:
        """Every reading or, if those are too many, every run."""
        rows = self.source["measurements"]
        rows = rows if self.in_full else self.source["runs"].assign(derived=False)
        table = self._by_reading("submitted", rows, self._cells())
        return replace(table, printed=len(rows) <= MOST_CELLS, sheet="runs")

    @property
    def any_derived(self) -> bool:
        return bool(self.table.rows["derived"].any())

    @property
    def with_means(self) -> list[str]:
        return self.labs_in(self.source["measurements"].query("readings > 1"))

    @cached_property
    def set_aside(self) -> Table | None:
        """Withdrawn and replaced rows, the latter beside the reading that took their place."""
        aside, keys = self.source["set_aside"], ["lab", "point_no", *_KEYS]
        if aside.empty:
            return None
        now = self.source["measurements"].drop_duplicates(keys, keep=False)[[*keys, "value", "u"]]
        now = now.assign(status="superseded")
        rows = aside.merge(now, "left", [*keys, "status"], suffixes=("", "_now"))
        rows["same"] = (rows["value"] == rows["value_now"]) & (rows["u"] == rows["u_now"])
        stub = [LAB, *titled("status")]
        stub += [Column("label", self.point.header)] if self.config.axes else []
        stub += titled(*(key for key in _KEYS if aside.groupby("lab")[key].nunique().max() > 1))
        cells = self._cells()
        if rows["value_now"].notna().any():
            revised = self.amount("value_now", "Revised " + sym("y"), "u_now")
            cells.append(replace(revised, mark="same", marks={True: "°"}))
            cells.append(self.amount("u_now", "Revised " + sym("u")))
        return Table("set-aside", rows, stub, cells, printed=len(rows) <= MOST_CELLS)

    @property
    def any_replaced(self) -> bool:
        return bool(self.set_aside and self.set_aside.rows["value_now"].notna().any())

    @property
    def any_unchanged(self) -> bool:
        return bool(self.set_aside and self.set_aside.rows["same"].any())

    @cached_property
    def baselines(self) -> Table | None:
        """None where all laboratories are compared with the same value of the pilot."""
        rows = self.source["baselines"]
        rows = rows[rows["used"].astype(bool)]
        if not (
            rows.groupby(["point_no", "artefact", "sensor"])["pilot_value"].nunique() > 1
        ).any():
            return None
        cells = [self.amount("value", sym("y"), "u"), self.amount("pilot_value", sym("p"), "u")]
        table = self._by_reading("baselines", rows, cells)
        return replace(table, printed=2 * len(rows) <= MOST_CELLS, sheet="baselines")

    def _cells(self) -> list[Column]:
        value = replace(self.amount("value", sym("y"), "u"), mark="derived", marks={True: "*"})
        return [value, self.amount("u", sym("u"))]

    def _by_reading(self, key: str, rows: pd.DataFrame, cells: list[Column]) -> Table:
        """A row for each laboratory and whatever else tells its readings at a point apart."""
        # A run goes by its first day, which a drift correction needs; else by its name, if any.
        began = rows.groupby(["lab", "artefact", "run"])["date"].transform("min")
        names = rows["run"].where(rows.groupby("lab")["run"].transform("nunique") > 1, "")
        rows = rows.assign(run=began.map(date).where(began != "", names))
        keys = varying(rows, *_KEYS)
        rows["repeat"] = rows.groupby(["lab", "point_no", *keys]).cumcount() + 1
        stub = [LAB, *titled(*keys, *varying(rows, "repeat"))]
        return Table(key, rows, stub, cells, None if self.one_point else Column("point"))
