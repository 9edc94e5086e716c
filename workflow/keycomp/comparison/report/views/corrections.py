"""What is added to the readings before they are compared."""

from dataclasses import dataclass

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import MOST_ROWS, Table, titled, varying
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym


@dataclass(frozen=True)
class Move:
    """The number of readings that were moved for one cause, and the largest of their moves."""

    readings: int
    largest: str


@dataclass(frozen=True)
class CorrectionUse:
    """How some artefacts are corrected for a condition. `artefacts` is "" if all are alike."""

    artefacts: str
    to: str
    fitted: bool
    exact: bool


@dataclass(frozen=True)
class Condition:
    """A condition that readings are corrected for, such as the temperature."""

    name: str
    uses: list[CorrectionUse]
    move: Move | None


class Corrections(View):
    @property
    def conditions(self) -> list[Condition]:
        if "corrections" not in self.source:
            return []
        return [
            Condition(name, self._uses(name, rows), self.move(name))
            for name, rows in self.source["corrections"].groupby("name", sort=False)
        ]

    def _uses(self, name: str, rows: pd.DataFrame) -> list[CorrectionUse]:
        exact = rows["u"].groupby(rows["artefact"]).transform("max") == 0
        unit = "°C" if name == "temperature" else ""
        return [
            CorrectionUse(
                self.some_artefacts(own), quantity(to, unit), origin == "fitted", is_exact
            )
            for (to, origin, is_exact), own in rows.groupby(["to", "origin", exact], sort=False)
        ]

    @property
    def coefficients(self) -> Table:
        """Return the table of coefficients.

        One that serves several points or artefacts stands once.
        """
        rows, stub = self.source["corrections"], [Column("name", "Condition")]
        rows = rows.assign(guide=rows["u"].where(rows["u"] > 0), u=rows["u"].where(rows["u"] > 0))
        keys = varying(rows, "point", "artefact", "sensor")
        if len(rows.drop_duplicates(["name", "coefficient", "u"])) == rows["name"].nunique():
            rows, keys = rows.drop_duplicates("name"), []
        stub += [self.point if key == "point" else titled(key)[0] for key in keys]
        cells = [
            self.amount("coefficient", sym("c"), "guide"),
            self.amount("u", sym("u(c)")),
            Column("n", "Runs fitted"),
        ]
        return Table("corrections", rows, stub, cells, None, len(rows) <= MOST_ROWS, "corrections")

    def move(self, cause: str) -> Move | None:
        if "moves" not in self.source:
            return None
        rows = self.source["moves"].query("cause == @cause")
        sizes = rows.assign(size=rows["shift"].abs())
        return Move(len(rows), self.largest(sizes, "size")) if len(rows) else None
