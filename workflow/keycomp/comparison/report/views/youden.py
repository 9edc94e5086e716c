"""The two Youden analyses, and the conventions of a flow comparison."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import significant
from keycomp.report.wording import capfirst, span

_MOST_PLOTS = 24


@dataclass(frozen=True)
class ComponentView:
    """The facility or a meter, with its reproducibility or else the upper limit of that."""

    name: str
    size: str


class Meters(View):
    """The analysis of two meters in series."""

    @cached_property
    def extent(self) -> dict[str, Any]:
        """Return what the analysis rests on: `n`, `n_runs`, `unpaired` and `dof`."""
        return self.source["youden"].iloc[0].to_dict()

    @property
    def fitted_apart(self) -> list[str]:
        fits = self.source["youden_fits"]
        return [axis for axis in self.config.axes if axis in fits] + varying(fits, "artefact")

    @property
    def moves(self) -> tuple[int, str]:
        """Return how many readings were moved to their nominal point, and the largest move."""
        shifts = self.source["shifts"]["shift"]
        return len(shifts), self.size(shifts.abs().max())

    @property
    def resolved(self) -> list[ComponentView]:
        rows = self.source["youden"].query("resolved").itertuples()
        return [ComponentView(row.component, self.size(row.U)) for row in rows]

    @property
    def unresolved(self) -> list[ComponentView]:
        rows = self.source["youden"].query("not resolved").itertuples()
        return [ComponentView(row.component, self.size(row.high)) for row in rows]

    @property
    def no_scatter(self) -> bool:
        return not self.source["youden"]["high"].any()

    @property
    def worse_meter(self) -> str:
        return self.size(self.source["youden"]["U"].iloc[1:].max())

    @property
    def table(self) -> Table:
        return Table("youden", self.source["youden"], titled("component"), self._estimates())

    @property
    def groups(self) -> Table | None:
        rows = self.source["youden_groups"]
        axes = self.config.points.items()
        stub = titled(*varying(rows, "artefact"))
        stub += [Column(axis, capfirst(axis), unit or "") for axis, unit in axes if axis in rows]
        cells = [Column("n", "Pairs"), *self._estimates()]
        return (
            Table("youden-groups", rows, stub + titled("component"), cells) if len(rows) else None
        )

    @property
    def groups_resolved(self) -> bool:
        return bool(self.source["youden_groups"]["resolved"].all())

    def _estimates(self) -> list[Column]:
        return [
            replace(self.amount("U", sym("U")), mark="resolved", marks={False: "*"}),
            self.amount("low", "Lower limit", "U"),
            self.amount("high", "Upper limit"),
        ]


class BetweenLabs(View):
    """The Youden plot of each laboratory's result with one sensor or artefact against another."""

    @cached_property
    def plots(self) -> list[dict[str, Any]]:
        if "between_labs" not in self.source:
            return []
        return self.source["between_labs_spread"].to_dict("records")

    @property
    def printed(self) -> bool:
        """Tell whether the plot has three laboratories or more. Else its markers are points."""
        return bool(self.plots) and self.plots[0]["over"] == "labs"

    @property
    def shown(self) -> list[str]:
        return self.labs_in(self.source["between_labs"])

    @property
    def absent(self) -> list[str]:
        shown = self.shown
        return [lab for lab in self.labs if lab not in shown]

    @property
    def artefacts(self) -> list[str]:
        return [name for name in self.source["between_labs"]["artefact"].unique() if name]

    @property
    def wider(self) -> int:
        """Return the number of plots in which the spread between laboratories exceeds
        that within.
        """
        return sum(plot["s_between"] > plot["s_within"] for plot in self.plots)

    @property
    def all_resolved(self) -> bool:
        return all(plot["s_between"] for plot in self.plots)

    @property
    def table(self) -> Table:
        cells = [
            Column("n", "Markers"),
            self.amount("s_between", sym("s_between"), "s_within"),
            self.amount("s_within", sym("s_within")),
            self.amount("radius", "Radius", "s_within"),
            Column("outside", "Outside the circle"),
        ]
        rows, printed = self.source["between_labs_spread"], 1 < len(self.plots) <= _MOST_PLOTS
        sheet = "between_labs_spread"
        return Table("between-labs", rows, [self.point], cells, printed=printed, sheet=sheet)


class FlowView(View):
    """The conventions of a comparison of gas flow."""

    @property
    def densities(self) -> list[str]:
        assert self.config.flow
        density, pressure = self.config.flow.density, self.config.flow.pressure
        if not isinstance(density, dict):
            return [quantity(density, "kg/m3")] if density else []
        unit = self.config.points[str(pressure)]
        return [f"{quantity(rho, 'kg/m3')} at {quantity(p, unit)}" for p, rho in density.items()]

    @property
    def reynolds(self) -> str:
        return span(*map(significant, self.source.points["reynolds"].agg(["min", "max"])))
