"""The runs of one point, brought onto the pilot's scale by the matrices of factors.py."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property

import numpy as np

from keycomp.comparison.analysis import factors, quadrature
from keycomp.comparison.analysis.baselines import Baseline, BaselineRules, Run
from keycomp.comparison.analysis.design import PointDesign
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.factors import Channel, Factor, Loop
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import DRIFT, REPEATABILITY, STANDARD
from keycomp.stats.covariance import Array, Results, Source

_NO_SENSOR = "There is no result for the chosen sensor."
_UNMATCHED = "A sensor for which {pilot} has no value is left out."


class CommonScale:
    """The product T·X·S·R·(I − B) at one point, and each partial product on the way.

    Each of them holds weights on the runs. `inputs` holds the values and errors of the runs.
    """

    def __init__(self, rules: BaselineRules, model: ErrorModel, runs: list[Run]) -> None:
        self.config, self.model, self.runs = rules.config, model, runs
        self.point_no: int = runs[0].point_no
        self.design: PointDesign = model.designs[self.point_no]
        self.inputs = model.results(runs)
        self.labs = list(dict.fromkeys(run.lab for run in runs if run.used and not run.control))
        # The indices of the bracketing runs on each artefact and sensor.
        self.home: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, run in enumerate(runs):
            if run.brackets:
                self.home[run.artefact, run.sensor].append(index)
        self.baselines: dict[int, Baseline] = {
            index: rules.choose(run, self.home_runs(run))
            for index, run in enumerate(runs)
            if self.design.is_compared(run) and self.home_runs(run)
        }

    def home_runs(self, run: Run) -> list[Run]:
        """Return the bracketing runs on the same artefact and sensor as this run."""
        return [self.runs[index] for index in self.home.get((run.artefact, run.sensor), [])]

    def baseline_runs(self, index: int) -> list[Run]:
        """Return the bracketing runs that have a weight in the baseline of the run at `index`."""
        weighted = zip(self.home_runs(self.runs[index]), self.baselines[index].weights, strict=True)
        return [run for run, weight in weighted if weight]

    @cached_property
    def pilot_values(self) -> Array:
        """B: the bracketing laboratory's value for each run."""
        weights = {
            index: (self.home[self.runs[index].artefact, self.runs[index].sensor], own.weights)
            for index, own in self.baselines.items()
        }
        return factors.baseline_matrix(len(self.runs), weights)

    @cached_property
    def by_run(self) -> Factor:
        """I − B: each run less the bracketing laboratory's value for it."""
        return Factor(self.runs, np.eye(len(self.runs)) - self.pilot_values)

    @cached_property
    def by_sensor(self) -> Factor:
        """R·(I − B): each laboratory's mean difference on each artefact and sensor."""
        channels = [
            Channel(run.lab, run.artefact, run.sensor, run.used)
            if self.design.is_compared(run)
            else None
            for run in self.runs
        ]
        return factors.means(channels).after(self.by_run)

    @cached_property
    def by_artefact(self) -> Factor:
        """S·R·(I − B): each laboratory's mean difference on each artefact."""
        against = {channel: self.design.against(channel[0]) for channel in self.home}
        return factors.sensor_means(self.by_sensor.rows, against).after(self.by_sensor)

    @cached_property
    def by_box(self) -> Factor:
        """X·S·R·(I − B): each laboratory's mean difference on each box of artefacts."""
        return factors.box_means(self.by_artefact.rows, self.design.box).after(self.by_artefact)

    @property
    def by_loop(self) -> Factor:
        """Return the results that T ties together. Where it joins by weights, X is left out."""
        return self.by_artefact if self.design.joining == "weights" else self.by_box

    @cached_property
    def deviations(self) -> dict[Hashable, Array]:
        """T·X·S·R·(I − B): each laboratory that the loops tie to the origin, less the origin."""
        results = self.by_loop
        # A systematic error is the same in every loop, so it says nothing of how loops differ.
        errors = self.inputs.weighted(results.matrix).only(
            lambda source: source.kind in (REPEATABILITY, STANDARD, DRIFT)
        )
        u_standard = None
        if self.config.standard.loops == "all":
            u_standard = {loop: self.u_travelling(loop) for loop in factors.loops_in(results.rows)}
        ties = factors.loop_ties(results.rows, errors.covariance, self.origin, u_standard)
        return ties.after(results).by_name()

    @cached_property
    def origin(self) -> Hashable:
        """Return the laboratory that deviations are measured from.

        If the pilot has no result here, that is who brackets the first loop. If nobody does, the
        deviations are measured from the level of that loop.
        """
        if self.config.pilot in self.labs:
            return self.config.pilot
        if loops := factors.loops_in(self.by_loop.rows):
            return loops[0].against or loops[0]
        return self.labs[0] if self.labs else ""

    def propagated(self, inputs: Results, deviations: dict[Hashable, Array]) -> Results:
        """Return each laboratory's deviation from the origin plus the origin's own mean value."""
        return inputs.weighted(self._rows(deviations)) + self._origin_value(inputs)

    def results(self, deviations: dict[Hashable, Array]) -> Results:
        """Return the result of each of `labs`, with its errors as the study propagates them."""
        results, pilot = self.propagated(self.inputs, deviations), self.config.pilot
        if self.origin != pilot or not quadrature.in_quadrature(self.config):
            return results
        own = self._origin_value(self.inputs)
        if self.config.uncertainty.pilot_as_participant:
            own = self._pilot_as_participant()
        others = self.inputs.weighted(self._rows(deviations))
        return quadrature.with_errors_of_deviations(results, others, self.labs.index(pilot), own)

    def against_values(self, inputs: Results, artefacts: list[str], values: Results) -> Results:
        """Return each laboratory's mean difference from the artefacts' values, plus their mean."""
        found = {
            (home, name): self.level(name)
            for name, home in self.design.brackets.items()
            if self.design.against(name) in self.labs and name in artefacts
        }
        for (lab, loop), weights in self.by_artefact.by_name().items():
            name = loop.artefacts[0]
            found[lab, name] = weights + self.level(name) if loop.against else weights
        known = values[[artefacts.index(name) for _, name in found]]
        each = inputs.weighted(list(found.values())) - known
        own = factors.means([lab for lab, _ in found]).by_name()
        return each.weighted([own[lab] for lab in self.labs]) + values.mean()

    def level(self, artefact: str) -> Array:
        """Return the weights of the mean of the runs that bracket an artefact."""
        return self._mean(lambda run: run.brackets and run.artefact == artefact)

    def u_travelling(self, loop: Loop) -> float:
        """Return the uncertainty that the instability of its artefacts gives a loop's mean."""
        each = [self.model.u_travelling(self.point_no, name) for name in loop.artefacts]
        return float(np.linalg.norm(each)) / len(each)

    def notes(self) -> Iterator[Note]:
        """Yield what had to be assumed or left out."""
        pilot = self.config.pilot
        for index, baseline in self.baselines.items():
            run = self.runs[index]
            if run.used:
                yield from baseline.notes(run, self.design.brackets[run.artefact] == pilot)
        results = {(lab, loop.artefacts[0]): loop for lab, loop in self.by_artefact.rows}
        fix = "Check the sensors' names, or choose one with standard.sensor."
        for lab, artefact, sensor, used in self.by_sensor.rows:
            note = Note(_NO_SENSOR, self.point_no, lab, artefact, "standard.sensor", fix)
            if (lab, artefact) not in results:
                yield note
            elif used and results[lab, artefact].against and (artefact, sensor) not in self.home:
                is_pilot = self.design.brackets[artefact] == pilot
                yield note._replace(note=_UNMATCHED).filled(is_pilot)

    def _rows(self, deviations: dict[Hashable, Array]) -> Array:
        return np.reshape([deviations[lab] for lab in self.labs], (-1, len(self.runs)))

    def _origin_value(self, inputs: Results) -> Results:
        pilot, against = self.config.pilot, self.design.against
        if self.origin != pilot:
            mean = self._mean(lambda run: run.brackets and against(run.artefact) == self.origin)
            return inputs.weighted(mean)
        own = inputs.weighted(self._mean(lambda run: run.lab == pilot and not run.control))
        if not self.design.hub:
            return own
        # In a star, the instability of the owners' artefacts is no part of the pilot's value.
        return own.without(lambda source: source.kind == STANDARD and source.owner != pilot)

    def _mean(self, chosen: Callable[[Run], bool]) -> Array:
        """Return the weights of a mean over the chosen runs, then sensors, then artefacts."""
        runs = [(r.artefact, r.sensor) if r.used and chosen(r) else None for r in self.runs]
        sensors = factors.means(runs)
        artefacts = factors.means([artefact for artefact, _ in sensors.rows]).after(sensors)
        return artefacts.matrix.sum(axis=0) / max(len(artefacts.rows), 1)

    def _pilot_as_participant(self) -> Results:
        pilot = self.config.pilot
        runs = self.inputs[[index for index, run in enumerate(self.runs) if run.lab == pilot]]
        runs = runs.without(lambda source: source.kind == STANDARD)
        rows = list(self.baselines)
        baselines = self.inputs.weighted(self.pilot_values[rows]) if rows else runs
        u_standard = max(self.model.u_standard(self.point_no, run.artefact) for run in self.runs)
        standard = Results.of([(0.0, {Source(STANDARD, pilot): u_standard})])
        return quadrature.pilot_as_participant(runs, baselines, standard)
