"""Which row of a sheet is its header, and which column is which."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import islice

from keycomp.reading import limits
from keycomp.reading.headers import Header, parse_header
from keycomp.reading.joined import parse_joined
from keycomp.reading.numbers import parse_number
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.grid import Cell, Row, Sheet, as_text
from keycomp.reading.sheets.matching import (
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

_UPPER_ROWS = 3
_JOINED_WITHIN = 50  # rows under the header


@dataclass
class HeaderRow:
    """A row of a sheet, taken as its header."""

    sheet: Sheet
    number: int
    texts: dict[int, str]
    matches: dict[Column, Match] = field(default_factory=dict)
    doubles: list[Match] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)
    fixed: dict[Column, str] = field(default_factory=dict)  # from the sheet's name

    @property
    def number_columns(self) -> list[int]:
        return [match.index for match in self.matches.values() if match.column.kind == "number"]


def is_numeric(cell: Cell | None) -> bool:
    """Whether a cell in a column of numbers is more than words."""
    if isinstance(cell, str):
        return bool(parse_number(cell) or parse_joined(cell))
    return cell is not None


class HeaderFinder:
    """Recognises the headers of one layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._named: dict[str, list[tuple[int, Column]]] = defaultdict(list)
        for column in layout.columns:
            if column.header:
                key = whole_key(column.header.rpartition(" > ")[2])
                self._named[key].append((BY_FORM, column))
            else:
                for key, rank in known_headers(column.name, column.aliases).items():
                    self._named[key].append((rank, column))
        self._has_upper = any(" > " in column.header for column in layout.columns)

    def find(self, sheet: Sheet) -> HeaderRow | None:
        """The row that is most like a header, before the first row of numbers under one."""
        best = None
        for number in islice(sorted(sheet.rows), limits.TITLE_ROWS + 1):
            row = self.read(sheet, number)
            if best is None or self._merit(row) > self._merit(best):
                best = row
            elif not best.lacking and any(
                is_numeric(sheet.rows[number].get(index)) for index in best.number_columns
            ):
                break
        return self.complete(best) if best else None

    def read(self, sheet: Sheet, number: int) -> HeaderRow:
        """A row as a header. A header of two rows may have its names in the upper one."""
        above = _texts(sheet.rows.get(number - 1, {}))
        row = HeaderRow(sheet, number, _texts(sheet.shown(number)))
        rows = range(number - 1, number - 1 - _UPPER_ROWS * self._has_upper, -1)
        starts = {n: sorted(sheet.rows[n]) for n in rows if n in sheet.rows}
        found = []
        for index in sorted(row.texts.keys() | above.keys()):
            text = row.texts.get(index, "")
            upper = {
                n: as_text(sheet.rows[n][columns[at - 1]])
                for n, columns in starts.items()
                if (at := bisect_right(columns, index))
            }
            matches = self._matches(index, text, upper | {number: row.texts.get(index - 1, "")})
            if not matches and index in above and not is_numeric(sheet.rows[number].get(index)):
                upper.pop(number - 1, "")
                matches = self._matches_above(index, above[index], text, upper)
                row.texts |= {index: above[index]} if matches else {}
            found += matches
        for match in sorted(self._needed(found), key=lambda match: match.rank):
            first = row.matches.setdefault(match.column, match)
            if first is not match and max(first.rank, BY_NAME) >= match.rank:
                row.doubles.append(match)
        row.lacking = self.layout.lacking(set(row.matches))
        return row

    def complete(self, row: HeaderRow) -> HeaderRow:
        """A row that is taken as a header, with the columns that its words alone do not give."""
        found = {*row.matches, *row.fixed}
        if row.lacking and _holds_uncertainties(row):
            found |= {column for column in self.layout.columns if column.name == "u"}
        row.lacking = self.layout.lacking(found)
        if self.layout.others:
            self._add_others(row, self.layout.others)
        return row

    def name_of(self, text: str) -> str:
        """The column that a header stands for, or ""."""
        return next((match.column.name for match in self._matches(0, text, {})), "")

    def names_in(self, cells: Row) -> int:
        """How many of these cells are known headers."""
        return sum(bool(self._matches(n, text, {})) for n, text in _texts(cells).items())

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
        """A name in the upper row, over nothing or over its unit. `Laboratory:` is a caption."""
        stated = f"{name} / {unit}" if unit and not is_symbol(unit) else name
        matches = [] if name.endswith(":") else self._matches(index, stated, upper)
        return [match for match in matches if not unit or match.column.kind == "number"]

    def _needed(self, found: list[Match]) -> list[Match]:
        """Beside a column u, one headed `Uncertainty` is not needed, and might not be readable."""
        for group in self.layout.one_of:
            best = min((m.rank for m in found if m.column.name in group), default=BY_FORM)
            found = [
                m for m in found if m.column.name not in group or m.rank <= max(best, BY_ALIAS)
            ]
        return found

    def _merit(self, row: HeaderRow) -> tuple[bool, int, bool]:
        return not row.lacking, len(row.matches), len(row.texts) > 1 and bool(self.layout.others)

    def _add_others(self, row: HeaderRow, pattern: Column) -> None:
        known = {match.index for match in (*row.matches.values(), *row.doubles)}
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


def _holds_uncertainties(row: HeaderRow) -> bool:
    columns = [match.index for match in row.matches.values() if match.column.name in ("value", "d")]
    below = (row.sheet.rows.get(row.number + n + 1, {}) for n in range(_JOINED_WITHIN))
    texts = (cells.get(index) for cells in below for index in columns)
    return any(isinstance(text, str) and parse_joined(text) for text in texts)


def _other(text: str) -> Header:
    """A name such as `LNE/INM` has no unit: that needs brackets or a spaced slash."""
    headers = parse_header(text)
    marked = (h for h in headers if text[len(h.name) :].startswith((" (", "(", " [", "[", " / ")))
    return next(marked, headers[-1])


def _texts(cells: Row) -> dict[int, str]:
    return {index: as_text(cell) for index, cell in cells.items()}
