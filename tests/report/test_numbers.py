import math
import random
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keycomp.report.numbers import (
    against,
    fixed,
    number,
    plus_minus,
    probability,
    rounded_up,
    rounding_guide,
    significant,
    uncertainty,
    value,
)


def spaced(text):
    return text.replace("\u00a0", " ")


def read_back(text):
    mantissa, _, power = spaced(text).replace("−", "-").partition(" × 10")
    return float(f"{mantissa}e{power.translate(str.maketrans('⁻⁰¹²³⁴⁵⁶⁷⁸⁹', '-0123456789')) or 0}")


@pytest.mark.parametrize(
    ("x", "u", "printed_x", "printed_u"),
    [
        (10.05762, 0.027, "10.058", "0.027"),  # JCGM 100:2008, 7.2.6
        (1.2345, 0.0996, "1.23", "0.10"),
        (-12.34, 9.96, "−12", "10"),
        (-0.0004, 0.25, "0.00", "0.25"),
        (123456.0, 1234.0, "123500", "1200"),
        (2.675, 0.125, "2.68", "0.13"),
        (1.000000012, 3.1e-9, "1.0000000120", "3.1 × 10⁻⁹"),
        (6.02214e23, 1.2e19, "6.02214 × 10²³", "1.2 × 10¹⁹"),
        (-4.56e-12, 2e-13, "−4.56 × 10⁻¹²", "2.0 × 10⁻¹³"),
        (0.0, 2e-9, "0.0 × 10⁻⁹", "2.0 × 10⁻⁹"),
        (0.1 + 0.2, 0.0, "0.3", "0"),
        (-0.0, 0.0, "0", "0"),
        (1.5, math.nan, "1.5", "–"),
        (math.nan, 0.1, "–", "0.10"),
    ],
)
def test_a_value_is_rounded_by_its_uncertainty(x, u, printed_x, printed_u):
    assert (spaced(value(x, u)), spaced(uncertainty(u))) == (printed_x, printed_u)


@pytest.mark.parametrize("gap", [None, math.nan, pd.NA])
def test_a_gap_is_a_dash(gap):
    assert {number(gap), fixed(gap, 2), significant(gap), plus_minus(gap, 1)} == {"–"}


def test_other_roundings():
    assert [fixed(-0.004, 2), fixed(1e-9, 6), fixed(-1.005, 2)] == ["0.00", "0.000000", "−1.01"]
    assert [number(110.0), number(1e5), number(0.1 * 3)] == ["110", "100000", "0.3"]
    assert [number(math.inf), significant(999.6, 3)] == ["∞", "1000"]
    assert spaced(plus_minus(-1.234, 0.45)) == "(−1.23 ± 0.45)"


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.floats(-1e6, 1e6), st.floats(1, 10), st.integers(-200, 200))
def test_rounding_moves_nothing_by_more_than_a_twentieth_of_u(ratio, mantissa, exponent):
    u = mantissa * 10.0**exponent
    assert abs(read_back(value(ratio * u, u)) - ratio * u) <= 0.0503 * u
    assert read_back(uncertainty(u)) == pytest.approx(u, rel=0.05, abs=0)


def test_a_half_that_arithmetic_blurred_still_rounds_away_from_zero():
    assert value(0.0535 - 0.0490, 0.012) == "0.005"


@pytest.mark.parametrize(
    ("en", "printed"),
    [(1.003, "1.003"), (-1.00004, "−1.00004"), (0.998, "1.00"), (1.2049, "1.205"), (None, "–")],
)
def test_a_normalised_error_stays_on_its_side_of_the_limits(en, printed):
    assert against(en, [1, 1.2]) == printed


@pytest.mark.parametrize(
    ("p", "printed"),
    [(5.6e-6, "<0.001"), (0, "<0.001"), (0.0496, "0.0496"), (0.0504, "0.050"), (None, "–")],
)
def test_p_is_never_zero_nor_the_level_that_it_fails(p, printed):
    assert probability(p) == printed


def test_d_and_u_get_digits_only_where_their_ratio_would_mislead():
    def printed(d, expanded):
        guide = rounding_guide(d, expanded, [1, 1.2])
        return value(d, guide), value(expanded, guide)

    assert printed(1.737, 1.732) == ("1.74", "1.73")
    assert printed(-1.24, 1.01) == ("−1.24", "1.01")
    assert printed(1.72, 1.732) == ("1.7", "1.7")
    assert printed(0.5, 0) == ("0.5", "0")


def test_printed_d_and_u_always_give_the_verdict_of_the_exact_ones():
    generator = random.Random(1)
    for _ in range(3000):
        # U just above a power of ten loses most by rounding.
        expanded = generator.uniform(0.95, 1.3) * 10.0 ** generator.randint(-2, 2)
        d = generator.uniform(0.8, 1.4) * expanded
        guide = rounding_guide(d, expanded, [1, 1.2])
        ratio = Fraction(value(d, guide)) / Fraction(value(expanded, guide))
        assert (ratio > 1, ratio > Fraction("1.2")) == (d > expanded, d > 1.2 * expanded)


def test_a_limit_is_rounded_up_unless_it_is_round():
    assert [rounded_up(u) for u in (0.07, 0.0701, 1.11, 995)] == [0.07, 0.071, 1.2, 1000]


@pytest.mark.parametrize(
    ("x", "u", "printed"),
    [
        (1000.530161, 4.6e-5, "(1000.530161 ± 0.000046)"),
        (3e-5, 3e-4, "(0.00003 ± 0.00030)"),
        (-4.56e-12, 2e-13, "(−4.56 ± 0.20) × 10⁻¹²"),
        (6.02214e23, 1.2e19, "(6.02214 ± 0.00012) × 10²³"),
        (0.0, 2e-9, "(0.0 ± 2.0) × 10⁻⁹"),
        (1.5, 0.0, "(1.5 ± 0)"),
    ],
)
def test_a_value_and_its_uncertainty_share_one_notation(x, u, printed):
    assert spaced(plus_minus(x, u)) == printed
