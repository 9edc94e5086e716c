"""The runs of one point brought onto the pilot's scale: by run, by sensor, then over loops."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

import numpy as np

from keycomp.comparison.analysis.baselines import Baseline, Run, choose_baseline
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.loops import Loop, in_boxes, loops_apart, tie_loops
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import STANDARD
from keycomp.comparison.config.comparison import Comparison
from keycomp.stats.covariance import Array, Results, Source, stack


class CommonScale:
    """Every quantity here is a row of weights on the runs, whose values are `inputs`."""

    def __init__(self, config: Comparison, drift: str, runs: list[Run], model: ErrorModel) -> None:
        self.config, self.runs, self.model, self.inputs = config, runs, model, model.results(runs)
        self.point_no: int = runs[0].point_no
        self.notes: list[Note] = []
        self.labs = list(dict.fromkeys(run.lab for run in runs if run.used and not run.control))
        self.pilot: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, run in enumerate(runs):
            if run.brackets:
                self.pilot[run.artefact, run.sensor].append(index)
        # Control runs stand for themselves, and their laboratory is compared with them.
        controlled = {run.artefact: (run.lab, "control") for run in runs if run.control}
        bracketed = {run.artefact: run.lab for run in runs if run.brackets}
        self.against: dict[str, Hashable] = {**bracketed, **controlled}
        self.others = [
            index
            for index, run in enumerate(runs)
            if not run.control and run.lab != self.against.get(run.artefact)
        ]
        self.baselines: dict[int, Baseline] = {}
        self.pilot_weights = np.zeros((len(runs), len(runs)))
        for index in self.others:
            self._choose_baseline(drift, index)
        self.differences = np.eye(len(runs)) - self.pilot_weights

    def pilot_runs(self, run: Run) -> list[Run]:
        return [self.runs[index] for index in self.pilot.get((run.artefact, run.sensor), [])]

    @cached_property
    def by_sensor(self) -> dict[tuple, Array]:
        """Each laboratory's mean difference on each artefact and sensor."""
        runs = [self.runs[index] for index in self.others]
        keys = [(run.lab, run.artefact, run.sensor, run.used) for run in runs]
        return _means(keys, self.differences[self.others])

    @cached_property
    def by_artefact(self) -> list[Loop]:
        """The means over sensors, with each artefact as a loop of its own."""
        sensors: dict[tuple[str, str], dict[str, Array]] = defaultdict(dict)
        for (lab, artefact, sensor, used), weights in self.by_sensor.items():
            sensors[lab, artefact].update({sensor: weights} if used else {})
        levels: dict[tuple[str, tuple], dict[str, Array]] = defaultdict(dict)
        for (lab, artefact), found in sensors.items():
            matched = [sensor for sensor in found if (artefact, sensor) in self.pilot]
            if not found:
                self._warn("There is no result for the chosen sensor.", lab, artefact)
                continue
            if matched and len(matched) < len(found):
                self._warn("A sensor for which the pilot has no value is left out.", lab, artefact)
            level = levels[artefact, () if matched else tuple(sorted(found))]
            level[lab] = np.mean([found[sensor] for sensor in matched or found], axis=0)
        return [
            Loop((name,), own, "" if own else self.against[name], results, self._u_standard(name))
            for (name, own), results in sorted(levels.items())
        ]

    @cached_property
    def origin(self) -> Hashable:
        """What the scale hangs on: the pilot, else the first loop's pilot, else that loop."""
        if self.config.pilot in self.labs or not self._loops:
            return self.config.pilot if self.config.pilot in self.labs else [*self.labs, ""][0]
        return self._loops[0].against or self._loops[0]

    @cached_property
    def deviations(self) -> dict[Hashable, Array]:
        """Each laboratory that loops tie to the origin, less the origin."""
        by_all = self.config.standard.loops == "all"
        return tie_loops(self._loops, self.origin, self.inputs, by_all)

    def results(self, label: str) -> Results:
        """For each of `labs`, its deviation from the origin plus the origin's own mean value."""
        pilot = self.config.pilot
        if apart := [lab for lab in self.labs if lab not in self.deviations]:
            rest = "the pilot's" if self.origin == pilot else "the others"
            raise loops_apart(self._loops, apart, rest, label)
        weights = np.array([self.deviations[lab] for lab in self.labs]).reshape(-1, len(self.runs))
        if self.origin != pilot:
            anchor = self._mean(lambda run: run.brackets and self._hangs_on_origin(run))
            return self.inputs.weighted(weights + anchor)
        anchor = self._mean(lambda run: run.lab == pilot and not run.control)
        # The instability of an artefact that another brackets is no part of the pilot's value.
        own = self.inputs.weighted(anchor).without(
            lambda s: s.kind == STANDARD and s.owner != pilot
        )
        results = self.inputs.weighted(weights) + own
        if self.config.uncertainty.propagation == "full":
            return results
        if self.config.uncertainty.pilot_as_participant:
            own = self._pilot_as_participant()
        parts = (
            own if lab == pilot else self.inputs.weighted(self.deviations[lab]) for lab in self.labs
        )
        independent = stack(list(parts)).decoupled("deviation")
        return Results(results.values, independent.components, independent.sources)

    def results_by_values(self, artefacts: list[str], values: Results) -> Results:
        """For each of `labs`, its mean difference from the artefacts' known values, plus theirs."""
        found: dict[tuple[str, str], Array] = {}
        for name, lab in self.against.items():
            if lab in self.labs and name in artefacts:
                found[str(lab), name] = self._level(name)
        for loop in self.by_artefact:
            name = loop.artefacts[0]
            level = self._level(name) if loop.against else 0
            found |= {(lab, name): weights + level for lab, weights in loop.results.items()}
        known = values[[artefacts.index(name) for _, name in found]]
        each = self.inputs.weighted(list(found.values())) - known
        own = np.array([[lab == owner for owner, _ in found] for lab in self.labs])
        return each.weighted(own / own.sum(axis=1, keepdims=True)) + values.mean()

    @cached_property
    def _loops(self) -> list[Loop]:
        standard = self.config.standard
        is_ratio = self.config.measurand.compare == "ratio"
        by_weights = standard.pooled and standard.loops == "pilot" and not is_ratio
        return self.by_artefact if by_weights else in_boxes(self.by_artefact)

    def _choose_baseline(self, drift: str, index: int) -> None:
        run = self.runs[index]
        if pilot := self.pilot_runs(run):
            baseline = self.baselines[index] = choose_baseline(self.config, drift, run, pilot)
            self.pilot_weights[index, self.pilot[run.artefact, run.sensor]] = baseline.weights
            self.notes += baseline.notes(run) if run.used else []

    def _hangs_on_origin(self, run: Run) -> bool:
        return self.against[run.artefact] == self.origin

    def _level(self, artefact: str) -> Array:
        return self._mean(lambda run: run.brackets and run.artefact == artefact)

    def _mean(self, chosen: Callable[[Run], bool]) -> Array:
        """Over the chosen runs in use, then over sensors, then over artefacts; 0 for none."""
        rows = [index for index, run in enumerate(self.runs) if run.used and chosen(run)]
        keys = [(self.runs[index].artefact, self.runs[index].sensor) for index in rows]
        sensors = _means(keys, np.eye(len(self.runs))[rows])
        artefacts = _means([key[:1] for key in sensors], np.array(list(sensors.values())))
        return np.mean(list(artefacts.values()) or np.zeros((1, len(self.runs))), axis=0)

    def _u_standard(self, artefact: str) -> float:
        return self.model.u_standard(self.point_no, artefact)

    def _pilot_as_participant(self) -> Results:
        """Its least precise run against its most precise value for another laboratory."""
        pilot = self.config.pilot
        own = self.inputs[[i for i, run in enumerate(self.runs) if run.lab == pilot]]
        own = own.without(lambda source: source.kind == STANDARD)
        rows = list(self.baselines)
        others = self.inputs.weighted(self.pilot_weights[rows]) if rows else own
        u_standard = max(self._u_standard(run.artefact) for run in self.runs)
        standard = Results.of([(0.0, {Source(STANDARD, pilot): u_standard})])
        run, baseline = own[[int(own.u.argmax())]], others[[int(others.u.argmin())]]
        return run.decoupled("run") - baseline + standard

    def _warn(self, text: str, lab: str, artefact: str) -> None:
        fix = "Check the sensors' names, or choose one with standard.sensor."
        self.notes.append(Note(text, self.point_no, lab, artefact, "standard.sensor", fix))


def _means(keys: Sequence[tuple], rows: Array) -> dict[tuple, Array]:
    groups: dict[tuple, list[Array]] = defaultdict(list)
    for key, row in zip(keys, rows, strict=True):
        groups[key].append(row)
    return {key: sum(group[1:], group[0]) / len(group) for key, group in groups.items()}
