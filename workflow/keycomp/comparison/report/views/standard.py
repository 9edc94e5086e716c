"""The transfer standard: its artefacts, the effects on it, its history and its budget."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from keycomp.comparison.config.standard import Effect
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    P,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import significant
from keycomp.report.wording import span


@dataclass(frozen=True)
class Scaling:
    """From the temperature step of a series to the half-range of the rooms."""

    step: str
    step_assumed: bool
    half_range: str
    half_range_assumed: bool


@dataclass(frozen=True)
class EffectFound:
    """One effect over all points. `difference` and `u` are ranges in words, or ""."""

    name: str
    origin: str
    difference: str
    u: str
    reason: str
    negligible: bool
    scaling: Scaling | None


class Standard(View):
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
        return any(e.difference and e.name not in {"temperature", "leak"} for e in self.effects)

    @property
    def has_sensors(self) -> bool:
        return bool(self.source["runs"]["sensor"].any())

    @property
    def several_sensors(self) -> bool:
        return bool(varying(self.source["runs"], "sensor"))

    @property
    def stepped(self) -> bool:
        return len(self.source["steps"]) > 0

    @cached_property
    def drift(self) -> Table | None:
        if "drift" not in self.source:
            return None
        rows, per_day = self.source["drift"], self.source.unit("drift", "slope")
        cells = [
            Column("n", "Runs"),
            Column("slope", sym("b"), per_day, "u"),
            Column("u", sym("u(b)"), per_day, "u"),
            P,
            self.amount("scatter", "Scatter"),
        ]
        return Table(
            "drift", rows, self.points + titled(*varying(rows, "artefact", "sensor")), cells
        )

    @property
    def slopes(self) -> tuple[int, int]:
        """How many are significant, and how many there are."""
        return int(self.source["drift"]["significant"].sum()), len(self.source["drift"])

    @property
    def counted(self) -> int:
        return sum(not effect.negligible for effect in self.effects)

    @property
    def total(self) -> str:
        return self.range_of(self.source["stability"].query("effect == 'total'"))

    @property
    def budget(self) -> Table | None:
        """None where one number would fill it."""
        rows = self.source["stability"].query("not negligible")
        if self.counted == 1 and rows.query("effect == 'total'")["u"].nunique() == 1:
            return None
        return self.by_point(
            "stability", rows, Column("effect", "Effect"), [self.amount("u", sym("u"))]
        )

    def _effect(self, name: str, rows: pd.DataFrame) -> EffectFound:
        first, difference, scaling = rows.iloc[0], self.range_of(rows, "difference"), None
        if name == "temperature" and difference:
            stated = self.config.standard.effects.get(name, Effect())
            steps = (quantity(significant(step), "K") for step in rows["step"].agg(["min", "max"]))
            assumed = first["origin"] == "stated" and not stated.step
            half_range = quantity(first["half_range"], "K")
            scaling = Scaling(span(*steps), assumed, half_range, not stated.half_range)
        origin, reason, negligible = first[["origin", "reason", "negligible"]]
        return EffectFound(
            name, origin, difference, self.range_of(rows), reason, negligible, scaling
        )
