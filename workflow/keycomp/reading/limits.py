"""How large a spreadsheet may be. Each limit is far above any real comparison."""

FILE_BYTES = 25_000_000
UNPACKED_BYTES = 200_000_000
XML_ELEMENTS = 5_000_000
XML_RECORD_BYTES = 10_000_000  # one row, string or style
SHEETS = 200
ROWS = 200_000  # filled rows, over all sheets
CELLS = 2_000_000  # filled or merged cells, over all sheets
TEXT_FIELDS = 5_000_000  # of a CSV file, empty ones included
CELL_CHARACTERS = 32_767  # as in Excel
TITLE_ROWS = 200
