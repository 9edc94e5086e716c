"""Any table gives readings or messages, and nothing else."""

import csv
import datetime as dt
import io
from math import isfinite

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from keycomp.comparison.inputs.submissions import read_folder
from keycomp.core.problems import Problems
from keycomp.reading import units
from keycomp.reading.dates import parse_date, parse_period
from keycomp.reading.joined import parse_joined
from keycomp.reading.notation import marks_around, negative_in
from keycomp.reading.numbers import parse_number
from keycomp.reading.sheets.areas import parse_area
from keycomp.reading.sheets.cell import Fault, Number, as_text
from keycomp.reading.sheets.excel import number_reader
from keycomp.reading.sheets.grid import area_name
from keycomp.reading.sheets.turn import Turn
from tests.reading.kit import EDITING, comparison

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
TABLE = [
    ["Results of B", "", "", "", "", ""],
    ["lab", "pressure", "value", "U", "k", "cycle"],
    *(["B", str(10 * (n // 2 + 1)), "1.25", "0.4", "2", str(n % 2 + 1)] for n in range(4)),
]
CELLS = [
    *("", "", "lab", "value", "u", "U", "u_rel (%)", "unit", "date", "Mean", "analyte", "exclude"),
    *("value ± U", "1.25(20)", "1 ± 0", "2 ± 1 %", "1,234", "-0", "1e308", "10 kPa", "kPa", "°C"),
    *("#DIV/0!", "Values in mbar", "k = 3", "Budget", "Source", "Laboratory: C", "03/04/05", "no"),
    *("#B", "B*", "<", "* k = 4", "1.25*", "3-5 May 2024", "A0 / mm²", "X", "u_repeat (%)", "note"),
    *("(1.5)", "1.5-", "0.4 (k=2)", "ca. 1", "1;2", "0.4 %", '"'),
]
CHANGES = st.lists(
    st.tuples(st.integers(0, 5), st.integers(0, 5), st.sampled_from(CELLS)), max_size=8
)
SETTINGS = st.fixed_dictionaries(
    {},
    optional={
        "ignore": st.lists(st.sampled_from(["k", "1:2", "C3", "E:F", "A4:D9", "*", "value", "T1"])),
        "set": st.dictionaries(
            st.sampled_from(["lab", "k", "date", "unit", "pressure", "A3", "B4", "C5"]),
            st.sampled_from(["2", "B", "2024-01-01", "kPa", "1,234"]),
        ),
        "columns": st.dictionaries(
            st.sampled_from(["value", "u", "pressure", "run"]),
            st.sampled_from(["C:C", "D:D", "U", "X", "A > k"]),
        ),
        "units": st.dictionaries(
            st.sampled_from(["value", "U", "k"]), st.sampled_from(["hPa", "?"])
        ),
        "cells": st.sampled_from([{"lab": "A1"}, {"k": "Cover!A1"}, {"U": "D3"}]),
        "marks": st.just(["*", "kPa"]),
        "fill_down": st.just(["lab", "pressure"]),
        "repeats": st.booleans(),
        "negatives": st.sampled_from(["brackets", "minus-after"]),
        "relative": st.just(["U"]),
        "delimiters": st.sampled_from([["semicolon", "comma"], ["comma", "space"]]),
        "stray_quotes": st.booleans(),
        "parts": st.dictionaries(
            st.sampled_from(["1:6", "2:6", "3:4", "5:9", "A2:E6", "C:F", "C4", "Data"]),
            st.sampled_from(
                [
                    *({"set": {"lab": "C"}}, {"set": {"pressure": "5", "included": "no"}}),
                    *({"units": {"value": "kPa"}}, {"transposed": True}),
                    *({"columns": {"value": "C:C"}}, {"cells": {"lab": "A3", "k": "E3"}}),
                ]
            ),
            max_size=3,
        ),
    },
)


def damaged(changes):
    rows = [list(row) for row in TABLE]
    for row, column, cell in changes:
        rows[row][column] = cell
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def pieces(*parts):
    return st.lists(st.sampled_from(parts), max_size=8).map("".join)


@seeded
@given(CHANGES)
def test_a_damaged_table(read, changes):
    found = read(damaged(changes))
    assert not [problem for problem in found.problems if EDITING.search(problem.fix)]
    assert len(found.table) == 4 or list(found.problems)
    assert all(isfinite(value) and u > 0 for value, u in found.table[["value", "u"]].to_numpy())


@seeded
@given(CHANGES, SETTINGS)
def test_under_any_settings_each_reading_comes_from_a_cell_of_the_record(study, changes, own):
    (study.raw / "submissions/a.csv").write_text(damaged(changes), "utf-8")
    found = read_folder(study, comparison(files={"a.csv": own}), Problems(), keep_records=True)
    uses = {
        sheet.grid.place(row, column).cell: sheet.use(row, column)
        for record in found.records
        for sheet in record.whole_sheets
        for row, cells in sheet.grid.rows.items()
        for column in cells
    }
    for cell, value, u in found.rows[["cell", "value", "u"]].to_numpy():
        assert "value" in uses[cell].meaning and uses[cell].content
        assert isfinite(value) and u > 0


@settings(seeded, max_examples=40)
@given(CHANGES)
def test_a_table_gives_the_same_readings_when_it_is_transposed(read, changes):
    changes = [(row, column, cell) for row, column, cell in changes if row > 1 and column and cell]
    title, *rows = csv.reader(io.StringIO(damaged(changes)))
    text = io.StringIO()
    csv.writer(text).writerows([title, *zip(*rows, strict=True)])
    upright = read(damaged(changes)).table
    turned = read(text.getvalue(), files={"a.csv": {"parts": {"2:7": {"transposed": True}}}}).table
    names = ["lab", "pressure", "value", "u", "cycle"]
    assert turned[names].equals(upright[names])


@seeded
@given(*[st.integers(1, 9)] * 4, st.integers(1, 25), st.integers(1, 25))
def test_a_cell_of_a_transposed_sheet_finds_its_way_back(top, left, height, width, row, column):
    turn = Turn(range(top, top + height), range(left, left + width))
    column = left + column % width if row in turn.rows else column
    assert turn.origin(*turn.position(row, column)) == (row, column)


@seeded
@given(pieces("1", "25", ".", ",", " ", "(", ")", "-", "−", "*", "[1]", "ca.", "e-3", "Pa", "<"))
def test_no_mark_that_is_offered_changes_the_digits_or_the_sign(text):
    marks = [mark for mark in marks_around(text) if not mark.endswith(("[1]", " 1)", "1)"))]
    assert not any(set(mark) & set("<125") or {mark[0], mark[-1]} & set("-−") for mark in marks)
    negative = negative_in(text)
    assert not negative or all(number.value <= 0 for number in parse_number(negative[1]).values())


@seeded
@given(pieces("3", "19", "2024", "02", "Feb", " ", "-", "/", ".", ",", " to ", "–", "年", "de "))
def test_any_period_is_a_day_or_nothing(text):
    assert all(1875 <= day.year < 2200 for day in parse_period(text).values())


@seeded
@given(st.dates(dt.date(1970, 1, 1), dt.date(2060, 1, 1)), st.integers(1, 100), st.booleans())
def test_a_period_lies_between_its_ends(start, days, in_words):
    style = "%d %b %Y" if in_words else "%Y-%m-%d"
    text = f"{start:{style}} - {start + dt.timedelta(days):{style}}"
    assert not parse_date(text)
    assert set(parse_period(text).values()) == {start + dt.timedelta(days // 2)}


@seeded
@given(
    pieces("Data", "a!b", " ", "Ü", "1", ":").filter(lambda name: name == name.strip()),
    st.lists(st.integers(1, 10**6), min_size=1, max_size=2).map(sorted),
    st.lists(st.integers(1, 16_384), max_size=2).map(sorted),
)
def test_a_range_that_a_message_offers_is_read_back(sheet, rows, columns):
    area = parse_area(area_name(sheet, rows, columns))
    assert (area.sheet, area.rows[0], area.rows[-1]) == (sheet, rows[0], rows[-1])
    assert not columns or (area.columns[0], area.columns[-1]) == (columns[0], columns[-1])


@seeded
@given(pieces("1", "25", ".", ",", " ", "(", ")", "±", "+/-", "e-3", "×10^2", "Pa", "%", "k=2"))
def test_both_parts_of_a_joined_value_are_numbers(text):
    joined = parse_joined(text)
    assert not joined or (parse_number(joined.value) and parse_number(joined.uncertainty))


@seeded
@given(st.integers(-(10**9), 10**9), st.integers(1, 99), st.integers(0, 6))
def test_the_bracket_counts_in_the_last_digit(read, digits, bracket, decimals):
    value = f"{digits / 10**decimals:.{decimals}f}"
    found = read(f"lab,pressure,value\nB,10,{value}({bracket})")
    assert found.rows("value", "u") == [(float(value), float(f"{bracket}e-{decimals}"))]


@seeded
@given(
    pieces(
        "0", "#", ".", ",", ";", '"', "Pa", "\\", "[", "]", "[>=1]", "[$g]", "%", "E+", "@", "_"
    ),
    st.floats(-1e300, 1e300),
)
def test_any_number_format(code, value):
    cell = number_reader(code, False)(value)
    assert isinstance(cell, Number | Fault)
    assert as_text(cell)


@seeded
@given(
    pieces("k", "m", "Pa", "g", "N", "/", "^", "-1", "3", "³", "(", ")", " ", "%", "°C", "dB", "1e")
)
def test_any_unit_is_unknown_or_converts_to_itself(text):
    assert not units.is_known(text) or units.convert(2.0, text, text) == 2.0
