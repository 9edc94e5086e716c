"""Entries such as `Laboratory: PTB` above a table, which say something once for all its rows."""

from collections import defaultdict
from itertools import pairwise

from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.sheets.grid import Sheet, as_text, letters

ONCE_A_SHEET = ("lab", "date", "artefact", "k")


def captioned_cells(sheet: Sheet, header: int, finder: HeaderFinder) -> dict[str, list[str]]:
    """Return the addresses of the entries above the row `header`, by the column they stand for.

    An entry shares the cell of its caption, or has the next filled cell to the right.
    """
    cells = defaultdict(list)
    for number, row in sheet.rows.items():
        for index, following in pairwise([*sorted(row), 0]) if number < header else ():
            caption, _, entry = as_text(row[index])[:200].partition(":")
            name = finder.name_of(caption)
            if name not in ONCE_A_SHEET:
                continue
            if entry:
                cells[name].append(f"{letters(index)}{number}")
            elif following and not _is_caption(as_text(row[following]), finder):
                cells[name].append(f"{letters(following)}{number}")
    return dict(cells)


def _is_caption(text: str, finder: HeaderFinder) -> bool:
    """Tell whether a cell is the next caption, so that the entry before it was left empty."""
    return text.endswith(":") or finder.name_of(text.partition(":")[0]) in ONCE_A_SHEET
