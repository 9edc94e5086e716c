"""The evaluation repeated with other methods and conventions, or as the pilot's alternatives."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from keycomp.comparison.report.variant_names import variant_names
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    MOST_CELLS,
    MOST_ROWS,
    Table,
    titled,
    varying,
)
from keycomp.comparison.report.vocabulary import FINDING_MARKS, FINDING_WORDS, named
from keycomp.comparison.watch import ComparisonWatch
from keycomp.core.watch import Watch
from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import NBSP, fixed
from keycomp.report.wording import capfirst, listing, span
from keycomp.stats.methods import METHODS

_CHOICE = Column("choice", "Choice")
_MOST_CHANGES = 25
_DEFAULTS = {
    "defaults": "full propagation and fully correlated readings",
    "full": "full propagation",
    "correlated": "fully correlated readings",
}


class Sensitivity(View):
    @property
    def others(self) -> int:
        return len(self._names) - 1

    @property
    def has_other_rules(self) -> bool:
        """Tell whether a rule for drift or travel is among the choices."""
        return any(name.startswith(("drift", "travel")) for name in self._names)

    @property
    def has_travel_rules(self) -> bool:
        return any(name.startswith("travel") for name in self._names)

    @property
    def has_more_methods(self) -> bool:
        """Tell whether the workbook has reference methods that the report leaves out."""
        rows = self.source["sensitivity_summary"]
        return bool((~rows["printed"] & rows["variant"].isin(METHODS)).any())

    @property
    def alternatives(self) -> list[tuple[str, str]]:
        """Return the name of each of the pilot's alternatives, and how it differs."""
        watch = ComparisonWatch(self.source.study)
        return [
            (name, "; ".join(_differences(own.model_dump(exclude_defaults=True), watch)))
            for name, own in self.config.alternatives.items()
        ]

    @property
    def side_by_side(self) -> Table | None:
        """Return d and U under each alternative, beside the official ones."""
        if not self.config.alternatives:
            return None
        rows = self.judged(self._named("sensitivity_labs"))
        d = replace(self.amount("d", sym("d"), "guide"), mark="finding", marks=FINDING_MARKS)
        cells = [d, self.amount("U", sym("U(d)"), "guide")]
        table = Table("alternatives", rows, [*self.points, LAB], cells, Column("choice"))
        is_short = len(rows) / len(self._names) <= MOST_ROWS / 2
        return replace(table, printed=is_short, sheet="alternatives")

    @property
    def marks(self) -> str:
        """Return the key to the marks of `side_by_side`."""
        found = set(self._named("sensitivity_labs")["finding"])
        shown = (each for each in FINDING_WORDS if each in found and each in FINDING_MARKS)
        return "; ".join(f"{FINDING_MARKS[each]}{NBSP}{FINDING_WORDS[each]}" for each in shown)

    @property
    def summary(self) -> Table:
        """Return a row for each choice. With one point, it has the value itself."""
        rows, cells = self._named("sensitivity_summary"), []
        if self.one_point:
            rows, cells = rows.merge(self.source["sensitivity"]), self._values()
        elif len(self.units()) == 1:
            cells.append(self.amount("moved", "Largest move of " + sym("d")))
        else:
            cells.append(Column("moved_by_U", "Largest move of " + sym("d/U"), places=2))
        cells += [
            Column("lowest_ratio", "Least ratio of " + sym("U(d)"), places=2),
            Column("highest_ratio", "Largest ratio of " + sym("U(d)"), places=2),
            Column("findings_changed", "Findings changed", places=0),
        ]
        return Table("sensitivity", rows, [_CHOICE], cells + titled(*varying(rows, "points")))

    @property
    def variants(self) -> Table:
        rows = self._named("sensitivity")
        table = self.by_point("variants", rows, _CHOICE, self._values())
        if 1 < rows["point_no"].nunique() <= rows["choice"].nunique():
            table = replace(table, stub=[_CHOICE], across=Column("point"))
        return replace(table, printed=2 * len(rows) <= MOST_CELLS)

    @cached_property
    def changed(self) -> Table:
        """Return a row for each result and each other finding that it would get."""
        rows = self._named("sensitivity_labs").query("finding_changed")
        findings = {name: rows[name].map(FINDING_WORDS) for name in ("finding", "finding_chosen")}
        rows = rows.assign(rank=self.in_order(rows["lab"]), **findings)
        keys = ["rank", "point_no", "lab", "point", "finding_chosen", "finding"]
        rows = rows.groupby(keys, as_index=False).agg(choices=("variant", self._choices))
        cells = [Column("finding_chosen", "In this report"), Column("finding", "Would be")]
        cells.append(Column("choices", "With"))
        table = Table("changed-verdicts", rows, [LAB, *self.points], cells, in_full=True)
        return replace(table, printed=0 < len(rows) <= _MOST_CHANGES, sheet="sensitivity_labs")

    @property
    def changed_results(self) -> int:
        return len(self.changed.rows.drop_duplicates(["lab", "point_no"]))

    @property
    def by_default(self) -> tuple[str, str] | None:
        """Return the default conventions, if the study departs from them, and their factor on U."""
        rows = self.source["sensitivity_summary"].set_index("variant")
        for variant in (name for name in _DEFAULTS if name in rows.index):
            factors = (fixed(x, 2) for x in rows.loc[variant, ["lowest_ratio", "highest_ratio"]])
            return _DEFAULTS[variant], span(*factors)
        return None

    @property
    def shifted(self) -> bool:
        chain = self.config.link and self.config.link.method == "chain"
        return bool(chain and self.source["link"][["shift", "u_shift"]].any(axis=None))

    @cached_property
    def _names(self) -> dict[str, str]:
        return variant_names(self.source)

    def _named(self, name: str) -> pd.DataFrame:
        rows = self.source[name].query("printed")
        return rows.assign(choice=rows["variant"].map(self._names).map(capfirst))

    def _values(self) -> list[Column]:
        offset, value = self.amount("value", sym("L"), "u"), self.level("value", sym("x_ref"))
        return [offset if self.config.link else value, self.amount("u", sym("u"))]

    def _choices(self, variants: pd.Series) -> str:
        """Name these choices, or the other ones if those are far fewer."""
        rest = [self._names[name] for name in list(self._names)[1:] if name not in set(variants)]
        if len(variants) > max(2 * len(rest), 2):
            return "Every other choice" + (f" except: {'; '.join(rest)}" if rest else "")
        return capfirst("; ".join(self._names[name] for name in variants))


def _differences(settings: Mapping[str, Any], watch: Watch, section: str = "") -> Iterator[str]:
    """Yield each changed setting, in words where it leaves results out."""
    for name, value in settings.items():
        if name in ("exclude", "withdrawn") and value:
            yield from (_left_out(entry, name == "withdrawn") for entry in value)
        elif isinstance(value, Mapping):
            yield from _differences(value, watch, f"{section}{name}.")
        else:
            shown = listing(map(str, value)) if isinstance(value, list) else str(value)
            title = watch.words["settings"].get(section + name, section + name)
            yield f"{title}: {watch.worded(name, shown) or 'none'}"


def _left_out(entry: Mapping[str, Any], altogether: bool) -> str:
    at = entry.get("at", {}).items()
    places = (f"{key} {listing(to) if isinstance(to, list) else to}" for key, to in at)
    where = f" at {listing(places)}" if at else ""
    how = "is left out altogether" if altogether else "has no part in the reference value or link"
    return f"{named(entry['lab'])} {how}{where} ({entry['reason'].removesuffix('.')})"
