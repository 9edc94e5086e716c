"""How large the inputs may be. Each limit is far above any real comparison."""

from typing import NamedTuple

FILE_BYTES = 25_000_000
UNPACKED_BYTES = 200_000_000
XML_ELEMENTS = 5_000_000
XML_RECORD_BYTES = 10_000_000  # one row, string or style
XML_DEPTH = 100
SHEETS = 200
ROWS = 200_000  # filled rows, over all sheets
CELLS = 2_000_000  # filled or merged cells, over all sheets
TEXT_FIELDS = 5_000_000  # of a CSV file, empty ones included
CELL_CHARACTERS = 32_767  # as in Excel
TITLE_ROWS = 200

MEMBERS = 200  # files in a zip, which share the limits above


class StudySize(NamedTuple):
    """How large a comparison may be."""

    labs: int
    points: int
    results: int  # laboratories × points


STUDY = StudySize(200, 2_000, 50_000)  # a study has a table of all pairs at each point
SINGLE_TABLE = StudySize(2_000, 20_000, 1_000_000)
READINGS = 400_000  # over all files of a study
RUNS = 2_000  # at one point, counting each laboratory, artefact and sensor
