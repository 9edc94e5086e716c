"""The one door through which a report, its figures and its workbook see a study."""

import datetime as dt
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd
from markupsafe import Markup

from keycomp.core.declarations import DeclaredColumn
from keycomp.core.problems import Place, Problems
from keycomp.core.processed import Processed
from keycomp.report.attachments import Attachment as Attachment
from keycomp.report.attachments import Attachments
from keycomp.report.finished import markup_texts
from keycomp.report.sheets import WorkbookSheet, table_fields

# For file formats that insist on a date. It is the earliest that a zip file can hold.
NO_DATE = dt.datetime(1980, 1, 1, tzinfo=dt.UTC)
STAGES = {"draft-a": "Draft A", "draft-b": "Draft B", "final": "Final report"}


class ReportSource:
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
        """Return the words that every page must carry, such as `Draft A`."""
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
        """Return a table as it goes into the workbook and the attachments."""
        if self._processed.declared[name].private:
            raise KeyError(name)
        return self._processed.as_filed(name)

    def csv(self, name: str) -> bytes:
        """Return the circulated table as the content of a CSV file."""
        return self._processed.path(name).read_bytes()

    def column(self, table: str, name: str) -> DeclaredColumn:
        """Return the declaration of a column of a circulated table."""
        return self._processed.declaration(table).column(name) or DeclaredColumn("number", "")

    def axis_column(self, table: str, name: str) -> str:
        """Return the column that prose means by a name. An axis goes before any other column."""
        return name

    def units(self, table: str, column: str, rows: pd.DataFrame | None = None) -> pd.Series:
        """Return a column's unit in each row, as it is typed in the settings; "" if it has none."""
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
        """Return for each row the unit that `{name}` stands for in a declaration."""
        return rows[name]

    def unit(self, table: str, column: str, rows: pd.DataFrame | None = None) -> str:
        """Return the unit that a column has in all these rows, or "" if they differ."""
        units = self.units(table, column, rows).unique()
        return units[0] if len(units) == 1 else ""

    def quoted_unit(self, table: str, column: str, row: pd.DataFrame) -> tuple[float, str]:
        """Return the factor and the unit with which prose quotes the cell of one row."""
        return 1, self.unit(table, column, row)

    def uncertainties(self, table: str, column: str, rows: pd.DataFrame) -> pd.Series | None:
        """Return the uncertainties that round a column, in its unit, or None if it has none."""
        by = self.column(table, column).rounding
        if by not in rows:
            return None
        return rows[by]

    def largest_beside(self, table: str, column: str, row: pd.DataFrame) -> float:
        """Return the largest number of a row that is rounded by an uncertainty in a column's unit.

        Prose may quote the two side by side, so they must be written in one notation.
        """
        unit = self.unit(table, column, row)
        rounded = (name for name in row if self.column(table, name).rounding in list(row))
        alike = [name for name in rounded if self.unit(table, name, row) == unit]
        return float(row[alike].iloc[0].abs().max())

    def limits(self, column: str) -> Sequence[float]:
        """Return the limits that a column is judged by. Rounding must not seem to cross them."""
        return ()

    def order(self, column: str) -> Sequence[Hashable]:
        """Return a column's values in the report's order. Others follow as they appear."""
        return ()

    def facts(self) -> Mapping[str, str]:
        """Return the facts that the pilot's prose can quote by a single word."""
        return {"id": self.config.id, "title": self.config.title}

    def conceal(self, text: str) -> str:
        """Return a user's text as it may be circulated."""
        return text

    def redact(self, text: str) -> str:
        """Return a published text, such as a citation, as it may be circulated."""
        return text

    def reveals(self, text: str) -> bool:
        """Tell whether a text holds a name that must not be circulated."""
        return False

    def conceal_across_markup(self, page: str) -> str:
        """Return HTML without the names that its tags had split, and so kept from `conceal`."""
        return page

    def refuse_names(self, output: str, texts: Iterable[str]) -> None:
        """Raise an error if a text of that finished output holds a name that must not go out."""

    def vetted(self, body: Markup, problems: Problems) -> Markup:
        """Return the finished body of the report as it may be circulated, or note an error."""
        if not self.coded:
            return body
        body = Markup(self.conceal_across_markup(str(body)))
        with problems.collecting():
            cover = [self.config.id, self.config.title]
            self.refuse_names("report.html", [*cover, *markup_texts(body)])
        return body

    def sheets(self) -> Iterator[WorkbookSheet]:
        for name in self.names:
            if not self.circulated(name).empty:
                about = self._processed.declared[name].about
                yield WorkbookSheet(
                    name, about, list(table_fields(self, name)), name in self.results
                )

    @property
    def quotes_draft_a(self) -> bool:
        """Tell whether the list of changes carries results of a Draft A beyond the participants."""
        changes = self["changes"].to_dict("records") if "changes" in self else []
        was_draft_a = any((c["key"], c["old"]) == ("stage", "draft-a") for c in changes)
        return was_draft_a and any(c["kind"] != "setting" and c["old"] for c in changes)

    def warn_of_text(self, problems: Problems) -> None:
        """Warn of text that may give away something confidential. Only the pilot can judge it."""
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
        """Return an input file as it may be circulated, or None if it may not."""
        return self.study.input(name).read_bytes()

    def attachments(self) -> list[Attachment]:
        return self._attachments.files()

    def attachment_note(self) -> str:
        return self._attachments.note()

    @cached_property
    def _attachments(self) -> Attachments:
        return Attachments(self)
