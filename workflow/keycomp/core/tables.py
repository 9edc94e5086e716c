"""The processed tables: UTF-8 CSV at full precision, in which text stays text."""

import csv
import io
import re
from itertools import islice
from pathlib import Path

import pandas as pd

from keycomp.core.declarations import TEXT_TYPES, DeclaredTable
from keycomp.core.files import write_file

# A spreadsheet runs a cell that starts with one of these. Apostrophes before it are
# matched too, so that adding one more can always be undone.
_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"
_PLAIN_NUMBER = r"-\d+(\.\d+)?([eE][+-]?\d+)?\Z"
_NEEDS_GUARD = re.compile(f"^(?={_FORMULA})(?!{_PLAIN_NUMBER})")
_GUARDED = re.compile(f"^'(?={_FORMULA})")


def to_csv(table: pd.DataFrame) -> str:
    """Return the table as text that no spreadsheet will run as a formula."""
    safe = pd.DataFrame({_guard(str(name)): _to_cells(cells) for name, cells in table.items()})
    return safe.to_csv(index=False, lineterminator="\n")


def write_table(path: Path, table: pd.DataFrame) -> None:
    write_file(path, to_csv(table))


def read_table(path: Path, declared: DeclaredTable) -> pd.DataFrame:
    """Read what `write_table` wrote. The laboratory 007 stays text, and an empty text is ""."""
    content = path.read_bytes()
    header = next(csv.reader(io.StringIO(content.decode(), newline="")), [])
    types = {name: declared.columns.get(_unguard(name)) for name in header}
    text = {name for name, column in types.items() if column and column.type in TEXT_TYPES}
    table = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(text, "str"),
        keep_default_na=False,
        na_values={name: [""] for name in header if name not in text},
        low_memory=False,
    )
    guarded = b"'" in content  # seldom, and every stage reads many tables
    for name, dtype in table.dtypes.items():
        if isinstance(dtype, pd.StringDtype) and (guarded or name not in text):
            cells = table[name].fillna("")
            table[name] = cells.map({c: _unguard(c) for c in cells.unique()}).astype(str)
    return table.rename(columns=_unguard) if guarded else table


def has_rows(path: Path) -> bool:
    """Tell whether a table has rows without reading it, since each job asks this of many."""
    with path.open(encoding="utf-8", newline="") as file:
        return any(islice(csv.reader(file), 1, None))


def _unguard(text: str) -> str:
    return _GUARDED.sub("", text)


def _guard(text: str) -> str:
    return _NEEDS_GUARD.sub("'", text)


def _is_risky(cell: object) -> bool:
    return isinstance(cell, str) and _guard(cell) != cell


def _to_cells(column: pd.Series) -> pd.Series:
    if pd.api.types.is_bool_dtype(column):
        return column.map({True: "true", False: "false"})
    if pd.api.types.is_numeric_dtype(column):
        return column
    if isinstance(column.dtype, pd.StringDtype) and not any(map(_is_risky, column.unique())):
        return column
    return column.map(lambda cell: _guard(cell) if isinstance(cell, str) else cell)
