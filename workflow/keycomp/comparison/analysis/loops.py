"""The loops at one point, tied to each other through the laboratories that measured in two."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from keycomp.comparison.analysis.point import DRIFT, REPEATABILITY, STANDARD
from keycomp.core.problems import InputError, Place, Problem
from keycomp.stats.covariance import Array, Results
from keycomp.stats.loops import joining_weights, tied_to


@dataclass(frozen=True, eq=False)
class Loop:
    """Results on one level. Each is a row of weights on the runs.

    They are differences from the bracketing laboratory `against`. Without one they are means, and
    the level is that of the `sensors`.
    """

    artefacts: tuple[str, ...]
    sensors: tuple[str, ...]
    against: Hashable
    results: dict[str, Array]
    u_standard: float


def in_boxes(loops: list[Loop]) -> list[Loop]:
    """Artefacts that the same laboratories measured are one loop, and count equally in it."""
    boxes: dict[tuple, list[Loop]] = defaultdict(list)
    for loop in loops:
        boxes[loop.against, frozenset(loop.results)].append(loop)
    return [
        Loop(
            tuple(name for loop in box for name in loop.artefacts),
            box[0].sensors,
            box[0].against,
            {lab: np.mean([loop.results[lab] for loop in box], axis=0) for lab in box[0].results},
            float(np.linalg.norm([loop.u_standard for loop in box])) / len(box),
        )
        for box in boxes.values()
    ]


def tie_loops(
    loops: list[Loop], origin: Hashable, inputs: Results, by_all: bool
) -> dict[Hashable, Array]:
    """Each laboratory that is tied to the origin, less the origin, as weights on the runs.

    The model is result = laboratory + loop + error. Unless `by_all`, the bracketing laboratory's
    value has no instability, so that its own loop's level is known from it alone.
    """
    pairs: list[tuple[Hashable, Hashable]] = []
    rows: list[Array] = []
    assumed: list[float] = []
    for loop in loops:
        level = loop.against if loop.against and not by_all else loop
        results: dict[Hashable, Array] = dict(loop.results.items())
        if loop.against and by_all:
            results[loop.against] = np.zeros(len(inputs))
        pairs += [(lab, level) for lab in results]
        rows += results.values()
        assumed += [loop.u_standard * (lab == loop.against) for lab in results]
    tied = tied_to(origin, pairs)
    kept = [index for index, (lab, _) in enumerate(pairs) if lab in tied]
    observed = np.array(rows).reshape(len(rows), len(inputs))[kept]
    # A systematic error is the same in every loop, so it says nothing of how they differ.
    errors = inputs.weighted(observed).only(lambda s: s.kind in (REPEATABILITY, STANDARD, DRIFT))
    covariance = errors.covariance + np.diag(np.square(assumed)[kept])
    weights = joining_weights([pairs[index] for index in kept], covariance, origin)
    return {name: row @ observed for name, row in weights.items()}


def loops_apart(loops: list[Loop], labs: list[str], anchor: str, label: str) -> InputError:
    """The refusal for `labs` that nothing ties to the results of `anchor`."""
    apart, rest = [], list(labs)
    for loop in loops:
        members = [lab for lab in labs if lab in (loop.against, *loop.results)]
        names = " and ".join(loop.artefacts)
        artefact = f"artefact '{names}'" if names else "no artefact named"
        sensors = f", sensor '{' and '.join(loop.sensors)}'" if any(loop.sensors) else ""
        apart += [f"{', '.join(members)} ({artefact}{sensors})"] * bool(members)
        rest = [lab for lab in rest if lab not in members]
    found = (
        f"Nothing ties these results to {anchor}{label and f' at {label}'}: "
        f"{'; '.join(apart + rest)}."
    )
    fix = (
        "Check the columns artefact and sensor; samples of one batch need no artefact. Or add the "
        "pilot's results on them, or those of a laboratory from another loop. Or give each "
        "artefact's value in reference.file. Or set these aside under withdrawn, with at."
    )
    return InputError(Problem(Place("submissions"), found, fix))
