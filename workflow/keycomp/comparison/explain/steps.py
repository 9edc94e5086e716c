"""The explanation as text: a numbered step for each stage of the evaluation."""

import math
from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.analysis.evidence import Circumstances, StudyEvidence
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.explain.budget import budget, outcome_at
from keycomp.comparison.explain.layout import TextLayout, with_source
from keycomp.comparison.explain.link import link_steps, regional_steps
from keycomp.comparison.units import units_at
from keycomp.core.processed import Tables
from keycomp.core.terminal import aligned
from keycomp.report.wording import span
from keycomp.stats.findings import BY_NAME, judge

Step = tuple[str, str]

_RUN = ["artefact", "sensor", "run"]


class Explanation(TextLayout):
    """The steps that lead to one laboratory's finding at one point."""

    def __init__(self, config: Comparison, tables: Tables, lab: str, point_no: int) -> None:
        self.compare = tables["points"].set_index("point_no").loc[point_no, "compare"]
        self.is_ratio = self.compare == "ratio"
        super().__init__(tables, lab, point_no, self.is_ratio)
        self.config, self.lab = config, lab
        self.result = self.rows("equivalence", lab).iloc[0]

    def __str__(self) -> str:
        steps = [
            *self._readings(),
            *self._deviation(),
            *(link_steps(self, self.config) if self.config.link else self._reference()),
            self._equivalence(),
            self._budget(),
            self._finding(),
            *regional_steps(self, self.config, self.lab),
        ]
        parts = [self._heading()]
        for number, (title, text) in enumerate(steps, start=1):
            parts.append("\n   ".join([f"{number}. {title}", *text.splitlines()]))
        return "\n\n".join(parts)

    def _heading(self) -> str:
        point = self.rows("points").iloc[0]
        where, units = (
            f" at {point['label']}" if point["label"] else "",
            units_at(self.config, point),
        )
        text = (
            f"{self.config.id}: {self.lab}{where}. Values are in {units.value or 1}, u has k = 1."
        )
        if self.is_ratio:
            text += (
                "\nResults are compared by their logarithms: a difference is a ratio less 1."
                "\nDifferences, and uncertainties after the readings, are plain fractions."
            )
        elif units.difference != units.value:
            text += f" Differences are in {units.difference}."
        if self.compare == "angle":
            text += "\nAngles are moved by whole turns to lie within half a turn of their mean."
        return text

    def _readings(self) -> Iterator[Step]:
        own = self.rows("runs", self.lab).query("used")
        yield f"The readings of {self.lab}", self._cells(own)
        baselines = self.rows("baselines").query("used")
        # The owner of an artefact is compared with whoever measured between its own runs.
        baselines = baselines[
            baselines["lab" if (baselines["lab"] == self.lab).any() else "other"] == self.lab
        ]
        if baselines.empty or self.lab == self.config.pilot == baselines["other"].iloc[0]:
            return
        named = baselines.merge(self.rows("baseline_runs"))
        named = named.assign(lab=named["other"], run=named["pilot_run"])
        runs = pd.concat([named, baselines])[["lab", *_RUN]].drop_duplicates()
        for lab, theirs in runs[runs["lab"] != self.lab].groupby("lab", sort=False):
            who = f"the pilot, {lab}" if lab == self.config.pilot else lab
            yield f"The readings of {who}", self._cells(theirs)
        columns = [*_RUN, "value", "rule", "pilot_value", "d", "u"]
        if set(baselines["other"]) == {self.config.pilot}:
            yield (
                "The mean of each run, less the pilot's value for it",
                self.table(baselines, columns),
            )
        else:
            rows = baselines.rename(columns={"other": "against", "pilot_value": "its value"})
            text = self.table(rows, ["lab", *columns[:5], "against", "its value", "d", "u"])
            yield "The mean of each run, less the value of who brackets its artefact", text

    def _cells(self, runs: pd.DataFrame) -> str:
        rows = self.rows("measurements").merge(runs[["lab", *_RUN]].drop_duplicates())
        moves = dict(iter(self.rows("moves").groupby("cause"))) if "moves" in self.tables else {}
        moved = {f"moved for {cause} by": shifts for cause, shifts in moves.items()}
        moved |= {"moved to nominal by": self.tables["shifts"]} if "shifts" in self.tables else {}
        for name, shifts in moved.items():
            rows[name] = rows["reading_no"].map(shifts.set_index("reading_no")["shift"])
        rows["control"] = rows["control"].map({True: "yes", False: ""})
        # As submitted, u is in the unit of its value.
        rows["u"] = [self.number(u, is_value=True) for u in rows["u"]]
        columns = ["source", *_RUN, "direction", "cycle", "control", "value", "u", *moved]
        return self.table(with_source(rows), columns)

    def _deviation(self) -> Iterator[Step]:
        measured = ["", *self.rows("runs", self.lab)["artefact"]]
        standard = self.rows("stability").query("not negligible")
        standard = standard[standard["artefact"].isin(measured)]
        columns = ["artefact", "effect", "origin", "difference", "u"]
        yield "The transfer standard", self.table(standard, columns)
        for row in self.rows("deviations", self.lab).itertuples():
            title = "The deviation from the pilot, over all runs, sensors and loops"
            yield title, self.line(deviation=row.d, u=row.u)

    def _reference(self) -> Iterator[Step]:
        results = self.rows("results").merge(self.rows("equivalence")[["lab", "weight"]])
        reference = self.rows("reference").iloc[0]
        lines = [self.line(value=reference["value"], u=reference["u"])]
        if self.config.reference.file:
            assigned = with_source(self.rows("assigned"))
            assigned = assigned[assigned["artefact"].isin(["", *self.rows("runs")["artefact"]])]
            assigned["u"] = [self.number(u, is_value=True) for u in assigned["u"]]
            yield "The assigned values", self.table(assigned, ["source", "artefact", "value", "u"])
            if len(assigned) > 1:
                lines.append("That is their mean. Each result above is its difference from its own")
                lines.append("artefact's value, plus this mean, which drops out of d.")
        text = self.table(results, ["lab", "value", "u", "weight", "reason"])
        yield "Each result on the common scale, and its weight", text
        if reference["chosen"]:
            lines.append(f"{reference['path']}: {reference['chosen']}")
        if pd.notna(reference["tau"]):
            lines.append(self.line(tau=reference["tau"]))
        yield f"The reference value ({reference['method']})", "\n".join(lines)

    def _equivalence(self) -> Step:
        result = self.result
        how = "deviation + offset" if self.config.link else "value - reference value"
        if self.is_ratio:
            how = "(1 + deviation)(1 + offset) - 1" if self.config.link else "value / reference - 1"
        lines = [
            f"{self.line(d=result['d'], u=result['u'], U=result['U'])}, k = {result['k']:.2f}",
            f"En = {self._en(result['En'])}: {result['verdict']}",
        ]
        if self.is_ratio:
            lines.append("En is ln(1 + d) / U.")
        if self.config.reference.independent and not self.config.link:
            lines.append("The result is taken as independent of the reference value.")
        if not math.isnan(result["u_min"]):
            lines.append(f"It would pass with a stated u of {self.number(result['u_min'])}.")
        elif result["verdict"] != "pass":
            lines.append("No sensible uncertainty of its own would make it pass.")
        return f"The degree of equivalence: {how}", "\n".join(lines)

    def _budget(self) -> Step:
        shares = budget(self.config, self.tables, self.lab, self.point_no)
        total = self.result["u"] ** 2
        shares["total"] = total
        columns = {
            "source": list(shares),
            "u": [self.number(math.sqrt(v)) if v >= 0 else "" for v in shares.values()],
            "u^2": [f"{v:.6g}" for v in shares.values()],
            "share": [f"{100 * v / total:.1f} %" if total else "" for v in shares.values()],
        }
        return "The budget of u(d)", aligned(columns)

    def _finding(self) -> Step:
        result = self.rows("unilateral", self.lab).iloc[0]
        title = f"The finding: {result['finding']}"
        what = "link" if self.config.link else "reference value"
        if result["finding"] == "untested":
            return title, f"{self.lab} alone makes the {what}."
        lines = [
            f"Against the {what} without {self.lab}: "
            f"{self.line(d=result['d_without'], U=result['U_without'])}, "
            f"En = {self._en(result['En_without'])}",
            f"All that is not its own claim has {self.line(u=result['u_rest'])}, "
            f"{result['u_rest'] / result['u_lab']:.2f} times its stated u.",
            *self._trials(),
        ]
        if result["explanation"]:
            lines.append(f"It is inconclusive, because {BY_NAME[result['explanation']].words}.")
        return title, "\n".join(lines)

    def _trials(self) -> Iterator[str]:
        """Yield |En| under each further explanation that the data leaves open."""
        outcome = outcome_at(self.config, self.tables, self.point_no)
        row = outcome.point.labs.index(self.lab)
        for trial in judge(StudyEvidence(self.config, Circumstances(self.tables), outcome)).trials:
            least, most = trial.least[row], trial.most[row]
            if trial.explanation.name != "own-weight" and not math.isnan(least):
                sizes = span(self._en(least), self._en(most))
                yield f"Under the explanation '{trial.explanation.label}': |En| = {sizes}"

    def _en(self, en: float) -> str:
        """Format En, with more digits where three would put it on a limit that it exceeds."""
        limits = self.config.verdicts.pass_limit, self.config.verdicts.warning_limit
        is_close = any(0 < abs(en) - limit < 0.0005 for limit in limits)
        return f"{en:z.{9 if is_close else 3}f}"
