"""Who took part, and when each had the transfer standard."""

from functools import cached_property

import pandas as pd

from keycomp.comparison.config.comparison import Withdrawal
from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import (
    LAB,
    Table,
    titled,
    varying,
)
from keycomp.report.columns import Column
from keycomp.report.notation import quantity
from keycomp.report.numbers import NBSP
from keycomp.report.wording import date_span, listing

_REMARK = Column("note", "Remark")


class Participants(View):
    """The laboratories, and their withdrawals and revisions."""

    @property
    def details(self) -> Table | None:
        known = self.config.participants
        rows = pd.DataFrame(
            {"lab": lab, **(known[lab].model_dump() if lab in known else {})}
            for lab in self.laboratories
        ).fillna("")
        names = ("name", "economy", "standard", "traceability")
        given = [name for name in names if name in rows and rows[name].any()]
        return Table("participants", rows, [LAB], titled(*given)) if given else None

    @property
    def silent(self) -> list[str]:
        """Return the laboratories that are listed, but neither sent results nor withdrew."""
        heard = {*self.labs, self.config.pilot, *(entry.lab for entry in self.config.withdrawn)}
        labs = self.source["labs"]
        is_heard = labs["lab"].isin(heard).groupby(labs["laboratory"], sort=False).any()
        return is_heard.index[~is_heard].tolist()

    @property
    def entries(self) -> list[str]:
        """Return the evaluated entries of the laboratories that have several."""
        return [lab for lab in self.labs if lab not in self.laboratories]

    @property
    def described(self) -> list[str]:
        """Return what the appendix on the laboratories has, apart from prose."""
        tables = {"lab_details": "details", "lab_budgets": "uncertainty budgets"}
        present = (name for name in tables if name in self.source)
        labs = {*self.labs, *self.laboratories}
        return [tables[name] for name in present if self.source[name]["lab"].isin(labs).any()]

    @property
    def revised(self) -> list[str]:
        return list(dict.fromkeys(entry.lab for entry in self.config.revisions))

    @property
    def not_given(self) -> list[str]:
        """Return the laboratories whose withdrawn values the study holds, and the
        report withholds.
        """
        return [lab for lab in self.source.withheld if lab in self.withdrew]

    @property
    def kinds_of_change(self) -> list[str]:
        kinds = {"withdrawals": self.config.withdrawn, "revisions": self.config.revisions}
        return [kind for kind, entries in kinds.items() if entries]

    @cached_property
    def changes(self) -> Table | None:
        withdrawn = [(e.lab, self._extent(e), e.date, e.reason) for e in self.config.withdrawn]
        revised = [(e.lab, "results revised", e.date, e.reason) for e in self.config.revisions]
        rows = pd.DataFrame(withdrawn + revised, columns=["lab", "change", "date", "reason"])
        dated = [] if self.config.coded else ["date"]
        cells = titled("change", *dated, "reason")
        return Table("withdrawn", rows, [LAB], cells) if len(rows) else None

    @property
    def listed(self) -> list[str]:
        """Return the laboratories whose earlier values are in the appendix."""
        return self.labs_in(self.source["set_aside"])

    def _extent(self, withdrawal: Withdrawal) -> str:
        """Say what was withdrawn, as in `results withdrawn for artefact L7`."""
        if withdrawal.lab in self.left:
            return "withdrew"
        parts = []
        for name, chosen in withdrawal.at.items():
            values = [chosen] if isinstance(chosen, str) else chosen
            unit = self.config.points.get(name)
            # A value may have been typed with a unit of its own.
            texts = (quantity(v, None if any(map(str.isalpha, v)) else unit) for v in values)
            parts.append(f"{name} {listing(texts)}")
        return f"results withdrawn for {', '.join(parts)}" if parts else "results withdrawn"


class Schedule(View):
    """The circulation, as the pilot scheduled it or as the dates of the readings show it."""

    @cached_property
    def stays(self) -> Table | None:
        if "schedule" not in self.source or self.source["schedule"].empty:
            return None
        rows = self.source["schedule"].sort_values("loop", kind="stable")
        dates = list(map(date_span, rows["start"], rows["end"]))
        cells = [Column("dates", "Dates"), *([_REMARK] if rows["note"].any() else [])]
        # No remark is no gap, and so gets no dash.
        rows = rows.assign(dates=dates, note=rows["note"].replace("", NBSP))
        # A loop that has no name of its own goes by its artefacts.
        is_named = self.config.schedule or any(
            a.loop for a in self.config.standard.artefacts.values()
        )
        loop = [Column("loop", "Loop" if is_named else "Artefacts") for _ in varying(rows, "loop")]
        return Table("schedule", rows, [*loop, LAB], cells)

    @property
    def open_ended(self) -> bool:
        """Tell whether the pilot gives a stay by its first day alone."""
        return any(visit.end is None for visit in self.config.schedule)
