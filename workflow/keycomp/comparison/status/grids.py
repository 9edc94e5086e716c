"""Each submitted sheet as a grid in which every cell says what was made of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup, escape

from keycomp.comparison.config.form import ADDRESS
from keycomp.core.problems import Problem
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.sheets.cell import Fault, as_text
from keycomp.reading.sheets.grid import column_number, letters

_LONGEST_TEXT = 300
_WIDEST_SPAN = 1000  # Browsers join no more columns than this in one cell.
# Each state has a word, so that no state is told by its colour alone.
_WORDS = {"header": "header", "note": "note", "unread": "not read", "ignored": "ignored"}


@dataclass(frozen=True)
class SheetGrid:
    """A sheet for the page, with the number of its cells in each state."""

    name: str
    is_hidden: bool
    table: Markup
    counts: Counter[str]


def sheet_grid(record: SheetRecord) -> SheetGrid:
    """Return a sheet without its empty rows and columns."""
    grid = record.grid
    troubled: dict[int, set[int]] = defaultdict(set)
    for cell in filter(None, (ADDRESS.fullmatch(place.cell) for place in record.found)):
        troubled[int(cell["row"])].add(column_number(cell["column"]))
    filled = set[int]().union(*grid.rows.values(), *troubled.values())
    columns = {index: position for position, index in enumerate(sorted(filled))}
    counts: Counter[str] = Counter()
    lines = ["<thead><tr><th></th>", *(f"<th>{letters(index)}</th>" for index in columns)]
    lines.append("</tr></thead><tbody>")
    lines += (
        _row(record, number, columns, troubled[number], counts) for number in sorted(grid.rows)
    )
    return SheetGrid(grid.name, grid.hidden, Markup("".join([*lines, "</tbody>"])), counts)


def _row(
    record: SheetRecord,
    number: int,
    columns: dict[int, int],
    troubled: set[int],
    counts: Counter[str],
) -> str:
    # A template would take ten times as long over the cells of a large study.
    cells = record.grid.rows[number]
    shown: list[str] = []
    position = 0
    # An empty cell can have an error too.
    for index in sorted(cells.keys() | troubled):
        shown += _gap(columns[index] - position)
        position = columns[index] + 1
        use = record.use(number, index)
        counts[use.state] += 1
        cell = cells.get(index, "")
        text = cell.found if isinstance(cell, Fault) else as_text(cell)
        label = _label(use.state, use.meaning, "" if use.content == text else use.content)
        notes = "".join(map(_note, use.problems))
        span = ""
        if use.state == "note" and len(cells) == 1 and not troubled - {index}:
            # A title runs on to the right, as it does in a spreadsheet.
            width = min(len(columns) - columns[index], _WIDEST_SPAN)
            span, position = f' colspan="{width}"', columns[index] + width
        content = f"{escape(_shortened(text))}{label}{notes}"
        shown.append(f'<td class="{use.state}"{span}>{content}</td>')
    shown += _gap(len(columns) - position)
    notes = "" if record.grid.lines else "".join(map(_note, record.problems_at(number)))
    return f"<tr><th>{record.grid.lines.get(number, number)}{notes}</th>{''.join(shown)}</tr>\n"


def _gap(width: int) -> Iterator[str]:
    """Yield empty cells. They are joined, so that a sparse sheet makes a short page."""
    for start in range(0, width, _WIDEST_SPAN):
        yield f'<td colspan="{min(width - start, _WIDEST_SPAN)}"></td>'


@lru_cache(maxsize=4096)
def _label(state: str, meaning: str, content: str) -> str:
    words = [_WORDS.get(state, ""), meaning]
    label = ": ".join(dict.fromkeys(filter(None, words)))
    label = f"{label} = {content}" if content else label
    return f"<small>{escape(_shortened(label))}</small>"


def _note(problem: Problem) -> str:
    kind = problem.severity
    return f'<p class="{kind}">{kind.capitalize()}: {escape(problem.found)}</p>'


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
