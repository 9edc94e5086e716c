"""The one door through which a report, its figures and its workbook see a study."""

import datetime as dt
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from keycomp.core.declarations import Column
from keycomp.core.problems import Place, Problems
from keycomp.core.processed import Processed
from keycomp.report.attachments import Attachment as Attachment
from keycomp.report.attachments import Attachments
from keycomp.report.sheets import Sheet, table_fields

# For file formats that insist on a date. It is the earliest that a zip file can hold.
NO_DATE = dt.datetime(1980, 1, 1, tzinfo=dt.UTC)
STAGES = {"draft-a": "Draft A", "draft-b": "Draft B", "final": "Final report"}


class Source:
    """The settings of a study, and those of its tables that may be circulated."""

    coded = False
    # The tables that are results, in their order. The others are working tables.
    results: Sequence[str] = ()
    # The columns by which prose usually chooses a row.
    keys: Sequence[str] = ("effect", "component", "variant", "stage", "meter", "source")

    def __init__(self, processed: Processed, config: Any) -> None:
        self.study = processed.study
        self.config = config
        self._processed = processed

    @property
    def marks(self) -> list[str]:
        """What every page must say."""
        stage = self.config.stage
        marks = {
            STAGES[stage]: stage != "final",
            "Confidential": stage == "draft-a",
            "Simulated data": self.config.simulated,
        }
        return [mark for mark, applies in marks.items() if applies]

    @cached_property
    def names(self) -> list[str]:
        declared = self._processed.declared
        names = dict.fromkeys([*self.results, *declared])
        return [name for name in names if name in self._processed and not declared[name].private]

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.circulated(name)

    def circulated(self, name: str) -> pd.DataFrame:
        """A table as it goes into the workbook and the attachments."""
        if self._processed.declared[name].private:
            raise KeyError(name)
        return self._processed.as_filed(name)

    def csv(self, name: str) -> bytes:
        """The circulated table as a file."""
        return self._processed.path(name).read_bytes()

    def column(self, table: str, name: str) -> Column:
        """What is declared of a column of a circulated table."""
        return self._processed.declaration(table).column(name) or Column("number", "")

    def axis_column(self, table: str, name: str) -> str:
        """The column that a name means when it chooses a row: an axis before any other."""
        return name

    def units(self, table: str, column: str, rows: pd.DataFrame | None = None) -> pd.Series:
        """The unit of each of these rows, by default all, as it is typed in the settings, or ""."""
        rows = self.circulated(table) if rows is None else rows
        unit = self.column(table, column).unit
        if "{" not in unit:
            return pd.Series(unit, index=rows.index, dtype=str)
        name, _, per = unit.removeprefix("{").partition("}")
        units = self._units_of(name, rows)
        return (
            units.map(lambda u: f"({u}){per}" if "/" in u else f"{u or 1}{per}") if per else units
        )

    def _units_of(self, name: str, rows: pd.DataFrame) -> pd.Series:
        """What `{name}` stands for in a declared unit."""
        return rows[name]

    def unit(self, table: str, column: str, rows: pd.DataFrame | None = None) -> str:
        """The unit that all these rows have, else ""."""
        units = self.units(table, column, rows).unique()
        return units[0] if len(units) == 1 else ""

    def uncertainties(self, table: str, column: str, rows: pd.DataFrame) -> pd.Series | None:
        """Those by which a column is rounded, in its own unit; None if it is not rounded so."""
        by = self.column(table, column).rounding
        if by not in rows:
            return None
        return rows[by]

    def limits(self, column: str) -> Sequence[float]:
        """What a column's numbers are judged against, and so must not seem to cross by rounding."""
        return ()

    def order(self, column: str) -> Sequence[Hashable]:
        """The values of a column in report order. Others follow in the order they appear."""
        return ()

    def facts(self) -> Mapping[str, str]:
        """What the pilot's prose can quote by a single word."""
        return {"id": self.config.id, "title": self.config.title}

    def conceal(self, text: str) -> str:
        """Users' text as it may be circulated."""
        return text

    def redact(self, text: str) -> str:
        """Published text, such as a citation, as it may be circulated."""
        return text

    def reveals(self, text: str) -> bool:
        """Whether a text holds a name that must not be circulated."""
        return False

    def sheets(self) -> Iterator[Sheet]:
        for name in self.names:
            if not self.circulated(name).empty:
                about = self._processed.declared[name].about
                yield Sheet(name, about, list(table_fields(self, name)), name in self.results)

    @property
    def quotes_draft_a(self) -> bool:
        """Whether the list of changes carries results of a Draft A beyond the participants."""
        changes = self["changes"].to_dict("records") if "changes" in self else []
        was_draft_a = any((c["key"], c["old"]) == ("stage", "draft-a") for c in changes)
        return was_draft_a and any(c["kind"] != "setting" and c["old"] for c in changes)

    def warn_of_text(self, problems: Problems) -> None:
        """Of whatever may give away something confidential, which only the pilot can judge."""
        if self.quotes_draft_a:
            found = (
                f"The report lists changes since '{self.config.changes_since}', a Draft A, whose "
                "numbers were confidential to the participants."
            )
            fix = "Get their consent, name a later release, or remove changes_since."
            problems.warn(Place(self.study.settings_file.name, cell="changes_since"), found, fix)

    def files_read(self) -> set[str]:
        return self._processed.files_read()

    def input_file(self, name: str) -> bytes | None:
        """An input as it may be circulated, if at all."""
        return self.study.input(name).read_bytes()

    def attachments(self) -> list[Attachment]:
        return self._attachments.files()

    def attachment_note(self) -> str:
        return self._attachments.note()

    @cached_property
    def _attachments(self) -> Attachments:
        return Attachments(self)
