"""Lays out the pilot's Markdown tables like the report's own, with their numbers kept whole."""

import re
from collections.abc import Iterator, Sequence

from markdown_it.token import Token
from markupsafe import Markup

from keycomp.report.columns import Cells
from keycomp.report.footnotes import NOTE
from keycomp.report.markdown_file import ProseFile
from keycomp.report.origins import MARK, Origin, Trace
from keycomp.report.table_layout import table_blocks
from keycomp.report.tables import TableGrid

_NUMBER_OR_GAP = re.compile(r"([-−+]?\d+(\.\d+)?|[-–—])?")
_BAR = re.compile(r"(?<!\\)\|")
# The layout measures letters. A footnote takes less room than its letters, and an equation more.
_UNMEASURED = re.compile(rf'{NOTE.pattern}|<img class="math"[^>]*width:([\d.]+)em[^>]*>', re.DOTALL)
_STAND_IN = re.compile(r"<kc-room=(\d+)>0*</kc-room>")


def with_tables_set(tokens: Iterator[Token], file: ProseFile, trace: Trace) -> Iterator[Token]:
    """Replace the tokens of each table, whose cells are HTML already, by one token of HTML."""
    rows: list[list[Markup]] | None = None
    origins: list[Origin] = []
    for token in tokens:
        if token.type == "table_open":
            rows, origins = [], []
        elif rows is None:
            yield token
        elif token.type == "tr_open":
            origins.append(_origin_of_row(token, file, is_header=not rows))
            rows.append([])
        elif token.type == "inline":
            rows[-1].append(Markup(token.content))
        elif token.type == "table_close":
            blocks = _laid_out(rows)
            # The rows of a table that continues below cannot be traced to single lines.
            if trace.active and len(blocks) == 1:
                blocks = [_traced(rows, [trace.mark(origin) for origin in origins])]
            html = "".join(f'<div class="written wide">{block}</div>\n' for block in blocks)
            yield Token("html_block", "", 0, content=html)
            rows = None


def overfull_rows(tokens: Sequence[Token], lines: Sequence[str]) -> Iterator[int]:
    """Yield the index of each line with more cells than its header. Markdown drops the rest."""
    columns = 0
    for token in tokens:
        if token.type in {"table_open", "th_open"}:
            columns = columns + 1 if token.type == "th_open" else 0
        elif token.type == "tr_open" and columns and token.map:
            cells = _BAR.split(lines[token.map[0]].lstrip("> \t").removeprefix("|"))
            if any(cell.strip() for cell in cells[columns:]):
                yield token.map[0]


def _origin_of_row(row: Token, file: ProseFile, is_header: bool) -> Origin:
    """Return the origin of a row. The line of dashes counts as part of the header."""
    first, last = row.map or (0, 0)
    start, end = file.whole(row.copy(map=[first, last + 1] if is_header else [first, last]))
    words = file.text[start:end].lstrip("> \t")
    return Origin("paragraph", file.name, (end - len(words), end), (start, end))


def _traced(rows: Sequence[Sequence[Markup]], marks: Sequence[Markup]) -> str:
    lines = (f"<tr><td>{mark}{'<td>'.join(row)}" for mark, row in zip(marks, rows, strict=True))
    return f"<table>{''.join(lines)}</table>"


def _laid_out(rows: Sequence[Sequence[Markup]]) -> list[str]:
    hidden: list[str] = []

    def stand_in(match: re.Match[str]) -> str:
        hidden.append(match[0])
        digits = round(2 * float(match[2] or 0)) + 1  # a digit is half an em wide
        return f"<kc-room={len(hidden) - 1}>{'0' * digits}</kc-room>"

    cells = [[Markup(_UNMEASURED.sub(stand_in, MARK.sub("", c))) for c in row] for row in rows]
    stub, *rest = (_column(header, texts) for header, *texts in zip(*cells, strict=True))
    blocks = table_blocks(TableGrid([stub], [[column] for column in rest]))
    return [_STAND_IN.sub(lambda match: hidden[int(match[1])], block.html) for block in blocks]


def _column(header: Markup, texts: Sequence[Markup]) -> Cells:
    numeric = any(texts) and all(map(_NUMBER_OR_GAP.fullmatch, texts))
    return Cells(header, texts, [""] * len(texts), numeric)
