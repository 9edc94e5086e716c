"""Has LibreOffice calculate and save the workbooks of this folder. The data is invented."""

import datetime as dt
import subprocess
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont


def with_superscript(text, raised):
    return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), raised))


def ordinary():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Résultats"
    day = dt.date(2011, 3, 4)
    for row in (
        ["Comparison of pressure standards"],
        [],
        ["Lab", " Pressure / mbar", "Value [Pa]", "u_rel", "Date", "included"],
        ["NA", 100, "=1+0.5", 0.00002, day, True],
        [None, 1000, "−2,5", 0.00001, "4 March 2011", False],
        [],
        [7, 100, with_superscript("4.5 × 10", "2"), 0.00003, day, True],
        [7, 1000, '=IF(1>2,1,"")'],
        ["Müller", 100, 1200, 0.00004, day, True],
        [],
        ["Measured in nitrogen"],
    ):
        sheet.append(row)
    formats = {"C4": "0.000", "C9": "#,##0", "A7": "000", "A8": "000"}
    for address, code in (formats | {f"D{row}": "0.0000%" for row in range(4, 10)}).items():
        sheet[address].number_format = code
    sheet.merge_cells("A1:F1")
    sheet.merge_cells("A4:A5")
    sheet.row_dimensions[9].hidden = True
    old = book.create_sheet("Old")
    old.append(["lab", "pressure", "value", "u"])
    old.append(["NA", 10, 9, 1])
    old.sheet_state = "hidden"
    return book


def faulty():
    book = openpyxl.Workbook()
    for row in (
        ["lab", "pressure", "value", "u"],
        ["A", 10, "=1/0", 0.1],
        ["A", 20, with_superscript("1.25", "1"), 0.1],
        ["A", 30, dt.date(2011, 5, 1), 0.1],
        ["A", 40, "=NA()", "=NA()"],
        ["A", 50, 1, 0.1],
    ):
        book.active.append(row)
    return book


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sources = [Path(scratch, f"{make.__name__}.xlsx") for make in (ordinary, faulty)]
        for make, source in zip((ordinary, faulty), sources, strict=True):
            make().save(source)
        for kind in ("xlsx", "xls", "ods"):
            profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
            convert = ["--headless", "--convert-to", kind, "--outdir", Path(__file__).parent]
            subprocess.run(["soffice", profile, *convert, *sources], check=True)
