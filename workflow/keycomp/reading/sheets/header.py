"""Which row of a sheet is its header, and which column is which."""

from bisect import bisect_right
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice

from keycomp.reading import limits
from keycomp.reading.headers import Header, header_key, parse_header
from keycomp.reading.numbers import parse_number
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.grid import Cell, Row, Sheet, as_text
from keycomp.reading.units import UnitError, check_unit


@dataclass(frozen=True)
class Match:
    """A header cell, taken as the header of a column."""

    index: int
    column: Column
    header: Header
    rank: int = 0  # the lowest fits best
    verbatim: bool = False  # the form names it by all of its text, brackets and all


@dataclass
class HeaderRow:
    """A row of a sheet, taken as its header."""

    sheet: Sheet
    number: int
    texts: dict[int, str]
    matches: dict[Column, Match] = field(default_factory=dict)
    doubles: list[Match] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)

    @property
    def number_columns(self) -> list[int]:
        return [match.index for match in self.matches.values() if match.column.kind == "number"]


def is_numeric(cell: Cell | None) -> bool:
    """Whether a cell in a column of numbers is more than words."""
    return bool(parse_number(cell)) if isinstance(cell, str) else cell is not None


class HeaderFinder:
    """Recognises the headers of one layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._named: dict[str, list[tuple[int, Column]]] = defaultdict(list)
        for column in layout.columns:
            if column.header:
                self._named[_whole_key(column.header.rpartition(" > ")[2])].append((0, column))
                continue
            self._named[header_key(column.name)].append((2, column))
            for alias in column.aliases:
                self._named[header_key(alias)].append((3, column))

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
        if best and self.layout.others:
            self._add_others(best, self.layout.others)
        return best

    def read(self, sheet: Sheet, number: int) -> HeaderRow:
        """A row as a header. A header of two rows may have its names in the upper one."""
        above = _texts(sheet.rows.get(number - 1, {}))
        row = HeaderRow(sheet, number, _texts(sheet.shown(number)))
        starts = sorted(above)
        found = []
        for index in sorted(row.texts.keys() | above.keys()):
            text = row.texts.get(index, "")
            spanning = above[starts[n - 1]] if (n := bisect_right(starts, index)) else ""
            matches = self._matches(index, text, spanning)
            if not matches and index in above and not is_numeric(sheet.rows[number].get(index)):
                matches = self._matches_above(index, above[index], text)
                row.texts |= {index: above[index]} if matches else {}
            found += matches
        for match in sorted(found, key=lambda match: match.rank):
            first = row.matches.setdefault(match.column, match)
            if first is not match and max(first.rank, 2) >= match.rank:
                row.doubles.append(match)
        row.lacking = self.layout.lacking(set(row.matches))
        return row

    def names_in(self, cells: Row) -> int:
        """How many of these cells are known headers."""
        return sum(bool(self._matches(n, text, "")) for n, text in _texts(cells).items())

    def _matches(self, index: int, text: str, above: str) -> list[Match]:
        splits = _splits(text)
        for header, key in reversed(splits):
            found = []
            for rank, column in self._named.get(key, ()):
                if match := _match(index, column, header, text, above):
                    found.append(replace(match, rank=rank - (header.name == column.name)))
            if found:
                best = min(match.rank for match in found)
                return [match for match in found if match.rank <= max(best, 0)]
        return []

    def _matches_above(self, index: int, name: str, unit: str) -> list[Match]:
        """A name in the upper row, over nothing or over its unit. `Laboratory:` is a caption."""
        matches = self._matches(index, f"{name} / {unit}" if unit else name, "")
        is_caption = name.endswith(":")
        return [m for m in matches if not is_caption and (not unit or m.column.kind == "number")]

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


def _match(index: int, column: Column, header: Header, text: str, above: str) -> Match | None:
    """`header` is the split of `text` that has the column's name."""
    if not column.header:
        return Match(index, column, header)
    unit, verbatim = header.unit or _unit_within(text), not header.unit
    k = header.k
    if upper := column.header.rpartition(" > ")[0]:
        named = [split for split, key in _splits(above) if key == _whole_key(upper)]
        if not named:
            return None
        if not unit:
            unit, verbatim = named[0].unit or _unit_within(above), not named[0].unit
        k = k or named[0].k
    return Match(index, column, header._replace(unit=unit, k=k), verbatim=verbatim)


def _unit_within(text: str) -> str:
    """The unit in a header that a form names in full. A last bracket counts even if unknown."""
    candidates = [header.unit for header, _ in _splits(text) if header.unit]
    for unit in candidates:
        with suppress(UnitError):
            check_unit(unit)
            return unit
    return candidates[-1] if candidates and text.endswith((")", "]")) else ""


def _other(text: str) -> Header:
    """A name such as `LNE/INM` has no unit: that needs brackets or a spaced slash."""
    splits = parse_header(text)
    marked = (h for h in splits if text[len(h.name) :].startswith((" (", "(", " [", "[", " / ")))
    return next(marked, splits[-1])


def _texts(cells: Row) -> dict[int, str]:
    return {index: as_text(cell) for index, cell in cells.items()}


def _whole_key(header: str) -> str:
    return _splits(header)[-1][1]


@lru_cache(maxsize=4096)
def _splits(text: str) -> list[tuple[Header, str]]:
    return [(header, header_key(header.name)) for header in parse_header(text)]
