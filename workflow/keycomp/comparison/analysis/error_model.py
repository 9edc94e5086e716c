"""The runs as inputs of the covariance core: which error sources each one carries."""

from collections import defaultdict

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.point import DRIFT, REPEATABILITY, SHARED, STANDARD, SYSTEMATIC
from keycomp.comparison.analysis.runs import shared_sources
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.bracketing import pilot_is_hub
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source


class ErrorModel:
    """A study's error sources, at all of its points."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        self._config = config
        self._shared = shared_sources(config, tables).to_dict("index")
        total = tables["stability"].query("effect == 'total'")
        self._u_standard = total.set_index(["point_no", "artefact"])["u"].to_dict()
        self._excess = (
            tables["drift"].set_index(CHANNEL)["excess"].to_dict() if "drift" in tables else {}
        )
        self._moved: dict[int, dict[Source, float]] = defaultdict(dict)
        for row in tables["move_terms"].itertuples() if "move_terms" in tables else ():
            source = Source(row.source, "", row.detail, row.artefact, row.sensor, term=row.term)
            self._moved[row.run_no][source] = row.size

    def u_standard(self, point_no: int, artefact: str) -> float:
        key = (point_no, "" if self._config.standard.pooled else artefact)
        return self._u_standard.get(key, 0.0)

    def results(self, runs: list[Run]) -> Results:
        """The runs of one point."""
        pilot: dict[str, list[Run]] = defaultdict(list)
        for run in (run for run in runs if run.brackets):
            pilot[run.artefact].append(run)
        is_hub = pilot_is_hub(runs)
        return Results.of(
            (run.compared, self._terms(run, pilot[run.artefact], is_hub)) for run in runs
        )

    def _terms(self, run: Run, pilot: list[Run], is_hub: bool) -> dict[Source, float]:
        terms = {
            Source(SYSTEMATIC, run.lab): run.u_systematic,
            Source(REPEATABILITY, run.lab, run_no=run.run_no): run.u_random,
            **self._moved.get(run.run_no, {}),
        }
        for name, u in self._shared[run.point_no, run.artefact].items():
            if run.lab in self._config.uncertainty.shared[name].labs:
                terms[Source(SHARED, "", name)] = u
        if run.brackets:
            channel = (run.point_no, run.artefact, run.sensor)
            terms[Source(DRIFT, run.lab, run_no=run.run_no)] = self._excess.get(channel, 0.0)
        else:
            # The standard's instability is drawn once a trip, and its sensors share it.
            trip = len({other.day for other in pilot if other.day < run.day})
            # In a star it lies between the pilot and the owner, and is the owner's to bear.
            at_hub = is_hub and pilot and run.lab == self._config.pilot
            owner = pilot[0].lab if at_hub else run.lab
            source = Source(STANDARD, owner, artefact=run.artefact, trip=trip)
            terms[source] = self.u_standard(run.point_no, run.artefact)
        return {source: u for source, u in terms.items() if u}


def standard_shares(tables: Tables, point_no: int, source: Source) -> dict[str, float]:
    """The part of each effect in the variance of a source of the kind STANDARD."""
    stability = tables["stability"]
    rows = stability[(stability["point_no"] == point_no) & ~stability["negligible"]]
    totals = rows[rows["effect"] == "total"].set_index("artefact")["u"]
    artefact = source.artefact if source.artefact in totals.index else totals.idxmax()
    parts = rows[(rows["artefact"] == artefact) & (rows["effect"] != "total")]
    return dict(zip(parts["effect"], (parts["u"] / totals[artefact]) ** 2, strict=True))
