"""Who took part, and when each had the transfer standard."""

from functools import cached_property

import pandas as pd

from keycomp.comparison.config.comparison import Revision, Withdrawal
from keycomp.comparison.report.views.base import LAB, Table, View, titled, varying
from keycomp.report.columns import Column
from keycomp.report.wording import date


class Participants(View):
    @property
    def details(self) -> Table | None:
        known = self.config.participants
        rows = pd.DataFrame(
            {"lab": lab, **(known[lab].model_dump() if lab in known else {})} for lab in self.labs
        ).fillna("")
        names = ("name", "economy", "standard", "traceability")
        given = [name for name in names if name in rows and rows[name].any()]
        return Table("participants", rows, [LAB], titled(*given)) if given else None

    @property
    def silent(self) -> list[str]:
        """Those who are listed, and neither sent results nor withdrew."""
        heard = {*self.labs, *(entry.lab for entry in self.config.withdrawn)}
        return [lab for lab in self.source.labs if lab not in heard]

    @property
    def kinds_of_change(self) -> list[str]:
        kinds = {"withdrawn": self.config.withdrawn, "revised": self.config.revisions}
        return [kind for kind, entries in kinds.items() if entries]

    @property
    def changes(self) -> Table:
        events: list[tuple[Withdrawal | Revision, str]] = [
            *((e, "withdrawn in part" if e.at else "withdrawn") for e in self.config.withdrawn),
            *((e, "revised") for e in self.config.revisions),
        ]
        rows = pd.DataFrame(
            [
                (e.lab, what, date(e.date) if e.date else "not recorded", e.reason)
                for e, what in events
            ],
            columns=["lab", "results", "when", "reason"],
        )
        when = [] if self.config.coded else [Column("when", "Date")]
        return Table("withdrawn", rows, [LAB], [*titled("results"), *when, *titled("reason")])

    @property
    def values_listed(self) -> bool:
        return len(self.source["set_aside"]) > 0


class Schedule(View):
    @cached_property
    def stays(self) -> Table | None:
        if "schedule" not in self.source or self.source["schedule"].empty:
            return None
        rows = self.source["schedule"].sort_values("loop", kind="stable")
        ends = ((rows["end"] != "") & (rows["end"] != rows["start"])).any()
        cells = [Column("start", "From" if ends or self.config.schedule else "Date")]
        cells += [Column("end", "To")] if ends else []
        cells += [Column("note", "Remark")] if rows["note"].any() else []
        return Table("schedule", rows, [*titled(*varying(rows, "loop")), LAB], cells)

    @property
    def loops(self) -> int:
        return self.source["schedule"]["loop"].nunique()
