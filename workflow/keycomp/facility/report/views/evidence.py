"""Prepares what the report says of the checks of the budget against experience."""

from keycomp.facility.analysis.evidence.summary import Tally
from keycomp.facility.report.source import FacilitySource
from keycomp.report.notation import quantity
from keycomp.report.numbers import against

_NAMES = {
    "repeatability": "the repeated tests",
    "recalibration": "the recalibrations",
    "harmonisation": "the results of the harmonisation",
}


class EvidenceView:
    """The tally of each kind of evidence. It is None for a kind that the study lacks."""

    def __init__(self, source: FacilitySource) -> None:
        tallies = {
            row["kind"]: Tally(*(row[name] for name in Tally._fields))
            for row in source["evidence"].to_dict("records")
        }
        self.repeatability, self.recalibration, self.harmonisation = map(tallies.get, _NAMES)
        self.agreeing = [_NAMES[kind] for kind, t in tallies.items() if t.n and t.agrees]
        self.contrary = [_NAMES[kind] for kind, t in tallies.items() if t.n and not t.agrees]
        self.gross = {_NAMES[kind]: t for kind, t in tallies.items() if t.gross}
        self.beyond_by_chance = not self.gross and any(
            t and t.outside for t in (self.recalibration, self.harmonisation)
        )
        self.recalibrated: list[str] = (
            list(source["recalibration"]["meter"].unique()) if self.recalibration else []
        )
        self.campaigns = source["campaigns"] if self.recalibrated else None

    @staticmethod
    def ratio(to_limit: float) -> str:
        return against(to_limit, [1])


class RepeatabilityView:
    def __init__(self, source: FacilitySource) -> None:
        self.table = table = source["repeatability"]
        self.meters: list[str] = list(table["meter"].unique())
        self.setups = int(table["setup"].nunique())
        self.s_range = float(table["s"].min()), float(table["s"].max())
        self.tested = bool(table["p"].notna().any())
        self.outlying = {
            setup: [row.meter + " at " + quantity(row.pressure, "bar") for row in rows.itertuples()]
            for setup, rows in table.query("outlying").groupby("setup")
        }


class HarmonisationView:
    def __init__(self, source: FacilitySource) -> None:
        results, self.campaigns = source["harmonisation"], source["reproducibility"]
        self.n_campaigns, self.last = len(self.campaigns), str(self.campaigns["campaign"].iloc[-1])
        self.a0, self.a1 = map(float, source["harmonisation_line"][["a0", "a1"]].iloc[0])
        self.largest_mean = float(self.campaigns["mean"].abs().max())
        self.unresolved = bool(self.campaigns[["s_facility", "s_meter"]].isna().any(axis=None))
        self.correction_range, self.U_range = (
            (float(results[name].min()), float(results[name].max()))
            for name in ("correction", "U_harmonised")
        )
        last = results[results["campaign"] == self.last]
        second = last.query("position == 2")["harmonised"].to_numpy()
        self.harmonised = last.query("position == 1").assign(second=second)
