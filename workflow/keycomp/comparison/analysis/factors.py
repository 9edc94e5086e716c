"""The matrices whose product takes the runs of one point to the laboratories' deviations.

    deviations = T · X · S · R · (I − B) · runs

Each function here makes one factor from names and weights alone, and never sees a measured value.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from keycomp.stats.covariance import Array
from keycomp.stats.loops import box_weights, joining_weights, tied_to


class Loop(NamedTuple):
    """Artefacts on which results can be compared with each other directly.

    The results are differences from the bracketing laboratory, `against`. If that is "", they are
    the readings themselves, and `sensors` names the sensors whose mean they are.
    """

    artefacts: tuple[str, ...]
    sensors: tuple[str, ...]
    against: Hashable


class Channel(NamedTuple):
    """One sensor of one artefact at one laboratory."""

    lab: str
    artefact: str
    sensor: str
    used: bool


Result = tuple[str, Loop]
"""The name of one laboratory's result in one loop."""


class Factor(NamedTuple):
    """A matrix and the name of each of its rows."""

    rows: list[Any]
    matrix: Array

    def after(self, other: "Factor") -> "Factor":
        """Return the product: first `other` is applied, and then this factor."""
        return Factor(self.rows, self.matrix @ other.matrix)

    def by_name(self) -> dict[Any, Array]:
        return dict(zip(self.rows, self.matrix, strict=True))


def means(names: Sequence[Hashable | None]) -> Factor:
    """Return A, with A[g, k] = 1/n_g if item k is one of the n_g items named g, and else 0.

    An item whose name is None enters no mean. With a `Channel` as each run's name, this is R.
    """
    members: dict[Hashable, list[int]] = defaultdict(list)
    for column, name in enumerate(names):
        if name is not None:
            members[name].append(column)
    matrix = np.zeros((len(members), len(names)))
    for row, columns in enumerate(members.values()):
        matrix[row, columns] = 1 / len(columns)
    return Factor(list(members), matrix)


def baseline_matrix(count: int, baselines: Mapping[int, tuple[list[int], Array]]) -> Array:
    """Return B, with B[i, k] the weight of the pilot's run k in the pilot's value for run i.

    `baselines` gives those runs k and their weights for each run i that has a pilot's value.
    """
    matrix = np.zeros((count, count))
    for row, (columns, weights) in baselines.items():
        matrix[row, columns] = weights
    return matrix


def sensor_means(
    channels: Sequence[Channel], against: Mapping[tuple[str, str], Hashable]
) -> Factor:
    """Return S, which averages a laboratory's sensors on each artefact with equal weights.

    `against` names who brackets each pair of artefact and sensor. If a laboratory has such a
    sensor, its other sensors on that artefact are left out: they have no value to be held to.
    """
    in_use: dict[tuple[str, str], list[str]] = defaultdict(list)
    for channel in (channel for channel in channels if channel.used):
        in_use[channel.lab, channel.artefact].append(channel.sensor)

    def result_of(channel: Channel) -> Result | None:
        lab, artefact, sensor, used = channel
        if not used:
            return None
        if (artefact, sensor) in against:
            return lab, Loop((artefact,), (), against[artefact, sensor])
        if any((artefact, other) in against for other in in_use[lab, artefact]):
            return None
        return lab, Loop((artefact,), tuple(sorted(in_use[lab, artefact])), "")

    return means([result_of(channel) for channel in channels])


def box_means(results: Sequence[Result], box: Mapping[str, int]) -> Factor:
    """Return X, which gives each laboratory one result for the artefacts that travelled together.

    It fits result = laboratory + artefact with equal weights. Where every laboratory has a result
    on every artefact of the box, that is the plain mean over the artefacts.
    """
    rows: list[Result] = []
    matrix: list[Array] = []
    for loops in _boxes(results, box):
        columns = [column for column, (_, loop) in enumerate(results) if loop in loops]
        names = tuple(name for loop in loops for name in loop.artefacts)
        whole = loops[0]._replace(artefacts=names)
        weights = box_weights([results[column] for column in columns], bool(whole.against))
        for lab, own in weights.items():
            rows.append((str(lab), whole))
            matrix.append(np.zeros(len(results)))
            matrix[-1][columns] = own
    return Factor(rows, np.reshape(matrix, (len(rows), len(results))))


def loop_ties(
    results: Sequence[Result],
    covariance: Array,
    origin: Hashable,
    u_standard: Mapping[Loop, float] | None,
) -> Factor:
    """Return T, which gives each laboratory less the origin by generalised least squares.

    The model is result = laboratory − loop + error, and `covariance` is that of the errors. The
    bracketing laboratory has the result 0 in its loop, with the uncertainty `u_standard`. Without
    `u_standard` that 0 is exact, so the bracketing laboratory alone sets the level of its loop.
    A laboratory that no chain of loops ties to the origin gets no row.
    """
    pairs: list[tuple[Hashable, Hashable]] = list(results)
    variances = [0.0] * len(results)
    if u_standard is None:
        pairs = [(lab, loop.against or loop) for lab, loop in results]
    else:
        bracketed = [loop for loop in loops_in(results) if loop.against]
        pairs += [(loop.against, loop) for loop in bracketed]
        variances += [u_standard[loop] ** 2 for loop in bracketed]
    errors = np.pad(covariance, (0, len(pairs) - len(results))) + np.diag(variances)
    tied = tied_to(origin, pairs)
    kept = [index for index, (lab, _) in enumerate(pairs) if lab in tied]
    weights = joining_weights([pairs[i] for i in kept], errors[np.ix_(kept, kept)], origin)
    matrix = np.zeros((len(weights), len(pairs)))
    matrix[:, kept] = list(weights.values())
    return Factor(list(weights), matrix[:, : len(results)])


def loops_in(results: Sequence[Result]) -> list[Loop]:
    """Return the loops of these results, in the order of their artefacts' names."""
    return sorted({loop for _, loop in results}, key=lambda loop: (loop.artefacts, loop.sensors))


def _boxes(results: Sequence[Result], box: Mapping[str, int]) -> list[list[Loop]]:
    """Group artefacts into boxes: by the design, or because the same laboratories had them."""
    labs: dict[Loop, set[str]] = defaultdict(set)
    for lab, loop in results:
        labs[loop].add(lab)

    def belong_together(one: Loop, other: Loop) -> bool:
        if one.against != other.against:
            return False
        by_design = box[one.artefacts[0]] == box[other.artefacts[0]]
        is_tied = bool(one.against or labs[one] & labs[other])
        is_another = one.artefacts != other.artefacts
        return labs[one] == labs[other] or (by_design and is_tied and is_another)

    boxes: list[list[Loop]] = []
    for loop in loops_in(results):
        own = next((b for b in boxes if any(belong_together(loop, other) for other in b)), None)
        if own is None:
            boxes.append([loop])
        else:
            own.append(loop)
    return boxes
