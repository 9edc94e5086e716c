"""Makes the tables of a page several times cheaper for WeasyPrint, and leaves their look alone.

A cell costs about 1 ms whatever the CSS, which would double the time that a PDF takes. So for
the PDF neighbouring cells that need no wrapping become one line of text, in which fixed spaces put
each where its cell would have. This holds for our own font, not under the pilot's stylesheet.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, groupby, product
from operator import mul
from typing import NamedTuple

from keycomp.report.fonts import SCRIPT_SIZE, TEXT_FACES, advances

_TABLE = re.compile(
    r'<table class="([^"]*)" data-em="([\d. ]+)".*?</colgroup>(.*?</thead>)(.*?</table>)', re.DOTALL
)
_ROW = re.compile(r"(?<=<tr>)<td.*</td>(?=</tr>\n)")
_TITLES = re.compile(r"(?<=<tr>)(?:(?!<tr>).)*(?=</tr></thead>)")
_CELL = re.compile(r"<t[dh].*?</t[dh]>")
_WHOLE_ROW = re.compile(r"<tr><td colspan=(\d+) class=packed>((?:(?!</td>).)*)</td></tr>\n")
_WHOLE_ROWS = re.compile(f"(?:{_WHOLE_ROW.pattern})+")
_SIMPLE_CELL = re.compile(
    r'<t[dh](?: class="?(?P<kind>text|gap|pad)(?P<tenths>\d*)(?P<bold> fail)?"?)?>'
    r"(?P<html>(?:[^<&\n\t]|</?(?:i|sub|sup)>)*)</t[dh]>"
)
_TEXT_PADDING, _TITLE_PADDING = 0.4, 0.3  # em, as in report.css
_FONTS = {(face.bold, face.italic): face.path for face in TEXT_FACES}
_REGULAR = TEXT_FACES[0].path
_WIDE_SPACE, _NARROW_SPACES = "\u2003", "\u2007\u2009\u200a"
_SOFT_HYPHEN = "\u00ad"


class _PackedPiece(NamedTuple):
    html: str
    start: float
    width: float


def pack_tables(html: str) -> str:
    return _TABLE.sub(_pack_table, html)


def _pack_table(table: re.Match[str]) -> str:
    kind, widths, head, body = table.groups()
    edges = [0.0, *accumulate(map(float, widths.split()))]
    head = _TITLES.sub(lambda row: "".join(_pack_row(row[0], edges)), head)
    body = _ROW.sub(lambda row: "".join(_pack_row(row[0], edges)), body)
    # With no style of their own, all tables share the styles that are computed for the first.
    columns = "".join(f'<col style="width:{width}em">' for width in widths.split())
    return f'<table class="{kind} sized">{columns}{head}{_WHOLE_ROWS.sub(_join_rows, body)}'


def _join_rows(rows: re.Match[str]) -> str:
    """Put consecutive rows that have each become one line into a single cell."""
    lines = "\n".join(line for _, line in _WHOLE_ROW.findall(rows[0]))
    return f"<tr class=lines><td colspan={rows[1]} class=packed>{lines}</td></tr>\n"


def _pack_row(row: str, edges: Sequence[float]) -> Iterator[str]:
    cells = _CELL.findall(row)
    if len(cells) != len(edges) - 1:  # a name with a line break in it
        yield row
        return
    pieces = map(_piece, cells, edges, edges[1:])
    for packable, group in groupby(enumerate(pieces), lambda pair: pair[1] is not None):
        columns, run = zip(*group, strict=True)
        if packable and len(run) > 1:
            tag, line = row[1:3], _line(run, edges[columns[0]])
            yield f"<{tag} colspan={len(run)} class=packed>{line}</{tag}>"
        else:
            yield from (cells[column] for column in columns)


def _piece(cell: str, left: float, right: float) -> _PackedPiece | None:
    """Return where a cell's content lies, or None unless it is one line in the text font."""
    parts = _SIMPLE_CELL.fullmatch(cell)
    if not parts or (width := _width(parts["html"], bool(parts["bold"]))) is None:
        return None
    html = f"<b>{parts['html']}</b>" if parts["bold"] else parts["html"]
    if parts["kind"] == "pad":
        return _PackedPiece(html, right - int(parts["tenths"]) / 10 - width, width)
    if parts["kind"] == "text":
        fits = width <= right - left - 2 * _TEXT_PADDING
        return _PackedPiece(html, left + _TEXT_PADDING, width) if fits else None
    fits = parts["kind"] == "gap" or width <= right - left - 2 * _TITLE_PADDING
    return _PackedPiece(html, (left + right - width) / 2, width) if fits else None


def _width(html: str, bold: bool) -> float | None:
    """Return the width of a cell's content in em, or None if the text font lacks a character."""
    width, tags = 0.0, list[str]()
    for part in re.findall("<[^>]*>|[^<]+", html):
        if part.startswith("<"):
            tags = tags[:-1] if part.startswith("</") else [*tags, part]
            continue
        widths = advances(_FONTS[bold, "<i>" in tags])
        if _SOFT_HYPHEN in part or not all(char in widths for char in part):
            return None
        scripts = len(tags) - tags.count("<i>")
        width += SCRIPT_SIZE**scripts * sum(widths[char] for char in part)
    return width


def _line(pieces: Iterable[_PackedPiece], pen: float) -> str:
    line = ""
    for piece in pieces:
        if piece.html:
            spaces, taken = _spaces(round(piece.start - pen, 2))
            line += spaces + piece.html
            pen += taken + piece.width
    return line


@cache
def _spaces(wanted: float) -> tuple[str, float]:
    """Return the spaces whose width is nearest to `wanted`, and that width."""
    em = advances(_REGULAR)[_WIDE_SPACE]
    choices = []
    for narrow, taken in _narrow_runs():
        wide = max(0, round((wanted - taken) / em))
        choices.append((_WIDE_SPACE * wide + narrow, taken + wide * em))
    return min(choices, key=lambda choice: abs(choice[1] - wanted))


@cache
def _narrow_runs() -> list[tuple[str, float]]:
    counts = product(range(2), range(4), range(3))
    runs = ("".join(map(mul, _NARROW_SPACES, each)) for each in counts)
    return [(run, sum(advances(_REGULAR)[space] for space in run)) for run in runs]
