"""Which row of a sheet is its header, and which column is which."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from keycomp.reading import limits
from keycomp.reading.headers import Header, bare_unit, parse_header
from keycomp.reading.joined import parse_joined
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.header_row import HeaderRow, is_numeric, match_by_letter
from keycomp.reading.record.matching import (
    BY_ALIAS,
    BY_FORM,
    BY_NAME,
    VAGUELY,
    Match,
    is_symbol,
    known_headers,
    match_cell,
    splits,
    whole_key,
)
from keycomp.reading.sheets.areas import whole_column
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row, Sheet
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import BUDGET_CORNER

__all__ = ["HeaderFinder", "HeaderRow", "is_numeric"]

_UPPER_ROWS = 3
_JOINED_WITHIN = 50  # rows under the header


class HeaderFinder:
    """Recognises the headers of one layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._named: dict[str, list[tuple[int, InputColumn]]] = defaultdict(list)
        self._lettered: dict[int, InputColumn] = {}
        self._ignored = {_own_key(text): InputColumn(text, header=text) for text in layout.ignored}
        for column in layout.columns:
            if index := whole_column(column.header):
                self._lettered[index] = column
            elif column.header:
                self._named[_own_key(column.header)].append((BY_FORM, column))
            else:
                for key, rank in known_headers(column.name, column.aliases).items():
                    self._named[key].append((rank, column))
        columns = (*layout.columns, *self._ignored.values())
        self._has_upper = any(" > " in column.header for column in columns)

    def find(self, sheet: Sheet) -> HeaderRow | None:
        """Return the row most like a header, up to the first row of numbers under a header."""
        best, numbers = None, sorted(sheet.rows)[: limits.TITLE_ROWS + 1]
        if self._lettered:  # The table may have no header, and so an empty row in its place.
            numbers = sorted({*numbers, *(number - 1 for number in numbers)})
        for number in numbers:
            row = self.read(sheet, number)
            if best is None or self._merit(row) > self._merit(best):
                best = row
            elif not best.lacking and any(
                is_numeric(sheet.shown(number).get(index)) for index in best.number_columns
            ):
                break
        return self.complete(best) if best else None

    def read(self, sheet: Sheet, number: int) -> HeaderRow:
        """Return a row as a header. A header of two rows may have its names in the upper one."""
        above = _texts(sheet.rows.get(number - 1, {}))
        row = HeaderRow(sheet, number, _texts(sheet.shown(number)))
        rows = range(number - 1, number - 1 - _UPPER_ROWS, -1) if self._has_upper else ()
        starts = {n: sorted(sheet.rows[n]) for n in rows if n in sheet.rows}
        found = match_by_letter(row, self._lettered)
        for index in sorted((row.texts.keys() | above.keys()) - self._lettered.keys()):
            text = row.texts.get(index, "")
            upper = {
                n: as_text(sheet.rows[n][columns[at - 1]])
                for n, columns in starts.items()
                if (at := bisect_right(columns, index))
            }
            around = upper | {number: row.texts.get(index - 1, "")}
            matches = self._matches(index, text, around)
            if not matches and index in above and not is_numeric(sheet.shown(number).get(index)):
                upper.pop(number - 1, "")
                matches = self._matches_above(index, above[index], text, upper)
                matches = [replace(match, upper=match.upper or number - 1) for match in matches]
                row.texts |= {index: above[index]} if matches else {}
            if entry := self._ignoring(row.texts.get(index, ""), above.get(index), around, matches):
                row.ignored[index] = entry
            else:
                found += matches
        found = _without_budget(row, found)
        for match in sorted(self._needed(found), key=lambda match: match.rank):
            first = row.matches.setdefault(match.column, match)
            if first is not match and max(first.rank, BY_NAME) >= match.rank:
                row.doubles.append(match)
            elif first is not match and match.column.name == "value":
                row.rivals.append(match)
        row.lacking = self.layout.lacking(set(row.matches))
        return row

    def complete(self, row: HeaderRow) -> HeaderRow:
        """Add to a header the columns that its words alone do not give, and return it."""
        found = {*row.matches, *row.fixed}
        if row.lacking and _holds_uncertainties(row):
            found |= {column for column in self.layout.columns if column.name == "u"}
        row.lacking = self.layout.lacking(found)
        if self.layout.others:
            self._add_others(row, self.layout.others)
        return row

    def name_of(self, text: str) -> str:
        """Return the name of the column that a header stands for, or ""."""
        return next((match.column.name for match in self._matches(0, text, {})), "")

    def names_in(self, cells: Row) -> int:
        """Return how many of these cells are known headers."""
        return sum(bool(self._matches(n, text, {})) for n, text in _texts(cells).items())

    def _ignoring(
        self, text: str, above: str | None, around: dict[int, str], matches: list[Match]
    ) -> str:
        """Return the entry of `ignore` that names a header, or "".

        The entry `Deviation` spares `Deviation (corrected)` if the form names that header.
        """
        if not self._ignored:
            return ""
        is_unit = bool(above) and not matches and (not text or is_known(bare_unit(text)))
        names = [text, above] if above and is_unit else [text]
        is_named = any(match.column.header and match.verbatim for match in matches)
        for name in names:
            for header, key in splits(name)[-1:] if is_named else splits(name):
                column = self._ignored.get(key)
                if column and match_cell(0, column, header, name, around):
                    return column.name
        return ""

    def _matches(self, index: int, text: str, upper: dict[int, str]) -> list[Match]:
        for header, key in reversed(splits(text)):
            found = []
            for rank, column in self._named.get(key, ()):
                if rank == VAGUELY and column.name[0] == ("U" if header.k == 1 else "u"):
                    continue
                if match := match_cell(index, column, header, text, upper):
                    found.append(replace(match, rank=rank - (header.name == column.name)))
            if found:
                best = min(match.rank for match in found)
                return [match for match in found if match.rank <= max(best, BY_FORM)]
        return []

    def _matches_above(
        self, index: int, name: str, unit: str, upper: dict[int, str]
    ) -> list[Match]:
        """Match a name that stands over nothing or over its unit. `Laboratory:` is a caption."""
        stated = f"{name} / {unit}" if unit and not is_symbol(unit) else name
        matches = [] if name.endswith(":") else self._matches(index, stated, upper)
        return [match for match in matches if not unit or match.column.kind == "number"]

    def _needed(self, found: list[Match]) -> list[Match]:
        """Drop a vague header such as `Uncertainty` where the table has a clear one such as u."""
        for group in self.layout.one_of:
            best = min((m.rank for m in found if m.column.name in group), default=BY_FORM)
            found = [
                m for m in found if m.column.name not in group or m.rank <= max(best, BY_ALIAS)
            ]
        return found

    def _merit(self, row: HeaderRow) -> tuple[bool, int, bool]:
        return not row.lacking, len(row.matches), len(row.texts) > 1 and bool(self.layout.others)

    def _add_others(self, row: HeaderRow, pattern: InputColumn) -> None:
        known = {match.index for match in (*row.matches.values(), *row.doubles)} | {*row.ignored}
        names = {column.name for column in self.layout.columns}
        for index, text in sorted(row.texts.items()):
            if index not in known:
                header = _other(text)
                match = Match(index, replace(pattern, name=header.name), header)
                if header.name in names:
                    row.doubles.append(match)
                else:
                    row.matches[match.column] = match
                    names.add(header.name)


def _own_key(header: str) -> str:
    """Return the key of `Cycle 1` for the header `Sensor A > Cycle 1`."""
    return whole_key(header.rpartition(" > ")[2])


def _without_budget(row: HeaderRow, found: list[Match]) -> list[Match]:
    """Drop the headers of a budget that stands to the right, beyond an empty column."""
    first = min((match.index for match in found), default=0)
    starts = (n for n, text in row.texts.items() if n > first and n - 1 not in row.texts)
    start = min((n for n in starts if BUDGET_CORNER.fullmatch(row.texts[n][:100])), default=0)
    return [m for m in found if not start or m.index <= start or m.column.header]


def _holds_uncertainties(row: HeaderRow) -> bool:
    columns = [match.index for match in row.matches.values() if match.column.name in ("value", "d")]
    below = (row.sheet.rows.get(row.number + n + 1, {}) for n in range(_JOINED_WITHIN))
    texts = (cells.get(index) for cells in below for index in columns)
    return any(isinstance(text, str) and parse_joined(text) for text in texts)


def _other(text: str) -> Header:
    """Split an unknown header. A unit needs brackets or a spaced slash, unlike `LNE/INM`."""
    headers = parse_header(text)
    marked = (h for h in headers if text[len(h.name) :].startswith((" (", "(", " [", "[", " / ")))
    return next(marked, headers[-1])


def _texts(cells: Row) -> dict[int, str]:
    return {index: as_text(cell) for index, cell in cells.items()}
