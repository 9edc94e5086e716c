"""Which rows under a header are results, and which are units, notes or totals."""

import re
from collections.abc import Collection

from keycomp.core.problems import Problems
from keycomp.reading.headers import bare_unit, header_key
from keycomp.reading.sheets.grid import Row, as_text, quote
from keycomp.reading.sheets.header import HeaderFinder, HeaderRow, is_numeric

NOTHING = frozenset({"-", "--", "–", "—", "n/a", "n.a.", "n.a", "na", "nan"})
_SUMMARIES = frozenset({"total", "sum", "mean", "average", "median", "min", "max"})
_JOINED = re.compile(r"([;|,])[-−]?\d[\d.,]{0,30}\1[-−]?\d[\d.,]{0,30}(\1|$)")
_CAPTION = re.compile(r":$|^(comment|remark|note|condition)s?:", re.IGNORECASE)
_RATIO = re.compile(r"[(\[]?(1|[x×]? ?(1[eE]|10\^?)[-−]0?\d|10⁻.)[)\]]?")


def units_row(header: HeaderRow, number: int) -> dict[int, str]:
    """The units, by column, if the row under the header holds them."""
    row = header.sheet.rows[number]
    cells = {
        n: cell for n, cell in row.items() if header_key(as_text(cell)) not in ("unit", "units")
    }
    texts = {n: as_text(cells[n]) for n in header.number_columns if n in cells}
    labels = [m.index for m in header.matches.values() if m.column.kind == "text"]
    words = [t for t in texts.values() if not _RATIO.fullmatch(t) and t.lower() not in NOTHING]
    is_units = (
        (number == header.number + 1 or len(words) > 1)
        and any(words or "10⁻" in text for text in texts.values())
        and all(isinstance(cells[n], str) or _RATIO.fullmatch(t) for n, t in texts.items())
        and not any(re.match(r"[^\w(\[]?\d(?!/|0)", t) or is_numeric(t) for t in words)
        and not any(len(text.split()) > 2 for text in words)
        and not any(bare_unit(as_text(cells.get(n, ""))) for n in labels)
    )
    return texts if is_units else {}


def result_rows(
    header: HeaderRow,
    numbers: list[int],
    finder: HeaderFinder,
    problems: Problems,
    spared: Collection[int],
) -> list[int] | None:
    """The rows that are neither notes nor repeats of the header; None if another table follows."""
    sheet, columns = header.sheet, header.number_columns
    numeric = {n for n in numbers if any(is_numeric(sheet.rows[n].get(c)) for c in columns)}
    end = max((n for n in numeric if not is_labelled(sheet.rows[n])), default=0)
    width = len(header.texts)
    rows, previous, apart = [], header.number, False
    for number in numbers:
        cells = sheet.rows[number]
        apart = apart or (bool(end) and number > max(end, previous + 1))
        previous = number
        if number in numeric and _is_summary(cells, header):
            found = "This row sums up others, and was not read as a result."
            problems.warn(
                sheet.place(number), found, "Delete it, or name its laboratory and point."
            )
        elif number in numeric and number <= end:
            rows.append(number)
        elif cells == sheet.rows[header.number]:
            continue
        elif finder.names_in(cells) >= max(2, len(header.matches) / 2):
            found = "A second table starts here, with other headers."
            problems.error(sheet.place(number), found, "Move it to a sheet or file of its own.")
            return None
        elif len(cells) == 1 < width and _JOINED.search(as_text(cells[min(cells)])):
            found = "This looks like a whole row of results in one cell."
            problems.error(sheet.place(number, min(cells)), found, "Split it like the other rows.")
        elif not _is_note(cells, header, below=number > end and bool(columns), apart=apart):
            rows.append(number)
        elif number not in spared:
            first = min(cells)
            found = f"This row was taken as a note, not as a result: {quote(cells[first])}."
            problems.warn(sheet.place(number, first), found, "See that it changes no result.")
    return rows


def _is_summary(cells: Row, header: HeaderRow) -> bool:
    """Whether it has a word such as Mean in place of a laboratory or a number."""
    index = min(cells)
    first = cells[index]
    if not isinstance(first, str) or first.lower().rstrip(":") not in _SUMMARIES:
        return False
    columns = [match.column for match in header.matches.values() if match.index == index]
    return all(column.kind != "text" or column.name == "lab" for column in columns)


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
