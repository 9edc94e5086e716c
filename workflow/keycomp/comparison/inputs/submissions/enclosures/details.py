"""The details of a laboratory's standard, as its workbook gives them."""

import re
from dataclasses import dataclass, field

from keycomp.comparison.inputs.submissions.enclosures.stated import Enclosure
from keycomp.core.names import name_key
from keycomp.reading.record.uses import CellUse, SheetRecord
from keycomp.reading.sheets.cell import Cell, Fault, Number, as_text

_TAB = re.compile(r"((lab\w*|technical|standard) )?details( of .*)?", re.IGNORECASE)
_HEADER = ["detail", "description"]
_MOST_DETAILS = 200


@dataclass
class DetailsSheet(Enclosure):
    """A sheet of details, each with its label, its text and its row."""

    details: list[tuple[str, str, int]] = field(default_factory=list)
    is_asked_for: bool = True
    """Whether it has the headers of the template, so that the laboratory meant it for print."""


def details_on(record: SheetRecord) -> DetailsSheet | None:
    """Claim and return the details on a sheet that is named or headed as the template's is."""
    sheet = record.sheet
    rows = {n: [cells[index] for index in sorted(cells)] for n, cells in sorted(sheet.rows.items())}
    headers = [n for n, cells in rows.items() if [name_key(as_text(c)) for c in cells] == _HEADER]
    if not headers and not _TAB.fullmatch(sheet.tab):
        return None
    start = headers[0] if headers else 0
    filled = [n for n, cells in rows.items() if n > start and len(cells) > 1]
    # A table of figures under such a name holds something else.
    if len(filled) > _MOST_DETAILS or (not headers and any(len(rows[n]) > 3 for n in filled)):
        return None
    filled = [n for n in filled if not any(isinstance(cell, Fault) for cell in rows[n])]
    details = [
        (as_text(rows[n][0]).removesuffix(":").strip(), " ".join(map(_as_shown, rows[n][1:])), n)
        for n in filled
    ]
    record.passed_over = "it has no label with a text beside it"
    record.claimed.update(headers)
    record.marked |= {(start, n): CellUse("header", "details") for n in sheet.rows.get(start, ())}
    record.claim("detail of the standard", filled)
    titles = [as_text(cells[0]) for n, cells in rows.items() if n < min(filled, default=0)]
    titles = [*titles[::-1][:8], sheet.tab]
    return DetailsSheet(record, sheet.place(), titles, details=details, is_asked_for=bool(headers))


def _as_shown(cell: Cell) -> str:
    """Return a cell as text, with the zeros that its number format adds."""
    text = as_text(cell)
    if (
        isinstance(cell, Number)
        and cell.look.decimals
        and not (cell.percent or cell.look.scientific)
    ):
        return f"{cell.look.prefix}{cell.value:.{cell.look.decimals}f} {cell.look.unit}".strip()
    return text
