"""The deviations from the pilot."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    MOST_CELLS,
    MOST_ROWS,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import sym


class ResultsView(View):
    """The section on the deviations from the pilot."""

    @cached_property
    def deviations(self) -> Table:
        rows = self.source["deviations"]
        if self.config.uncertainty.propagation == "full":
            rows = rows[rows["lab"] != self.config.pilot]
        # Against assigned values, the pilot is one laboratory among the others.
        rows = rows.head(0) if self.config.reference.file else rows
        cells = [self.amount("d", sym("δ"), "u"), self.amount("u", sym("u"))]
        table = self.by_lab("deviations", rows, cells)
        return replace(table, printed=0 < 2 * len(rows) <= MOST_CELLS, sheet="deviations")

    @property
    def any_deviation(self) -> bool:
        return len(self.deviations.rows) > 0

    @property
    def origin(self) -> list[str]:
        """Return the laboratories that deviations are measured from: the pilot, or one in its
        place.
        """
        return self.source["sensor_deviations"]["other"].unique().tolist()

    @cached_property
    def by_artefact(self) -> Table | None:
        """Return the differences that a laboratory's deviation is made of, where they
        are several.
        """
        rows = self.source["sensor_deviations"].query("used")
        if self.bilateral or not (rows.groupby("lab")["artefact"].nunique() > 1).any():
            return None
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        stub = [LAB, *titled("artefact", *varying(rows, "sensor"))]
        cells = [self.amount("d", sym("δ"), "u"), self.amount("u", sym("u"))]
        table = Table("by-artefact", rows, stub, cells, None if self.one_point else Column("point"))
        return replace(table, printed=len(rows) <= 2 * MOST_ROWS, sheet="sensor_deviations")

    @property
    def derived(self) -> list[str]:
        return self.labs_in(self.source["measurements"].query("derived"))

    @property
    def gaps(self) -> str:
        """Return the laboratories and points, in words, for which there is no result."""
        found, points = self.source["results"][["lab", "point_no"]], self.source.points
        grid = found[["lab"]].drop_duplicates().merge(points[["point_no"]], how="cross")
        grid = grid.merge(found, how="left", indicator=True)
        return self.who_and_where(grid.query("_merge == 'left_only'"))

    @cached_property
    def bilateral(self) -> Table | None:
        """Return the one other laboratory against the pilot, sensor by sensor and then all
        together.
        """
        sensors = self.source["sensor_deviations"].query("used")
        if (
            len(self.labs) != 2
            or self.config.pilot not in self.labs
            or not varying(sensors, "sensor")
        ):
            return None
        names = sensors["sensor"]
        if varying(sensors, "artefact"):
            names = sensors["artefact"] + " " + names
        together = self.source["deviations"].merge(sensors[["lab"]].drop_duplicates())
        rows = pd.concat([sensors.assign(channel=names), together.assign(channel="together")])
        cells = [self.amount("d", sym("δ"), "guide"), self.amount("U", sym("U"), "guide"), self.en]
        return self.by_point("bilateral", self.judged(rows), Column("channel", "Sensor"), cells)

    @property
    def partner(self) -> str:
        return next(lab for lab in self.labs if lab != self.config.pilot)

    @property
    def beyond(self) -> tuple[int, int]:
        """Return how many bilateral differences do not pass, and how many there are."""
        assert self.bilateral
        sizes = self.bilateral.rows["En"].abs()
        return int((sizes > self.config.verdicts.pass_limit).sum()), len(sizes)
