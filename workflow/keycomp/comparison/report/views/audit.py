"""The check of published values."""

import math
from dataclasses import replace
from functools import cached_property

import pandas as pd
from markupsafe import Markup

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import MOST_ROWS, Table, titled
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym, unit_text

_TABLE = Column("table", "Published as")
_SYMBOLS = {name: name for name in ("d", "u", "U", "p")}
_SYMBOLS |= {"En": "E_n", "U_tau": "U_τ", "tau": "τ", "chi2": "χ^2"}


class Audit(View):
    @property
    def checked(self) -> int:
        return len(self.source["audit"]) if "audit" in self.source else 0

    @property
    def differing(self) -> int:
        return len(self._differing)

    @property
    def labs_differing(self) -> list[str]:
        return self.labs_in(self._differing)

    @property
    def only_labs_differ(self) -> bool:
        return bool(self._differing["lab"].all())

    @property
    def dependent(self) -> list[tuple[list[str], str]]:
        """Return the published tables whose agreement is no evidence, grouped by the reason."""
        by_reason = self.source["audit"].query("not independent").groupby("reason")
        return [(rows["table"].unique().tolist(), reason) for reason, rows in by_reason]

    @property
    def summary(self) -> Table:
        audit = self.source["audit"]
        groups = audit.assign(differs=audit["status"] == "differs").groupby("table", sort=False)
        stated = {name: (name, "first") for name in ("independent", "allowance", "relative")}
        rows = groups.agg(numbers=("status", "size"), differing=("differs", "sum"), **stated)
        rows["allowance"] = list(map(self._allowance, rows["allowance"], rows["relative"]))
        cells = titled("numbers", "differing", "allowance", "independent")
        return Table("audit", rows.reset_index(), [_TABLE], cells)

    @property
    def differences(self) -> Table:
        """Return the numbers that differ, in the publication's units. Ours have one digit more."""
        rows = self._differing
        rows = rows.assign(first=pd.factorize(rows["table"])[0], second=self.in_order(rows["lab"]))
        rows = rows.sort_values(["first", "second"], kind="stable")
        each = map(_quantity_of, rows["quantity"], rows["lab"], rows["other"])
        what = pd.Series(list(each), rows.index, dtype=object)  # As objects, markup stays markup.
        rows = rows.assign(what=what, coarse=10 * rows["step"], unit=rows["unit"].map(unit_text))
        cells = [
            *self.points,
            Column("shown", "Published", u="coarse"),
            Column("computed_as_shown", "Computed", u="step"),
            *titled("unit"),
        ]
        table = Table("audit-differs", rows, [_TABLE, Column("what", "Quantity")], cells)
        return replace(table, printed=0 < len(rows) <= MOST_ROWS, sheet="audit")

    @cached_property
    def _differing(self) -> pd.DataFrame:
        return self.source["audit"].query("status == 'differs'")

    def _allowance(self, stated: float, relative: float) -> str:
        parts = [quantity(100 * relative, "%")] if relative else []
        if math.isnan(stated):
            parts.insert(0, "worked out")
        elif stated:
            unit = self.source.units_at(self.source.points["point_no"].iloc[0]).difference
            parts.insert(0, quantity(stated, unit))
        return " + ".join(parts) or "none"


def _quantity_of(name: str, *labs: str) -> str:
    whose = " − ".join(filter(None, labs))
    table, _, column = name.partition(".")
    what = sym(_SYMBOLS[column]) if column in _SYMBOLS else Markup.escape(column)
    what = "regional " + what if table == "regional" else what
    return what + f" of {whose}" if whose else what
