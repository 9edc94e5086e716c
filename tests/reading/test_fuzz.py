"""Any table gives readings or messages, and nothing else."""

import csv
import io
from math import isfinite

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from keycomp.reading import units
from keycomp.reading.joined import parse_joined
from keycomp.reading.numbers import parse_number
from keycomp.reading.sheets.excel import number_reader
from keycomp.reading.sheets.grid import Fault, Number, as_text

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
]


def pieces(*parts):
    return st.lists(st.sampled_from(parts), max_size=8).map("".join)


@seeded
@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.sampled_from(CELLS)), max_size=8)
)
def test_a_damaged_table(read, changes):
    rows = [list(row) for row in TABLE]
    for row, column, cell in changes:
        rows[row][column] = cell
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    found = read(text.getvalue())
    assert len(found.table) == 4 or list(found.problems)
    assert all(isfinite(value) and u > 0 for value, u in found.table[["value", "u"]].to_numpy())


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
