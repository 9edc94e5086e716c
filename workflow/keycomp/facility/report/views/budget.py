"""Prepares the budgets over the range of each stage, and through the chain at one point."""

from typing import NamedTuple

import pandas as pd

from keycomp.facility.report.names import SOURCE_NAMES
from keycomp.facility.report.source import FacilitySource
from keycomp.report.columns import Column
from keycomp.report.notation import sym

_HEADS = {
    "primary": "Primary",
    "scatter": "Scatter",
    "pulses": "Pulses",
    "temperature": sym("T"),
    "pressure": sym("p"),
    "dp": sym("Δp"),
    "gas": "Gas",
    "line pack": sym("L"),
    "total": "Total",
}


class StageBudget(NamedTuple):
    """The budget of one meter, with a row for each point and a column for each source."""

    stage: str
    meter: str
    table: pd.DataFrame
    extrapolated: bool


class BudgetView:
    def __init__(self, source: FacilitySource) -> None:
        stages = source["stages"]
        budget = source["budget"].assign(source=source["budget"]["source"].map(SOURCE_NAMES))
        self.ranges = stages.assign(source=stages["source"].map(SOURCE_NAMES))
        self.extrapolated = bool(stages["extrapolated"].any())
        self.growth = growth = budget.query("showcase")
        self.flow, self.pressure = map(float, growth[["flow", "pressure"]].iloc[0])
        self.missing: list[str] = [s for s in stages["stage"] if s not in set(growth["stage"])]
        self.parallel = source["parallel"].to_dict("records")
        self.sources = [Column(SOURCE_NAMES[name], head, places=4) for name, head in _HEADS.items()]
        self.claimed = [
            _stage_budget(budget, stage, source.config.chain[stage].meters[0])
            for stage in stages.query("claimed")["stage"]
        ]


def _stage_budget(budget: pd.DataFrame, stage: str, meter: str) -> StageBudget:
    own = budget[(budget["stage"] == stage) & (budget["meter"] == meter)]
    wide = own.pivot(index=["pressure", "flow", "extrapolated"], columns="source", values="u")
    return StageBudget(stage, meter, wide.reset_index(), bool(own["extrapolated"].any()))
