"""Marks beside a result, such as # or <, and comments that may change what the result means."""

import re
from functools import lru_cache

from keycomp.core.problems import ORDINARY, SERIOUS, Problems
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import quote
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import CAUTION, LIMIT, MEAN, STATISTIC

_UNIT_NOTE = re.compile(r"\b[ie]n ([^\s\d][^\s]{0,8}?)\.?$")
_LIMIT_SIGN = re.compile(r"(?:[<≤＜]|<=) ?(?:LO[DQR]|M?DL|RL|NWG|BG|L[DQ])?", re.IGNORECASE)
_OTHER_SIGN = re.compile(r"[!?*†‡]+|(?i:result |value )?[<>≤≥]=? ?\d[\d.,]*( ?\S+)?")
_FLAG = re.compile(r"#|[>≥＞]=?|N\.?D\.?|LO[DQR]")
_SWITCHED_OFF = re.compile(
    r"#(?!N/A$|.*[!?]$)|//|[%;!](?= ?\w)"
)  # but no error value such as #REF!


def report_marks(table: FoundTable, problems: Problems) -> None:
    """Report the marks in the cells of a table's rows that no number shows."""
    for field in table.fields:
        if field.index and field.column.kind == "text":
            _report_switched_off(table, field.index, problems)
    comments = set(table.comments)
    for index in (*table.comments, *table.unread):
        cells = table.beside.get(index, {}).items()
        texts = [(row, cell[:300]) for row, cell in cells if isinstance(cell, str)]
        # A column with < and > in equal measure gives a direction.
        signs = [text for _, text in texts if text in ("<", ">")]
        if 0 < signs.count("<") == signs.count(">"):
            continue
        for row, text in texts:
            if _LIMIT_SIGN.fullmatch(text):
                _refuse_limit(table, row, index, problems)
            elif _bears_on_result(text) if index in comments else _is_flag(text):
                _warn_of_note(table, row, index, problems)


def _report_switched_off(table: FoundTable, index: int, problems: Problems) -> None:
    """Warn of a label that begins with # or %. Programs skip such a line, but #2 may be a name."""
    sheet = table.sheet
    cells = [(row, sheet.shown(row).get(index)) for row in table.rows]
    marked = [(row, c) for row, c in cells if isinstance(c, str) and _SWITCHED_OFF.match(c)]
    for row, text in marked if len(marked) < sum(c is not None for _, c in cells) else ():
        sign = "//" if text[0] == "/" else text[0]
        found = f"The {sign} in {quote(text)} does not switch the row off: it counts as a result."
        fix = "Delete the row if it does not count."
        remedy = settle("If the row does not count, ignore it.", ignore=[sheet.area([row])])
        problems.warn(sheet.place(row, index), found, fix, SERIOUS, fix, quote(text), remedy)


def _refuse_limit(table: FoundTable, row: int, index: int, problems: Problems) -> None:
    sheet = table.sheet
    found = f"{quote(sheet.rows[row][index])} marks this row as a limit, which is no result."
    fix = "Delete the row. If the mark is not about the value, delete the mark."
    advice = "If the mark is not about the value, ignore only its cell. Otherwise ignore the row."
    problems.error(sheet.place(row, index), found, fix, settle(advice, ignore=[sheet.area([row])]))


def _warn_of_note(table: FoundTable, row: int, index: int, problems: Problems) -> None:
    sheet, note = table.sheet, quote(table.sheet.rows[row][index])
    found = f"This note was not read, but may bear on the result: {note}."
    fix = "If it does, put what it says into the other columns."
    advice = "If it changes a number, ask the laboratory. If the row does not count, ignore it."
    remedy = settle(advice, ignore=[sheet.area([row])])
    rank = SERIOUS if LIMIT.search(note) else ORDINARY
    problems.warn(sheet.place(row, index), found, fix, rank, fix, note, remedy)


def _is_flag(text: str) -> bool:
    return bool(_FLAG.fullmatch(text) or LIMIT.search(text))


@lru_cache(maxsize=4096)
def _bears_on_result(note: str) -> bool:
    """Tell whether a comment names a unit, a k or a withdrawal, or is only a sign."""
    unit = _UNIT_NOTE.search(note)
    is_mark = STATISTIC.fullmatch(note) or MEAN.fullmatch(note) or _OTHER_SIGN.fullmatch(note)
    return bool(is_mark or _is_flag(note) or CAUTION.search(note) or (unit and is_known(unit[1])))
