"""What the pilot stated in order to read the laboratories' files."""

from functools import cached_property
from typing import Any

import pandas as pd

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.table import LAB, MOST_ROWS, Table
from keycomp.report.columns import Column

# These add to a file or take from it, so the report records them. The others only find its cells.
_RECORDED = ("set", "ignore", "units", "k")
_SENTENCES = {
    "set": "The {subject} was taken to be {given}.",
    "ignore": "‘{subject}’ was left out.",
    "units": "The unit of ‘{subject}’ was taken to be {given}.",
    "k": "The coverage factor was taken to be {given}.",
    "columns": "The column ‘{subject}’ was read from ‘{given}’.",
    "cells": "The column ‘{subject}’ was read from the cell {given}.",
    "sheet": "The results were read from the sheet ‘{given}’.",
    "decimal": "The decimal mark was taken to be a {given}.",
}
# A coded report does not quote a laboratory's own words.
_WITHOUT_WORDS = {
    "ignore": "A part of the file was left out.",
    "units": "The pilot stated a unit.",
    "k": "The pilot stated the coverage factor.",
}
_SET = {
    "lab": "The file was taken to be that of {given}.",
    "k": _SENTENCES["k"],
}


def what_was_done(row: dict[str, Any]) -> str:
    """Return a row of the table `file_settings` as a sentence."""
    setting, subject, given = row["setting"], row["subject"], row["given"]
    if not subject and not given:
        return _WITHOUT_WORDS.get(setting, f"The setting ‘{setting}’ was used.")
    sentence = _SENTENCES.get(setting, "The setting ‘{setting}’ was {subject} {given}.")
    if setting == "set":
        sentence = _SET.get(subject, sentence)
    return " ".join(sentence.format(setting=setting, subject=subject, given=given).split())


class FileSettings(View):
    """The pilot's statements about the files of the evaluated laboratories."""

    @cached_property
    def table(self) -> Table | None:
        if "file_settings" not in self.source:
            return None
        rows = self.source["file_settings"]
        rows = rows[rows["setting"].isin(_RECORDED) & rows["lab"].isin(self.labs)]
        if rows.empty:
            return None
        rows = rows.sort_values("lab", key=self.in_order, kind="stable")
        done = pd.Series(map(what_was_done, rows.to_dict("records")), rows.index)
        rows = rows.assign(done=done, lab=rows["lab"].mask(rows["for_all"].astype(bool), "All"))
        rows = rows.drop_duplicates(["lab", "done", "reason"])
        cells = [Column("done", "What was done"), Column("reason", "Reason")]
        printed = len(rows) <= MOST_ROWS
        return Table("file-settings", rows, [LAB], cells, printed=printed, sheet="file_settings")
