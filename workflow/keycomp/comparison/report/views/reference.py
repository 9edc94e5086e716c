"""The comparison's own reference value, and the results that make it."""

from dataclasses import replace
from functools import cached_property, partial

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    MOST_CELLS,
    MOST_ROWS,
    Amount,
    P,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import plus_minus, probability
from keycomp.report.wording import capfirst, listing
from keycomp.stats.methods import CONSISTENT, NORMAL, SYMMETRIC, method_named, tree_path

_CHI2 = Column("chi2", sym("χ^2"), places=2)
_WEIGHT = Column("weight", sym("w"), places=2)
_TREE_TESTS = {
    "p_consistent": ("Consistency", CONSISTENT),
    "p_symmetric": ("Symmetry", SYMMETRIC),
    "p_normal": ("Normality", NORMAL),
}


class ReferenceView(View):
    @property
    def value(self) -> str:
        """Return the reference value of the first point, with its expanded uncertainty."""
        first = self.source["reference"].iloc[0]
        expanded = first["U"] * (abs(first["value"]) if first["point_no"] in self.ratios else 1)
        return quantity(plus_minus(first["value"], expanded), self.units("value")[0])

    @property
    def over_artefacts(self) -> bool:
        """Return whether the common scale is a mean over several artefacts."""
        return len(self.source["artefacts"]) > 1

    @property
    def excluded(self) -> list[tuple[str, str]]:
        """Name the results that the pilot left out, with the reasons."""
        by_reason = self.source["results"].query("not included").groupby("reason")
        return [(self.who_and_where(rows, start=True), reason) for reason, rows in by_reason]

    @property
    def dropped(self) -> str:
        """Name the results that the method left out."""
        offered = self.source["results"].query("included")[["point_no", "lab"]]
        rows = self.source["equivalence"].query("not included").merge(offered)
        return self.who_and_where(rows, start=True)

    @property
    def ties(self) -> bool:
        return len(self.source["ties"]) > 0

    @property
    def table(self) -> Table:
        rows = self.source["reference"]
        cells: list[Column] = [self.level("value", sym("x_ref")), self.amount("u", sym("u_ref"))]
        if self.config.reference.method != "assigned":
            cells += [self.amount("tau", sym("τ")), Column("n", sym("n")), _CHI2, P]
            cells.append(Column("birge", "Birge ratio", places=2))
        return Table("reference", rows, self.points, cells)

    @cached_property
    def by_artefact(self) -> Table | None:
        """List the assigned values beside the results, if each artefact has a value of its own."""
        if "assigned" not in self.source or not varying(self.source["assigned"], "artefact"):
            return None
        keys = ["point_no", "artefact"]
        runs = self.source["runs"].query("used and not control")
        assigned = self.source["assigned"][[*keys, "value", "u"]]
        rows = runs.merge(assigned, on=keys, suffixes=("", "_assigned"))
        cells: list[Column] = [
            Amount("value_assigned", sym("a"), u="u_assigned", of="reading"),
            Amount("u_assigned", sym("u(a)"), u="u_assigned", of="reading"),
        ]
        stub = [*self.points, *titled("artefact")]
        if rows.duplicated([*keys, "lab"]).any():
            rows = rows.drop_duplicates(keys)
        else:
            stub.append(LAB)
            cells += [self.level("value", sym("y")), self.amount("u", sym("u(y)"))]
        return Table("assigned", rows, stub, cells, None, len(rows) <= 2 * MOST_ROWS, "assigned")

    @property
    def tree(self) -> Table | None:
        """List the decision tree's tests, and the method that they chose."""
        if self.config.reference.method != "decision-tree":
            return None
        rows = self.source["reference"]
        rows = rows.assign(choice=[capfirst(method_named(name).words) for name in rows["chosen"]])
        cells = [
            Column(name, f"{title}, " + sym("p"), show=partial(probability, level=level))
            for name, (title, level) in _TREE_TESTS.items()
        ]
        return Table("tree", rows, self.points, [*cells, Column("choice", "Choice")])

    @property
    def paths(self) -> list[tuple[str, str, str]]:
        """Return what the decision tree's tests found, the method that follows, and where."""
        by_path = self.source["reference"].groupby(["path", "chosen"], sort=False)
        return [
            (
                listing(tree_path(*rows[list(_TREE_TESTS)].iloc[0])),
                method_named(name).phrase,
                self.where(rows["point_no"]),
            )
            for (_, name), rows in by_path
        ]

    @property
    def weights(self) -> Table:
        weights = self.source["equivalence"][["point_no", "lab", "weight"]]
        results = self.source["results"][["point_no", "point", "lab", "value", "u"]]
        cells: list[Column] = [self.level("value", sym("x")), self.amount("u", sym("u"))]
        cells += [] if self.config.reference.method == "assigned" else [_WEIGHT]
        table = self.by_lab("weights", results.merge(weights), cells)
        return replace(table, printed=3 * len(weights) <= MOST_CELLS)
