"""Which rows under a header are results, and which are units, notes or totals."""

import re
from collections.abc import Collection
from functools import lru_cache

from keycomp.core.problems import MINOR, Problems
from keycomp.reading.headers import bare_unit, header_key
from keycomp.reading.sheets.grid import Cell, Row, as_text, quote
from keycomp.reading.sheets.header import HeaderRow, is_numeric
from keycomp.reading.sheets.matching import is_symbol, known_headers
from keycomp.reading.vocabulary import MEAN, NOTHING, STATISTIC

_LABELS = ("lab", "run", "cycle", "direction", "sensor", "artefact", "date")
_OF = re.compile(r"\W*(?:(?:of|der?|des) .*|\([^()]*\)|est[aá]ndar|t[ií]pica|value)?\W*", re.I)
_JOINED = re.compile(r"([;|,])[-−]?\d[\d.,]{0,30}\1[-−]?\d[\d.,]{0,30}(\1|$)")
_CAPTION = re.compile(r":$|^(comment|remark|note|condition)s?:", re.IGNORECASE)
_RATIO = re.compile(r"[(\[]?(1|[x×]? ?(1[eE]|10\^?)[-−]0?\d|10⁻.)[)\]]?")


def units_row(header: HeaderRow, number: int, repeat: int = 0) -> dict[int, str]:
    """The units, by column, if the row under the header, or under its `repeat`, holds them."""
    row = header.sheet.rows[number]
    cells = {
        n: cell for n, cell in row.items() if header_key(as_text(cell)) not in known_headers("unit")
    }
    texts = {n: as_text(cells[n]) for n in header.number_columns if n in cells}
    labels = [m.index for m in header.matches.values() if m.column.kind == "text"]
    words = [t for t in texts.values() if not _RATIO.fullmatch(t) and t.lower() not in NOTHING]
    is_units = (
        (number == (repeat or header.number) + 1 or len(words) > 1)
        and any(words or "10⁻" in text for text in texts.values())
        and all(isinstance(cells[n], str) or _RATIO.fullmatch(t) for n, t in texts.items())
        and not any(re.match(r"[^\w(\[]?\d(?!/|0)", t) or is_numeric(t) for t in words)
        and not any(len(text.split()) > 2 for text in words)
        and not any(bare_unit(as_text(cells.get(n, ""))) for n in labels)
    )
    return {n: "" if is_symbol(text) else text for n, text in texts.items()} if is_units else {}


def result_rows(
    header: HeaderRow, numbers: list[int], problems: Problems, spared: Collection[int]
) -> tuple[list[int], list[int]]:
    """The rows of results, and those of notes. Rows that sum up others are in neither."""
    sheet, columns = header.sheet, header.number_columns
    numeric = {n for n in numbers if any(is_numeric(sheet.rows[n].get(c)) for c in columns)}
    end = max((n for n in numeric if not is_labelled(sheet.rows[n])), default=0)
    summaries = _summaries(header, [n for n in numbers if n in numeric])
    rows, notes, previous, apart = [], [], header.number, False
    for number in numbers:
        cells = sheet.rows[number]
        apart = apart or (bool(end) and number > max(end, previous + 1))
        previous = number
        if word := summaries.get(number):
            found = f"This row sums up others ({word}), and was not read as a result."
            fix = "Delete it, or label it like the results."
            problems.warn(sheet.place(number), found, fix, cause="summary", subject=word)
        elif number in numeric and number <= end:
            rows.append(number)
        elif len(cells) == 1 < len(header.texts) and _JOINED.search(as_text(cells[min(cells)])):
            found = "This looks like a whole row of results in one cell."
            problems.error(sheet.place(number, min(cells)), found, "Split it like the other rows.")
        elif not _is_note(cells, header, below=number > end and bool(columns), apart=apart):
            rows.append(number)
        else:
            notes.append(number)
    for number in (number for number in notes if number not in spared):
        first = min(sheet.rows[number])
        note = quote(sheet.rows[number][first])
        found = f"This row was taken as a note, not as a result: {note}."
        fix = (
            "Only a unit or a k for the table is taken from it. See that the rest changes nothing."
        )
        problems.warn(sheet.place(number, first), found, fix, MINOR, "note", note)
    return rows, notes


def _summaries(header: HeaderRow, numbers: list[int]) -> dict[int, str]:
    """The rows that have a word such as Mean for a laboratory, cycle or number, with that word.

    A mean that stands alone for its laboratory and point is their result.
    """
    sheet = header.sheet
    names = {match.index: match.column for match in header.matches.values()}
    labels = {n for n, c in names.items() if c.name in _LABELS or c.kind == "date"}
    keys = [n for n, c in names.items() if c.required and c.name not in ("value", "u", "U", "d")]
    found, means = {}, []
    for number in numbers:
        cells = sheet.rows[number]
        first = min(cells)
        column = names.get(first)
        for index in labels if column and column.kind == "text" else {first, *labels}:
            cell = cells.get(index)
            if isinstance(cell, str) and (kind := _summary_kind(cell, index in keys)):
                found[number] = quote(cell)
                if kind == "mean" and index not in keys and index not in header.number_columns:
                    means.append(number)

    def key(number: int) -> tuple[Cell | None, ...]:
        return tuple(map(sheet.shown(number).get, keys))

    measured = {key(number) for number in numbers if number not in found} if means else set()
    alone = {number for number in means if None not in key(number) and key(number) not in measured}
    return {number: word for number, word in found.items() if number not in alone}


@lru_cache(maxsize=4096)
def _summary_kind(text: str, is_name: bool) -> str:
    """A laboratory may well be called SD, or Max Planck Institute."""
    if len(text.split()) > 4 or (is_name and len(text) < 3):
        return ""
    if STATISTIC.search(text) and _OF.fullmatch(STATISTIC.sub("", text)):
        return "statistic"
    word = MEAN.search(text)
    return "mean" if word and not (is_name and len(word[0]) < 4 and word[0] != text) else ""


def is_labelled(cells: Row) -> bool:
    """Whether it is a row such as `Humidity:`, `45`."""
    first = cells[min(cells)]
    return isinstance(first, str) and bool(_CAPTION.search(first))


def _is_note(cells: Row, header: HeaderRow, below: bool, apart: bool) -> bool:
    """`below`: no numbers follow. `apart`: an empty row lies between the numbers and this one."""
    index = min(cells)
    first = cells[index]
    if not isinstance(first, str):
        return False
    is_prose = len(first.split()) > 2 or ":" in first or first.startswith(("#", "*"))
    # A word where a number belongs is a bad cell, unless it could be the title of a section.
    is_aside = len(header.texts) > 1 and (
        index <= min(header.texts) or index not in header.number_columns
    )
    if len(cells) == 1:
        return is_aside or is_prose
    return below and (is_prose or (apart and is_aside))
