"""The ties between loops: whether they exist, whether they agree, and each of them alone."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.design import Controls
from keycomp.comparison.analysis.factors import Loop, loops_in, means
from keycomp.comparison.analysis.point import Point, points_of, terms_of
from keycomp.core.problems import InputError, Place, Problem
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results
from keycomp.stats.loops import Misfit, Pair, design_matrix, joining_weights, misfit, tied_to


class Ties:
    """The results of one point in each box, with the result 0 of whoever brackets the box."""

    def __init__(self, common: CommonScale) -> None:
        self.common, results = common, common.by_box
        at_home = [(loop.against, loop) for loop in loops_in(results.rows) if loop.against]
        self.pairs: list[tuple[Hashable, Loop]] = [*results.rows, *at_home]
        self.weights = np.vstack([results.matrix, np.zeros((len(at_home), len(common.runs)))])
        counts = Counter(name for name, _ in self.pairs)
        self.tying = [name for name, count in counts.items() if count > 1]

    @property
    def labs(self) -> list[str]:
        """Return the laboratories that measured in more than one loop."""
        return list(dict.fromkeys(map(lab_of, self.tying)))

    @cached_property
    def test(self) -> Misfit | None:
        """Return the χ² test of result = laboratory + loop, with each result's u and u_TS
        independent.
        """
        if len(self.tying) < 2:
            return None
        rows = [row for row, (name, _) in enumerate(self.pairs) if name in self.tying]
        values = self.weights[rows] @ self.common.inputs.values
        variances = [self._variance(*self.pairs[row]) for row in rows]
        return misfit(values, np.diag(variances), design_matrix([self.pairs[r] for r in rows]))

    def through(self, first: Hashable) -> dict[Hashable, Array]:
        """Return the deviations from the origin if one laboratory alone sets the loops' levels.

        Other laboratories tie only the loops that this one did not measure in. Each laboratory
        gets the mean of its results in its loops.
        """
        rows = sorted(range(len(self.pairs)), key=lambda row: self.pairs[row][0] != first)
        pairs: list[Pair] = []
        for name, loop in (self.pairs[row] for row in rows):
            # A result that would close a ring of ties gets an unknown of its own.
            is_spare = name in self.tying and loop in tied_to(name, pairs)
            pairs.append(((name, loop) if is_spare else name, loop))
        solved = joining_weights(pairs, np.eye(len(pairs)), first)
        each = np.array([solved[unknown] for unknown, _ in pairs]) @ self.weights[rows]
        own = means([self.pairs[row][0] for row in rows])
        deviations = dict(zip(own.rows, own.matrix @ each, strict=True))
        origin = deviations.get(self.common.origin)
        if origin is None:
            origin = solved[loops_in(self.common.by_box.rows)[0]] @ self.weights[rows]
        return {name: weights - origin for name, weights in deviations.items()}

    def _variance(self, name: Hashable, loop: Loop) -> float:
        common = self.common
        stated = [run.u for artefact in loop.artefacts for run in self._runs[name, artefact]]
        each = [common.model.u_standard(common.point_no, artefact) for artefact in loop.artefacts]
        return float(np.mean(stated) ** 2 + (np.linalg.norm(each) / len(each)) ** 2)

    @cached_property
    def _runs(self) -> dict[tuple[Hashable, str], list]:
        runs = defaultdict(list)
        for run in self.common.runs:
            runs[Controls(run.lab) if run.control else run.lab, run.artefact].append(run)
        return runs


def lab_of(name: Hashable) -> str:
    """Return the laboratory that a result belongs to, also if it is that of its control runs."""
    return name.lab if isinstance(name, Controls) else str(name)


def points_through_ties(tables: Tables) -> dict[int, dict[str, Point]]:
    """Return each point whose ties disagree, as it comes out through each tying laboratory."""
    found: dict[int, dict[str, Point]] = defaultdict(dict)
    if "tie_results" not in tables:
        return {}
    points = {point.number: point for point in points_of(tables)}
    for through, rows in tables["tie_results"].groupby("through", sort=False):
        terms = terms_of(tables["tie_terms"][tables["tie_terms"]["through"] == through])
        for number, own in rows.groupby("point_no"):
            values = dict(zip(own["lab"], own["compared"], strict=True))
            point = points[number]
            results = Results.of((values[lab], terms[number, lab]) for lab in point.labs)
            found[number][through] = replace(point, results=results)
    return dict(found)


def singly_tied(tables: Tables) -> dict[int, list[set[str]]]:
    """Return, by point, the laboratories of each loop that only one laboratory ties to the others.

    Nothing tests such a tie. The tying laboratory is not listed, nor is a loop with one visitor.
    """
    design = tables["design"].query("joining != 'assigned'")[["point_no", "artefact", "box"]]
    visits = tables["runs"].query("used").merge(design)[["point_no", "box", "lab"]]
    visits = visits.drop_duplicates()
    visits["ties"] = visits.duplicated(["point_no", "lab"], keep=False)
    found = defaultdict(list)
    for (number, _), loop in visits.groupby(["point_no", "box"]) if visits["ties"].any() else ():
        if loop["ties"].sum() == 1 and len(loop) > 2:
            found[number].append(set(loop.loc[~loop["ties"], "lab"]))
    return dict(found)


def require_ties(common: CommonScale, label: str) -> None:
    """Refuse results that nothing ties to the origin. `label` names the point."""
    labs = [lab for lab in common.labs if lab not in common.deviations]
    if not labs:
        return
    apart, rest, results = [], list(labs), common.by_loop.rows
    for loop in loops_in(results):
        members = [lab for lab in labs if lab == loop.against or (lab, loop) in results]
        if members:
            apart.append(f"{', '.join(members)} ({_describe(loop)})")
        rest = [lab for lab in rest if lab not in members]
    anchor = "the pilot's" if common.origin == common.config.pilot else "the others"
    where = f" at {label}" if label else ""
    found = f"Nothing ties these results to {anchor}{where}: {'; '.join(apart + rest)}."
    fix = (
        "Check the columns artefact and sensor; samples of one batch need no artefact. Or add the "
        "pilot's results on them, or those of a laboratory from another loop. Or give each "
        "artefact's value in reference.file. Or set these aside under withdrawn, with at."
    )
    raise InputError(Problem(Place("submissions"), found, fix))


def _describe(loop: Loop) -> str:
    names = " and ".join(loop.artefacts)
    artefact = f"artefact '{names}'" if names else "no artefact named"
    return f"{artefact}, sensor '{' and '.join(loop.sensors)}'" if any(loop.sensors) else artefact
