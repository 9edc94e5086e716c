"""The runs as inputs of the covariance core: which error sources each one carries."""

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.point import DRIFT, REPEATABILITY, SHARED, STANDARD, SYSTEMATIC
from keycomp.comparison.analysis.runs import CHANNEL, shared_sources
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results, Source


class ErrorModel:
    """A study's error sources, at all of its points."""

    def __init__(self, config: Comparison, tables: Tables) -> None:
        self._config = config
        self._shared = shared_sources(config, tables["points"])
        total = tables["stability"].query("effect == 'total'")
        self.u_standard = total.set_index("point_no")["u"]
        self._excess = (
            dict(tables["drift"].set_index(CHANNEL)["excess"]) if "drift" in tables else {}
        )

    def results(self, runs: list[Run]) -> Results:
        """The runs of one point."""
        pilot = [run for run in runs if run.lab == self._config.pilot]
        shared = self._shared.loc[runs[0].point_no].to_dict()
        return Results.of((run.value, self._terms(run, pilot, shared)) for run in runs)

    def _terms(self, run: Run, pilot: list[Run], shared: dict[str, float]) -> dict[Source, float]:
        detail = f"{run.artefact}|{run.sensor}|{run.run}"
        terms = {
            Source(SYSTEMATIC, run.lab): run.u_systematic,
            Source(REPEATABILITY, run.lab, detail): run.u_random,
        }
        for name, u in shared.items():
            if run.lab in self._config.uncertainty.shared[name].labs:
                terms[Source(SHARED, "", name)] = u
        if run.lab == self._config.pilot:
            channel = (run.point_no, run.artefact, run.sensor)
            terms[Source(DRIFT, run.lab, detail)] = self._excess.get(channel, 0.0)
        else:
            # The standard's instability is drawn once a trip, and its sensors share it.
            trip = len({p.day for p in pilot if p.artefact == run.artefact and p.day < run.day})
            source = Source(STANDARD, run.lab, f"{run.artefact}|{trip}")
            terms[source] = self.u_standard[run.point_no]
        return {source: u for source, u in terms.items() if u}
