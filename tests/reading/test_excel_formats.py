from openpyxl.styles.numbers import BUILTIN_FORMATS

from keycomp.reading.sheets.excel_formats import BUILT_IN_FORMATS


def test_the_formats_are_those_that_openpyxl_knows():
    # openpyxl's format 44 lacks the semicolons between its parts.
    ours = {number: BUILT_IN_FORMATS[number] for number in BUILTIN_FORMATS}
    assert ours | {44: ours[44].replace(";", "")} == BUILTIN_FORMATS
