"""The transfer standard: its artefacts, the effects on it, its history and its budget."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.config.standard import Effect
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    MOST_ROWS,
    P,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import significant
from keycomp.report.wording import in_words, span

_SAID = ["origin", "reason", "negligible"]
_MOST_BUDGET_ROWS = 16


@dataclass(frozen=True)
class Scaling:
    """How an effect is scaled from the temperature step of a series to the range of the rooms."""

    step: str
    step_assumed: bool
    half_range: str
    half_range_assumed: bool


@dataclass(frozen=True)
class EffectFound:
    """One effect over all points. `difference` and `u` are ranges in words, or "".

    `differences` says in words how many differences there were, where that is known.
    """

    name: str
    origin: str
    difference: str
    u: str
    reason: str
    differences: str
    negligible: bool
    scaling: Scaling | None


class StandardView(View):
    """The section on the transfer standard."""

    @property
    def artefacts(self) -> Table | None:
        standard = self.config.standard
        rows = [
            (name, artefact.loop, artefact.sensor or standard.sensor or "all", artefact.note)
            for name, artefact in standard.artefacts.items()
            if artefact.sensor or artefact.note
        ]
        frame = pd.DataFrame(rows, columns=["artefact", "loop", "sensor", "note"])
        cells = [*titled("loop"), Column("sensor", "Sensor used"), Column("note", "Remark")]
        return Table("artefacts", frame, titled("artefact"), cells) if rows else None

    @cached_property
    def effects(self) -> list[EffectFound]:
        budget = self.source["stability"].query("effect != 'total'")
        return [self._effect(name, rows) for name, rows in budget.groupby("effect", sort=False)]

    @property
    def from_differences(self) -> bool:
        return any(effect.difference for effect in self.effects)

    @property
    def rectangular(self) -> bool:
        """Tell whether a difference is taken as the full width of a distribution."""
        own_rule = {"temperature", "leak", *(["travel"] if self.full_range else [])}
        return any(e.difference and e.name not in own_rule for e in self.effects)

    @property
    def full_range(self) -> bool:
        return self.config.standard.travel_rule != "half-range"

    @property
    def by_artefact(self) -> bool:
        return bool(varying(self.source["stability"], "artefact"))

    @property
    def has_sensors(self) -> bool:
        return bool(self.source["runs"]["sensor"].any())

    @property
    def several_sensors(self) -> bool:
        return bool(varying(self.source["runs"], "sensor"))

    @property
    def watched(self) -> bool:
        """Tell whether there are runs that could show a drift or a step."""
        return len(self.source["history"]) > 0

    @property
    def any_uncompared(self) -> bool:
        """Tell whether some artefact has the evaluated results of one laboratory only."""
        return bool((self.source["artefacts"]["labs"] == 1).any())

    @cached_property
    def drift(self) -> Table | None:
        if "drift" not in self.source:
            return None
        rows = self.source["drift"]
        rows = rows.assign(u=rows["u"].where(rows["u"] > 0))
        rows["guide"] = rows["u"].fillna(rows["slope"].abs() / 10)
        cells = [
            Column("n", "Runs"),
            self.amount("slope", sym("b") + " per day", "guide"),
            self.amount("u", sym("u(b)") + " per day"),
            P,
            self.amount("scatter", "Scatter"),
        ]
        stub = self.points + titled(*varying(rows, "artefact", "sensor"))
        return Table("drift", rows, stub, cells, printed=len(rows) <= MOST_ROWS, sheet="drift")

    @property
    def slopes(self) -> tuple[int, int]:
        """Return how many slopes are significant, and how many could be tested."""
        tested = self.source["drift"].query("p.notna()")
        return int(tested["significant"].sum()), len(tested)

    @property
    def counted(self) -> int:
        return sum(not effect.negligible for effect in self.effects)

    @property
    def total(self) -> str:
        return self.range_of(self.source["stability"].query("effect == 'total'"))

    @cached_property
    def budget(self) -> Table | None:
        """Return the uncertainty of the standard; None where one number would fill the table.

        It is printed if it shows briefly how the effects add up. Few read u_TS cell by cell.
        """
        if not (table := self._budget()):
            return None
        is_brief = len(table.rows.drop_duplicates(["point_no", "artefact"])) <= _MOST_BUDGET_ROWS
        is_brief |= len(table.with_alike_points_merged(len(self._labels)).rows) < len(table.rows)
        printed = self.counted > 1 and is_brief and (self.one_point or not self.by_artefact)
        return replace(table, printed=printed, sheet="stability")

    def _budget(self) -> Table | None:
        rows = self.source["stability"].query("not negligible")
        if self.counted == 1 and rows.query("effect == 'total'")["u"].nunique() == 1:
            return None
        u = [self.amount("u", sym("u"))]
        if self.counted == 1:
            rows, u = rows.query("effect == 'total'"), [self.amount("u", sym("u_TS"))]
        if not self.by_artefact:
            if self.counted == 1:
                return Table("stability", rows, self.points, u)
            return self.by_point("stability", rows, Column("effect", "Effect"), u)
        across = Column("effect") if self.counted > 1 else None
        table = Table("stability", rows, [*self.points, *titled("artefact")], u, across)
        if self.counted == 1 and not self.one_point:
            table = replace(table, stub=titled("artefact"), across=Column("point"))
        return table

    def _effect(self, name: str, rows: pd.DataFrame) -> EffectFound:
        first, difference, scaling = rows.iloc[0], self.range_of(rows, "difference"), None
        if name == "temperature" and difference:
            stated = self.config.standard.effects.get(name, Effect())
            steps = (quantity(significant(step), "K") for step in rows["step"].agg(["min", "max"]))
            assumed = first["origin"] == "stated" and not stated.step
            half_range = quantity(first["half_range"], "K")
            scaling = Scaling(span(*steps), assumed, half_range, not stated.half_range)
        own = rows[rows["origin"] != "other artefacts"]
        origin, reason, negligible = (own if len(own) else rows).iloc[0][_SAID]
        counts = rows.loc[rows["n"] > 0, "n"]
        counted = span(*map(in_words, counts.agg(["min", "max"]))) if len(counts) else ""
        return EffectFound(
            name, origin, difference, self.range_of(rows), reason, counted, negligible, scaling
        )
