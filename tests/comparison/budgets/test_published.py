"""Budgets in the layouts of published guides and programs. None may be misread or doubted.

The figures follow the example that each case names, unless it says that they are made up. Those of
EA-4/02 and Eurachem add up, but were not compared with the printed guides.
"""

import pytest

from tests.comparison.budgets.kit import load

# EA-4/02, example S4.
GAUGE_BLOCK = """\
Quantity Xi,Estimate xi,Standard uncertainty u(xi),Distribution,Sensitivity ci,Contribution ui(y)
lS,50.000 020 mm,15 nm,normal,1.0,15.0 nm
δlD,0 mm,12.2 nm,triangular,1.0,12.2 nm
δl,-0.000 094 mm,5.37 nm,normal,1.0,5.37 nm
δlC,0 mm,18.5 nm,rectangular,1.0,18.5 nm
δt,0 °C,0.0289 °C,rectangular,-575 nm/K,-16.6 nm
δα×Δt,0,0.236×10-6,special,50 mm,-11.8 nm
δlV,0 mm,3.87 nm,rectangular,-1.0,-3.87 nm
lX,49.999 926 mm,,,,34.3 nm
"""
OF_GAUGE_BLOCK = ("nm", "34.3", [15, 12.2, 5.37, 18.5, 16.6, 11.8, 3.87])
# Metrodata's example S02 for GUM Workbench, with its table of results.
WORKBENCH = """\
Quantity,Value,Standard Uncertainty,Sensitivity Coefficient,Uncertainty Contribution,Index
mS,10000.0050 g,0.0225 g,1.0,0.022 g,59.6 %
δmD,0.0 g,8.66·10-3 g,1.0,8.7·10-3 g,8.8 %
δm,0.0200 g,0.0142 g,1.0,0.014 g,23.7 %
δmC,0.0 g,5.77·10-3 g,1.0,5.8·10-3 g,3.9 %
δB,0.0 g,5.77·10-3 g,1.0,5.8·10-3 g,3.9 %
mX,10000.0250 g,0.0291 g

Quantity,Value,Expanded Uncertainty,Coverage factor
mX,10000.025 g,0.058 g,2.00
"""
# Eurachem/CITAC, example A2. The volume's figure is nearly the root sum of squares of those above.
TITRATION = """\
Quantity,Value x,Standard uncertainty u(x),Relative standard uncertainty u(x)/x
rep,1.0,0.0005,0.0005
m,0.3888 g,0.00013 g,0.00033
P,1.0,0.00029,0.00029
M,204.2212 g/mol,0.0038 g/mol,0.000019
V,18.64 ml,0.013 ml,0.0007
c,0.10214 mol/l,0.00010 mol/l,0.00097
"""
# The layout of UKAS M3003, with made-up figures.
LIMITS = """\
Source of uncertainty,Uncertainty,Distribution,Divisor,ci,νi or νeff
Standard,30.0,Normal,2,1,∞
Drift,30.0,Rectangular,√3,1,∞
Rounding,10.0,Triangular,sqrt(6),1,∞
Repeatability,5.0,Normal,1,1,9
"""
# The layout of the BIPM's dosimetry reports, with made-up figures. 0.03 is a subtotal by chance.
TWO_TYPES = """\
Component,Standard uncertainty,
,uiA,uiB
Current,0.02,0.02
Volume,0.01,0.03
Energy,-,0.19
Quadratic summation,0.02,0.19
"""
# The layouts of the programs suncal and metRology, with made-up figures.
SYMBOLS = "Variable,Sensitivity,Uncertainty,Proportion\na,3,0.1,5.3%\nb,-2,0.2,9.5%\nk,1,1.2,85.2%"
PRODUCTS = ",x,u,c,u.c\na,1,0.1,3,0.3\nb,3,0.2,-2,-0.4\nd,2,1.2,1,1.2"
MADE_UP = ("Pa", "1.30", [0.3, 0.4, 1.2])


def without_column(text, index):
    rows = (line.split(",") for line in text.splitlines())
    return "\n".join(",".join(row[:index] + row[index + 1 :]) for row in rows)


def read_budget(project, text, unit, u, value="1"):
    results = f"lab,pressure,value,u\nLAB-A,10,{value},{u}\n"
    files = {"a.csv": f"{results}\nUncertainty budget\n{text}"}
    pilot = results.replace("LAB-A", "P")
    return load(project, files, pilot, measurand={"name": "result", "unit": unit})


READ = {
    "EA-4/02": (GAUGE_BLOCK, *OF_GAUGE_BLOCK),
    "EA-4/02 without contributions": (without_column(GAUGE_BLOCK, 5), *OF_GAUGE_BLOCK),
    "GUM Workbench": (WORKBENCH, "g", "0.0291", [0.022, 0.0087, 0.014, 0.0058, 0.0058]),
    "Eurachem": (TITRATION, "mol/L", "0.00097", [5e-4, 3.3e-4, 2.9e-4, 1.9e-5, 7e-4]),
    "M3003": (LIMITS, "mg", "23.8", [15, 17.32, 4.08, 5]),
    "two types": (TWO_TYPES, "Gy", "0.20", [0.02, 0.02, 0.01, 0.03, 0.19]),
    "a symbol before the unit": ("Source,ui(l) / nm\nWringing,9\nAir,12", "nm", "15", [9, 12]),
    "derivatives": ("Source,u(xi),∂f/∂xi\nArea,0.1,3\nMasses,0.2,2\nHead,0.6,2", *MADE_UP),
    "two headers of components": ("Source,Unc Component\nArea,0.3\nMasses,0.4\nHead,1.2", *MADE_UP),
    "a row of units": ("Term,Contribution\n,mPa\nArea,300\nMasses,400\nHead,1200", *MADE_UP),
    "suncal": (SYMBOLS, *MADE_UP),
    "metRology": (PRODUCTS, *MADE_UP),
}


@pytest.mark.parametrize(("text", "unit", "u", "sizes"), READ.values(), ids=READ)
def test_a_published_layout_is_read_without_a_warning(tmp_path, text, unit, u, sizes):
    read = read_budget(tmp_path, text, unit, u)
    assert read.warnings == ""
    assert read.budgets["u"].tolist() == pytest.approx(sizes, rel=0.002)


def test_a_column_for_each_type_gives_a_component_for_each(tmp_path):
    table = read_budget(tmp_path, TWO_TYPES, "Gy", "0.20").budgets
    assert table["component"][:2].tolist() == ["Current (type A)", "Current (type B)"]
    assert "".join(table["type"]) == "ABABB"


def test_degrees_of_freedom_beside_two_types_are_named_and_not_guessed(tmp_path):
    text = "Source,Type A,dof,Type B\nArea,0.3,9,0.4\nHead,,,1.2"
    read = read_budget(tmp_path, text, "Pa", "1.30")
    assert read.budgets["dof"].isna().tolist() == [True] * 3
    assert "were not read: C6." in read.warnings


UNREAD = {
    "inputs without coefficients": ("Quantity,Value,u\nArea,335,0.3\nMasses,12,2.0", "Pa", "1.30"),
    "limits without divisors": (without_column(LIMITS, 3), "mg", "23.8"),
    "divisors that do not explain it": (without_column(LIMITS, 2), "mg", "20.0"),
    "a scale in the header": ("Source,u × 1000\nArea,500\nMasses,1200", "Pa", "1.30"),
}


@pytest.mark.parametrize(("text", "unit", "u"), UNREAD.values(), ids=UNREAD)
def test_figures_that_are_no_contributions_are_not_held_against_the_result(tmp_path, text, unit, u):
    read = read_budget(tmp_path, text, unit, u)
    assert read.budgets.empty
    assert "was not used as an uncertainty budget" in read.warnings


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("Area,0.30 Masses,0.40 Standard,0.50 Digits,0.72 Noise,0.96 Device,1.20", "B8"),
        ("Standard,0.50 Area,0.30 Masses,0.40 Device,1.20 Digits,0.72 Noise,0.96", "B6, B9"),
        ("dp,1.30 Area,0.30 Masses,0.40 Digits,0.72 Noise,0.96", "B6"),
    ],
)
def test_sums_among_the_components_are_left_out_and_named(tmp_path, rows, named):
    read = read_budget(tmp_path, "\n".join(["Source,u", *rows.split()]), "Pa", "1.30")
    assert read.budgets["u"].tolist() == [0.3, 0.4, 0.72, 0.96]
    (problem,) = read.problems
    assert f"were not read: {named}." in problem.found


def test_a_matrix_of_correlations_is_named_and_is_no_second_budget(tmp_path):
    text = "Source,u\nArea,0.5\nMasses,1.2\n\nCorrelations\n,Area,Masses\nArea,1,0.9\nMasses,0.9,1"
    read = read_budget(tmp_path, text, "Pa", "1.3")
    assert read.budgets["u"].tolist() == [0.5, 1.2]
    assert "This part of an uncertainty budget was not read" in read.warnings


def test_a_negative_term_of_correlation_is_named_and_is_no_component(tmp_path):
    read = read_budget(tmp_path, "Source,u\nArea,0.5\nMasses,-1.2\nCovariance,-0.5", "Pa", "1.20")
    assert read.budgets["u"].tolist() == [0.5, 1.2]
    assert "were not read: B8." in read.warnings


def test_a_coefficient_that_is_no_number_is_not_taken_for_one(tmp_path):
    read = read_budget(tmp_path, SYMBOLS + "\nd,-L·α,0.01,0%", "Pa", "1.30")
    assert read.budgets["component"].tolist() == ["a", "b", "k"]
    assert "B9: '-L·α' is no clear number" in read.warnings
