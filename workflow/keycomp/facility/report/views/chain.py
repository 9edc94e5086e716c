"""Prepares what the report says of the chain, its inputs and its curves."""

from functools import partial
from math import nextafter
from typing import Any

from keycomp.facility.report.source import FacilitySource
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import against, number

Row = dict[str, Any]

_SPANS = {"reading": "one reading", "stage": "one stage", "chain": "the whole chain"}


class ChainView:
    def __init__(self, source: FacilitySource) -> None:
        config = source.config
        self.readings = len(source["deviations"])
        self.stages: list[Row] = source["stages"].to_dict("records")
        for row in self.stages:
            stage = config.chain[row["stage"]]
            row["references"], row["meters"] = ", ".join(stage.references), ", ".join(stage.meters)
            row["volume"] = stage.pipe_volume
        self.claims = [row for row in self.stages if row["claimed"]]
        meters = [
            *((n, p.description or "primary standard", None) for n, p in config.primary.items()),
            *((n, meter.description, meter.diameter) for n, meter in config.meters.items()),
        ]
        self.meters = [{"name": n, "description": text, "diameter": d} for n, text, d in meters]
        self.viscosities = [
            quantity(number(config.viscosity_at(p) * 1e6, 6), "µPa s") + " at " + quantity(p, "bar")
            for p in sorted(config.pressures)
        ]
        u = config.uncertainty
        instruments = {
            "Temperature at each meter and standard": u.temperature,
            "Line pressure": u.pressure,
            "Differential pressure at each reference": u.dp,
            "Calorific value": u.calorific_value,
            "Normal density": u.normal_density,
            "Content of carbon dioxide": u.co2,
        }
        inputs = [
            *((f"Volume of {name}", each.u, "chain") for name, each in config.primary.items()),
            ("Scatter of each meter and standard", u.scatter, "reading"),
            ("Pulse count of each meter and standard", u.pulses, "reading"),
            *((name, each.u, each.span) for name, each in instruments.items()),
        ]
        self.inputs = [{"input": name, "u": u, "span": _SPANS[span]} for name, u, span in inputs]


class CurvesView:
    def __init__(self, source: FacilitySource) -> None:
        self.table = curves = source["curves"]
        self.n = len(curves)
        self.degrees: list[int] = sorted(set(curves["degree"]))
        self.across_pressures = bool(curves["pressure"].isna().any())
        self.largest_chi2 = float(curves["chi2_per_dof"].max())
        # A curve is consistent below the limit, not at it.
        self.chi2 = partial(against, limits=[nextafter(source.config.limits.consistency, 0)])
        self.inconsistent = [
            c.meter
            + (" at " + quantity(c.pressure, "bar") if c.pressure > 0 else f" in stage {c.stage}")
            for c in curves[~curves["consistent"]].itertuples()
        ]
        self.extrapolated: list[Row] = source["deviations"].query("extrapolated").to_dict("records")
        parameters, keys = source["parameters"], ["stage", "meter", "pressure"]
        self.powers = [
            Column(f"a{n}", sym(f"a_{n}"), "%", places=4) for n in parameters["power"].unique()
        ]
        self.parameters = [
            dict(zip(keys, key, strict=True)) | {f"a{n}": a for n, a in enumerate(curve["value"])}
            for key, curve in parameters.groupby(keys, sort=False, dropna=False)
        ]
