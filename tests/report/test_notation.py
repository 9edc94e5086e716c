import pytest

from keycomp.report.notation import (
    header,
    quantity,
    quotients_kept,
    raise_powers,
    sym,
    unit_text,
    units_kept,
)


@pytest.mark.parametrize(
    ("typed", "typeset"),
    [
        *[("m3/h", "m³/h"), ("m^3 / h", "m³/h"), ("kg*m**-3", "kg m⁻³"), ("m s-1", "m s⁻¹")],
        *[("degC", "°C"), ("1e-6", "10⁻⁶"), ("10^-6", "10⁻⁶"), ("uV/V", "µV/V"), ("kohm", "kΩ")],
        *[("1", ""), (None, ""), ("%", "%"), ("mmH2O", "mmH2O"), ("u", "u")],
    ],
)
def test_units(typed, typeset):
    assert unit_text(typed).replace("\u00a0", " ") == typeset


@pytest.mark.parametrize(
    ("notation", "html"),
    [
        ("E_n", "<i>E</i><sub>n</sub>"),
        ("U(d_i)", "<i>U</i>(<i>d</i><sub><i>i</i></sub>)"),
        ("u_{rel,i}^2", "<i>u</i><sub>rel,<i>i</i></sub><sup>2</sup>"),
        ("Δp", "Δ<i>p</i>"),
        ("log(Re)", "log(<i>Re</i>)"),
        ("x_{<b>}<y", "<i>x</i><sub>&lt;b&gt;</sub>&lt;<i>y</i>"),
    ],
)
def test_symbols(notation, html):
    assert sym(notation) == html


def test_quantities_and_headers():
    printed = [
        *(quantity(20.0, "degC"), quantity("3", "1e-6"), quantity(None, "Pa"), quantity(5, "deg")),
        *(header(sym("d"), "Pa"), header("Q", "m3/h"), header("<R>", "")),
        *(header("d", "Pa", -6), header("d", "1e-6", -3)),
    ]
    assert [str(text).replace("\u00a0", " ") for text in printed] == [
        *("20 °C", "3 × 10⁻⁶", "–", "5°"),
        *("<i>d</i> / Pa", "Q / (m³/h)", "&lt;R&gt;"),
        *("d / (10⁻⁶ Pa)", "d / 10⁻⁹"),
    ]


def test_powers_are_raised_in_text_but_not_in_attributes():
    html = '<img alt="10⁻⁶">10⁻⁶ m³'
    assert raise_powers(html) == '<img alt="10⁻⁶">10<sup>−6</sup> m³'


def test_a_number_keeps_its_unit_on_its_line():
    assert units_kept("<K9 at 7 MPa") == '&lt;K9 at <span class="kept">7 MPa</span>'
    assert (
        quotients_kept('<a href="a/b">m³/h</a>')
        == '<a href="a/b"><span class="kept">m³/h</span></a>'
    )


def test_no_line_breaks_at_the_bars_of_a_magnitude():
    magnitude = "|<i>E</i><sub>n</sub>|\u00a0"
    assert quotients_kept(f"({magnitude}≤ 1)") == f'(<span class="kept">{magnitude}</span>≤ 1)'
