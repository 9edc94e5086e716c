"""Files beyond each limit, read by a process that has little memory and time."""

import os
import subprocess
import sys

import pytest

from keycomp.reading import limits
from tests.reading.kit import HEADER, ods, ods_cell, ods_row, patched, workbook, zipped

READ_CAPPED = """
import resource, sys
from pathlib import Path
from keycomp.core.problems import InputError, Problems
from keycomp.core.settings import Reading
from keycomp.reading.sheets.load import load_sheets

resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in Path(sys.argv[1]).iterdir():
    try:
        load_sheets(path, path.name, Reading(), Problems())
    except InputError as error:
        print(path.name, error.problems[0].found, sep="\\t")
"""


def oversized():
    """By name, each file and the limit that must stop it."""
    plain = workbook([HEADER, ["A", 10, 1, 1]])
    end = "</sheetData>"
    merged = f'{end}<mergeCells><mergeCell ref="A3:XFD1048576"/></mergeCells>'
    spanned = ods_cell("A").replace("columns-repeated", "rows-spanned").replace("1", "999999999")
    entity = '<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet'
    # The size in the zip's directory is what counts, so the file need not be as large.
    bomb = bytearray(zipped({"content.xml": "x"}))
    at = bomb.index(b"PK\x01\x02") + 24
    bomb[at : at + 4] = (limits.UNPACKED_BYTES + 1).to_bytes(4, "little")
    half, long = b"a" * (limits.FILE_BYTES // 2 + 1), ods(ods_row(ods_cell("1"), limits.ROWS - 1))
    return {
        "size.csv": (b"a" * (limits.FILE_BYTES + 1), "25 000 000 bytes"),
        "rows.csv": (b"1\n" * (limits.ROWS + 1), "200 000 rows"),
        "empty.csv": (b"," * (limits.TEXT_FIELDS + 1), "5 000 000 fields"),
        "text.csv": (b"a" * (limits.CELL_CHARACTERS + 1), "32 767 characters"),
        "rows.ods": (ods(ods_row(ods_cell("1"), 10**12)), "200 000 rows"),
        "columns.ods": (ods(ods_row(ods_cell("1", 10**12))), "2 000 000 cells"),
        "both.ods": (ods(ods_row(ods_cell("1", 10**4), 10**5)), "2 000 000 cells"),
        "spanned.ods": (ods(ods_row(spanned)), "2 000 000 cells"),
        "sheets.ods": (ods("</table:table><table:table>" * limits.SHEETS), "200 sheets"),
        "unpacked.ods": (bytes(bomb), "200 000 000 bytes when unpacked"),
        "merged.xlsx": (patched(plain, end, merged), "2 000 000 cells"),
        "elements.xlsx": (patched(plain, end, "<a/>" * limits.XML_ELEMENTS + end), "XML elements"),
        "row.xlsx": (
            patched(plain, end, " " * 2 * limits.XML_RECORD_BYTES + end),
            "bytes in a row",
        ),
        "members.zip": (zipped({f"{n}.csv": "a" for n in range(201)}), "200 files in a zip"),
        "unpacked.zip": (zipped(dict.fromkeys(("a.csv", "b.csv"), half)), "bytes when unpacked"),
        "rows.zip": (zipped(dict.fromkeys(("a.ods", "b.ods"), long)), "200 000 rows"),
        "deep.xml": (f"<digitalCalibrationCertificate>{'<a>' * 10**6}".encode(), "levels of XML"),
        "entity.xlsx": (patched(plain, "<worksheet", entity), "damaged"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_each_limit_refuses_within_little_memory_and_time(tmp_path):
    files = oversized()
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    run = subprocess.run(
        [sys.executable, "-c", READ_CAPPED, tmp_path],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    found = dict(line.split("\t") for line in run.stdout.splitlines())
    assert {name for name, (_, limit) in files.items() if limit not in found.get(name, "")} == set()


@pytest.mark.parametrize(
    ("row", "count", "message"),
    [
        (lambda n: f"LAB-{n},10,1,1,", 201, "201 laboratories, which is beyond the limit of 200."),
        (lambda n: f"A,{n},1,1,", 2001, "2 001 points, which is beyond the limit of 2 000."),
        (lambda n: f"L{n % 200},{n},1,1,", 251, "50 200 laboratories × points"),
        (lambda n: f"A,10,1,1,{n}", 2001, "2 001 runs at one point"),
    ],
    ids=["laboratories", "points", "product", "runs"],
)
def test_a_comparison_beyond_a_limit_is_refused_before_it_is_evaluated(read, row, count, message):
    found = read("\n".join(["lab,pressure,value,u,run", *map(row, range(count))]))
    assert message in found.errors
    assert found.table.empty
