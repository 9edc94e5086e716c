"""Small studies and workbooks for the tests of the reader."""

import io
import re
import zipfile
from dataclasses import dataclass

import openpyxl
import pandas as pd
import yaml

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems

HEADER = ["lab", "pressure", "value", "u"]
# Advice that could only be followed by changing the submitted file.
EDITING = re.compile(
    r"(?:^|[.,] )(?:Fill it|Correct|Delete|Rename it|Head |Keep one"
    r"|Put (?:the|a|each|its|all) (?!files|filled)"
    r"|Write|Format|Unhide|Mend|Move|Split|Save|Retype|Add (?:a column|its)|Leave the|Close its)",
    re.IGNORECASE,
)


@dataclass
class Read:
    table: pd.DataFrame
    problems: Problems

    def rows(self, *names):
        """The readings of a study without errors."""
        assert not self.problems.errors, self.errors
        return [tuple(row) for row in self.table[list(names or HEADER)].to_numpy().tolist()]

    @property
    def errors(self):
        return "\n".join(map(str, self.problems.errors))

    @property
    def warnings(self):
        return "\n".join(map(str, self.problems.warnings))


def pasted(problem, words=()):
    """Return the settings that a message offers, with FILL-IN replaced by these words.

    A number before the words takes another choice than the first.
    """
    choice, *words = words if words and isinstance(words[0], int) else (0, *words)
    lines = re.findall(r":\n(\w+:(?:\n  .*)+)", problem.fix)[choice]
    given = iter(words)
    return yaml.load(re.sub("FILL-IN", lambda _: f"'{next(given)}'", lines), yaml.BaseLoader)


def comparison(**settings):
    defaults = {"format": 1, "id": "T", "title": "Test", "pilot": "A"}
    defaults |= {"measurand": {"name": "correction", "unit": "Pa"}, "points": {"pressure": "kPa"}}
    return Comparison.model_validate(defaults | settings)


def workbook(rows=None, edit=None, **sheets):
    """An XLSX file. A pair in place of a cell is its value and number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (({"Data": rows} if rows else {}) | sheets).items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(content, 1):
            for column, cell in enumerate(cells, 1):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(row, column, value)
                written.number_format = code or written.number_format
    if edit:
        edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def patched(content, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with a piece of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in parts[part]
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode())})


def ods(rows):
    """An ODS file with the standard header, and these rows of XML below it."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    header = "".join(ods_cell(name) for name in HEADER)
    table = f'<table:table table:name="S">{ods_row(header)}{rows}</table:table>'
    return zipped({"content.xml": f"<office:document {spaces}>{table}</office:document>"})


def ods_row(cells, repeat=1):
    return f'<table:table-row table:number-rows-repeated="{repeat}">{cells}</table:table-row>'


def ods_cell(text, repeat=1):
    start = f'<table:table-cell table:number-columns-repeated="{repeat}">'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"
