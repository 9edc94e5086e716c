"""The one door through which a report, its figures and its workbook see a study."""

import datetime as dt
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from keycomp.core.processed import Processed

# For file formats that insist on a date. It is the earliest that a zip file can hold.
NO_DATE = dt.datetime(1980, 1, 1, tzinfo=dt.UTC)
STAGES = {"draft-a": "Draft A", "draft-b": "Draft B", "final": "Final report"}

# Messages to the pilot, and the components of the covariances.
_INTERNAL = frozenset({"warnings", "terms"})


@dataclass(frozen=True)
class Attachment:
    """A file to embed in the PDF: an input (`Source`) or a result (`Data`)."""

    name: str
    content: bytes
    relationship: str


@dataclass(frozen=True)
class Sheet:
    """A sheet of the workbook. The frame's column names are its headers."""

    name: str
    frame: pd.DataFrame
    about: str = ""


def with_unit(name: str, unit: str) -> str:
    """A header of the workbook, in a form that keycomp can read back."""
    return name if unit in {"", "1"} else f"{name} ({unit})"


class Source:
    """The settings of a study, and those of its tables that may be circulated."""

    coded = False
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
        found = {path.stem for path in self.study.processed.glob("[!.]*.csv")}
        return sorted(found - _INTERNAL)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise KeyError(name)
        return self._processed[name]

    def circulated(self, name: str) -> pd.DataFrame:
        """A table as it goes into the workbook and the attachments."""
        return self[name]

    def csv(self, name: str) -> bytes:
        """The circulated table as a file."""
        return self._processed.path(name).read_bytes()

    def unit(self, table: str, column: str) -> str:
        """The unit of a column as it is typed in the settings, or ""."""
        return ""

    def uncertainty_column(self, table: str, column: str) -> str | None:
        """The column by whose two digits a quoted value is rounded; itself for an uncertainty."""
        if re.match("[uU](_|$)", column):
            return column
        relative = "_rel" if column.endswith("_rel") else ""
        present = [name + relative for name in "Uu" if name + relative in self[table]]
        unit = self.unit(table, column)
        alike = [name for name in present if self.unit(table, name) == unit]
        rounded = bool(unit) or column.removesuffix("_rel") in {"d", "value", "offset"}
        return alike[0] if alike and rounded else None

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
            table = self.circulated(name)
            headers = {column: with_unit(column, self.unit(name, column)) for column in table}
            if not table.empty:
                yield Sheet(name, table.rename(columns=headers))

    def attachments(self) -> Iterator[Attachment]:
        """The result tables and, unless they hold names that must not be seen, the inputs."""
        for name in self.names:
            yield Attachment(f"results/{name}.csv", self.csv(name), "Data")
        for name in [] if self.coded else self.study.inputs():
            if not name.startswith("text/fonts/"):
                yield Attachment(f"inputs/{name}", self.study.input(name).read_bytes(), "Source")
