"""Files that the library would misread, if its own choice of encoding were taken."""

import pytest

from keycomp.core.problems import Place, Problems
from keycomp.reading.sheets.decoding import decode

CASES = {
    "same hash as utf-16": ("lab\tvalue\tu\tµ\r", "cp1252", None),
    "unlike prose": ("lab\tvalue\tu\t℃\r\nL0\t3.9810\t0.418\t\r\n", "utf-8", None),
    "one line, little-endian": ("lab;value;u", "utf-16-le", None),
    "one line, big-endian": ("lab;value;u", "utf-16-be", None),
    "late sign": ("A,1.5,0.1\n" * 30_000 + "µ", "cp1252", None),
    "name with a space": ("lab,value\nВНИИМ,1\n", "cp1251", "Windows 1251"),
}


@pytest.mark.parametrize(("text", "encoding", "code_page"), CASES.values(), ids=CASES)
def test_the_text_comes_back_without_a_warning(text, encoding, code_page):
    problems = Problems()
    assert decode(text.encode(encoding), code_page, Place("a.csv"), problems) == text
    assert not problems.each()
