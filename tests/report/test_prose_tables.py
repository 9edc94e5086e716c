import re
from io import BytesIO

import pytest
from pypdf import PdfReader


def table(*rows):
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|-" * len(rows[0]) + "|", *lines[1:]])


def printed(sample, markdown):
    sample.write("text/results.md", markdown)
    pages = PdfReader(BytesIO(sample.pdf(results=""))).pages
    return " ".join(page.extract_text() for page in pages).split()


@pytest.mark.parametrize("columns", [5, 30])
def test_numbers_stay_whole_beside_a_long_remark(sample, columns):
    numbers = [f"927.{11204 + n}" for n in range(columns)]
    serial = "SN0123456789012345678901234567"
    header = ["Weight", "Remark", "Serial", *map(str, range(columns))]
    words = printed(sample, table(header, ["A", "It was moved. " * 12, serial, *numbers]))
    assert {serial, *numbers} <= set(words)


def test_a_cell_longer_than_a_page_comes_out_whole(sample):
    words = [f"word{n}" for n in range(1200)]
    found = printed(sample, table(["Laboratory", "Procedure"], ["North", " ".join(words)]))
    assert [word for word in found if word.startswith("word")] == words
    # WeasyPrint takes quadratic time to work out widths that it is not given.
    assert sample.body(results="").count("<col ") == 2


def test_rows_under_an_empty_first_cell_are_kept(sample):
    sample.write("text/results.md", table(["A", "B"], ["", "1"], ["x", "*2*"], ["", "3"]))
    assert re.findall(r"\d", sample.text(results="").partition("Results")[2]) == ["1", "2", "3"]


@pytest.mark.parametrize("indent", ["", "> "])
def test_cells_beyond_the_header_are_not_lost_in_silence(sample, indent):
    rows = table(["Lab", "Rule"], ["A", r"\|En\| < 1"], ["B", "|En| < 1"])
    sample.write("text/results.md", "Text.\n\n" + re.sub("(?m)^", indent, rows))
    assert "|En| &lt; 1" in sample.body(results="")
    (warning,) = sample.problems
    assert "text/results.md, line 6: This row has more cells" in str(warning)
