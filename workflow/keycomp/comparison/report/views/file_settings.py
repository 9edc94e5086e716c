"""What the pilot stated in order to read the laboratories' files."""

import re
from functools import cached_property
from typing import Any

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import LAB, MOST_ROWS, Table
from keycomp.reading.remedies import WHOLE_FILE
from keycomp.reading.sheets.areas import parse_area
from keycomp.report.columns import Column

# These add to a file or take from it, so the report records them. The others only find its cells,
# and are recorded where the pilot gives a reason.
_RECORDED = (
    *("set", "ignore", "units", "k", "marks", "fill_down", "repeats"),
    *("negatives", "numbers", "relative", "recalculated"),
)
_SENTENCES = {
    "set": "The {subject} was taken to be {given}.",
    "ignore": "‘{subject}’ was left out.",
    "units": "The unit of the column ‘{subject}’ was taken to be {given}.",
    "k": "The coverage factor was taken to be {given}.",
    "marks": "The mark ‘{subject}’ was passed over.",
    "fill_down": "A gap or ditto mark in the column ‘{subject}’ was read as the cell above it.",
    "repeats": "Rows with the same labels were taken as repeated readings.",
    "columns": "The {subject} was read from the column ‘{given}’.",
    "cells": "The {subject} was read from the cell {given}.",
    "across": "The column ‘{subject}’ was taken to hold the values for {given}.",
    "sheet": "The results were read from the sheet ‘{given}’.",
    "decimal": "The decimal mark was taken to be a {given}.",
    "numbers": "Where a cell’s format changed its number, the {given} number was taken.",
    "relative": "In the column ‘{subject}’, a figure in % or ppm was taken to be relative.",
    "recalculated": "Formulas without a saved value were recalculated, in the copy ‘{given}’.",
    "delimiters": "The lines were split into cells at each {subject}.",
    "stray_quotes": "Quotation marks were taken as ordinary signs.",
    "transposed": "Each column was read as one result.",
}
_NEGATIVES = {
    "brackets": "A number in brackets was taken to be negative.",
    "minus-after": "A number with a minus sign after it was taken to be negative.",
}
_OTHER = "The file was read with the setting {setting}: {given}."
# A coded report does not quote a laboratory's own words.
_WITHOUT_WORDS = {
    "set": "The pilot supplied an entry that the file lacks.",
    "ignore": "A part of the file was left out.",
    "units": "The pilot supplied a unit.",
    "k": "The pilot supplied the coverage factor.",
    "marks": "A mark was passed over.",
    "fill_down": "Empty cells were taken to repeat the cell above them.",
    "negatives": "The pilot said how the file writes a negative number.",
    "numbers": "The pilot chose between the stored and the shown number of a cell.",
    "relative": "Some uncertainties were taken to be relative.",
    "recalculated": "Formulas without a saved value were recalculated.",
}
_LAYOUT = "The pilot described the layout of the file."
_COLUMN_WORDS = {
    "lab": "laboratory",
    "k": "coverage factor",
    "dof": "number of degrees of freedom",
    "included": "answer in the column ‘included’",
}
_CELL = re.compile(r"(.*!)?[A-Z]+\d+")


def what_was_done(row: dict[str, Any]) -> str:
    """Return a row of the table `file_settings` as a sentence."""
    sentence = _sentence(row["setting"], row["subject"], row["given"])
    part = row.get("part")
    if not part:
        return sentence
    where = _range(part) or f"the sheet ‘{part}’"
    return f"In {where}, {sentence[0].lower()}{sentence[1:]}"


def _sentence(setting: str, subject: str, given: str) -> str:
    if not subject and not given and setting in _WITHOUT_WORDS:
        return _WITHOUT_WORDS[setting]
    if setting == "negatives":
        return _NEGATIVES[given]
    if (setting, subject) == ("ignore", WHOLE_FILE):
        return "A whole file was left out."
    if setting == "ignore" and re.search("[:!]", subject) and (cells := _range(subject)):
        return f"The pilot left out {cells}."
    if setting in ("set", "columns", "cells"):
        is_cell = _CELL.fullmatch(subject)
        subject = f"cell {subject}" if is_cell else _COLUMN_WORDS.get(subject, subject)
    if setting == "set" and not given:
        return f"The pilot supplied the {subject}."
    return _SENTENCES.get(setting, _OTHER).format(setting=setting, subject=subject, given=given)


def _range(name: str) -> str:
    """Return a range in words, such as "rows 6 to 8 of the sheet ‘Data’", or "" if it is none."""
    if not (area := parse_area(name)):
        return ""
    first, _, last = name.rpartition("!")[2].replace("$", "").upper().partition(":")
    kind = "row" if first.isdigit() else "column" if first.isalpha() else "cell"
    cells = f"{kind} {first}" if last in ("", first) else f"{kind}s {first} to {last}"
    return f"{cells} of the sheet ‘{area.sheet}’" if area.sheet else cells


class PilotsReading(View):
    """The pilot's statements about the files of the evaluated laboratories."""

    @cached_property
    def table(self) -> Table | None:
        if "file_settings" not in self.source:
            return None
        rows = self.source["file_settings"]
        is_recorded = rows["setting"].isin(_RECORDED) | (rows["reason"].fillna("") != "")
        rows = rows[is_recorded & rows["lab"].isin(["", *self.laboratories])]
        if rows.empty:
            return None
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        done = pd.Series(map(what_was_done, rows.to_dict("records")), rows.index)
        if self.source.coded:
            done = done.where(rows["setting"].isin(_RECORDED), _LAYOUT)
        rows = rows.assign(done=done, lab=rows["lab"].mask(rows["for_all"].astype(bool), "Any"))
        rows = rows.drop_duplicates(["lab", "done", "reason"])
        cells = [Column("done", "What was done"), Column("reason", "Reason")]
        printed = len(rows) <= MOST_ROWS
        return Table("file-settings", rows, [LAB], cells, printed=printed, sheet="file_settings")
