"""Which rows under a header are results, and which are units, notes or totals."""

import re
from functools import lru_cache

from keycomp.core.problems import Problems
from keycomp.reading.dates import parse_date
from keycomp.reading.headers import bare_unit, header_key, parse_header
from keycomp.reading.joined import parse_joined
from keycomp.reading.record.column import UNCERTAINTIES
from keycomp.reading.record.header import HeaderRow, is_numeric
from keycomp.reading.record.matching import is_symbol, known_headers
from keycomp.reading.record.uses import Aside
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import Cell, as_text, quote
from keycomp.reading.sheets.delimiters import delimiters_for
from keycomp.reading.sheets.grid import Row
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import MEAN, NOTHING, STATISTIC

_LABELS = ("lab", "run", "cycle", "direction", "sensor", "artefact", "date")
_OF = re.compile(r"\W*(?:(?:of|der?|des) .*|\([^()]*\)|est[aá]ndar|t[ií]pica|value)?\W*", re.I)
_JOINED = re.compile(r"([;|,])[-−]?\d[\d.,]{0,30}\1[-−]?\d[\d.,]{0,30}(\1|$)")
_CAPTION = re.compile(r":$|^(comment|remark|note|condition)s?:", re.IGNORECASE)
_RATIO = re.compile(r"[(\[]?(1|[x×]? ?(1[eE]|10\^?)[-−]0?\d|10⁻.)[)\]]?")


def units_row(header: HeaderRow, number: int, repeat: int = 0) -> dict[int, str]:
    """Return the units by column, if the row under the header or its `repeat` holds units."""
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
        # A word alone in the first column is the title of a section, such as `Gauge A`.
        and not (list(row) == [min(header.texts, default=0)] and _is_title(header, words))
        and not any(bare_unit(as_text(cells.get(n, ""))) for n in labels)
    )
    return {n: "" if is_symbol(text) else text for n, text in texts.items()} if is_units else {}


def _is_title(header: HeaderRow, words: list[str]) -> bool:
    return len(header.texts) > 1 and not all(is_known(bare_unit(word)) for word in words)


def result_rows(
    header: HeaderRow, numbers: list[int], problems: Problems
) -> tuple[list[int], list[Aside]]:
    """Return the rows of results, and the notes and summaries among and under them."""
    sheet, columns = header.sheet, header.number_columns
    numeric = [n for n in numbers if any(is_numeric(sheet.rows[n].get(c)) for c in columns)]
    summaries = _summaries(header, numeric)
    lines = _lines_under(header, [n for n in numeric if n not in summaries], set(numbers))
    end = max((n for n in numeric if n not in lines and not is_labelled(sheet.rows[n])), default=0)
    results = {number for number in numeric if number <= end}
    rows, asides, previous, apart = [], [], header.number, False
    for number in numbers:
        cells = sheet.rows[number]
        apart = apart or (bool(end) and number > max(end, previous + 1))
        previous = number
        if word := summaries.get(number):
            asides.append(Aside("summary", [number], word=word))
        elif number in lines:
            asides.append(Aside("note", [number], suspect=_has_uncertainty(header, cells)))
        elif number in results:
            rows.append(number)
        elif len(cells) == 1 < len(header.texts) and _JOINED.search(as_text(cells[min(cells)])):
            found = "This looks like a whole row of results in one cell."
            names = delimiters_for(as_text(cells[min(cells)]), sheet.delimiter)
            remedy = settle(
                "If it is a row of results, name its delimiter.", delimiters=names
            ).or_else(settle("If it is no result, ignore it.", ignore=[sheet.area([number])]))
            fix = "Split it like the other rows."
            problems.error(sheet.place(number, min(cells)), found, fix, remedy)
        elif _has_only_units(header, cells) or _is_note(
            cells, header, below=number > end and bool(columns), apart=apart
        ):
            asides.append(Aside("note", [number]))
        else:
            rows.append(number)
    return rows, asides


def _lines_under(header: HeaderRow, numeric: list[int], filled: set[int]) -> set[int]:
    """Return the last rows with numbers that are lines such as `A0 / mm², 9.805`, not results.

    A line begins with a label. It stands after an empty row, or it has no uncertainty.
    """
    rows, start = header.sheet.rows, len(numeric)
    # Where no result has an uncertainty in its row, the lack of one shows nothing.
    is_usual = bool(numeric) and _has_uncertainty(header, rows[numeric[0]])
    while start > 1 and _begins_with_label(header, rows[numeric[start - 1]], is_usual):
        start -= 1
    for at in range(start, len(numeric)):
        is_apart = not filled.issuperset(range(numeric[at - 1] + 1, numeric[at]))
        cells = rows[numeric[at]]
        is_bare = is_usual and not _has_uncertainty(header, cells)
        if is_apart or (is_bare and not _could_be_gap(header, cells)):
            return set(numeric[at:])
    return set()


def _begins_with_label(header: HeaderRow, cells: Row, needs_uncertainty: bool) -> bool:
    """Tell whether a row begins with words that cannot be the point or the name of a result."""
    index = min(cells)
    first = cells[index]
    if not isinstance(first, str) or not first[0].isalpha() or first.lower() in NOTHING:
        return False
    column = next((m.column for m in header.matches.values() if m.index == index), None)
    is_bare = needs_uncertainty and not _has_uncertainty(header, cells)
    if column and column.kind == "text":
        return is_bare and (_names_unit(first) or _could_be_gap(header, cells))
    axes = [m.index for m in header.matches.values() if m.column.sheet_names is not None]
    axes = [axis for axis in axes if axis in header.number_columns]
    if column and column.kind == "date" and is_bare:
        return not parse_date(first)
    return not all(is_numeric(cells.get(axis)) for axis in axes)


def _could_be_gap(header: HeaderRow, cells: Row) -> bool:
    """Tell whether a row has a name but no value, like a point that was not measured."""
    names = {m.index: m.column for m in header.matches.values()}
    first = names.get(min(cells))
    values = [index for index, column in names.items() if column.name in ("value", "reading")]
    is_named = first is not None and first.kind == "text"
    return is_named and bool(values) and cells.keys().isdisjoint(values)


def _names_unit(label: str) -> bool:
    return " " in label and any(h.unit and is_known(h.unit) for h in parse_header(label))


def _has_uncertainty(header: HeaderRow, cells: Row) -> bool:
    columns = (m.index for m in header.matches.values() if m.column.name in UNCERTAINTIES)
    is_joined = any(isinstance(cell, str) and parse_joined(cell) for cell in cells.values())
    return is_joined or any(is_numeric(cells.get(index)) for index in columns)


def _summaries(header: HeaderRow, numbers: list[int]) -> dict[int, str]:
    """Return the rows that have a word such as Mean in place of a label, with that word.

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
    """Return "mean", "statistic" or "". A laboratory may be called SD or Max Planck Institute."""
    if len(text.split()) > 4 or (is_name and len(text) < 3):
        return ""
    if STATISTIC.search(text) and _OF.fullmatch(STATISTIC.sub("", text)):
        return "statistic"
    word = MEAN.search(text)
    return "mean" if word and not (is_name and len(word[0]) < 4 and word[0] != text) else ""


def is_unit_cell(text: str) -> bool:
    """Tell whether a cell is a unit alone. N/A could be one, but stands for no number."""
    return text.lower() not in NOTHING and bool(unit := bare_unit(text)) and is_known(unit)


def _has_only_units(header: HeaderRow, cells: Row) -> bool:
    texts = [as_text(cells[index]) for index in header.number_columns if index in cells]
    return len(texts) > 1 and all(map(is_unit_cell, texts))


def is_labelled(cells: Row) -> bool:
    """Tell whether it is a row such as `Humidity:`, `45`."""
    first = cells[min(cells)]
    return isinstance(first, str) and bool(_CAPTION.search(first))


def _is_note(cells: Row, header: HeaderRow, below: bool, apart: bool) -> bool:
    """Tell whether a row of words is a note.

    It is `below` if no numbers follow, and `apart` if an empty row parts it from the numbers.
    """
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
