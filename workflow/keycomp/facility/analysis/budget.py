"""The budget of one reading, for each stage, meter and pressure and over the range of flows."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from keycomp.core.processed import Tables
from keycomp.facility.analysis.chain import Chain, grouped
from keycomp.facility.analysis.curves import SAME_POINT
from keycomp.facility.analysis.model import SOURCES
from keycomp.facility.analysis.readings import MeterReading
from keycomp.facility.analysis.structure import claimed_stages, stage_order
from keycomp.stats.covariance import Results, Source, stack

POINT = ["stage", "meter", "pressure", "flow"]
# The R5 series, by which gas meters are sized.
_ROUND_FLOWS = [float(f"{m}e{power}") for power in range(-3, 7) for m in (1, 1.6, 2.5, 4, 6.3)]


def budget_tables(chain: Chain) -> Tables:
    """Return the tables uncertainty, budget, origins, stages and parallel, all in %."""
    readings = [reading for found in chain.calibrations.values() for reading in found.readings]
    series = grouped(readings, lambda reading: (reading.stage, reading.meter, reading.pressure))
    pressure, flow = _showcase(chain, list(series.values()))
    # An origin is the stage in which an error arises; errors of the whole chain have none.
    origins = ["", *stage_order(chain.config)]
    points, by_source, by_origin = [], [], []
    for members in series.values():
        found = chain.evaluate([_reading_at(members, q) for q in _flows(members, flow)])
        by_source.append(_variances(found.results, SOURCES, lambda source: source.kind))
        by_origin.append(_variances(found.results, origins, lambda source: source.owner))
        points += [
            {
                **{name: getattr(reading, name) for name in POINT},
                "reynolds": deviation.reynolds,
                "references": len(reading.branches),
                "extrapolated": bool(chain.extrapolated(reading, deviation)),
                "u": u,
                "U": 2 * u,
            }
            for reading, deviation, u in zip(
                found.readings, found.deviations, found.results.u, strict=True
            )
        ]
    uncertainty = pd.DataFrame(points)
    there = uncertainty[(uncertainty["pressure"] == pressure) & (uncertainty["flow"] == flow)]
    uncertainty["showcase"] = uncertainty.index.isin(there.drop_duplicates("stage").index)
    sources = pd.concat(by_source, ignore_index=True)
    origin = _shares(uncertainty, pd.concat(by_origin, ignore_index=True), "origin")
    return {
        "uncertainty": uncertainty,
        "budget": _shares(uncertainty, sources.assign(total=sources.sum(axis=1)), "source"),
        "origins": origin[origin["u"] > 0],
        "stages": _stages(chain, uncertainty, sources),
        "parallel": _parallel(chain, readings, pressure),
    }


def _showcase(chain: Chain, series: Sequence[Sequence[MeterReading]]) -> tuple[float, float]:
    """Choose the pressure and flow at which the budget is followed through the chain."""
    config = chain.config
    pressure = config.showcase_pressure
    if config.showcase.flow:
        return pressure, config.showcase.flow
    at_pressure = [members for members in series if members[0].pressure == pressure]
    reached = {(members[0].stage, q) for members in at_pressure for q in _flows(members)}
    stages = Counter(flow for _, flow in reached)
    best = sorted(flow for flow, count in stages.items() if count == max(stages.values()))
    return pressure, best[len(best) // 2]


def _flows(readings: Sequence[MeterReading], *also: float) -> list[float]:
    """Return both ends of the range of some readings, and the round flows between them."""
    low, high = min(r.flow for r in readings), max(r.flow for r in readings)
    inner = [flow for flow in _ROUND_FLOWS if low * SAME_POINT < flow < high / SAME_POINT]
    return sorted({low, high, *inner, *(flow for flow in also if low <= flow <= high)})


def _reading_at(readings: Sequence[MeterReading], flow: float) -> MeterReading:
    """Return a reading in the set-up that is used at this flow, or else at the next higher flow.

    A set-up for a lower flow could overrun its references. The measuring time is interpolated.
    """
    enough = [reading for reading in readings if reading.flow * SAME_POINT >= flow]
    lowest = min(reading.flow for reading in enough)
    repeats = [reading for reading in enough if reading.flow <= lowest * SAME_POINT]
    nearest = min(repeats, key=lambda reading: abs(reading.flow - flow))
    flows, times = zip(*sorted((reading.flow, reading.time) for reading in readings), strict=True)
    return replace(nearest.at(flow), time=float(np.interp(np.log(flow), np.log(flows), times)))


def _variances(
    results: Results, groups: Sequence[str], group_of: Callable[[Source], str]
) -> pd.DataFrame:
    """Return the variance of each result, with a column for each group of sources."""
    member = np.array([group_of(source) for source in results.sources])[:, None] == np.array(groups)
    return pd.DataFrame(np.square(results.components) @ member, columns=list(groups))


def _shares(points: pd.DataFrame, variances: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return a row for each point and group, with its u and its share of the variance in %."""
    variance = variances.rename_axis(columns=name).stack().rename("variance").reset_index(name)
    table = points.join(variance)
    table["share"] = 100 * table["variance"] / table["u"] ** 2
    table["u"] = np.sqrt(table["variance"])
    return table[[*POINT, "reynolds", name, "u", "share", "extrapolated", "showcase"]]


def _stages(chain: Chain, uncertainty: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """Return the range of each stage, and its U over that range."""
    claimed, rows = claimed_stages(chain.config), []
    for stage, points in uncertainty.groupby("stage", sort=False):
        worst = points.loc[points["U"].idxmax()]
        shares = sources.loc[points.index].div(points["u"] ** 2, axis=0).mean()
        rows.append(
            {
                "stage": stage,
                "claimed": stage in claimed,
                "n": sum(
                    len(c.readings) for k, c in chain.calibrations.items() if k.stage == stage
                ),
                "flow_low": points["flow"].min(),
                "flow_high": points["flow"].max(),
                "U_min": points["U"].min(),
                "U_median": points["U"].median(),
                "U_max": worst["U"],
                "worst_pressure": worst["pressure"],
                "worst_flow": worst["flow"],
                "source": shares.idxmax(),
                "share": 100 * shares.max(),
                "extrapolated": points["extrapolated"].any(),
            }
        )
    return pd.DataFrame(rows)


def _parallel(chain: Chain, readings: Sequence[MeterReading], pressure: float) -> pd.DataFrame:
    """Return what is gained by standards in parallel, at a middle flow of each such stage."""
    rows = []
    banks = [
        reading
        for reading in readings
        if len(reading.branches) > 1
        and not any(branch.reference in chain.config.primary for branch in reading.branches)
    ]
    for stage, members in grouped(banks, lambda reading: reading.stage).items():
        members = [reading for reading in members if reading.pressure == pressure] or members
        n = max(len(reading.branches) for reading in members)
        full = sorted((r for r in members if len(r.branches) == n), key=lambda r: r.flow)
        reading = full[len(full) // 2]
        uses = chain.evaluate([reading]).deviations[0].uses
        curves = stack([chain.standard(m, reading.pressure).at(uses[m].reynolds) for m in uses])
        weights = np.array([use.sensitivity for use in uses.values()])
        weights /= weights.sum()
        correlation = curves.covariance / np.outer(curves.u, curves.u)
        rows.append(
            (
                *(stage, reading.pressure, reading.flow, n),
                weights @ curves.u,
                correlation[np.triu_indices(n, 1)].mean(),
                curves.weighted(weights).u[0],
                np.linalg.norm(weights * curves.u),
            )
        )
    columns = ["references", "u_single", "correlation", "u_bank", "u_uncorrelated"]
    return pd.DataFrame(rows, columns=["stage", "pressure", "flow", *columns])
