"""The Youden plot between laboratories, for the two sensors or artefacts that most measured."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.stats.youden_plot import MIN_RESULTS, youden_plot


@dataclass(frozen=True)
class Pairing:
    """Two sensors or artefacts, and the rows point_no, lab, artefact, first, second."""

    kind: str
    names: tuple[str, str]
    basis: str
    rows: pd.DataFrame

    @property
    def coverage(self) -> int:
        return len(self.rows.drop_duplicates(["point_no", "lab"]))


def between_labs(
    config: Comparison, runs: pd.DataFrame, sensor_deviations: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The tables `between_labs` (one row a marker) and `between_labs_spread` (one row a plot)."""
    deviations = list(_from_deviations(config, sensor_deviations))
    pairings = [*map(_with_enough_labs, [*deviations, *_from_runs(config, runs)])]
    best = max(pairings, key=lambda pairing: pairing.coverage, default=None)
    if best and best.coverage:
        plots = [(rows, {"point_no": number}) for number, rows in best.rows.groupby("point_no")]
        return _tables(best, plots, over="labs")
    # Two laboratories have no spread at one point, so their differences at all points are plotted.
    best = max(deviations, key=lambda pairing: pairing.coverage, default=None)
    if best:
        rows = best.rows[best.rows["lab"] != config.pilot]
        if len(rows) >= MIN_RESULTS and rows["lab"].nunique() == 1:
            return _tables(best, [(rows, {})], over="points")
    return {}


def _from_deviations(config: Comparison, deviations: pd.DataFrame) -> Iterator[Pairing]:
    """Deviations from the pilot are free of drift and compare across artefacts."""
    for kind, table in (("sensor", deviations), ("artefact", deviations.loc[deviations["used"]])):
        means = table.groupby(["point_no", "lab", kind])["d"].mean()
        for names, rows in _pairs(config, means, kind):
            pilot = rows[["point_no"]].drop_duplicates()
            rows = pd.concat([pilot.assign(lab=config.pilot, first=0.0, second=0.0), rows])
            yield Pairing(kind, names, "deviations", rows.assign(artefact=""))


def _from_runs(config: Comparison, runs: pd.DataFrame) -> Iterator[Pairing]:
    means = runs.groupby(["point_no", "lab", "artefact", "sensor"])["value"].mean()
    for names, rows in _pairs(config, means, "sensor"):
        yield Pairing("sensor", names, "results", rows)
    means = runs.loc[runs["used"]].groupby(["point_no", "lab", "artefact"])["value"].mean()
    for names, rows in _pairs(config, means, "artefact"):
        yield Pairing("artefact", names, "results", rows.assign(artefact=""))


def _pairs(
    config: Comparison, means: pd.Series, kind: str
) -> Iterator[tuple[tuple[str, str], pd.DataFrame]]:
    """Every two sensors or artefacts side by side, those of the Youden analysis first."""
    wide = means.unstack(kind)
    named = config.youden.sensors if config.youden and kind == "sensor" else []
    for names in combinations(dict.fromkeys([*named, *wide.columns]), 2):
        if all(name and name in wide for name in names):
            both = wide[list(names)].dropna().set_axis(["first", "second"], axis=1)
            if len(both):
                yield names, both.reset_index()


def _with_enough_labs(pairing: Pairing) -> Pairing:
    labs = pairing.rows.groupby(["point_no", "artefact"])["lab"].transform("size")
    return replace(pairing, rows=pairing.rows[labs >= MIN_RESULTS])


def _tables(
    pairing: Pairing, plots: list[tuple[pd.DataFrame, dict]], over: str
) -> dict[str, pd.DataFrame]:
    markers, spreads = [], []
    for number, (rows, point) in enumerate(plots, start=1):
        plot = youden_plot(rows[["first", "second"]], rows["artefact"])
        first, second = plot.centred.T
        markers.append(
            rows[["point_no", "lab", "artefact"]].assign(
                plot_no=number, centred_first=first, centred_second=second, outside=plot.outside
            )
        )
        spreads.append(
            {
                **point,
                "plot_no": number,
                "n": len(rows),
                "dof": plot.dof,
                "s_between": plot.between,
                "s_within": plot.within,
                "radius": plot.radius,
                "outside": int(plot.outside.sum()),
            }
        )
    first_name, second_name = pairing.names
    spread = pd.DataFrame(spreads).assign(
        over=over,
        basis=pairing.basis,
        pair_of=pairing.kind,
        name_first=first_name,
        name_second=second_name,
    )
    return {"between_labs": pd.concat(markers, ignore_index=True), "between_labs_spread": spread}
