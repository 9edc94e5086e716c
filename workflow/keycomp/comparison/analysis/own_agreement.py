"""Whether a laboratory's own runs and artefacts agree, before they are averaged.

Each run is first counted from the level of its artefact. The χ² test then takes the whole stated
u of each run, and its u_TS, as independent. No correlation of its errors could explain a failure.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.factors import means
from keycomp.comparison.analysis.point import CORRECTION, CURVE, DRIFT, REPEATABILITY
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.loops import Misfit, misfit

COLUMNS = ["point_no", "lab", "n", "chi2", "dof", "p", "consistent"]

_LEVEL = "level of an artefact"


def own_agreement(
    common: CommonScale, results: Results, assigned: tuple[list[str], Results] | None
) -> Iterator[tuple]:
    """Yield the test of each laboratory that has several runs or artefacts at this point.

    `results` are those of `common.labs`, and `assigned` names the artefacts with their values.
    """
    tested = means(_names(common))
    counts = Counter(lab for lab, _, _ in tested.rows)
    if max(counts.values(), default=0) < 2:
        return
    each = _from_levels(common, results, assigned).weighted(tested.matrix)
    stated = tested.matrix @ np.array([run.u for run in common.runs])
    rows_of: dict[str, list[int]] = defaultdict(list)
    for row, (lab, _, _) in enumerate(tested.rows):
        rows_of[lab].append(row)
    values = each.values
    if not assigned and len({name for _, name, _ in tested.rows}) > 1:
        homes = {}
        for home, levels, odd in _odd_homes(common, tested.rows, each.values):
            homes[home] = common.point_no, home, len(levels), *odd
            values = values - np.array([levels.get(name, 0.0) for _, name, _ in tested.rows])
        yield from homes.values()
    for lab in (lab for lab in rows_of if counts[lab] > 1):
        rows = rows_of[lab]
        artefacts = [tested.rows[row][1] for row in rows]
        u_standard = [common.model.u_standard(common.point_no, name) for name in artefacts]
        covariance = each[rows].covariance + np.diag(stated[rows] ** 2 + np.square(u_standard))
        # Differences from two bracketing laboratories differ by those laboratories' own biases.
        groups = means(["" if assigned else common.design.against(name) for name in artefacts])
        if test := misfit(values[rows], covariance, np.sign(groups.matrix.T)):
            yield common.point_no, lab, len(rows), *test


def _odd_homes(
    common: CommonScale, runs: list[tuple], differences: Array
) -> Iterator[tuple[Hashable, dict[str, float], Misfit]]:
    """Yield each bracketing laboratory whose own artefacts disagree, as most others see them.

    The visitors are counted from its values, so its error would otherwise appear as theirs. Each
    comes with the levels that correct this, and with its test. That takes two visitors or more.
    """
    by_run = pd.Series(differences, pd.MultiIndex.from_tuples(runs))
    table = by_run.groupby(level=[0, 1]).mean().unstack()
    untested = set(common.labs) - set(table.index)
    for home in sorted(untested & set(map(common.design.against, table.columns)), key=str):
        its = table.loc[:, [common.design.against(name) == home for name in table.columns]]
        # Each loop is tested by the largest set of its artefacts that two visitors have measured.
        sets = Counter(tuple(row.dropna().index) for _, row in its.iterrows())
        taken: set[str] = set()
        for names in sorted(sets, key=len, reverse=True):
            visits = its[list(names)].dropna().to_numpy()
            if len(names) < 2 or len(visits) < 2 or taken & set(names):
                continue
            taken |= set(names)
            # Its own differences are 0, and count like those of any visitor.
            centred = np.vstack([visits - visits.mean(axis=1, keepdims=True), np.zeros(len(names))])
            levels = np.median(centred, axis=0)
            covariance = np.diag([_variance_at_home(common, home, name) for name in names])
            test = misfit(levels, covariance, np.ones((len(names), 1)))
            if test and not test.consistent:
                yield home, dict(zip(names, levels, strict=True)), test


def _variance_at_home(common: CommonScale, home: Hashable, artefact: str) -> float:
    """Return the variance of a bracketing laboratory's value against the visitors' median."""
    runs = [run for run in common.runs if run.used and run.artefact == artefact]
    visits = [run for run in runs if run.lab != home]
    u_standard = common.model.u_standard(common.point_no, artefact)
    of_visitor = np.median([run.u for run in visits]) ** 2 + u_standard**2
    of_median = math.pi / 2 * of_visitor / len({run.lab for run in visits})
    return float(np.mean([run.u for run in runs if run.lab == home]) ** 2 + of_median)


def _names(common: CommonScale) -> list[Hashable | None]:
    """Name each run that enters a result by its laboratory, artefact and name."""
    entering = {(lab, loop.artefacts[0]): loop for lab, loop in common.by_artefact.rows}
    names: list[Hashable | None] = []
    for index, run in enumerate(common.runs):
        loop = entering.get((run.lab, run.artefact))
        enters = loop and run.used and common.design.is_compared(run)
        is_left_out = loop and loop.against and index not in common.baselines
        names.append((run.lab, run.artefact, run.run) if enters and not is_left_out else None)
    return names


def _from_levels(
    common: CommonScale, results: Results, assigned: tuple[list[str], Results] | None
) -> Results:
    """Return each run less its artefact's level, with the errors that are not the run's own."""
    inputs, baselines = common.inputs, common.pilot_values
    moved = inputs.only(lambda source: source.kind in (CORRECTION, CURVE))
    scatter = inputs.only(lambda source: source.kind in (REPEATABILITY, DRIFT)).weighted(baselines)
    errors = Results(np.zeros(len(inputs)), scatter.components, scatter.sources)
    differences = moved.weighted(common.by_run.matrix) - errors
    if assigned:
        names, values = assigned
        levels = {name: float(common.level(name) @ inputs.values) for name in names}
        known = values[[names.index(r.artefact) if r.used else 0 for r in common.runs]]
        shifts = Results.of((levels.get(run.artefact, 0.0), {}) for run in common.runs)
        return differences + shifts - known
    # The bracketing laboratory's stated u may hold errors that differ between its artefacts.
    u_home = baselines @ np.array([run.u_systematic for run in common.runs])
    typical = _typical_levels(common, results.values)
    return differences - Results.of(
        typical.get((run.artefact, run.sensor), (0.0, {Source(_LEVEL, artefact=run.artefact): u}))
        for run, u in zip(common.runs, u_home, strict=True)
    )


def _typical_levels(common: CommonScale, results: Array) -> dict[tuple[str, str], tuple]:
    """Return the level and its error for each artefact and sensor that nobody brackets.

    It is the median over the runs of the reading less the laboratory's result.
    """
    result = dict(zip(common.labs, results, strict=True))
    runs = defaultdict(list)
    for run in common.runs:
        if run.used and (run.artefact, run.sensor) not in common.home and run.lab in result:
            runs[run.artefact, run.sensor].append(run)
    levels = {}
    for (artefact, sensor), own in runs.items():
        level = np.median([run.compared - result[run.lab] for run in own])
        u = math.hypot(
            np.median([run.u for run in own]), common.model.u_standard(common.point_no, artefact)
        )
        # The median of n normal values has the variance (π/2)·u²/n.
        error = u * math.sqrt(math.pi / 2 / len({run.lab for run in own}))
        levels[artefact, sensor] = level, {Source(_LEVEL, artefact=artefact): error}
    return levels
