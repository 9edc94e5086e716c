import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keycomp.reading.dates import parse_date
from keycomp.reading.headers import Header, header_key, parse_header
from keycomp.reading.numbers import Written, last_digit, parse_number

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
MONTHS = "January February March April May June July August September October November December"


@seeded
@given(
    digits=st.integers(-(10**13), 10**13),
    decimals=st.integers(0, 8),
    decimal=st.sampled_from(["point", "comma"]),
    grouping=st.sampled_from(["", " ", "\xa0", "\u202f", "\u2009", "'", "other"]),
    minus=st.sampled_from("-−–"),
    unit=st.sampled_from(["", "%", "kPa", "m³/h", "°C", "eV"]),
)
def test_a_number_reads_back_in_any_style(digits, decimals, decimal, grouping, minus, unit):
    number = Decimal(digits).scaleb(-decimals)
    sign, other = ".," if decimal == "point" else ",."
    style = {".": sign, ",": grouping.replace("other", other), "-": minus}
    meanings = parse_number(f"{number:,f} {unit}".translate(str.maketrans(style)))
    meant = meanings.get(decimal) or meanings[None]
    assert meant == Written(float(number), float(Decimal(1).scaleb(-decimals)), unit)


@seeded
@given(
    digits=st.integers(-99999, 99999),
    power=st.integers(-30, 30),
    sign=st.sampled_from(".,"),
    style=st.sampled_from(["e{n}", "E{n:+03}", " × 10^{n}", "x10{n:+}", "·10{up}", "*10**({n})"]),
)
def test_a_power_of_ten_has_one_meaning(digits, power, sign, style):
    mantissa = f"{Decimal(digits).scaleb(-3):f}"
    text = mantissa.replace(".", sign) + style.format(n=power, up=str(power).translate(RAISED))
    assert [m.value for m in parse_number(text).values()] == [float(f"{mantissa}e{power}")]


@seeded
@given(st.text("0123456789.,-+eE x", max_size=9))
def test_what_python_reads_as_a_float_means_the_same(text):
    meanings = parse_number(text)
    try:
        expected = float(text)
    except ValueError:
        return
    meant = meanings.get("point") or meanings.get(None)
    assert meant is None or meant.value == expected


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3",
        "1.2.3",
        "12 34",
        "1,23.4",
        "4.5 × 106",
        "10-6",
        "1.23(4)",
        "(1.5)",
        "1.5-",
        "<0.1",
        "1.2 ± 0.1",
        "1_000",
        "1.25¹",
        "10²",
        "--1",
        "1e",
        "1.2 e",
        "1 x 2",
        "١٢",
        ".",
        "1/2",
        "2011-03-04",
        "inf",
    ],
)
def test_what_is_not_clearly_one_number_is_none(text):
    assert parse_number(text) == {}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,234", {"point": 1234, "comma": 1.234}),
        ("-12.345", {"point": -12.345, "comma": -12345}),
        ("0,234", {"comma": 0.234}),
        ("1234,567", {"comma": 1234.567}),
        ("1,234,567", {"point": 1234567}),
        ("0.123 45", {"point": 0.12345}),
        ("4.5 × 10-6", {"point": 4.5e-6}),
        ("10⁻⁶", {None: 1e-6}),
    ],
)
def test_meanings_by_decimal_sign(text, expected):
    assert {sign: number.value for sign, number in parse_number(text).items()} == expected


def test_last_digit_ignores_binary_noise():
    assert [last_digit(x) for x in (0.1 + 0.2, 1200.0, 1.25e-7)] == [0.1, 1, 1e-9]


days = st.dates(dt.date(1969, 1, 1), dt.date(2068, 12, 31))


@seeded
@given(
    day=days,
    style=st.sampled_from(
        [
            "{0:%Y-%m-%d}",
            "{0:%Y/%m/%d} 14:30",
            "{0:%Y%m%d}",
            "{0:%Y-%m-%d}T09:00:00Z",
            "{0.day} {1} {0.year}",
            "{1} {0.day}th, {0.year}",
            "{0:%d}-{1:.3}-{0:%y}",
            "{0.year}年{0.month}月{0.day}日",
            "{0.year}. {0.month}. {0.day}.",
            "Fri, {0.day} {1:.3} {0.year}",
            "{0:%d}{1:.3}{0.year}",
        ]
    ),
)
def test_a_clear_date_has_one_meaning(day, style):
    assert parse_date(style.format(day, MONTHS.split()[day.month - 1])) == {None: day}


@seeded
@given(day=days, sign=st.sampled_from("/-."), year=st.sampled_from(["%Y", "%y"]))
def test_a_date_in_figures_keeps_every_possible_order(day, sign, year):
    meanings = parse_date(day.strftime(sign.join(["%d", "%m", year])))
    assert meanings["day-first"] == day
    assert ("month-first" in meanings) == (day.day <= 12)
    assert parse_date(day.strftime(sign.join(["%m", "%d", year])))["month-first"] == day


@pytest.mark.parametrize("text", ["2011-02-30", "March 2011", "40711", "13/13/2011", "1-2-3"])
def test_what_is_no_day_is_none(text):
    assert parse_date(text) == {}


@seeded
@given(
    name=st.sampled_from(["value", "u_rel", "actual flow", "U"]),
    unit=st.sampled_from(["kPa", "m³/h", "%", "1e-6", "J/(kg K)", "(m/s)/(V)", "°C"]),
    style=st.sampled_from(["({})", "[{}]", "/ {}", "/({})", " in {}", ", {}", "( {} )"]),
    k=st.sampled_from(["", "(k=2)", "(k = 2, 95 %)"]),
    space=st.sampled_from(["", " ", "\n", "\xa0 "]),
)
def test_a_header_splits_into_name_unit_and_k(name, unit, style, k, space):
    text = space + space.join([name, k, style.format(unit)]) + space
    assert parse_header(text)[0] == Header(name, unit, 2 if k else None, "95" in k)


@seeded
@given(st.text(max_size=30) | st.text("0123456789 ,./()[]k=%eE×^⁻²年mar", max_size=14))
def test_no_text_breaks_a_parser(text):
    assert all(number.step >= 0 for number in parse_number(text).values())
    assert all(isinstance(day, dt.date) for day in parse_date(text).values())
    assert parse_header(text)[-1].unit == ""


def test_only_the_symbol_u_keeps_its_case():
    assert header_key(" Actual  Pressure") == header_key("actual_pressure")
    assert header_key("UNIT") == header_key("unit")
    assert header_key("U_REL") == header_key("Urel") != header_key("u_rel")
    assert header_key("U") != header_key("u")
