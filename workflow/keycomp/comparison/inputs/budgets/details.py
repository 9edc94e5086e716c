"""The table of the details of each laboratory's standard, from its file and the settings."""

import pandas as pd

from keycomp.comparison.inputs.budgets.matching import ReadingIndex
from keycomp.comparison.inputs.submissions.enclosures.details import DetailsSheet
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key
from keycomp.core.problems import Problems

_COLUMNS = ["lab", "detail", "text", "file", "sheet", "row"]


def tabulate_details(
    sheets: list[DetailsSheet], index: ReadingIndex, problems: Problems
) -> pd.DataFrame:
    """Return the table `lab_details`, for the laboratories whose results are evaluated."""
    rows: dict[str, dict[str, tuple]] = {lab: {} for lab in index.evaluated_labs}
    for sheet in (sheet for sheet in sheets if sheet.details):
        scope, is_of_one = index.scope(sheet)
        if scope and not is_of_one:
            found = "It is not clear whose standard these details describe, so they are not used."
            problems.warn(sheet.place, found, "Give them under participants, as details.")
        for lab in index.labs_evaluated_in(scope) if is_of_one else ():
            for label, text, row in sheet.details:
                # A label may stand twice, as for two standards, and both texts are kept.
                entry = (lab, label, text, sheet.place.file, sheet.place.sheet, row)
                rows[lab].setdefault(f"{name_key(label)} {text}", entry)
    table = []
    for lab, own in rows.items():
        listed = (
            p
            for name, p in index.config.participants.items()
            if index.laboratory(name) == index.evaluated_labs[lab]
        )
        stated = {label: text for p in listed for label, text in p.details.items()}
        replaced = set(map(name_key, stated))
        table += [entry for entry in own.values() if name_key(entry[1]) not in replaced]
        table += [(lab, label, text, COMPARISON_FILE, "", None) for label, text in stated.items()]
    return pd.DataFrame(table, columns=_COLUMNS).astype({"row": "Int64"})
