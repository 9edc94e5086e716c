"""The explanation as text: a numbered step for each stage of the evaluation."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.explain.budget import budget
from keycomp.core.problems import Place
from keycomp.core.processed import Tables
from keycomp.core.terminal import aligned

Step = tuple[str, str]

_RUN = ["artefact", "sensor", "run"]


class Explanation:
    """Of one laboratory at one point."""

    def __init__(self, config: Comparison, tables: Tables, lab: str, point_no: int) -> None:
        self.config, self.tables, self.lab, self.point_no = config, tables, lab, point_no
        self.result = self._rows("equivalence", lab).iloc[0]
        self.point = self._rows("points").iloc[0]

    def __str__(self) -> str:
        where = f" at {self.point['label']}" if self.point["label"] else ""
        unit = self.config.measurand.unit
        steps = [
            *self._readings(),
            *self._deviation(),
            *(self._link() if self.config.link else self._reference()),
            self._equivalence(),
            self._budget(),
        ]
        parts = [f"{self.config.id}: {self.lab}{where}. Values are in {unit or 1}, u has k = 1."]
        for number, (title, text) in enumerate(steps, start=1):
            parts.append("\n   ".join([f"{number}. {title}", *text.splitlines()]))
        return "\n\n".join(parts)

    def _readings(self) -> Iterator[Step]:
        own = self._rows("runs", self.lab).query("used")
        yield f"The readings of {self.lab}", self._cells(own)
        baselines = self._rows("baselines", self.lab).query("used")
        if len(baselines):
            named = baselines.assign(run=baselines["runs"].str.split("; ")).explode("run")
            pilot = named[_RUN].drop_duplicates().assign(lab=self.config.pilot)
            yield f"The readings of the pilot, {self.config.pilot}", self._cells(pilot)
            columns = [*_RUN, "value", "rule", "pilot_value", "d", "u"]
            yield (
                "The mean of each run, less the pilot's value for it",
                self._table(baselines, columns),
            )

    def _cells(self, runs: pd.DataFrame) -> str:
        rows = self._rows("measurements").merge(runs[["lab", *_RUN]])
        if "shifts" in self.tables:
            shifts = self.tables["shifts"].set_index("reading_no")["shift"]
            rows["moved to nominal by"] = rows["reading_no"].map(shifts)
        columns = [*_RUN, "direction", "cycle", "value", "u", "moved to nominal by"]
        return self._table(_with_source(rows), ["source", *columns])

    def _deviation(self) -> Iterator[Step]:
        standard = self._rows("stability").query("not negligible")
        yield (
            "The transfer standard",
            self._table(standard, ["effect", "origin", "difference", "u"]),
        )
        for row in self._rows("deviations", self.lab).itertuples():
            yield (
                "The deviation from the pilot, over all runs, sensors and loops",
                self._line(deviation=row.d, u=row.u),
            )

    def _reference(self) -> Iterator[Step]:
        results = self._rows("results").merge(self._rows("equivalence")[["lab", "weight"]])
        reference = self._rows("reference").iloc[0]
        text = self._table(results, ["lab", "value", "u", "weight", "reason"])
        yield "Each deviation plus the pilot's mean value, and its weight", text
        yield (
            f"The reference value ({reference['method']})",
            self._line(value=reference["value"], u=reference["u"]),
        )

    def _link(self) -> Iterator[Step]:
        link = self._rows("link").iloc[0]
        cells = _with_source(
            self._rows("earlier").assign(cell=lambda t: "row " + t["row"].astype(str))
        )
        labs = self._rows("link_labs").merge(cells[["lab", "source"]])
        columns = [
            "lab",
            "source",
            "earlier",
            "u_earlier",
            "earlier_weight",
            "here",
            "u_here",
            "weight",
        ]
        scale = self.config.link.scale if self.config.link else 1
        scaled = f" (times {scale:g})" if scale != 1 else ""
        yield f"The link laboratories, earlier{scaled} and here", self._table(labs, columns)
        terms = " - ".join(f"({self._number(link[name])})" for name in ("earlier", "here"))
        shift = f" + shift ({self._number(link['shift'])})" if link["method"] == "chain" else ""
        line = self._line(offset=link["offset"], u=link["u"])
        yield f"The offset ({link['method']})", f"earlier - here = {terms}{shift}\n{line}"

    def _equivalence(self) -> Step:
        result = self.result
        how = "deviation + offset" if self.config.link else "value - reference value"
        verdict = result["verdict"] + ("" if result["conclusive"] else ", but not conclusive")
        lines = [
            self._line(d=result["d"], u=result["u"], U=result["U"]),
            f"En = {result['En']:.3f}: {verdict}",
        ]
        if not math.isnan(result["u_min"]):
            lines.append(f"It would pass with a stated u of {self._number(result['u_min'])}.")
        return f"The degree of equivalence: {how}", "\n".join(lines)

    def _budget(self) -> Step:
        shares = budget(self.config, self.tables, self.lab, self.point_no)
        total = self.result["u"] ** 2
        shares["total"] = total
        columns = {
            "source": list(shares),
            "u": [self._number(math.sqrt(v)) if v >= 0 else "" for v in shares.values()],
            "u^2": [f"{v:.6g}" for v in shares.values()],
            "share": [f"{100 * v / total:.1f} %" if total else "" for v in shares.values()],
        }
        return "The budget of u(d)", aligned(columns)

    def _rows(self, name: str, lab: str | None = None) -> pd.DataFrame:
        table = self.tables[name]
        table = table[table["point_no"] == self.point_no]
        return table if lab is None else table[table["lab"] == lab]

    def _table(self, table: pd.DataFrame, names: list[str]) -> str:
        cells = {
            name: [self._cell(name, cell) for cell in table[name]]
            for name in names
            if name in table
        }
        return aligned(
            {
                name.replace("pilot_", "pilot's "): column
                for name, column in cells.items()
                if any(column)
            }
        )

    def _cell(self, name: str, cell: Any) -> str:
        if isinstance(cell, str):
            return cell
        return f"{cell:.4f}" if name.endswith("weight") else self._number(cell)

    def _line(self, **numbers: float) -> str:
        return ", ".join(f"{name} = {self._number(x) or 'none'}" for name, x in numbers.items())

    def _number(self, x: float) -> str:
        """Two places more than a report prints, so that each step can be checked by hand."""
        if pd.isna(x):
            return ""
        places = max(
            0, 3 - math.floor(math.log10(min(self.result["u_lab"], self.result["u"] or math.inf)))
        )
        return f"{x:z.{places}f}"


def _with_source(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(source=list(map(str, map(Place, rows["file"], rows["sheet"], rows["cell"]))))
