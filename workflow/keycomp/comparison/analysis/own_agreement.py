"""Whether a laboratory's own runs and artefacts agree, before they are averaged.

Each run is first counted from the level of its artefact. The χ² test then takes the whole stated
u of each run, and its u_TS, as independent. No correlation of its errors could explain a failure.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.factors import means
from keycomp.comparison.analysis.point import CORRECTION, CURVE, DRIFT, REPEATABILITY
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.loops import misfit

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
    for lab in (lab for lab in rows_of if counts[lab] > 1):
        rows = rows_of[lab]
        artefacts = [tested.rows[row][1] for row in rows]
        u_standard = [common.model.u_standard(common.point_no, name) for name in artefacts]
        covariance = each[rows].covariance + np.diag(stated[rows] ** 2 + np.square(u_standard))
        # Differences from two bracketing laboratories differ by those laboratories' own biases.
        groups = means(["" if assigned else common.design.against(name) for name in artefacts])
        if test := misfit(each.values[rows], covariance, np.sign(groups.matrix.T)):
            yield common.point_no, lab, len(rows), *test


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
        levels = {name: common.level(name) @ inputs.values for name in names}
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
