"""The results of an earlier comparison, read as they were published and carried to today's points.

`own_outputs` and `kcdb` turn two layouts into plain tables. `table` reads those, `interpolation`
says which rows serve at which point, and `checks` holds the rows against each other.
"""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.earlier import checks
from keycomp.comparison.inputs.earlier.kcdb import one_sheet_for_each_point
from keycomp.comparison.inputs.earlier.own_outputs import own_sheet, release_sheet
from keycomp.comparison.inputs.earlier.table import EarlierFile
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.reading.sheets.load import load_input

_FIGURES = [f"{name}{end}" for name in ("d", "u", "u_lab", "u_ref") for end in ("", "_step")]


def read_earlier(
    study: Study, config: Comparison, labs: dict[str, str], tables: Tables, problems: Problems
) -> pd.DataFrame:
    """Return the table `earlier`, with a row for each link laboratory and point.

    `labs` gives the laboratory of each name under which results were submitted.
    """
    assert config.link
    file, points, sheets = config.link.results, tables["points"], []
    own = release_sheet(study, config.link, problems)
    if own is None:
        sheets = load_input(study, file, config.reading, problems)
        own = own_sheet(sheets, config.link, problems)
    if own is None:
        sheets = [part for s in sheets for part in one_sheet_for_each_point(s, config, points)]
    reader = EarlierFile(config, tables, labs, is_own=own is not None)
    rows = reader.read(file, [own.sheet] if own else sheets, problems)
    is_refuted = rows["lab"].isin(own.refuted if own else ())
    # A laboratory that failed has usually changed something since, so it links only if it must.
    rows["passed_over"] = is_refuted & (not config.link.labs and not is_refuted.all())
    rows = checks.checked(config, rows, points, problems, is_typed=own is None)
    return _summed(rows)


def _summed(rows: pd.DataFrame) -> pd.DataFrame:
    """Add up the rows that serve at one point, each by its share. That is the interpolation."""
    keys = [rows["point_no"], rows["lab"]]
    figures = rows[_FIGURES].mul(rows["share"], axis=0).groupby(keys, sort=False)
    table = rows.groupby(keys, sort=False).agg(
        **{
            name: (name, "first")
            for name in ("interpolated", "passed_over", "file", "sheet", "row")
        },
        last_row=("row", "last"),
    )
    return table.join(figures.sum(skipna=False)).reset_index()
