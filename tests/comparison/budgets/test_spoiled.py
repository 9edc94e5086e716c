"""Random budgets with one cell spoiled. Each figure must be read rightly, or be named as unread."""

import random
import re
from math import hypot

import pytest
from openpyxl.utils.cell import get_column_letter, range_boundaries

from tests.comparison.budgets.kit import cells, load
from tests.reading.kit import workbook

POINTS = (10, 50)
NAMES = ["Area", "Masses", "Head", "Tilt", "Leak"]
SPOILS = ["", "?", "see note", "#REF!", "{}?", "~{}", "{} approx", "{} {}", "x{}"]


def down(true):
    rows = [[name, *((p, name) for p in POINTS)] for name in NAMES]
    return [["Source", *(f"{p} kPa" for p in POINTS)], *rows]


def across(true):
    return [["pressure", *NAMES], *([str(p), *((p, name) for name in NAMES)] for p in POINTS)]


def listed(true):
    return [["pressure", "Source", "u (Pa)"], *([str(p), name, (p, name)] for p, name in true)]


def gum(true):
    rows = []
    for point in POINTS:
        rows += [[f"Budget at {point} kPa"], ["Quantity", "u(xi)", "Sensitivity", "Contribution"]]
        for name in NAMES:
            rows += [[name, f"{true[point, name] / 4:.4f}", "4", (point, name)]]
        rows += [[]]
    return rows


def beside(true):
    rows = across(true)
    return [[*row, *result] for row, result in zip(rows, results(true), strict=True)]


def results(true):
    stated = (hypot(*(true[point, name] for name in NAMES)) for point in POINTS)
    return [["lab", "value", "u"], *(["LAB-A", "1", f"{u:.4f}"] for u in stated)]


def is_named(problem, row, column):
    """Tell whether a warning says that this cell, or the budget that it is in, was not read."""
    cell = f"{get_column_letter(column)}{row}"
    if "not used" in problem.found or "its layout is not clear" in problem.found:
        return True
    if "no clear number" in problem.found:
        return cell in re.findall(r"[A-Z]\d+", str(problem))
    if problem.found.startswith(("The column", "Column")):
        return bool(re.search(rf"\b{cell[0]}\d", str(problem)))
    areas = map(range_boundaries, re.findall(r"[A-Z]\d+(?::[A-Z]\d+)?", problem.found))
    return any(left <= column <= right and top <= row <= end for left, top, right, end in areas)


def faults_after_spoiling(project, layout, chance):
    """Spoil one cell of a random budget. Return the sheet and what was misread or passed over."""
    true = {(p, name): round(chance.uniform(0.2, 2), 2) for p in POINTS for name in NAMES}
    plan = layout(true)
    rows = [[f"{true[cell]:.2f}" if cell in true else cell for cell in row] for row in plan]
    places = [(r, c) for r, row in enumerate(rows) for c in range(len(row))]
    r, c = chance.choice([at for at in places if layout is not beside or 0 < at[1] <= len(NAMES)])
    rows[r][c] = chance.choice(SPOILS).replace("{}", rows[r][c])
    is_erased = not rows[r][c] and plan[r][c] in true
    text = "\n".join(map(",".join, rows))
    stated = [[str(p), *row] for p, row in zip(("pressure", *POINTS), results(true), strict=True)]
    book = workbook(cells(text)) if layout is beside else workbook(stated, Budget=cells(text))
    read = load(project, {"a.xlsx": book})
    found = {row["cell"]: (row["pressure"], row["u"]) for row in read.budgets.to_dict("records")}
    faults = []
    for row, column in (at for at in places if plan[at[0]][at[1]] in true):
        key, cell = plan[row][column], f"{get_column_letter(column + 1)}{row + 1}"
        # The GUM's table also gives each contribution as a product, whose figure is in column B.
        got = found.pop(cell, None) or (found.pop(f"B{row + 1}", None) if layout is gum else None)
        if got and got != (key[0], pytest.approx(true[key])):
            faults.append(f"{cell} was misread as {got}")
        elif not got and not (is_erased and (row, column) == (r, c)):
            named = any(is_named(problem, row + 1, column + 1) for problem in read.problems)
            faults += [] if named else [f"{cell} was passed over"]
    faults += [f"{cell} is no contribution" for cell in found]
    if not is_erased and "Ask the laboratory which is right" in read.warnings:
        faults.append("a sound budget was doubted")
    return f"{text}\n{read.warnings}", faults


@pytest.mark.parametrize("layout", [down, across, listed, gum, beside])
def test_each_figure_is_read_rightly_or_named(tmp_path, layout):
    chance = random.Random(7)
    for _ in range(20):
        shown, faults = faults_after_spoiling(tmp_path, layout, chance)
        assert not faults, shown
