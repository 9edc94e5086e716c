"""What `diff` and the list of changes follow in a kind of study, and their words for it."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal

import pandas as pd

from keycomp.core.layout import Study

Part = Literal["verdict", "reference", "equivalence", "input", "setting"]
Settings = Mapping[str, Any]

WITHHELD = "withheld"

_SHARED_WORDS = """
[settings]
format = "Format of the settings"
id = "Identifier of the report"
stage = "Status of the report"
date = "Date of the report"
notice = "Notice on the cover"
simulated = "Marked as simulated data"
references = "Further references"
changes_since = "Release that changes are listed from"
attach = "Files attached to the PDF"
reading = "Reading of spreadsheets"
seed = "Seed of the random sampling"

[fields]
u = "standard uncertainty"
k = "coverage factor"
decimal = "decimal sign"
dates = "order in dates"

[choices]
stage = {draft-a = "Draft A", draft-b = "Draft B", final = "final report"}
attach = {results = "the result tables", inputs = "the result tables and the inputs"}
dates = {day-first = "day first", month-first = "month first"}
intervals = {wishart = "from the Wishart distribution", published = "χ² limits, as published"}
"""


@dataclass(frozen=True)
class Watched:
    """Columns of a table. Beside the point and the laboratory, `by` tells its rows apart."""

    part: Part
    table: str
    columns: tuple[str, ...]
    uncertainty: str = ""
    by: tuple[str, ...] = ()
    prefix: str = ""
    """Of its keys, where another table has columns of the same names."""


class Watch:
    """A kind's part in comparing today's study with an earlier release of it."""

    tables: ClassVar[Sequence[Watched]]
    words_file: ClassVar[Path]
    """TOML: the `titles` of the parts, and words for `columns`, `settings`, `fields`, `choices`."""
    submitted: ClassVar[Sequence[str]] = ()
    """The tables of submitted values, whose files are compared by value and not by cell."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @cached_property
    def words(self) -> dict[str, dict[str, Any]]:
        shared, own = tomllib.loads(_SHARED_WORDS), self.words_file.read_text(encoding="utf-8")
        return {name: shared.get(name, {}) | part for name, part in tomllib.loads(own).items()}

    def worded(self, key: str, text: str) -> str:
        """Return a value of the column or setting `key` in the words of running text."""
        choices = self.words["choices"].get(key.rpartition(".")[2], {})
        return choices.get(text) or {"true": "yes", "false": "no"}.get(text, text)

    def completed(self, table: str, rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
        """Add the watched columns that a table of an earlier version of keycomp lacks."""
        return rows

    def units(self, point: Mapping[str, Any], settings: Settings) -> Mapping[str, str]:
        """Return what each {name} in a declared unit stands for at a row of points.csv."""
        return {}

    def shown_units(self, units: Mapping[str, str]) -> Mapping[str, str]:
        """Return the units that the report uses for printing."""
        return units

    def withheld(self, rows: pd.DataFrame) -> pd.Series:
        """Mark the rows, given by `lab` and the axes, that may hold a confidential result."""
        return pd.Series(False, index=rows.index)
