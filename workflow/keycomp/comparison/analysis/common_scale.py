"""The runs of one point brought onto the pilot's scale: by run, by sensor, then over loops."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from keycomp.comparison.analysis.baselines import Baseline, Run, choose_baseline
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import SHARED, STANDARD, SYSTEMATIC
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import InputError, Place, Problem
from keycomp.stats.covariance import Array, Results, Source, stack
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.loops import joining_weights


class CommonScale:
    """Every quantity here is a row of weights on the runs, whose values are `inputs`."""

    def __init__(
        self, config: Comparison, drift: str, runs: list[Run], inputs: Results, label: str
    ) -> None:
        self.config, self.runs, self.inputs, self.label = config, runs, inputs, label
        self.notes: list[Note] = []
        self.pilot: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, run in enumerate(runs):
            if run.lab == config.pilot:
                self.pilot[run.artefact, run.sensor].append(index)
        self.others = [index for index, run in enumerate(runs) if run.lab != config.pilot]
        self.baselines: dict[int, Baseline] = {}
        self.pilot_weights = np.zeros((len(runs), len(runs)))
        for index in self.others:
            self._choose_baseline(drift, index)
        self.differences = np.eye(len(runs)) - self.pilot_weights

    def pilot_runs(self, run: Run) -> list[Run]:
        return [self.runs[index] for index in self.pilot.get((run.artefact, run.sensor), [])]

    def by_sensor(self) -> dict[tuple, Array]:
        """Each laboratory's mean difference on each artefact and sensor."""
        runs = [self.runs[index] for index in self.others]
        keys = [(run.lab, run.artefact, run.sensor, run.used) for run in runs]
        return _means(keys, self.differences[self.others])

    def results(self, u_standard: float) -> tuple[list[str], Results]:
        """Each laboratory's deviation from the pilot, plus the pilot's own mean value."""
        anchor = self._anchor()
        labs, weights = self._join_loops(has_pilot=anchor is not None)
        if anchor is None:
            return labs, self.inputs.weighted(weights)
        labs, weights = [*labs, self.config.pilot], np.vstack([weights, np.zeros_like(anchor)])
        if self.config.uncertainty.propagation == "full":
            return labs, self.inputs.weighted(weights + anchor)
        own = self.inputs.weighted(anchor)
        if self.config.uncertainty.pilot_as_participant:
            own = self._pilot_as_participant(u_standard)
        independent = stack([self.inputs.weighted(weights[:-1]), own]).decoupled("deviation")
        values = self.inputs.weighted(weights + anchor).values
        return labs, Results(values, independent.components, independent.sources)

    def _choose_baseline(self, drift: str, index: int) -> None:
        run = self.runs[index]
        if pilot := self.pilot_runs(run):
            baseline = self.baselines[index] = choose_baseline(self.config, drift, run, pilot)
            self.pilot_weights[index, self.pilot[run.artefact, run.sensor]] = baseline.weights
            self.notes += baseline.notes(run) if run.used else []

    def _anchor(self) -> Array | None:
        """The mean of the pilot's runs, then of the sensors, then of the artefacts."""
        used = {key: rows for key, rows in self.pilot.items() if self.runs[rows[0]].used}
        if not used:
            return None
        identity = np.eye(len(self.runs))
        sensors = np.array([identity[rows].mean(axis=0) for rows in used.values()])
        return np.mean(list(_means([key[:1] for key in used], sensors).values()), axis=0)

    def _by_artefact(self) -> dict[tuple, Array]:
        """The mean over sensors, by laboratory and by the level that it still holds, if any."""
        sensors: dict[tuple[str, str], dict[str, Array]] = defaultdict(dict)
        for (lab, artefact, sensor, used), weights in self.by_sensor().items():
            sensors[lab, artefact].update({sensor: weights} if used else {})
        observations = {}
        for (lab, artefact), found in sensors.items():
            matched = [sensor for sensor in found if (artefact, sensor) in self.pilot]
            if not found:
                self._warn("There is no result for the chosen sensor.", lab, artefact)
                continue
            if matched and len(matched) < len(found):
                self._warn("A sensor for which the pilot has no value is left out.", lab, artefact)
            level = () if matched else (artefact, *sorted(found))
            observations[lab, artefact, level] = np.mean(
                [found[s] for s in matched or found], axis=0
            )
        return observations

    def _join_loops(self, has_pilot: bool) -> tuple[list[str], Array]:
        observations = self._by_artefact()
        if not observations:
            return [], np.zeros((0, len(self.runs)))
        labs = list(dict.fromkeys(lab for lab, _, _ in observations))
        unknown = sorted({level for _, _, level in observations if level})
        if not has_pilot:
            unknown = unknown[1:]
            self.notes.append(Note("The pilot has no result here.", self.runs[0].point_no))
        weights = np.array(list(observations.values()))
        # A systematic error is the same in every loop, so it says nothing of how they differ.
        errors = self.inputs.weighted(weights).only(lambda s: s.kind not in (SYSTEMATIC, SHARED))
        lab = np.array([labs.index(lab) for lab, _, _ in observations])
        level = np.array([unknown.index(key) if key in unknown else -1 for *_, key in observations])
        try:
            return labs, joining_weights(errors.covariance, lab, level) @ weights
        except NotEvaluable as error:
            raise _loops_apart(observations, unknown, self.label) from error

    def _pilot_as_participant(self, u_standard: float) -> Results:
        """Its least precise run against its most precise value for another laboratory."""
        own = self.inputs[[index for rows in self.pilot.values() for index in rows]]
        rows = list(self.baselines)
        others = self.inputs.weighted(self.pilot_weights[rows]) if rows else own
        standard = Results.of([(0.0, {Source(STANDARD, self.config.pilot): u_standard})])
        run, baseline = own[[int(own.u.argmax())]], others[[int(others.u.argmin())]]
        return run.decoupled("run") - baseline + standard

    def _warn(self, text: str, lab: str, artefact: str) -> None:
        fix = "Check the sensors' names, or choose one with standard.sensor."
        self.notes.append(Note(text, self.runs[0].point_no, lab, artefact, "standard.sensor", fix))


def _means(keys: Sequence[tuple], rows: Array) -> dict[tuple, Array]:
    groups: dict[tuple, list[Array]] = defaultdict(list)
    for key, row in zip(keys, rows, strict=True):
        groups[key].append(row)
    return {key: np.mean(group, axis=0) for key, group in groups.items()}


def _loops_apart(observations: dict[tuple, Array], unknown: list[tuple], label: str) -> InputError:
    apart = []
    for level in unknown:
        labs = ", ".join(lab for lab, _, key in observations if key == level)
        artefact = f"artefact '{level[0]}'" if level[0] else "no artefact named"
        sensors = f", sensor '{' and '.join(level[1:])}'" if any(level[1:]) else ""
        apart.append(f"{labs} ({artefact}{sensors})")
    found = (
        f"Nothing ties these results to the pilot's{label and f' at {label}'}: {'; '.join(apart)}."
    )
    fix = (
        "Check the columns artefact and sensor. Or add the pilot's results on them, or those of a "
        "laboratory from another loop. Or set these aside under withdrawn, with at."
    )
    return InputError(Problem(Place("submissions"), found, fix))
