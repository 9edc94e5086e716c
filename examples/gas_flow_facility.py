"""Simulate the data of data/raw/gas-flow-facility: `python examples/gas_flow_facility.py`.

The chain and the uncertainties of the inputs come from that study's facility.yaml, which follows
the analysis of pigsar (FLOMEKO 2003). The gas, the meters' curves and every reading are invented.
"""

from collections import defaultdict
from itertools import product
from math import hypot, log10, pi, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial
from pygerg import sgerg

from keycomp.facility.config.facility import Facility
from keycomp.reading.settings import load_settings

STUDY = Path(__file__).parents[1] / "data" / "raw" / "gas-flow-facility"
SEED = 1

GAS = {"calorific_value": 41.2, "normal_density": 0.815, "co2": 1.4}  # MJ/m³, kg/m³, %
GAS_UNITS = {"calorific_value": "MJ/m3", "normal_density": "kg/m3", "co2": "%"}
KELVIN = 273.15

# The flows of each stage in m³/h, each set twice, and the most that one reference takes.
G250 = [20, 30, 45, 65, 100, 160, 220, 280, 340, 400]
G1000 = [4 * flow for flow in G250]
FLOWS = {
    "1": G250,
    "2": G250,
    "2a": [20, 40, 80, 160, 250, 400, 650, 1000, 1600],
    "3": G1000,
    "4": G1000,
    "4a": [80, 160, 250, 400, 650, 1000, 1600, 2500, 4000, 6400],
}
CAPACITY = {"1": 400, "2": 400, "2a": 400, "3": 400, "4": 1600, "4a": 1600}
REPEATS = 2

# The true deviations, in %, as polynomials in log10(Re/10⁶).
CURVES = {
    "TS": Polynomial([0.10, -0.12, 0.22, -0.10, -0.06]),
    "N2": Polynomial([0.22, -0.18, 0.15, 0.05, -0.08]),
    "N3": Polynomial([-0.14, -0.05, 0.26, -0.12, -0.10]),
    "N4": Polynomial([0.05, 0.14, -0.12, 0.10, 0.04]),
    "N5": Polynomial([-0.30, 0.08, 0.10, 0.14, -0.05]),
    "TM": Polynomial([0.18, -0.22, 0.08, 0.12, -0.07]),
    "N6": Polynomial([-0.08, 0.20, -0.18, 0.06, 0.03]),
    "N7": Polynomial([0.27, -0.10, -0.06, 0.15, -0.08]),
    "N8": Polynomial([-0.21, -0.14, 0.20, -0.04, -0.02]),
    "N9": Polynomial([0.02, 0.06, 0.12, -0.16, 0.05]),
    "C1": Polynomial([0.15, -0.10, 0.12, 0.06, -0.05]),
    "C2": Polynomial([-0.20, 0.25, -0.15, 0.04, 0.01]),
}

# Repeated tests: the stage, the flow and the true standard deviation in %. Set-up 4 has one
# reference and the others four.
SETUPS = {
    "1": ("4a", 6000, 0.008),
    "2": ("4a", 3000, 0.008),
    "3": ("4a", 1600, 0.008),
    "4": ("4a", 1600, 0.016),
    "5": ("2a", 1600, 0.008),
}
EARLIER_CAMPAIGNS = ["2019", "2022"]
# Harmonisation: the true σ of a facility and of a meter in %, and H over log10(Re/10⁶).
HARMONISATIONS = {"2019": (0.031, 0.025), "2022": (0.046, 0.030), "2025": (0.025, 0.024)}
OTHER_FACILITY = Polynomial([-0.07, 0.04])


def density(pressure: float, kelvin: float) -> float:
    """Return the density in kg/m³, from a pressure in bar and a temperature in K."""

    def molar(pressure: float, celsius: float) -> float:
        relative = GAS["normal_density"] / 1.292923
        return sgerg(GAS["co2"] / 100, GAS["calorific_value"], relative, 0, pressure, celsius)[2]

    return GAS["normal_density"] * molar(pressure, kelvin - KELVIN) / molar(1.01325, 0)


class Simulation:
    """A facility whose truth is known. With `noise` 0, every instrument is perfect."""

    def __init__(self, config: Facility, seed: int = SEED, noise: float = 1.0) -> None:
        self.config = config
        self.random = np.random.default_rng(seed)
        self.noise = noise
        self.volume_errors = {name: self.error(p.u) for name, p in config.primary.items()}
        self.lasting: dict[tuple[str, ...], float] = defaultdict(self.random.standard_normal)

    def error(self, u: float) -> float:
        return self.noise * self.random.normal(0, u)

    def reynolds(self, meter: str, mass_flow: float, pressure: float) -> float:
        diameter, viscosity = self.config.meters[meter].diameter, self.config.viscosity_at(pressure)
        return 4 * mass_flow / 3600 / (pi * diameter * viscosity)

    def point(self, meter: str, flow: float, pressure: float) -> tuple[float, float]:
        """Return the Reynolds number and the true deviation at a nominal point."""
        reynolds = self.reynolds(meter, flow * density(pressure, KELVIN + 20), pressure)
        return reynolds, CURVES[meter](log10(reynolds / 1e6))

    def measure(self, stage: str, quantity: str, true: float, meter: str = "") -> float:
        """Simulate the readings. Each instrument keeps its error throughout a stage."""
        u = getattr(self.config.uncertainty, quantity).u
        return true * (1 + self.noise * self.lasting[stage, quantity, meter] * u / 100)

    def indicate(self, meter: str, mass_flow: float, rho: float, pressure: float) -> float:
        if meter in self.volume_errors:
            deviation = self.volume_errors[meter]
        else:
            deviation = CURVES[meter](log10(self.reynolds(meter, mass_flow, pressure) / 1e6))
        u = hypot(self.config.uncertainty.scatter, self.config.uncertainty.pulses)
        return mass_flow / rho * (1 + deviation / 100) * (1 + self.error(u) / 100)

    def reading(self, name: str, meter: str, pressure: float, flow: float) -> dict[str, object]:
        stage, uniform = self.config.chain[name], self.random.uniform
        p, t = pressure * uniform(0.998, 1.002), KELVIN + uniform(19.5, 20.5)
        rho = density(p, t)
        mass_flow = flow * uniform(0.997, 1.003) * rho
        time = round(np.interp(log10(flow), [log10(20), log10(400)], [480, 120]))
        drift = self.config.line_pack
        stored = (
            uniform(-1, 1) * drift.pressure_drift / p + uniform(-1, 1) * drift.temperature_drift / t
        )
        supplied = mass_flow + self.noise * stored * stage.pipe_volume * rho * 3600 / time
        row = {
            "meter": meter,
            "flow (m3/h)": self.indicate(meter, mass_flow, rho, pressure),
            "pressure (bar)": self.measure(name, "pressure", p),
            "temperature (degC)": self.measure(name, "temperature", t, meter) - KELVIN,
            "time (s)": time,
            **{f"{q} ({GAS_UNITS[q]})": self.measure(name, q, true) for q, true in GAS.items()},
        }
        # All references run as soon as each gets a tenth of its capacity.
        running = stage.references if flow >= 0.4 * CAPACITY[name] else stage.references[:1]
        for reference in running:
            dp = 0.1 * pressure / 50 * (flow / len(running) / CAPACITY[name]) ** 2
            t_k = t + uniform(0.0, 0.3)
            share = supplied / len(running)
            row |= {
                f"{reference} flow (m3/h)": self.indicate(
                    reference, share, density(p + dp, t_k), pressure
                ),
                f"{reference} temperature (degC)": self.measure(name, "temperature", t_k, reference)
                - KELVIN,
                f"{reference} dp (mbar)": 1000 * self.measure(name, "dp", dp, reference),
            }
        return row

    def readings(self, stage: str, repeats: int = REPEATS) -> pd.DataFrame:
        plan = product(self.config.chain[stage].meters, self.config.pressures, FLOWS[stage])
        return pd.DataFrame(self.reading(stage, *point) for point in plan for _ in range(repeats))

    def repeatability(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "setup": setup,
                "meter": "C2",
                "stage": stage,
                "pressure (bar)": pressure,
                "flow (m3/h)": flow,
                "deviation (%)": self.point("C2", flow, pressure)[1] + self.error(s),
            }
            for pressure, (setup, (stage, flow, s)) in product((18, 50), SETUPS.items())
            for _ in range(12)
        )

    def recalibration(self) -> pd.DataFrame:
        """Simulate earlier campaigns, with errors of the prover and of the thermometers above."""
        u = self.config.uncertainty
        thermometer, scatter = u.temperature.u, sqrt(2) * hypot(u.scatter, u.pulses)
        rows = []
        for campaign in EARLIER_CAMPAIGNS:
            common = {
                "2": self.error(self.config.primary["PP"].u) + self.error(sqrt(3) * thermometer)
            }
            common["4"] = common["2"] + self.error(sqrt(2.5) * thermometer)
            for stage, shift in common.items():
                for meter in self.config.chain[stage].meters:
                    bias = shift + self.error(thermometer)
                    for pressure, flow in product(self.config.pressures, FLOWS[stage]):
                        reynolds, true = self.point(meter, flow, pressure)
                        seen = true + bias + self.error(scatter)
                        rows.append((campaign, meter, pressure, round(reynolds), seen))
        columns = ["campaign", "meter", "pressure (bar)", "reynolds", "deviation (%)"]
        return pd.DataFrame(rows, columns=columns)

    def harmonisation(self) -> pd.DataFrame:
        """Simulate two meters like N6 and N7 in series. Each facility adds one error to both."""
        rows = []
        for campaign, (facility, meter) in HARMONISATIONS.items():
            for pressure, flow in product(self.config.pressures, G1000[1:]):
                reynolds = self.point("N6", flow, pressure)[0]
                row = {"campaign": campaign, "stage": "4a", "pressure (bar)": pressure}
                row |= {"flow (m3/h)": flow, "reynolds": round(reynolds)}
                for side, offset in (("own", 0), ("other", OTHER_FACILITY(log10(reynolds / 1e6)))):
                    bias = offset + self.error(facility)
                    for position, like in enumerate(("N6", "N7"), 1):
                        true = self.point(like, flow, pressure)[1]
                        row[f"{side}_{position} (%)"] = true + bias + self.error(meter)
                rows.append(row)
        return pd.DataFrame(rows)


def simulate() -> dict[str, str]:
    """Return the text of each simulated file, by its path in the study."""
    config = load_settings(STUDY / "facility.yaml", Facility)
    simulation = Simulation(config)
    tables = {stage.readings: simulation.readings(name) for name, stage in config.chain.items()}
    tables["evidence/repeatability.csv"] = simulation.repeatability()
    tables["evidence/recalibration.csv"] = simulation.recalibration()
    tables["evidence/harmonisation.csv"] = simulation.harmonisation()
    return {
        name: table.to_csv(index=False, lineterminator="\n", float_format="{:z.4f}".format)
        for name, table in tables.items()
    }


if __name__ == "__main__":
    for name, text in simulate().items():
        (STUDY / name).parent.mkdir(parents=True, exist_ok=True)
        (STUDY / name).write_bytes(text.encode())
