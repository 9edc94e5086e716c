"""The pilot's Markdown tables, laid out as our own are: in linear time, and with numbers whole."""

import re
from collections.abc import Iterator, Sequence

from markdown_it.token import Token
from markupsafe import Markup

from keycomp.report.columns import Cells
from keycomp.report.table_layout import table_blocks
from keycomp.report.tables import Grid

_NUMBER_OR_GAP = re.compile(r"([-−+]?\d+(\.\d+)?|[-–—])?")
_BAR = re.compile(r"(?<!\\)\|")


def with_tables_set(tokens: Sequence[Token]) -> Iterator[Token]:
    """Tokens whose cells are HTML already, with one token of HTML for each table."""
    rows: list[list[Markup]] | None = None
    for token in tokens:
        if token.type == "table_open":
            rows = []
        elif rows is None:
            yield token
        elif token.type == "tr_open":
            rows.append([])
        elif token.type == "html_inline":
            rows[-1].append(Markup(token.content))
        elif token.type == "table_close":
            yield Token("html_block", "", 0, content=_table(rows))
            rows = None


def overfull_rows(tokens: Sequence[Token], lines: Sequence[str]) -> Iterator[int]:
    """The numbers of the lines with more cells than their header. Markdown drops the rest."""
    columns = 0
    for token in tokens:
        if token.type in {"table_open", "th_open"}:
            columns = columns + 1 if token.type == "th_open" else 0
        elif token.type == "tr_open" and columns and token.map:
            cells = _BAR.split(lines[token.map[0]].lstrip("> \t").removeprefix("|"))
            if any(cell.strip() for cell in cells[columns:]):
                yield token.map[0] + 1


def _table(rows: Sequence[Sequence[Markup]]) -> str:
    stub, *rest = (_column(header, texts) for header, *texts in zip(*rows, strict=True))
    blocks = table_blocks(Grid([stub], [[column] for column in rest]))
    return "".join(f'<div class="written wide">{block.html}</div>\n' for block in blocks)


def _column(header: Markup, texts: Sequence[Markup]) -> Cells:
    numeric = any(texts) and all(map(_NUMBER_OR_GAP.fullmatch, texts))
    return Cells(header, texts, [""] * len(texts), numeric)
