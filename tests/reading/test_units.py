import subprocess
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keycomp.reading.units import (
    UnitError,
    convert,
    factor,
    is_dimensionless,
    same_dimension,
)


@pytest.mark.parametrize(
    ("unit", "to", "expected"),
    [
        ("mbar", "Pa", 100),
        ("Pa", "kPa", 1e-3),
        ("mPa", "MPa", 1e-9),
        ("m³/h", "m3/h", 1),
        ("m3 h-1", "L/h", 1000),
        ("m³·h⁻¹", "dm**3 / h", 1000),
        ("kg.m-3", "g/cm^3", 1e-3),
        ("l/s", "m3/h", 3.6),
        ("°C", "mK", 1000),
        ("degC", "K", 1),
        ("º C", "℃", 1),
        ("Pa/°C", "kPa/K", 1e-3),
        ("ppm", "%", 1e-4),
        ("%", "", 0.01),
        ("ppb", "nmol/mol", 1),
        ("1e-6", "1", 1e-6),
        ("1E-06", "ppm", 1),
        ("10⁻⁶", "ppm", 1),
        ("× 10^(−6)", "ppm", 1),
        ("x10-6", "ppm", 1),
        ("10³ Pa", "kPa", 1),
        ("10⁻⁶/K", "1/K", 1e-6),
        ("µV/V", "ppm", 1),
        ("μV/V", "uV/V", 1),
        ("mg/kg", "%", 1e-4),
        ("µΩ", "ohm", 1e-6),
        ("mmH2O", "Pa", 9.80665),
        ("J/(kg K)", "J/g/K", 1e-3),
        ("dB", "dB", 1),
        ("widgets", " widgets", 1),
    ],
)
def test_factors_are_exact(unit, to, expected):
    assert factor(unit, to) == expected


def test_temperatures_have_an_offset_and_their_differences_none():
    assert convert(293.15, "K", "°C") == 20
    assert convert(20, "degC", "mK") == 293150
    assert convert(68, "°F", "°C") == pytest.approx(20, abs=1e-11)
    assert convert(0.5, "°C", "mK", difference=True) == 500


def test_powers_of_ten_leave_no_noise_in_arrays_and_series():
    series = pd.Series([1.1, np.nan, 0.07], index=[4, 5, 6])
    expected = pd.Series([110, np.nan, 7], index=[4, 5, 6])
    assert convert(series, "mbar", "Pa").equals(expected)
    assert convert(np.array([1.1, 4.35]), "mbar", "Pa").tolist() == [110, 435]


@pytest.mark.parametrize(
    ("unit", "to"),
    [("kg", "Pa"), ("dB", "1"), ("dBm", "mW"), ("counts", "%"), ("mrad", "ppm"), ("%", "Pa")],
)
def test_other_quantities_are_refused(unit, to):
    assert not same_dimension(unit, to)
    with pytest.raises(UnitError, match="cannot be converted"):
        factor(unit, to)


def test_ratios_are_dimensionless():
    assert all(map(is_dimensionless, ["", "1", "%", "ppm", "1e-6", "µV/V", "mg/kg"]))
    assert not any(map(is_dimensionless, ["Pa", "dB", "counts", "widgets", "rad"]))


@pytest.mark.parametrize(
    "unit", ["widgets", "9**9**9**9", "m^9^9^9", "((km^9)^9)^9", "m/", "(m", "1/0", "m" * 5000]
)
def test_nonsense_is_not_known(unit):
    with pytest.raises(UnitError, match="not known"):
        factor(unit, "m")


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text("mkPa°C%019e^*/()-. ³⁻", max_size=12))
def test_any_text_is_a_unit_or_a_unit_error(unit):
    with suppress(UnitError):
        assert factor(unit, "1") > 0


@pytest.mark.parametrize("symbol", ["g", "m", "Hz", "K", "mol", "N", "Pa", "bar", "W", "V", "Ω"])
def test_the_common_units_are_what_pint_says(symbol):
    registry = pint.get_application_registry()
    for prefix in ("p", "n", "μ", "m", "", "k", "G"):
        pints = registry.Quantity(1, prefix + symbol).to_base_units()
        assert factor(prefix + symbol, f"{pints.units:C}") == pytest.approx(pints.magnitude)


@pytest.mark.parametrize(
    ("unit", "to"),
    [("mGy", "mSv"), ("Gy s^-1", "µSv/h"), ("kBq", "Hz"), ("N m", "J"), ("kVA", "kW")],
)
def test_two_quantities_of_one_dimension_do_not_convert(unit, to):
    with pytest.raises(UnitError, match="one is a unit of"):
        factor(unit, to)


@pytest.mark.parametrize(
    ("unit", "to", "size"),
    [("s^-1", "kBq", 1e-3), ("J/kg", "mSv", 1e3), ("J/s", "kW", 1e-3), ("mCi", "MBq", 37)],
)
def test_base_units_convert_to_any_quantity_of_their_dimension(unit, to, size):
    assert factor(unit, to) == pytest.approx(size)


def test_common_units_and_ratios_do_not_load_pint():
    code = (
        "import sys; from keycomp.reading.units import *; "
        "convert(1, 'kPa', 'bar'); factor('%', 'ppm'); same_dimension('°C', 'K'); "
        "sys.exit('pint' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
