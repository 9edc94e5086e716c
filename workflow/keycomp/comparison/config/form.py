"""How submissions are laid out: the protocol's own form, and the settings for single files."""

import datetime as dt
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from keycomp.core.settings import File, FileReading, Name, Section
from keycomp.reading.notation import is_mark
from keycomp.reading.remedies import FILL_IN, RESULT_COLUMNS

ADDRESS = re.compile(
    r"(?:'?(?P<sheet>.+?)'?!)?\$?(?P<column>[A-Za-z]{1,3})\$?(?P<row>[1-9]\d{0,6})"
)
NEEDS_REVISION = (
    "A value or an uncertainty cannot be set. Ask the laboratory for a corrected file, and list "
    "the earlier file under revisions."
)


def _date_as_text(given: Any) -> Any:
    return given.isoformat() if isinstance(given, dt.date) else given


class Mapping(Section):
    """Where a form has the columns of a submission."""

    columns: dict[Name, Name] = {}
    """The form's header for a column, such as `{value: Correction}`. `Sensor A > Cycle 1` is the
    header Cycle 1 below Sensor A, and `C:C` is the sheet's column C. Columns not named here go by
    their standard headers."""
    cells: dict[Name, Name] = {}
    """The one cell that serves all rows of a column, such as `{lab: B2, date: Cover!B3}`."""

    @model_validator(mode="after")
    def _cells_are_addresses(self) -> Self:
        for name, address in self.cells.items():
            if not ADDRESS.fullmatch(address):
                raise ValueError(f"Give the cell for {name} as an address, such as B2 or Cover!B2.")
            if name in self.columns:
                raise ValueError(f"Name {name} under either columns or cells.")
        return self


class Across(Mapping):
    """One set of readings in a wide form, such as a cycle or a sensor."""

    labels: dict[Name, Name] = {}
    """What sets it apart from the others, such as `{sensor: A, cycle: 1}`."""

    @model_validator(mode="after")
    def _has_own_column(self) -> Self:
        if not {"value", "reading"} & self.columns.keys():
            raise ValueError("Name the header of its value or reading under columns.")
        if twice := self.labels.keys() & {*self.columns, *self.cells}:
            raise ValueError(f"Name {min(twice)} under only one of columns, cells and labels.")
        return self


class FormKeys(Mapping):
    """The keys that `form` and each entry of `files` have in common."""

    sheet: Name | None = None
    """The sheet that holds the results. By default every sheet with the form's headers."""
    units: dict[Name, Name] = {}
    """The unit of a column or cell, where its header gives none."""
    across: list[Across] = []
    """For a wide form: the sets of readings that stand side by side in each row."""
    ignore: list[Name] = []
    """What is not to be read: a sheet, a header, a range such as `Data!A20:F22` or `20:22`, or
    `*` for the whole file."""
    budget: list[Name] = []
    """The components of the protocol's uncertainty budget, where the data cannot tell."""
    reason: str = ""
    """Why something is set or ignored, for the report."""

    @model_validator(mode="after")
    def _sets_have_own_headers(self) -> Self:
        headers = [part.columns.get("value") or part.columns["reading"] for part in self.across]
        if len(set(headers)) < len(headers):
            raise ValueError(
                "Give each entry of across a header of its own, such as 'A > Cycle 1'."
            )
        return self


class Form(FormKeys):
    """Maps the protocol's own form onto the columns of a submission."""

    @model_validator(mode="after")
    def _units_have_columns(self) -> Self:
        parts: list[Mapping] = [self, *self.across]
        named = {name for part in parts for name in (*part.columns, *part.cells)}
        if idle := self.units.keys() - named:
            raise ValueError(f"Name {min(idle)} under columns or cells, or remove its unit.")
        return self


class Statements(Mapping):
    """What the pilot may say both of a whole file and of a part of it."""

    units: dict[Name, Name] = {}
    across: list[Across] = []
    set: dict[Name, Annotated[Name, BeforeValidator(_date_as_text)]] = {}

    @field_validator("set")
    @classmethod
    def _sets_no_result(cls, given: dict[str, str]) -> dict[str, str]:
        if RESULT_COLUMNS.intersection(given):
            raise ValueError(NEEDS_REVISION)
        return given

    @field_validator("across")
    @classmethod
    def _labels_no_result(cls, parts: list[Across]) -> list[Across]:
        if any(RESULT_COLUMNS.intersection(part.labels) for part in parts):
            raise ValueError(NEEDS_REVISION)
        return parts

    @model_validator(mode="after")
    def _is_filled_in(self) -> Self:
        for key in ("columns", "cells", "units", "set"):
            for name in (name for name, text in getattr(self, key).items() if text == FILL_IN):
                raise ValueError(f"Replace {FILL_IN} under {key} by what is right for {name}.")
        return self


class Part(Statements):
    """A sheet or a range of a file that differs from the rest."""

    columns: dict[Name, Name] = {}
    """The headers of a table that stands in this range, as in `form.columns`."""
    cells: dict[Name, Name] = {}
    """The one cell that serves all rows of that table, as in `form.cells`."""
    across: list[Across] = []
    """The sets of readings of that table, as in `form.across`."""
    transposed: bool = False
    """That table has its headers in the first column, and a column for each result."""
    units: dict[Name, Name] = {}
    """The unit of a column in this range."""
    set: dict[Name, Annotated[Name, BeforeValidator(_date_as_text)]] = {}
    """What holds for the results in this range, such as `{artefact: B}`. It replaces what their
    cells say, and never gives a value or an uncertainty."""

    @property
    def is_laid_out(self) -> bool:
        return bool(self.columns or self.cells or self.across or self.transposed)


class FileSettings(FileReading, FormKeys, Statements):
    """How to read one file, or all files of a pattern. Its keys go over `form` and `reading`."""

    set: dict[Name, Annotated[Name, BeforeValidator(_date_as_text)]] = {}
    """What the file does not say, such as `{lab: LAB-A, k: 2}`, or what one cell means, such as
    `{B7: 2024-03-04}`. It never gives a value or an uncertainty."""
    fill_down: list[Name] = []
    """The columns in which an empty cell repeats the cell above it."""
    marks: list[Name] = []
    """Marks that stand before or after a number or a name and are no part of it, such as `*`."""
    negatives: Literal["brackets", "minus-after"] | None = None
    """How the file writes a negative number, if as `(1.5)` or as `1.5-`."""
    numbers: Literal["stored", "shown"] | None = None
    """What counts where a cell's format shows another number than the one that is stored."""
    relative: list[Literal["u", "U", "u_repeat"]] = []
    """The columns of uncertainties in which a figure in %, ppm or the like is relative."""
    recalculated: File | None = None
    """A copy of the workbook in submissions/, which gives the values of unsaved formulas."""
    parts: dict[Name, Part] = {}
    """The sheets or ranges, such as `Data!10:14`, that differ from the rest of the file."""
    repeats: bool = False
    """Rows that have the same point and labels are repeated readings, and are averaged."""

    @field_validator("fill_down")
    @classmethod
    def _repeats_no_value(cls, names: list[str]) -> list[str]:
        if {"value", "reading"}.intersection(names):
            raise ValueError(NEEDS_REVISION)
        return names

    @field_validator("marks")
    @classmethod
    def _marks_change_no_number(cls, marks: list[str]) -> list[str]:
        if not all(map(is_mark, marks)):
            raise ValueError(f"A digit, a sign or a limit is part of the number. {NEEDS_REVISION}")
        return marks

    @field_validator("parts")
    @classmethod
    def _names_its_parts(cls, parts: dict[str, Part]) -> dict[str, Part]:
        if FILL_IN in parts:
            raise ValueError(f"Replace {FILL_IN} by a sheet or a range, such as '7:9'.")
        return parts

    @field_validator("recalculated")
    @classmethod
    def _names_a_copy(cls, name: str | None) -> str | None:
        if name == FILL_IN:
            raise ValueError(f"Replace {FILL_IN} by the name of the copy.")
        return name
