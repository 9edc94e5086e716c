"""Joins the rows of all files into one table, and runs each check on it in turn."""

from collections.abc import Callable

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.submissions.checks.identity import refuse_duplicates, unify
from keycomp.comparison.inputs.submissions.checks.numbering import (
    ARE_REPEATS,
    HEADER_ROW,
    number_repeats,
)
from keycomp.comparison.inputs.submissions.checks.size import check_runs, check_size
from keycomp.comparison.inputs.submissions.checks.versions import (
    check_versions,
    refuse_sent_twice,
    warn_of_borrowed_files,
)
from keycomp.comparison.inputs.submissions.layout import (
    AREA,
    LABELS,
    SOURCE,
    entry_column,
    result_columns,
)
from keycomp.core.problems import Problems, Remedy
from keycomp.reading import limits
from keycomp.reading.columns import join
from keycomp.reading.remedies import settle
from keycomp.reading.repeats import (
    SECTION,
    label_columns,
    labelling_sections,
    refuse_unlike_repeats,
)
from keycomp.reading.rows.values import Array
from keycomp.reading.sheets.grid import area_name

_TELL_APART = settle(
    "If a column tells them apart, name it under columns as run, artefact, sensor or direction, "
    "or add an axis under points. If they are results by two methods, name their column under "
    "entries. If they are repeats:",
    repeats=True,
)
_AS_AXIS = (
    "If they are of different things, add an axis under points, "
    "or name their column under columns as artefact or sensor."
)


def checked_rows(
    parts: list[dict[str, Array]], config: Comparison, problems: Problems
) -> pd.DataFrame:
    """Return the rows of all files that pass the checks, with one spelling of each name."""
    columns = result_columns(config, {name for part in parts for name in part})
    columns |= {f"{name}_cell": "" for name in ("lab", *config.axes)}
    columns |= {SOURCE: "", AREA: "", SECTION: "", HEADER_ROW: 0, ARE_REPEATS: False}
    table = join(parts, columns | label_columns(parts))
    if parts:
        with problems.collecting():
            check_size(table, config.axes, limits.STUDY)
            check_runs(table, config.axes)
            return _checked(unify(table, config, problems), config, problems)
    return table.iloc[:0]


def _checked(table: pd.DataFrame, config: Comparison, problems: Problems) -> pd.DataFrame:
    channel = ["lab", *entry_column(config), *config.axes, "artefact", "sensor", "superseded"]
    table = refuse_unlike_repeats(table, channel, _AS_AXIS, problems)
    # In a file, a date or temperature tells rows apart. Between files it may be a correction.
    keys = ["lab", *entry_column(config), *config.axes, *LABELS]
    within = list(dict.fromkeys([*keys, SOURCE, "date", "temperature"]))
    table = number_repeats(table, within, config.axes, problems)
    table = refuse_duplicates(
        table, within, _TELL_APART.advice, problems, _settling_duplicates(table)
    )
    table["version"] = table["file"].where(table["superseded"], "")
    table = refuse_sent_twice(table, [*keys, "version"], problems)
    check_versions(table, config, problems)
    warn_of_borrowed_files(table, config, problems)
    return table


def _settling_duplicates(table: pd.DataFrame) -> Callable[[int, int], Remedy]:
    """Return a function that takes the positions of two alike rows, and gives their remedy."""
    section, area, sheet, row = (table[name].to_numpy() for name in (SECTION, AREA, "sheet", "row"))

    def remedy(first: int, second: int) -> Remedy:
        if section[first] == section[second]:
            earlier, own = (area[n] or area_name(sheet[n], [row[n]]) for n in (first, second))
            return _TELL_APART.or_else(settle("If this one does not count:", ignore=[own])).or_else(
                settle("If the earlier one does not count:", ignore=[earlier])
            )
        return (
            labelling_sections([section[first], section[second]])
            .or_else(settle("If only the later ones count:", ignore=[section[first]]))
            .or_else(settle("If only the earlier ones count:", ignore=[section[second]]))
            .or_else(settle("If they are repeats:", repeats=True))
        )

    return remedy
