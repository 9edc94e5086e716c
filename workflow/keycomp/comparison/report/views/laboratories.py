"""The appendix with each laboratory's details and uncertainty budget."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import Table
from keycomp.core.filenames import file_names
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import NBSP, number
from keycomp.report.wording import listing

# A budget is printed at so many points, and so many components are compared.
_MOST_POINTS, _MOST_COMPARED = 3, 25
_LABELS = ("artefact", "sensor", "run", "direction", "cycle")
_COMPONENT = Column("component", "Component")
_TOTALS = {"u_combined": "Combined", "u_stated": "Stated with the result"}


@dataclass(frozen=True)
class PrintedBudget:
    """The part of a laboratory's budget that is printed.

    `where` names its points, and `label` the run or artefact if others have other budgets.
    `mismatch` says where the components do not give the stated uncertainty, if anywhere.
    """

    lab: str
    table: Table
    where: str
    label: str
    is_whole: bool
    mismatch: str | None


@dataclass(frozen=True)
class LabAppendix:
    """What the appendix says of one laboratory. It may have a budget for each of its entries."""

    lab: str
    key: str
    details: Table | None
    budgets: list[PrintedBudget]
    has_results: bool


class Laboratories(View):
    """The pilot, and the laboratories whose results are evaluated, one by one."""

    @cached_property
    def each(self) -> list[LabAppendix]:
        labs = self.source["labs"]
        names_of = labs.groupby("laboratory")["lab"].agg(list)
        return [
            LabAppendix(
                lab,
                self._keys[lab],
                self._details(lab, names_of[lab]),
                [self._budget(name) for name in names_of[lab] if name in self.with_budget],
                has_results=lab in self.laboratories,
            )
            for lab in labs.query("evaluated or pilot")["laboratory"].unique()
        ]

    @cached_property
    def _keys(self) -> dict[str, str]:
        return file_names(self.source.labs, "")

    @cached_property
    def with_budget(self) -> list[str]:
        return self.labs_in(self.source["lab_budgets"]) if "lab_budgets" in self.source else []

    @property
    def without_budget(self) -> list[str]:
        return [own.lab for own in self.each if own.has_results and not own.budgets]

    @property
    def any_shortened(self) -> bool:
        """Tell whether the workbook has budgets at further points, or for further runs."""
        return not all(budget.is_whole for own in self.each for budget in own.budgets)

    @cached_property
    def compared_at(self) -> int:
        """Return the point with the most budgets. Among equals, it is the middle one."""
        counts = self._first_budgets.groupby("point_no")["lab"].nunique()
        fullest = counts.index[counts == counts.max()]
        return int(fullest[len(fullest) // 2])

    @cached_property
    def comparison(self) -> Table | None:
        """Return the budgets side by side at one point.

        The components that most name come first.
        """
        if len(self.with_budget) < 2:
            return None
        rows = self._first_budgets[self._first_budgets["point_no"] == self.compared_at]
        shown = self._components(rows)[:_MOST_COMPARED]
        parts = [rows[rows["component"] == name] for name in shown]
        rows = pd.concat([*parts, *_totals(rows)])
        return Table("budgets", rows, [_COMPONENT], [self.amount("u", sym("u"))], Column("lab"))

    @property
    def names_differ(self) -> bool:
        """Tell whether some budget lacks a component that the comparison lists."""
        assert self.comparison
        return self.comparison.rows.groupby("component").size().nunique() > 1

    @property
    def uncompared(self) -> int:
        """Return how many components the comparison has no room for."""
        rows = self._first_budgets[self._first_budgets["point_no"] == self.compared_at]
        return len(self._components(rows)[_MOST_COMPARED:])

    @staticmethod
    def _components(rows: pd.DataFrame) -> list[str]:
        counts = rows.groupby("component", sort=False).size()
        return counts.sort_values(ascending=False, kind="stable").index.tolist()

    @cached_property
    def _first_budgets(self) -> pd.DataFrame:
        """Return one budget for each laboratory and point, in which each component has its own
        name.
        """
        rows = self.source["lab_budgets"].query("budget_no == 1")
        repeat = rows.groupby(["lab", "point_no", "component"]).cumcount() + 1
        repeat += rows["component"].isin(_TOTALS.values())
        numbered = rows["component"] + " (" + repeat.astype(str) + ")"
        return rows.assign(component=rows["component"].where(repeat == 1, numbered))

    def _details(self, lab: str, names: list[str]) -> Table | None:
        if "lab_details" not in self.source:
            return None
        rows = self.source["lab_details"]
        rows = rows[rows["lab"].isin(names)].drop_duplicates(["detail", "text"])
        stub, cells = [Column("detail", "Detail")], [Column("text", "As stated")]
        return Table(f"details-{self._keys[lab]}", rows, stub, cells) if len(rows) else None

    def _budget(self, lab: str) -> PrintedBudget:
        every = self.source["lab_budgets"][self.source["lab_budgets"]["lab"] == lab]
        points = np.unique(every["point_no"])
        places = np.linspace(0, len(points) - 1, min(_MOST_POINTS, len(points))).round()
        shown = points[places.astype(int)].tolist()
        rows = self._first_budgets.query("lab == @lab and point_no in @shown")
        stub, cells = [_COMPONENT], [self.amount("u", sym("u"))]
        if (rows["type"] != "").any():
            stub.append(Column("type", "Type"))
        if rows["dof"].notna().any():
            cells.append(Column("dof", sym("ν"), show=lambda dof: number(dof, 3)))
        across = None if self.one_point else Column("point")
        with_totals = pd.concat([rows, *_totals(rows)])
        table = Table(f"budget-{self._keys[lab]}", with_totals, stub, cells, across, in_full=True)
        labels = (f"{n} {listing(rows[n].unique())}" for n in _LABELS if (rows[n] != "").all())
        wrong = every.loc[~every["adds_up"].astype(bool), "point_no"]
        return PrintedBudget(
            lab,
            table,
            where="" if self.one_point else self.at(shown),
            label=", ".join(labels),
            is_whole=len(rows) == len(every),
            mismatch=self.where(wrong) if len(wrong) else None,
        )


def _totals(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """Return the last rows of the budgets: the combined and the stated uncertainty."""
    each = rows.drop_duplicates(["lab", "point_no"]).assign(type=NBSP, dof=np.nan)
    return [each.assign(component=title, u=each[name]) for name, title in _TOTALS.items()]
