"""Monte Carlo run of a facility's whole chain: `python -m validation.facility_monte_carlo`.

Each trial draws every error of every instrument, evaluates the readings, fits the curves and
corrects the next stage with them. It shares only the inputs with the propagation: no GTC, no
linearisation, and weights taken from the trials' own scatter. It also lets the Reynolds numbers
vary, which the propagation holds exact.
"""

import argparse
import sys
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd
from pygerg import sgerg

from keycomp.core.layout import find_study
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.facility.analysis.calibration import calibration_tables
from keycomp.facility.analysis.chain import Chain
from keycomp.facility.analysis.readings import from_tables
from keycomp.facility.analysis.structure import stage_order
from keycomp.facility.check import read_facility
from keycomp.facility.config.facility import Facility
from keycomp.stats.covariance import Array

TOLERANCE = 5.0  # %
KELVIN = 273.15


class Density:
    """SGERG-88 near one state, as a quadratic in p, T and gas quality. pygerg takes no arrays."""

    def __init__(self, centre: Array, spread: Array, h2: float) -> None:
        self.centre, self.spread = centre, spread
        states = centre + spread * np.random.default_rng(0).uniform(-1, 1, (100, len(centre)))
        ratios = []
        for p, t, calorific_value, normal_density, co2 in states:
            quality = (co2 / 100, calorific_value, normal_density / 1.292923, h2 / 100)
            ratios.append(sgerg(*quality, 1.01325, 0)[1] / sgerg(*quality, p, t - KELVIN)[1])
        self.coefficients = np.linalg.lstsq(np.transpose(self._terms(*states.T)), ratios)[0]

    def __call__(self, p: Array, t: Array, hs: Array, normal_density: Array, co2: Array) -> Array:
        terms = self._terms(p, t, hs, normal_density, co2)
        ratio = sum(c * term for c, term in zip(self.coefficients, terms, strict=True))
        return normal_density * (p / 1.01325) * (KELVIN / t) * ratio

    def _terms(self, *state: Array) -> list[Array]:
        scaled = [(x - c) / s for x, c, s in zip(state, self.centre, self.spread, strict=True)]
        factors = [np.ones_like(state[0]), *scaled]
        return [a * b for a, b in combinations_with_replacement(factors, 2)]


class Trials:
    """All trials at once: each array holds one value for each."""

    def __init__(self, config: Facility, tables: Tables, trials: int, seed: int = 1) -> None:
        self.config, self.trials = config, trials
        self.random = np.random.default_rng(seed)
        self.branches = dict(list(tables["branches"].groupby("reading_no")))
        self.errors: dict[tuple, Array] = {}
        self.curves: dict[tuple[str, str, float | None], Array] = {}
        self.standards: dict[tuple[str, float], Array] = {}
        self.u_readings: dict[int, float] = {}
        for name in stage_order(config):
            stage, readings = config.chain[name], tables["readings"].query("stage == @name")
            self.densities = {p: self._density(rows) for p, rows in readings.groupby("pressure")}
            for key, rows in readings.groupby(
                ["meter"] if stage.customer else ["meter", "pressure"]
            ):
                parameters = self._calibrate(rows, stage.degree)
                self.curves[name, key[0], None if stage.customer else key[1]] = parameters
                self.standards[key] = parameters

    def u_curve(self, stage: str, meter: str, pressure: float, reynolds: float) -> float:
        parameters = self.curves[stage, meter, None if np.isnan(pressure) else pressure]
        return np.polyval(parameters, np.log10(reynolds / 1e6)).std(ddof=1)

    def _density(self, readings: pd.DataFrame) -> Density:
        names = ["actual_pressure", "temperature", "calorific_value", "normal_density", "co2"]
        states = readings[names].to_numpy() + np.array([0, KELVIN, 0, 0, 0])
        centre = states.mean(axis=0)
        spread = np.ptp(states, axis=0) / 2 + centre * [0.01, 0.003, 0.003, 0.003, 0.1] + 1e-9
        return Density(centre, spread, readings["h2"].mean())

    def _calibrate(self, readings: pd.DataFrame, degree: int) -> Array:
        """The parameters of each trial's curve, highest power first."""
        reynolds, deviations = np.stack([self._reading(row) for row in readings.itertuples()], 2)
        self.u_readings |= zip(readings["reading_no"], deviations.std(axis=0, ddof=1), strict=True)
        powers = np.log10(reynolds / 1e6)[..., None] ** np.arange(degree, -1, -1)
        weighted = powers.mT / deviations.var(axis=0)
        return np.linalg.solve(weighted @ powers, weighted @ deviations[..., None])[..., 0].T

    def _reading(self, row: tuple) -> tuple[Array, Array]:
        """A balance of mass: what the references let through, the meter or the pipe takes."""
        quality = [self._seen(row, name) for name in ("calorific_value", "normal_density", "co2")]
        p = self._seen(row, "pressure", row.actual_pressure)
        t = self._seen(row, "temperature", row.temperature + KELVIN, row.meter)
        density = self.densities[row.pressure]
        mass_flow = np.zeros(self.trials)
        for branch in self.branches[row.reading_no].itertuples():
            name = branch.reference
            p_k = p + self._seen(row, "dp", branch.dp, name)
            t_k = self._seen(row, "temperature", branch.temperature + KELVIN, name)
            indicated = self._indicated(branch.flow) * density(p_k, t_k, *quality)
            mass_flow += self._corrected(name, indicated, row.pressure)
        drift, rho = self.config.line_pack, density(p, t, *quality)
        drift_p, drift_t = self.random.uniform(-1, 1, (2, self.trials))
        stored = drift_p * drift.pressure_drift / p - drift_t * drift.temperature_drift / t
        mass_flow -= stored * self.config.chain[row.stage].pipe_volume * rho * 3600 / row.time
        deviation = 100 * (self._indicated(row.flow) * rho / mass_flow - 1)
        return self._reynolds(row.meter, mass_flow, row.pressure), deviation

    def _corrected(self, meter: str, indicated: Array, pressure: float) -> Array:
        if meter in self.config.primary:
            return indicated / (1 + self.config.primary[meter].u / 100 * self._lasting(meter))
        corrected = indicated
        for _ in range(3):
            log = np.log10(self._reynolds(meter, corrected, pressure) / 1e6)
            corrected = indicated / (1 + np.polyval(self.standards[meter, pressure], log) / 100)
        return corrected

    def _reynolds(self, meter: str, mass_flow: Array, pressure: float) -> Array:
        diameter, viscosity = self.config.meters[meter].diameter, self.config.viscosity_at(pressure)
        return mass_flow / (900 * np.pi * diameter * viscosity)

    def _indicated(self, flow: float) -> Array:
        u = np.hypot(self.config.uncertainty.scatter, self.config.uncertainty.pulses)
        return flow * (1 + self.random.normal(0, u / 100, self.trials))

    def _seen(self, row: tuple, quantity: str, value: float | None = None, at: str = "") -> Array:
        instrument = getattr(self.config.uncertainty, quantity)
        if instrument.span == "reading":
            error = self.random.standard_normal(self.trials)
        else:
            error = self._lasting(quantity, at, row.stage if instrument.span == "stage" else "")
        return (getattr(row, quantity) if value is None else value) * (
            1 + instrument.u / 100 * error
        )

    def _lasting(self, *key: str) -> Array:
        if key not in self.errors:
            self.errors[key] = self.random.standard_normal(self.trials)
        return self.errors[key]


def compare(config: Facility, tables: Tables, trials: int) -> pd.DataFrame:
    """The propagated u of every reading and along every curve, beside the trials' scatter."""
    chain = Chain(config, from_tables(tables["readings"], tables["branches"]))
    propagated, run = calibration_tables(chain), Trials(config, tables, trials)
    readings, bands = propagated["deviations"], propagated["bands"]
    points = bands[["stage", "meter", "pressure", "reynolds"]].itertuples(index=False)
    both = pd.concat(
        [
            readings.assign(of="readings", sampled=readings["reading_no"].map(run.u_readings)),
            bands.assign(of="curves", sampled=[run.u_curve(*point) for point in points]),
        ],
        ignore_index=True,
    )
    both["difference"] = 100 * (both["sampled"] / both["u"] - 1)
    return both[["stage", "of", "meter", "pressure", "reynolds", "u", "sampled", "difference"]]


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a facility's budget by Monte Carlo.")
    parser.add_argument("study", nargs="?", default="gas-flow-facility", metavar="ID")
    parser.add_argument("--trials", type=int, default=20_000)
    options = parser.parse_args()
    both = compare(
        *read_facility(find_study(Path.cwd(), options.study), Problems()), options.trials
    )
    print("| stage | u of | values | propagated / % | Monte Carlo / % | difference |")
    print("| --- | --- | --- | --- | --- | --- |")
    for (stage, of), rows in both.groupby(["stage", "of"]):
        low, high = rows.min(numeric_only=True), rows.max(numeric_only=True)
        print(
            f"| {stage} | {of} | {len(rows)} | {low.u:.4f} to {high.u:.4f} "
            f"| {low.sampled:.4f} to {high.sampled:.4f} "
            f"| {low.difference:+.1f} % to {high.difference:+.1f} % |"
        )
    worst = both["difference"].abs().max()
    print(
        f"\nLargest difference in {options.trials} trials: {worst:.1f} % (limit {TOLERANCE:g} %)."
    )
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
