"""Budgets as laboratories lay them out. Each layout must give the same contributions."""

from itertools import cycle

import pytest

from tests.comparison.budgets.kit import AT_50, BOTH, RESULTS, cells, load
from tests.reading.kit import workbook, zipped

ACROSS_POINTS = "Component,10 kPa,50 kPa\nArea,0.3,1.2\nMasses,0.4,0.5\n"
GUM = """\
Quantity,Estimate,Standard uncertainty,Unit,Distribution,Sensitivity coefficient,{}dof
Area,335.7,{},mm2,normal,{},{}50
Masses,1.2,{},g,rectangular,{},{}∞
"""
LAYOUTS = {
    "points with units": ACROSS_POINTS,
    "other units": "Source,0.01 MPa,500 hPa\nArea,300 mPa,1200 mPa\nMasses,400 mPa,500 mPa\n",
    "unit in the title": "All values in mPa\nSource,10 kPa,50 kPa\nArea,300,1200\nMasses,400,500",
    "unit in a note": "Source,10 kPa,50 kPa\nArea,300,1200\nMasses,400,500\nAll values in mPa.",
    "unit of each row": "Source,Unit,10 kPa,50 kPa\nArea,ppm,30,24\nMasses,Pa,0.4,0.5\n",
    "axis in the corner": "Pressure / MPa,0.01,0.05\nArea,0.3,1.2\nMasses,0.4,0.5\n",
    "symbol in the corner": "p / kPa,10,50\nArea,0.3,1.2\nMasses,0.4,0.5\n",
    "parts in a million": "In parts in 10^6\nSource,10 kPa,50 kPa\nArea,30,24\nMasses,40,10\n",
    "rows without figures": (
        "Source,Type,10 kPa,50 kPa\nTilt,B,-,-\nArea,B,0.3,1.2\n\nLeak,B,n/a,n/a\nMasses,A,0.4,0.5"
    ),
    "side by side": (
        "Source,u at 10 kPa,,Source,u at 50 kPa\nArea,0.3,,Masses,0.5\nMasses,0.4,,Area,1.2\n"
    ),
    "bare points": "Component,10,50\nArea,0.3,1.2\nMasses,0.4,0.5\n",
    "axis over points": "No.,Source,Pressure (kPa)\n,,10,50\n1,Area,0.3,1.2\n2,Masses,0.4,0.5\n",
    "points in headers": "Source,u at 10 kPa (Pa),u at 50 kPa (Pa)\nArea,0.3,1.2\nMasses,0.4,0.5",
    "relative": "Relative uncertainties in 1e-6\nSource,10 kPa,50 kPa\nArea,30,24\nMasses,40,10\n",
    "expanded": "Source,U (k=2) at 10 kPa,U (k=2) at 50 kPa\nArea,0.6,2.4\nMasses,0.8,1.0\n",
    "capitals": "SOURCE,PRESSURE,U\nArea,10,0.3\nMasses,10,0.4\nArea,50,1.2\nMasses,50,0.5\n",
    "totals": ACROSS_POINTS + "Combined,0.5,1.3\nk,2,2\nExpanded uncertainty (k=2),1.0,2.6\n",
    "total in any language": ACROSS_POINTS + "Yhdistetty,0.5,1.3\nLaajennettu,1.0,2.6\n",
    "headings and subtotals": (
        "Source,10 kPa,50 kPa\nType A\nArea,0.3,1.2\nTotal type A,0.3,1.2\n"
        "Type B\nMasses,0.4,0.5\nTotal type B,0.4,0.5\nTotal,0.5,1.3\n"
    ),
    "a table for each type": (
        "Type A,10 kPa,50 kPa\nArea,0.3,1.2\n\nType B,10 kPa,50 kPa\nMasses,0.4,0.5\nTotal,0.5,1.3"
    ),
    "two columns a point": (
        "Source,10 kPa,,50 kPa\n,u,dof,u,dof\nArea,0.3,9,1.2,9\nMasses,0.4,50,0.5,50\n"
    ),
    "one coefficient": "Source,Sensitivity,10 kPa,50 kPa\nArea,-2,0.15,0.6\nMasses,0.1,4,5\n",
    "a coefficient a point": (
        "Source,u(xi),10 kPa,50 kPa\n,,ci,ci\nArea,3,0.1,0.4\nMasses,2,0.2,0.25\n"
    ),
    "a row a point": "pressure (kPa),Area,Masses,Combined\n10,0.3,0.4,0.5\n50,1.2,0.5,1.3\n",
    "a row a point, relative": "pressure,Area (ppm),Masses (ppm)\n10,30,40\n50,24,10\n",
    "a row a contribution": (
        "pressure,component,u\n10,Area,0.3\n10,Masses,0.4\n50,Area,1.2\n50,Masses,0.5\n"
    ),
    "points as headings": (
        "Source,u (Pa)\nAt 10 kPa\nArea,0.3\nMasses,0.4\nAt 50 kPa\nArea,1.2\nMasses,0.5\n"
    ),
    "GUM, without contributions": (
        "Budget at 10 kPa\n"
        + GUM.format("", 0.003, -100, "", 0.02, 20, "")
        + "\nBudget at 50 kPa\n"
        + GUM.format("", 0.003, -400, "", 0.02, 25, "")
    ),
    "GUM, with contributions": (
        "Pressure:,10 kPa\n"
        + GUM.format("Contribution,", 0.003, -100, "-0.3,", 0.02, 20, "0.4,")
        + "p,1.2,,,,,0.5\n\nPressure:,50 kPa\n"
        + GUM.format("Contribution,", 0.003, -400, "-1.2,", 0.02, 25, "0.5,")
        + "p,2.1,,,,,1.3\n"
    ),
}
AT_ONE_POINT = {
    "no point named": "Source,u (Pa)\nArea,1.2\nMasses,0.5\n",
    "limits and divisors": "Source,Limit,Divisor,ci\nArea,2.4,2,1\nMasses,5,2,0.2\n",
    "shares": "Source,Contribution (%),Contribution (Pa)\nArea,85.2,1.2\nMasses,14.8,0.5\n",
    "units of coefficients": "Source,u,Sensitivity\nArea,120 mK,10 Pa/K\nMasses,5 mg,100 Pa/g\n",
    "captions": "Laboratory,LAB-A\nPressure / kPa,50\n\nSource,u\nArea,1.2\nMasses,0.5\n",
    "no header": "Area,1.2\nMasses,0.5\n",
    "a product that nearly fits": "Source,Sensitivity,u\nArea,1,1.2\nMasses,0.2,0.5\n",
    "expanded, without k": "Source,Expanded uncertainty\nArea,2.4\nMasses,1.0\n",
    "a unit like a symbol": "Source,u(mPa)\nArea,1200\nMasses,500\n",
    "a fraction by its symbols": "Source,u(p)/p × 10^6\nArea,24\nMasses,10\n",
    "a coverage probability": "Source,Uncertainty (95 %)\nArea,2.4\nMasses,1.0\n",
    "a total in another unit": "Source,u\nArea,1200 mPa\nMasses,500 mPa\ndp,1.3 Pa\n",
    "remarks": "Source,u,Remark\nArea,1.2,10 samples\nMasses,0.5\n",
    "a repeated header": "Type A\nSource,u\nArea,1.2\n\nType B\nSource,u\nMasses,0.5\n",
    "German": "Größe,Wert,Unsicherheitsbeitrag\nArea,335.7,1.2\nMasses,10,0.5\n",
    "unknown words": "Lähde,Arvo,Osuus\nArea,335.7,1.2\nMasses,10,0.5\n",
}
PLACES = {
    "under the results": lambda text: {"a.csv": f"{RESULTS}\nUncertainty budget\n{text}"},
    "on its own sheet": lambda text: {"a.xlsx": workbook(cells(RESULTS), Budget=cells(text))},
    "in its own file": lambda text: {"a.csv": RESULTS, "LAB-A budget.csv": text},
}


@pytest.mark.parametrize(("layout", "place"), list(zip(LAYOUTS | AT_ONE_POINT, cycle(PLACES))))
def test_every_layout_gives_the_same_budget(tmp_path, layout, place):
    read = load(tmp_path, PLACES[place]((LAYOUTS | AT_ONE_POINT)[layout]))
    # Of a table in unknown words, the pilot is told which column was left out.
    told = [] if layout in LAYOUTS else ["none was read for 10 kPa"]
    told = ["were not read", *told] if layout == "unknown words" else told
    assert all(words in own.found for words, own in zip(told, read.problems, strict=True))
    assert read.sizes() == (BOTH if layout in LAYOUTS else AT_50)
    assert read.budgets["adds_up"].all()
    assert read.tables["measurements"]["u"].tolist() == [0.5, 1.3, 0.3, 0.4]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Type,dof,50 kPa\nArea,A,9,1.2\nMasses,b,inf,0.5\n",
        "Source,50 kPa,Degrees of freedom\nType A\nArea,1.2,9\nType B\nMasses,0.5\n",
        "pressure,Area,Masses\nType,A,B\ndof,9,∞\n50,1.2,0.5\n",
    ],
)
def test_type_and_degrees_of_freedom_are_kept(tmp_path, text):
    table = load(tmp_path, PLACES["on its own sheet"](text)).budgets
    assert table["type"].tolist() == ["A", "B"]
    assert table["dof"].fillna(0).tolist() == [9, 0]


@pytest.mark.parametrize("title", ["At 50 kPa", "Second run"])
def test_tables_that_are_whole_budgets_are_not_joined(tmp_path, title):
    second = {"At 50 kPa": "Leak,1.2\nTilt,0.5", "Second run": "Area,1.2\nTilt,0.5"}[title]
    text = f"At 10 kPa\nSource,u\nArea,0.3\nMasses,0.4\n\n{title}\nSource,u\n{second}"
    read = load(tmp_path, PLACES["on its own sheet"](text))
    assert read.warnings == ""
    assert read.budgets["pressure"].tolist() == [10, 10, 50, 50]


def test_a_sheet_for_each_point(tmp_path):
    sheets = {
        "Budget 10 kPa": cells("Source,u\nArea,0.3\nMasses,0.4"),
        "Budget 50 kPa": cells("Source,u\nArea,1.2\nMasses,0.5"),
    }
    assert load(tmp_path, {"a.xlsx": workbook(cells(RESULTS), **sheets)}).sizes() == BOTH


def test_a_table_to_the_right_of_the_results(tmp_path):
    rows = zip(RESULTS.splitlines(), ACROSS_POINTS.splitlines(), strict=True)
    read = load(tmp_path, {"a.csv": "\n".join(",,".join(row) for row in rows)})
    assert (read.sizes(), read.warnings) == (BOTH, "")


def test_a_budget_in_a_zip_with_decimal_commas(tmp_path):
    german = ACROSS_POINTS.replace(",", ";").replace(".", ",")
    read = load(tmp_path, {"LAB-A.zip": zipped({"results.csv": RESULTS, "budget.csv": german})})
    assert (read.sizes(), read.warnings) == (BOTH, "")


def test_a_relative_budget_holds_at_all_points(tmp_path):
    results = RESULTS.replace("1.30", "2.50")
    read = load(tmp_path, {"a.csv": f"{results}\nSource,u_rel (ppm)\nArea,30\nMasses,40\n"})
    assert read.sizes() == BOTH | {(50, "Area"): 1.5, (50, "Masses"): 2.0}


def test_a_column_may_serve_a_range_of_points(tmp_path):
    results = RESULTS + "LAB-A,2024-03-04,40,2.1,1.30\n"
    budget = ACROSS_POINTS.replace("50 kPa", "20 to 50 kPa")
    read = load(tmp_path, {"a.csv": f"{results}\nBudget\n{budget}"})
    assert read.sizes() == BOTH | {(40, "Area"): 1.2, (40, "Masses"): 0.5}


@pytest.mark.parametrize("headers", ["Pb,Cd", "u(Pb),u(Cd)"])
def test_per_cent_beside_a_mass_fraction_is_relative(tmp_path, headers):
    pilot = "lab,analyte,value,u\nP,Pb,10,0.1\nP,Cd,40,1\n"
    results = "lab,analyte,value,u\nLAB-A,Pb,10,0.50\nLAB-A,Cd,50,6.5\n"
    budget = f"Budget in %\nSource,{headers}\nRecovery,3,12\nBlank,4,5\n"
    measurand = {"name": "mass fraction", "unit": {"Pb": "mg/kg", "Cd": "µg/kg"}}
    files = {"a.csv": f"{results}\n{budget}"}
    read = load(tmp_path, files, pilot, points={"analyte": None}, measurand=measurand)
    assert read.sizes(axis="analyte") == {
        ("Pb", "Recovery"): 0.3,
        ("Pb", "Blank"): 0.4,
        ("Cd", "Recovery"): 6,
        ("Cd", "Blank"): 2.5,
    }


def test_a_pilots_table_of_all_laboratories(tmp_path):
    table = "Budgets at 50 kPa\nComponent,LAB-A,P\nArea,1.2,0.24\nMasses,0.5,0.32\n"
    files = {"a.csv": RESULTS, "budgets.csv": table}
    read = load(tmp_path, files, participants={"P": {}, "LAB-A": {}})
    assert read.sizes() == AT_50
    assert read.sizes("P") == {(50, "Area"): 0.24, (50, "Masses"): 0.32}
