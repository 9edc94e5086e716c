"""Whatever in a file could change a number is used, or named in a message."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from keycomp.core.problems import MINOR, SERIOUS, Place, Problems
from keycomp.reading import units
from tests.reading.kit import HEADER, ods, ods_cell, ods_row, patched, workbook, zipped

HEAD = "lab,pressure,value,u"
ROW = ["B", 10, 1.25, 0.2]


def dated(column, labels, values, labs="AB"):
    rows = (
        f"{lab},10,{value},0.01,2024-01-0{day},{label}"
        for lab in labs
        for day, (label, value) in enumerate(zip(labels, values, strict=True), 1)
    )
    return "\n".join([f"{HEAD},date,{column}", *rows])


def edited(address, **changes):
    def edit(book):
        for name, change in changes.items():
            setattr(book.active[address], name, change)

    return workbook([HEADER, ROW], edit)


def sent(day, value=1.25, lab="B", more=""):
    return f"{HEAD},date{more and ',run'}\n{lab},10,{value},0.2,2024-03-{day}{more}"


REFUSED = {
    "analytes": (
        dated("Analyt", ["Pb", "Cd"], [1, 1]),
        "differ in the column 'Analyt': 'Pb', 'Cd'",
    ),
    "analytes of different laboratories": (
        f"{HEAD},nuclide\nA,1,1,0.1,Co\nB,1,1,0.1,Co\nC,1,5,0.1,Cs\nD,1,5,0.1,Cs",
        "fall into groups by the column 'nuclide'",
    ),
    "u at two sigma": ("lab,pressure,value,u (2σ)\nB,10,1,1", "marked as an expanded one"),
    "any labels": (dated("kind", ["CO", "NO"], [1, 5]), "differ in the column 'kind'"),
    "any numbers": (dated("level", [1, 2], [1, 5]), "differ in the column 'level'"),
    "scaled, no unit": (
        workbook([HEADER, ["B", 10, (1250, "0.00,"), 0.2]]),
        "C2: The cell holds 1250",
    ),
    "limit by format": (workbook([HEADER, ["B", 10, (0.1, '"<"0.0'), 0.2]]), "shows '<0.1'"),
    "± without k": ("lab,pressure,value\nB,10,1.25 ± 0.40", "whether the uncertainty is standard"),
    "± per cent": ("lab,pressure,value,k\nB,10,1.25 ± 4 %,2", "could be relative"),
    "two uncertainties": (f"{HEAD}\nB,10,1.25(20),0.4", "holds u as well as the value"),
    "bracket at k = 2": ("lab,pressure,value (k=2)\nB,10,1.25(40)", "marked as an expanded one"),
    "copy differs": (f"{HEAD},pressure\nB,10,1,1,20", "E1: A second column is headed 'pressure'"),
    "error beside u": (f"{HEAD}\nB,10,#DIV/0!,0.2", "C2: The cell holds the error #DIV/0!"),
    "unit between rows": (f"{HEAD}\nB,10,1,1\nHigh range (kPa)\nB,20,1,1", "mentions 'kPa'"),
    "capitals": ("LAB,PRESSURE,VALUE (MPA),U (K=2)\nB,10,1,1", "could be milli or mega"),
    "a gap among spaces": ("lab pressure value u\nB 10 1 1\nB 20 1", "delimiters: [space]"),
    "zip in a zip": ({"a.zip": zipped({"b.zip": zipped({"c.csv": HEAD})})}, "a zip within a zip"),
    "zip of paper": ({"a.zip": zipped({"b.pdf": "%PDF"})}, "This zip holds no table"),
    "cell in a zip": ({"a.zip": zipped({"b.csv": f"{HEAD}\nB,1,x,1"})}, "a.zip, sheet 'b.csv', C2"),
    "twice in a zip": ({"a.zip": zipped({"1.csv": sent(11), "2.csv": sent(11)})}, "a duplicate"),
}
NAMED = {
    "sent again": ({"B march.csv": sent(11), "B may.csv": sent(12, 1.3)}, "in submissions/B march"),
    "one with a run": (
        {"1.csv": sent(11), "2.csv": sent(12, more=",1")},
        "two files were averaged",
    ),
    "again in a zip": (
        {"B.csv": sent(11), "B.zip": zipped({"new.csv": sent(12)})},
        "B.zip/new.csv",
    ),
    "pilot's second version": ({"A.csv": sent(11, lab="A"), "A v2.csv": sent(12, lab="A")}, "A v2"),
    "borrowed": ({"A results.csv": sent(11)}, "named after A, but its results count for B"),
    "footnote": (f"{HEAD}\nB*,10,1,1\nB,20,1,1", "'B*' counts as another laboratory than 'B'"),
    "raised footnote": (f"{HEAD}\nB,10,1,1\nB¹⁾,20,1,1", "counts as another laboratory"),
    "minus": (f"{HEAD}\n-B,10,1,1", "does not leave it out of the reference value"),
    "one laboratory's labels": (dated("kind", ["CO", "NO"], [1, 5], "B"), "differ in the column"),
    "a word among cycles": (f"{HEAD},cycle\nB,1,1,1,1\nB,1,1,1,2\nB,1,1,1,平均", "E4: '平均' was"),
    "shared labels": (dated("bottle", ["x", "y"], [1, 1]), "were averaged as repeats"),
    "a reference value": (f"{HEAD}\nB,10,1,1\nx_ref,10,1,1", "'x_ref' counts as a laboratory"),
    "struck out": (edited("C2", font=Font(strike=True)), "C2: This cell is struck out"),
    "sheets": (
        workbook(
            Low=[[*HEADER, "date"], [*ROW, "2024-01-01"]],
            High=[[*HEADER, "date"], ["B", 10, 9, 0.2, "2024-01-02"]],
        ),
        "differ in the name of their sheet: 'Low', 'High'",
    ),
    "titles": (
        f"{HEAD},date\nFirst gauge\nB,10,1,0.1,2024-01-01\nOther gauge\nB,10,5,0.1,2024-01-02",
        "differ in the title above them",
    ),
    "unit on the tab": (workbook(mbar=[HEADER, ROW]), "mentions 'mbar'"),
    "power in a title": (f"Corrections × 10^-3\n{HEAD}\nB,10,1,1", "mentions '10^-3'"),
}
QUIET = {
    "named runs": {"1.csv": sent(11, more=",1"), "2.csv": sent(12, more=",2")},
    "the pilot's returns": {
        "after B.csv": sent(12, lab="A"),
        "A.csv": sent(11, lab="A"),
        "B.csv": sent(13),
    },
    "a file for each point": {"low.csv": f"{HEAD}\nB,10,1,1", "high.csv": f"{HEAD}\nB,20,1,1"},
    "a harmless note": f"{HEAD},note\nB,10,1,1,mean of 3 readings in air",
    "a remark on each run": dated("remark", ["warm", "cold"], [1, 5]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_has_two_meanings_is_refused(read, name):
    files, message = REFUSED[name]
    assert message in read(files).errors


@pytest.mark.parametrize("name", NAMED)
def test_what_is_probably_not_meant_comes_first_among_the_warnings(read, name):
    files, message = NAMED[name]
    found = read(files)
    assert not found.errors
    assert message in str(found.problems.warnings[0])
    assert found.problems.warnings[0].rank == SERIOUS


@pytest.mark.parametrize("name", QUIET)
def test_ordinary_repeats_raise_nothing(read, name):
    assert list(read(QUIET[name]).problems) == []


def test_a_replaced_file_that_was_left_among_the_submissions(read, study):
    (study.raw / "first.csv").write_text(sent(11))
    revisions = [{"lab": "B", "original": "first.csv", "date": "2024-04-01", "reason": "A slip."}]
    found = read({"B.csv": sent(11) + "\n", "B (1).csv": sent(12, 1.3)}, revisions=revisions)
    assert "submissions/B.csv: This file has the results of first.csv" in found.errors


@pytest.mark.parametrize("note", ["u is expanded", "given in mbar", "withdrawn", "s.d."])
def test_a_note_that_bears_on_its_result_is_quoted(read, note):
    assert f"may bear on the result: '{note}'" in read(f"{HEAD},note\nB,10,1,1,{note}").warnings


def test_fractions_of_two_kinds_do_not_meet_in_a_plain_ppm(read):
    files = {"A.csv": f"{HEAD},unit\nA,1,1,1,mg/kg", "B.csv": f"{HEAD},unit\nB,1,1,1,µmol/mol"}
    found = read(files, measurand={"name": "content", "unit": "ppm"})
    assert (
        "B.csv, row 2: The results at this point are fractions of different kinds" in found.errors
    )


def test_the_symbol_font_makes_m_a_micro(read):
    header = CellRichText("u (", TextBlock(InlineFont(rFont="Symbol"), "m"), "Pa)")
    assert read(edited("D1", value=header)).rows("u") == [(0.2e-6,)]
    assert read(edited("D1", value="u (\uf06dPa)")).rows("u") == [(0.2e-6,)]


def test_a_whole_cell_in_the_symbol_font(read):
    def edit(book):
        book.active["C2"].font = Font(name="Symbol")

    content = workbook([HEADER, [None, None, "W"], ["B", 10, 100, 1]], edit)
    assert read(content, measurand={"name": "R", "unit": "mΩ"}).rows("value") == [(100_000,)]


def test_a_comment_on_a_result_is_quoted(read):
    assert (
        "'This one in kPa'" in read(edited("C2", comment=Comment("This one in kPa", ""))).warnings
    )


@pytest.mark.parametrize(
    ("stored", "shown", "value"),
    [
        (1.000125, "1.000 125", 1.000125),
        (70013, "70 013 mPa", 70.013),
        (101325, "101,325 Pa", 101325),
        (101325, "101.3 kPa", 101325),
        (1234.5, "1.234,50", 1234.5),
        (-2, "(2.0)", -2),
    ],
)
def test_what_an_ods_cell_shows(read, stored, shown, value):
    number = f'<table:table-cell office:value-type="float" office:value="{stored}">'
    cells = [*map(ods_cell, ("B", 10)), f"{number}<text:p>{shown}</text:p></table:table-cell>"]
    found = read(ods(ods_row("".join([*cells, ods_cell(1)]))))
    assert found.rows("value") == [(value,)]


def test_an_ods_format_that_may_divide(read):
    cell = '<table:table-cell office:value-type="float" office:value="101325"><text:p>101.325 kPa'
    row = ods_row(f"{ods_cell('B')}{ods_cell(10)}{cell}</text:p></table:table-cell>{ods_cell(1)}")
    style = '<number display-factor="1000"/><table:table '
    found = read(patched(ods(row), "<table:table ", style, "content.xml"))
    assert "C2: The cell holds 101325 and shows '101.325 kPa'" in found.errors


@pytest.mark.parametrize(
    "pair",
    [
        ("mg/kg", "µmol/mol"),
        ("mL/L", "g/kg"),
        ("wt%", "vol%"),
        ("g/100g", "mL/L"),
        ("ppmv", "µg/g"),
        ("% (m/m)", "cmol/mol"),
        ("Nm3/h", "m3/h"),
        ("Sm³/h", "Nm³/h"),
        ("sccm", "mL/min"),
        ("dBm", "dBW"),
        ("mg kg-1", "cm3/m3"),
    ],
    ids=str,
)
def test_units_of_different_kinds_do_not_convert(pair):
    assert all(map(units.is_known, pair))
    assert not units.same_dimension(*pair)


@pytest.mark.parametrize(
    ("unit", "to", "factor"),
    [
        ("kNm3/h", "Nm³/h", 1000),
        ("Torr", "Pa", 101325 / 760),
        ("kOhm", "Ω", 1000),
        ("m°C", "K", 1e-3),
        ("ppm", "mg/kg", 1),
        ("% w/w", "g/kg", 10),
        ("g/100 g", "g/kg", 10),
        ("nmol mol-1", "µmol/mol", 1e-3),
        ("Nl/min", "Nm3/h", 0.06),
    ],
)
def test_usual_spellings_of_units(unit, to, factor):
    assert units.factor(unit, to) == pytest.approx(factor, rel=1e-12)


def test_prefixes_convert_as_in_pint():
    registry = units._registry()
    for symbol in ("Pa", "Hz", "bar", "mol", "Bq", "g", "m", "V", "W", "N", "Ω"):
        for prefix in "pnµmkMG":
            size = registry.Quantity(1.0, prefix + symbol).to(symbol).magnitude
            assert units.factor(prefix + symbol, symbol) == pytest.approx(size, rel=1e-12)


def test_warnings_of_one_cause_are_one_and_the_most_serious_is_first():
    problems = Problems()
    for row in range(2, 42):
        problems.warn(Place("a.csv", cell=f"C{row}"), "Empty.", "Fill it in.", MINOR)
    problems.warn(Place("b.csv"), "Wrong.", "Mend it.", SERIOUS)
    first, second = map(str, problems)
    assert first == "warning: b.csv: Wrong. Mend it."
    assert second.startswith("warning: a.csv, C2: Empty. Likewise 39 more such as C3; C4; ")
