"""The runs as inputs of the covariance core: which error sources each run carries."""

import math
from collections import defaultdict

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.design import designs_of
from keycomp.comparison.analysis.point import DRIFT, REPEATABILITY, SHARED, STANDARD, SYSTEMATIC
from keycomp.comparison.analysis.runs import shared_sources
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source
from keycomp.stats.effects import u_of_range

STEP = "step on a trip"
"""The name of the source that the visitors of one trip share."""

_Slot = tuple[int, str]


class ErrorModel:
    """A study's error sources, at all of its points."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        self._config, self.designs = config, designs_of(tables)
        self._shared = shared_sources(config, tables).to_dict("index")
        self._total: dict[_Slot, float] = {}
        self._of_samples: dict[_Slot, dict[str, float]] = defaultdict(dict)
        self._shared_change: dict[_Slot, float] = {}
        for row in tables["stability"].query("not negligible").itertuples():
            slot = row.point_no, row.artefact
            if row.effect == "total":
                self._total[slot] = row.u
            elif row.each_sample:
                self._of_samples[slot][row.effect] = row.u
            elif row.effect == "travel" and config.standard.travel_rule == "shared":
                self._shared_change[slot] = 0.0 if math.isnan(row.difference) else row.difference
        self._excess = (
            tables["drift"].set_index(CHANNEL)["excess"].to_dict() if "drift" in tables else {}
        )
        self._moved: dict[int, dict[Source, float]] = defaultdict(dict)
        for row in tables["move_terms"].itertuples() if "move_terms" in tables else ():
            source = Source(row.source, "", row.detail, row.artefact, row.sensor, term=row.term)
            self._moved[row.run_no][source] = row.size

    def slot(self, point_no: int, artefact: str) -> _Slot:
        """Return the point and artefact under which the table `stability` lists an artefact."""
        return point_no, "" if self._config.standard.pooled else artefact

    def u_standard(self, point_no: int, artefact: str) -> float:
        """Return u_TS, the total of all effects."""
        return self._total.get(self.slot(point_no, artefact), 0.0)

    def u_travelling(self, point_no: int, artefact: str) -> float:
        """Return the part of u_TS that the runs of the bracketing laboratory do not carry."""
        samples = self._of_samples.get(self.slot(point_no, artefact), {})
        variance = self.u_standard(point_no, artefact) ** 2
        rest = variance - sum(u**2 for u in samples.values())
        # Where every effect is one of each sample, only the last bits are left.
        return math.sqrt(rest) if rest > 1e-12 * variance else 0.0

    def shared_change(self, point_no: int, artefact: str) -> float:
        """Return the change a of which `travel_rule: shared` makes a source; else 0."""
        return self._shared_change.get(self.slot(point_no, artefact), 0.0)

    def results(self, runs: list[Run]) -> Results:
        """Return the values of the runs of one point, with their errors."""
        return Results.of((run.compared, self._terms(run)) for run in runs)

    def step(self, run: Run, change: float) -> dict[Source, float]:
        """Return the error, of variance a²/12, that a change a gives all visitors of one trip."""
        if run.brackets or not change:
            return {}
        trip = self.designs[run.point_no].trip(run)
        return {Source(STANDARD, "", STEP, run.artefact, trip=trip): u_of_range(change)}

    def _terms(self, run: Run) -> dict[Source, float]:
        terms = {
            Source(SYSTEMATIC, run.lab): run.u_systematic,
            Source(REPEATABILITY, run.lab, run_no=run.run_no): run.u_random,
            **self._moved.get(run.run_no, {}),
        }
        for name, u in self._shared[run.point_no, run.artefact].items():
            if run.lab in self._config.uncertainty.shared[name].labs:
                terms[Source(SHARED, "", name)] = u
        for name, u in self._sample_effects(run).items():
            terms[Source(STANDARD, run.lab, name, run.artefact)] = u
        if run.brackets:
            excess = self._excess.get((run.point_no, run.artefact, run.sensor), 0.0)
            terms[Source(DRIFT, run.lab, run_no=run.run_no)] = excess
        else:
            # The standard's instability is drawn once for each visit, and its sensors share it.
            trip = self.designs[run.point_no].trip(run)
            source = Source(STANDARD, self._bearer(run), artefact=run.artefact, trip=trip)
            terms[source] = self.u_travelling(run.point_no, run.artefact)
            terms |= self.step(run, self.shared_change(run.point_no, run.artefact))
        return {source: u for source, u in terms.items() if u}

    def _bearer(self, run: Run) -> str:
        """Return who bears the instability of a visit. In a star that is the artefact's owner."""
        design = self.designs[run.point_no]
        at_hub = design.hub and run.lab == self._config.pilot
        return design.brackets.get(run.artefact, run.lab) if at_hub else run.lab

    def _sample_effects(self, run: Run) -> dict[str, float]:
        """Return the u of each effect of a sample. One that stayed at home takes the worst."""
        slot = self.slot(run.point_no, run.artefact)
        if slot in self._total or not self._of_samples:
            return self._of_samples.get(slot, {})
        here = [own for (number, _), own in self._of_samples.items() if number == run.point_no]
        return {name: max(own[name] for own in here) for name in here[0]}


def standard_shares(tables: Tables, point_no: int, source: Source) -> dict[str, float]:
    """Return the part of each effect in the variance of a source of the kind STANDARD."""
    if source.detail:
        return {source.detail: 1.0}
    stability = tables["stability"]
    rows = stability[(stability["point_no"] == point_no) & ~stability["negligible"]]
    totals = rows[rows["effect"] == "total"].set_index("artefact")["u"]
    artefact = source.artefact if source.artefact in totals.index else totals.idxmax()
    parts = rows[(rows["artefact"] == artefact) & (rows["effect"] != "total")]
    if not parts["each_sample"].all():
        parts = parts[~parts["each_sample"]]
    variances = parts["u"] ** 2
    return dict(zip(parts["effect"], variances / variances.sum(), strict=True))
