"""The Youden plot between laboratories, for the two sensors or artefacts that most measured."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.stats.youden_plot import MIN_RESULTS, youden_plot

_SENSOR = ["point_no", "lab", "artefact", "sensor"]
_MOST_PAIRS = 30


@dataclass(frozen=True)
class Pairing:
    """Two sensors or artefacts, with rows of point_no, lab, artefact, first and second."""

    kind: str
    names: tuple[str, str]
    basis: str
    rows: pd.DataFrame

    def rank(self, config: Comparison) -> tuple[int, bool, bool]:
        """Rank by the number of results, then prefer deviations, then the Youden meters."""
        named = config.youden is not None and set(config.youden.sensors) == set(self.names)
        results = len(self.rows.drop_duplicates(["point_no", "lab"]))
        return results, self.basis == "deviations", named

    def ordered(self, config: Comparison) -> "Pairing":
        """Return the pairing with the meters in the order that `youden.sensors` has."""
        if not config.youden or tuple(config.youden.sensors) != self.names[::-1]:
            return self
        rows = self.rows.rename(columns={"first": "second", "second": "first"})
        return replace(self, names=(self.names[1], self.names[0]), rows=rows)


def between_labs(
    config: Comparison, runs: pd.DataFrame, sensor_deviations: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the tables `between_labs`, of the markers, and `between_labs_spread`, of the plots."""
    deviations = list(_from_deviations(sensor_deviations))
    # Mean results are on a common scale only if no laboratory's runs show how the standard moved.
    watched = runs[runs["brackets"]].duplicated(CHANNEL).any()
    best = _widest([*deviations, *(() if watched else _from_runs(runs))], config)
    best = best or _widest(_from_one_baseline(runs, sensor_deviations), config)
    if best:
        best = best.ordered(config)
        plots = [(rows, {"point_no": number}) for number, rows in best.rows.groupby("point_no")]
        return _tables(best, plots, over="labs")
    # Two laboratories have no spread at one point, so their differences at all points are plotted.
    best = max(deviations, key=lambda pairing: pairing.rank(config), default=None)
    if best:
        best = best.ordered(config)
        rows = best.rows[~best.rows["lab"].isin(sensor_deviations["other"])]
        if len(rows) >= MIN_RESULTS and rows["lab"].nunique() == 1:
            return _tables(best, [(rows, {})], over="points")
    return {}


def _widest(pairings: Iterable[Pairing], config: Comparison) -> Pairing | None:
    drawn = (pairing for pairing in map(_with_enough_labs, pairings) if len(pairing.rows))
    return max(drawn, key=lambda pairing: pairing.rank(config), default=None)


def _from_deviations(deviations: pd.DataFrame) -> Iterator[Pairing]:
    """Pair the deviations from the pilot, which are free of drift and of artefacts' levels."""
    origins = deviations[["point_no", "other"]].drop_duplicates().rename(columns={"other": "lab"})
    for kind, table in (("sensor", deviations), ("artefact", deviations.loc[deviations["used"]])):
        means = table.groupby(["point_no", "lab", kind])["d"].mean()
        for names, rows in _pairs(means, kind):
            pilot = origins[origins["point_no"].isin(rows["point_no"])]
            rows = pd.concat([pilot.assign(first=0.0, second=0.0), rows])
            yield Pairing(kind, names, "deviations", rows.assign(artefact=""))


def _from_runs(runs: pd.DataFrame) -> Iterator[Pairing]:
    runs = runs[~runs["control"]]
    for names, rows in _pairs(runs.groupby(_SENSOR)["compared"].mean(), "sensor"):
        yield Pairing("sensor", names, "results", rows)
    means = runs.loc[runs["used"]].groupby(_SENSOR[:-1])["compared"].mean()
    for names, rows in _pairs(means, "artefact"):
        yield Pairing("artefact", names, "results", rows.assign(artefact=""))


def _from_one_baseline(runs: pd.DataFrame, deviations: pd.DataFrame) -> Iterator[Pairing]:
    """Pair two sensors against the pilot's values, where the pilot has those for only one.

    One coordinate is then free of drift, and so is the covariance that gives the spread between
    laboratories. What the other sensor drifts by itself counts as spread within.
    """
    means = runs.groupby(_SENSOR)["compared"].mean()
    baselines = (means - deviations.set_index(_SENSOR)["d"]).groupby(_SENSOR[:-1]).transform("mean")
    for names, rows in _pairs((means - baselines).dropna(), "sensor"):
        yield Pairing("sensor", names, "one baseline", rows)


def _pairs(means: pd.Series, kind: str) -> Iterator[tuple[tuple[str, str], pd.DataFrame]]:
    """Put two sensors or artefacts side by side, for the pairs that have the most results."""
    wide = means.unstack(kind).drop(columns="", errors="ignore")
    known = wide.notna().to_numpy(int)
    counts = known.T @ known
    pairs = [pair for pair in combinations(range(len(counts)), 2) if counts[pair]]
    for first, second in sorted(pairs, key=lambda pair: -counts[pair])[:_MOST_PAIRS]:
        names = wide.columns[first], wide.columns[second]
        yield names, wide[list(names)].dropna().set_axis(["first", "second"], axis=1).reset_index()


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
