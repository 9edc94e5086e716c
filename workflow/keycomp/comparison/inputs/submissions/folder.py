"""Every file of a study's submissions/, and the earlier versions that its settings name."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.form import FormReader
from keycomp.comparison.inputs.guessing.form import as_yaml, guess_form
from keycomp.comparison.inputs.submissions.choosing import certified_results, is_note
from keycomp.comparison.inputs.submissions.identity import refuse_duplicates, unify
from keycomp.comparison.inputs.submissions.layout import (
    LABELS,
    SOURCE,
    result_columns,
    submission_layout,
)
from keycomp.comparison.inputs.submissions.readings import to_readings
from keycomp.comparison.inputs.submissions.results import measured
from keycomp.comparison.inputs.submissions.scale import relative_basis
from keycomp.comparison.inputs.submissions.size import beyond_limit, check_runs, check_size
from keycomp.comparison.inputs.submissions.versions import (
    REVISED,
    check_versions,
    warn_of_borrowed_files,
)
from keycomp.comparison.units import common_units
from keycomp.core.layout import Study
from keycomp.core.problems import Place, Problems
from keycomp.reading import limits
from keycomp.reading.columns import join
from keycomp.reading.repeats import label_columns, refuse_unlike_repeats
from keycomp.reading.sheets.column import Layout
from keycomp.reading.sheets.grid import Sheet, by_member
from keycomp.reading.sheets.load import SUFFIXES, is_table, load_input
from keycomp.reading.sheets.table import find_tables
from keycomp.reading.sheets.values import Array

FOLDER = "submissions"
_PASTE = "Check each line, and paste it into comparison.yaml:"
_TELL_APART = (
    "Tell them apart by run, artefact, sensor, direction, cycle or an axis under points. "
    "If they are the same reading, delete one."
)
_AS_AXIS = (
    "If they are of different things, add an axis under points, or a column artefact or sensor. "
    "If they are repeats, head what tells them apart run or note."
)


def read_submissions(
    study: Study, config: Comparison, problems: Problems, units: dict[str, str] | None = None
) -> pd.DataFrame:
    """One row for each good reading, in the units of comparison.yaml, with its source cell.

    Everything that is wrong, or was not read, goes to `problems`. `units` receives the unit of
    each condition that results are corrected by.
    """
    parts = []
    with problems.collecting():
        parts = _read_files(study, config, {} if units is None else units, problems)
    columns = result_columns(config, {name for part in parts for name in part})
    cells = {f"{name}_cell": "" for name in ("lab", *config.axes)}
    table = join(parts, columns | cells | {SOURCE: ""} | label_columns(parts))
    if parts:
        with problems.collecting():
            check_size(table, config.axes, limits.STUDY)
            check_runs(table, config.axes)
            return _checked(unify(table, config, problems), config, problems)[list(columns)]
    return table[list(columns)].iloc[:0]


def _checked(table: pd.DataFrame, config: Comparison, problems: Problems) -> pd.DataFrame:
    keys = ["lab", *config.axes, "artefact", "sensor", "superseded"]
    table = refuse_unlike_repeats(table, keys, _AS_AXIS, problems)
    table = _without_duplicates(table, config, problems)
    check_versions(table, config, problems)
    warn_of_borrowed_files(table, config, problems)
    return table


def _read_files(
    study: Study, config: Comparison, units: dict[str, str], problems: Problems
) -> list[dict[str, Array]]:
    layout = submission_layout(config)
    if config.measurand.relative_to or config.measurand.from_readings:
        relative_basis(config)  # a wrong setting is reported once, and not for each file
    form = FormReader(config.form, layout) if config.form else None
    originals = [revision.original for revision in config.revisions]
    link = [config.link.results, config.link.shift.file or ""] if config.link else []
    others = {*originals, *link, config.cmc, config.reference.file}
    files = [file for file in _tables_in_folder(study, problems) if file not in others]
    if not files:
        fix = f"Put the laboratories' files there, as {', '.join(SUFFIXES)}."
        problems.error(Place(f"{FOLDER}/"), "There is no submission.", fix)
    parts, count = [], 0
    for file in dict.fromkeys([*files, *originals]):
        with problems.collecting():
            for part in _read_file(study, file, config, form or layout, units, problems):
                parts.append(part | {"superseded": np.full(len(part["row"]), file in originals)})
                count += len(part["row"])
        if count > limits.READINGS:
            raise beyond_limit(file, count, limits.READINGS, "readings", "Give means of them.")
    return parts


def _read_file(
    study: Study,
    file: str,
    config: Comparison,
    shape: FormReader | Layout,
    units: dict[str, str],
    problems: Problems,
) -> list[dict[str, Array]]:
    form, layout = (shape, shape.plain) if isinstance(shape, FormReader) else (None, shape)
    found = []
    for sheets in by_member(load_input(study, file, config.reading, problems)) or [[]]:
        if sheets and is_note(sheets[0], layout, problems):
            continue
        if sheets and sheets[0].lines:
            sheets = certified_results(sheets, config, problems)
        if form:
            with problems.collecting():
                found += form.tables(file, sheets, problems)
        elif tables := find_tables(file, sheets, layout, problems):
            found += tables
        elif not any(_PASTE in error.fix for error in problems.errors):
            _offer_form(file, sheets, layout, config, problems)
    read = measured(found, config.reading, problems)
    return [to_readings(table, rows, config, units) for table, rows in read]


def _offer_form(
    file: str, sheets: list[Sheet], layout: Layout, config: Comparison, problems: Problems
) -> None:
    units = common_units(config)
    form = guess_form(file, sheets, layout, units.value if units else "")
    if form and form != Form():
        found = "Its layout is not the standard one, so a form was guessed from it."
        problems.error(Place(file), found, f"{_PASTE}\n{as_yaml(form)}")


def _tables_in_folder(study: Study, problems: Problems) -> list[str]:
    study.input(FOLDER)
    tables = []
    for file in study.inputs(FOLDER):
        if (study.raw / file).is_dir():
            found = "This is a link to a folder, which is not followed."
            problems.error(Place(file), found, "Copy its files here.")
        elif is_table(file, Place(file), problems):
            tables.append(file)
    return tables


def _without_duplicates(
    table: pd.DataFrame, config: Comparison, problems: Problems
) -> pd.DataFrame:
    """In a file, a date or temperature tells rows apart. Between files it may be a correction."""
    keys = ["lab", *config.axes, *LABELS]
    within = list(dict.fromkeys([*keys, SOURCE, "date", "temperature"]))
    table = refuse_duplicates(table, within, _TELL_APART, problems)
    table["version"] = table["file"].where(table["superseded"], "")
    return refuse_duplicates(table, [*keys, "version"], REVISED, problems, across=SOURCE)
