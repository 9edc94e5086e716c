import random

import pytest

from keycomp.core.problems import Problems
from keycomp.core.settings import FileReading
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.text import read_text

CLEAN = "lab,pressure,value,u\nNA,10,-1.5,0.25\n007,1000,1234.5,0.5\n"
ROWS = [("NA", 10, -1.5, 0.25), ("007", 1000, 1234.5, 0.5)]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEAD = "lab,pressure,value,u"

ORDINARY = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": f"At 20 °C\n{CLEAN}".encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": GERMAN.replace("\n", "\r\n"),
    "sep line": f"sep=;\n{GERMAN}",
    "quoted commas": f'{HEAD}\nNA,10,"-1,5","0,25"\n007,1000,"1.234,5","0,5"',
    "typeset": f"{HEAD}\nNA,10,−1.5,2.5 × 10-1\n007,1\u202f000,1 234.5,±0.5",
    "case and spaces": " LAB , Pressure,VALUE\xa0, u\n NA ,10, -1.5 ,0.25\n007,1000,1234.5,0.5",
    "titles and blanks": "Results, part 1\n,,,\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "units": "lab,pressure [mbar],value / kPa,u (hPa)\nNA,100,-0.0015,0.0025\n007,1e4,1.2345,.005",
    "row of units": f"{HEAD}\n,bar,[hPa],Pa\nNA,0.1,-0.015,0.25\n007,10,12.345,0.5",
    "labelled units": CLEAN.replace(HEAD, f"{HEAD}\n\nUnit:,kPa,Pa,Pa"),
    "units in cells": f"{HEAD}\nNA,10 kPa,-1.5 Pa,0.25 Pa\n007,1 MPa,1.2345 kPa,0.5 Pa",
    "long headers": CLEAN.replace(HEAD, "Laboratory,Nominal pressure,Correction,u"),
    "comments": f'{HEAD},Remarks\nNA,10,-1.5,0.25,a; b; c\n007,1000,1234.5,0.5,"two,\nlines"',
    "repeated header": CLEAN.replace("007", f"{HEAD}\n007"),
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_reads_like_a_clean_one(read, content):
    result = read(content)
    assert result.rows() == ROWS
    assert not result.warnings


NOTICED = {
    "note": (f"{CLEAN}\nMeasured at 20 °C, in nitrogen", "A5: This row was taken as a note"),
    "labelled number": (f"{CLEAN}Humidity:,45", "A4: This row was taken as a note"),
    "note with numbers": (f"{CLEAN}Note: 3 cycles, 20 °C, 45 %", "A4: This row was taken as a"),
    "units above": (f",,mbar,mbar\n{CLEAN}", "this title mentions 'mbar'"),
    "k in a title": (f"Uncertainties at k = 2\n{CLEAN}", "row 1: This row names a coverage"),
    "total": (f"{CLEAN}Mean,505,616.5,0.375", "row 4: This row sums up others"),
    "gap": (f"{CLEAN}NA,20,,\n", "C4: There is no result here"),
    "gap with dashes": (f"{CLEAN}NA,20,n/a,-\n", "C4: There is no result here"),
    "result above": (f"B,10,1,0.1\n{CLEAN}", "row 1: This row has numbers but lies above"),
    "misspelt column": (CLEAN.replace("\n", ",sensr\n"), "If it means 'sensor'"),
    "thousands": (CLEAN.replace("1000", '"1,000"'), "B3: '1,000' was read as 1000."),
    "stray byte": (f"Süd\xa0\n{CLEAN}".encode() + b"\xa0", "it has 'SÃ¼dÂ'"),
    "code page": (f"Süd\n{CLEAN}".encode("cp1252"), "it has 'Süd'"),
}


@pytest.mark.parametrize(("content", "warning"), NOTICED.values(), ids=NOTICED)
def test_what_is_left_out_or_assumed_is_said(read, content, warning):
    result = read(content)
    assert result.rows() == ROWS
    assert warning in result.warnings


REFUSED = {
    "error value": (f"{HEAD}\nA,10,#DIV/0!,1", "C2: The cell holds the error #DIV/0!"),
    "error as a name": (f"{HEAD}\n#REF!,10,1,1", "A2: The cell holds the error #REF!"),
    "garbled last row": (f"{CLEAN}B,ten,one,two", "C4: 'one' is not a number"),
    "unit amid numbers": (CLEAN.replace("007", ",,kPa,\n007"), "C3: 'kPa' is not a number"),
    "zero u": (f"{HEAD}\nA,10,1,0", "D2: '0' is not positive"),
    "overflow": (f"{HEAD}\nA,10,1e999,1", "C2: '1e999' is out of all range"),
    "no u": (f"{CLEAN}\nB,10,1,", "D5: This result has no uncertainty"),
    "no value": (f"{HEAD}\nA,10,,1", "C2: There is no value"),
    "no lab": (f"{CLEAN},10,1,1", "A4: The cell for lab is empty"),
    "dimension": ("lab,pressure,value (kg),u\nA,10,1,1", "C1: The unit 'kg' cannot be converted"),
    "per cent as u": ("lab,pressure,value,u (%)\nA,10,1,1", "columns: {u_rel: u (%)}"),
    "two units": ("lab,pressure,value (Pa),u\nA,10,1 kPa,1", "C2: The cell is in 'kPa'"),
    "bare among units": (f"{HEAD}\nA,10,1 kPa,1\nA,20,2,1", "C3: This number has no unit"),
    "bare decimal comma": (f"{HEAD}\nA,10,1,5,2", "E2: The row has more cells than the header"),
    "other delimiter": (f"{CLEAN}B;10;1.5;0.2", "A4: This looks like a whole row"),
    "ditto marks": (f'{HEAD},note\nA,10,1,1,"\nA,20,1,1,"\n', "E2: The quotation mark"),
    "open quote": (f'{HEAD}\n"A,10,1,1\nA,20,1,1\n', "A2: The quotation mark"),
    "second table": (f"{CLEAN}\nlab,pressure,left,right\nB,10,1,2", "row 5: A second table"),
    "unit in a title": (f"All values in mbar\n{CLEAN}", "could be that of pressure, of value or"),
    "column twice": (f"{HEAD},Value\nA,10,1,1,2", "E1: A second column is headed 'Value'"),
    "missing column": ("lab,presure,value,u\nA,10,1,1", "row 1: There is no column 'pressure'"),
    "caption": ("Laboratory:,\nNo.,pressure,value,u\n1,10,1,1", "There is no column 'lab'"),
    "no header": ("A,10,1,1", "is a header"),
    "empty": ("", "The file is empty"),
    "web page": ("<html><table>", "This is no table of text"),
    "no code page": (f"{CLEAN}".encode() + b"\x81\x8d", "neither Unicode nor cp1252"),
    "decimal sign": ("lab;pressure;value;u\nA;10;1,234;2", "C2: '1,234' could be 1.234 or 1234"),
    "both signs": ("lab;pressure;value;u\nA;1,5;1.234;0.2", "C2: '1.234' could be 1.234 or 1234"),
    "date": (f"{HEAD},date\nA,10,1,1,03/04/2011", "could be 2011-04-03 or 2011-03-04"),
    "short year": (f"{HEAD},date\nA,10,1,1,25/03/11", "could be 2011-03-25 or 2025-03-11"),
    "flag": (f"{HEAD},included\nA,10,1,1,maybe", "E2: 'maybe' is neither yes nor no"),
}


@pytest.mark.parametrize(("content", "error"), REFUSED.values(), ids=REFUSED)
def test_what_could_be_misread_is_refused_at_its_cell(read, content, error):
    assert error in read(content).errors


@pytest.mark.parametrize(
    ("u", "decimal", "value"),
    [("0,5", None, 1.234), ("0,5", "point", 1.234), ("2", "comma", 1.234), ("2", "point", 1234)],
)
def test_the_file_settles_the_decimal_sign_before_the_settings_do(read, u, decimal, value):
    result = read(f"lab;pressure;value;u\nA;10;1,234;{u}", reading={"decimal": decimal})
    assert result.rows("value") == [(value,)]


def test_commas_between_cells_mean_a_decimal_point(read):
    assert read(f"{HEAD}\nA,10,1.234,2", reading={"decimal": "comma"}).rows("value") == [(1.234,)]


@pytest.mark.parametrize(
    ("header", "first", "second", "stated", "day"),
    [
        ("date", "03/04/2011", "13/04/2011", "month-first", "2011-04-03"),
        ("date", "03/04/2011", "03/14/2011", None, "2011-03-04"),
        ("date", "03/04/2011", "03/05/2011", "month-first", "2011-03-04"),
        ("date (dd/mm/yyyy)", "03/04/2011", "03/05/2011", None, "2011-04-03"),
        ("date", "03.04.2011", "03.05.2011", "month-first", "2011-04-03"),
    ],
)
def test_the_order_in_dates_is_settled(read, header, first, second, stated, day):
    content = f"{HEAD},{header}\nA,10,1,1,{first}\nA,20,1,1,{second}"
    assert read(content, reading={"dates": stated}).rows("date", "run")[0] == (day, day)


def test_a_stated_code_page_is_used_only_where_needed(read):
    files = {
        "a.csv": f"{HEAD}\nВНИИМ,10,1,1".encode("cp1251"),
        "b.csv": f"{HEAD}\nMüller,10,1,1".encode(),
    }
    assert read(files, reading={"encoding": "cp1251"}).rows("lab") == [("ВНИИМ",), ("Müller",)]
    assert "neither Unicode nor cyril" in read(files, reading={"encoding": "cyril"}).errors


def test_all_problems_come_in_one_pass_and_repeats_are_counted(read):
    rows = "".join(f"A,{n},x,1\n" for n in range(500))
    result = read({"a.csv": f"{HEAD}\n{rows}A,600,1,-1\nA,700,1,1", "b.csv": ""})
    assert len(result.problems.errors) == 13
    assert "C501: 'x' is not a number. It is the last of 490 more" in result.errors
    assert "D502" in result.errors and "b.csv" in result.errors
    assert result.table["pressure"].tolist() == [700]


SIGNS = [
    "Müller",
    "µg/kg",
    "°C",
    "±0.5",
    "×10⁻⁶",
    "‰",
    "Ω",
    "ВНИИМ",
    "温度",
    "ÉÀÈ",
    "€",
    "½",
    "1.5",
]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "gbk"]
)
def test_any_text_comes_back_from_its_encoding(encoding):
    chance = random.Random(1)
    for _ in range(30):
        words = [chance.choice(SIGNS).encode(encoding, "replace").decode(encoding) for _ in "abc"]
        book = Book("a.csv")
        content = f"lab;note;remark\r\n{';'.join(words)}\r\n".encode(encoding)
        read_text(
            content, book, FileReading(encoding="gbk" if encoding == "gbk" else None), Problems()
        )
        expected = content.decode(errors="ignore") if is_utf_8(content) else None
        assert list(book.sheets[0].rows[2].values()) == (
            expected.split()[1].split(";") if expected else words
        )


def is_utf_8(content):
    """Some bytes of a code page are valid UTF-8 too, which then comes first."""
    return b"\0" not in content and content.decode(errors="ignore").encode() == content
