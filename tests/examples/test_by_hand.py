"""The numbers of docs/by-hand.md, which were worked out from its formulas."""

import re

import pytest
import yaml

from tests.studies import ROOT, evaluate

PAGE = (ROOT / "docs" / "by-hand.md").read_text(encoding="utf-8")
ROW_NAMES = {"stability": "effect", "reference": "method"}


def printed():
    """Each cell of the page's tables, with the table, row and column that it comes from."""
    for block in re.findall(r"(?m)(?:^\|.*\n)+", PAGE.replace("−", "-")):
        head, _, *rows = ([c.strip("` ") for c in r.split("|")[1:-1]] for r in block.splitlines())
        for name, *cells in rows:
            for column, cell in zip(head[1:], cells, strict=True):
                yield head[0].removesuffix(".csv"), name, column, cell


def test_keycomp_gets_the_numbers_of_the_page(tmp_path):
    settings, readings = re.findall(r"(?s)```\w+\n(.*?)```", PAGE)
    tables = evaluate(tmp_path, readings, **yaml.safe_load(settings))
    cells = list(printed())
    assert len(cells) == 52
    for table, row, column, cell in cells:
        found = tables[table].set_index(ROW_NAMES.get(table, "lab")).loc[row, column]
        if not cell.isalpha():
            cell = pytest.approx(float(cell), abs=0.501 * 10 ** -len(cell.split(".")[1]))
        assert found == cell, (table, row, column)
