"""Reads every file of submissions/ and each replaced submission, and checks their rows together."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.advice import advised
from keycomp.comparison.inputs.file_rules import FOLDER, check_names, recalculated_copies
from keycomp.comparison.inputs.submissions.accounting import (
    Account,
    list_file_settings,
    warn_of_idle_settings,
)
from keycomp.comparison.inputs.submissions.checks.joining import checked_rows
from keycomp.comparison.inputs.submissions.checks.size import beyond_limit
from keycomp.comparison.inputs.submissions.enclosures.claims import Enclosures
from keycomp.comparison.inputs.submissions.file import SubmissionReader
from keycomp.comparison.inputs.submissions.layout import (
    SOURCE,
    result_columns,
)
from keycomp.comparison.inputs.submissions.offers import offer_forms
from keycomp.comparison.inputs.submissions.scale import relative_basis
from keycomp.core.layout import Study
from keycomp.core.problems import Place, Problem, Problems
from keycomp.reading import limits
from keycomp.reading.columns import join
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.rows.values import Array
from keycomp.reading.sheets.load import SUFFIXES, is_paperwork


@dataclass
class SubmittedFiles:
    """All that was read from the laboratories' files, which may still have errors."""

    rows: pd.DataFrame
    """One row for each good reading, in the units of comparison.yaml, with its source cell."""
    file_settings: pd.DataFrame
    """What the pilot set or ignored in each laboratory's files."""
    records: list[FileRecord]
    """What each cell of each file is, if that was asked for."""
    enclosures: Enclosures
    """The uncertainty budgets and the details of the laboratories' standards."""

    def as_written(self) -> pd.DataFrame:
        """Return each reading's cells as text, in the laboratory's own digits and units.

        The columns `file`, `sheet` and `cell` are those of `rows`.
        """
        parts = []
        for values in (v for r in self.records for sheet in r.sheets for v in sheet.values):
            table = values.table
            fields = {field.column.name: field for field in table.fields}
            if value := fields.get("value") or fields.get("reading"):
                positions = range(len(table.rows))
                cells = {name: [values.as_submitted(name, n) for n in positions] for name in fields}
                cells["k taken"] = ["" if np.isnan(k) else f"{k:g}" for k in values.coverage]
                cells |= {"cell": table.addresses(value)}
                parts.append(
                    pd.DataFrame(cells).assign(file=table.sheet.file, sheet=table.sheet.name)
                )
        empty = join([], dict.fromkeys(("file", "sheet", "cell"), ""))
        return pd.concat([empty, *parts], ignore_index=True).fillna("").astype(str)


def read_submissions(
    study: Study, config: Comparison, problems: Problems, units: dict[str, str] | None = None
) -> pd.DataFrame:
    """Return one row for each good reading, as `read_folder` does."""
    return read_folder(study, config, problems, units).rows


def read_folder(
    study: Study,
    config: Comparison,
    problems: Problems,
    units: dict[str, str] | None = None,
    keep_records: bool = False,
) -> SubmittedFiles:
    """Read all submissions. What is wrong or was not read goes to `problems`, and is not raised.

    `units` receives the unit of each condition that results are corrected by.
    """
    gathered, general = _Gathered(keep_records), Problems()
    with general.collecting():
        gathered.read(SubmissionReader(study, config, {} if units is None else units), general)
    table = checked_rows(gathered.parts, config, general)
    labs = {str(file): list(own) for file, own in table.groupby(SOURCE)["lab"].unique().items()}
    found = offer_forms(gathered.problems, gathered.guesses, not gathered.parts, config)
    found += [(problem.place.file, problem) for problem in general.each()]
    worded = advised(found, config)
    problems.extend(worded)
    warn_of_idle_settings(gathered.accounts, config, problems)
    _attach(gathered.records, worded)
    columns = result_columns(config, {name for part in gathered.parts for name in part})
    settings = list_file_settings(gathered.accounts, labs, config)
    return SubmittedFiles(table[list(columns)], settings, gathered.records, gathered.enclosures)


class _Gathered:
    """What the files give one after another. Their grids are let go, unless they are asked for."""

    def __init__(self, keep_records: bool) -> None:
        self.keep_records = keep_records
        self.parts: list[dict[str, Array]] = []
        self.problems: list[tuple[str, Problem]] = []
        self.guesses: dict[str, Form] = {}
        self.accounts: list[Account] = []
        self.records: list[FileRecord] = []
        self.enclosures = Enclosures()

    def read(self, reader: SubmissionReader, general: Problems) -> None:
        config, count = reader.config, 0
        # A wrong setting is reported once, and not for each file.
        check_names(config, reader.layout)
        if config.measurand.relative_to or config.measurand.from_readings:
            relative_basis(config)
        originals = [revision.original for revision in config.revisions]
        for file in dict.fromkeys([*_files(reader.study, config, general), *originals]):
            for read in reader.read(file):
                record = read.record
                self.problems += [(record.source, problem) for problem in record.problems.each()]
                self.guesses |= {record.source: read.guess} if read.guess else {}
                self.accounts.append(
                    Account(record.source, read.rules, record.applied, record.concerned)
                )
                self.records += [record] if self.keep_records else []
                self.enclosures.add(read.enclosures)
                for part in read.parts:
                    rows = len(part["row"])
                    self.parts.append(part | {"superseded": np.full(rows, file in originals)})
                    count += rows
            if count > limits.READINGS:
                self.parts = []
                raise beyond_limit(file, count, limits.READINGS, "readings", "Ask for their means.")


def _files(study: Study, config: Comparison, problems: Problems) -> list[str]:
    """Return the files of submissions/, without those that the settings name for another use."""
    study.input(FOLDER)
    link = [config.link.results, config.link.shift.file or ""] if config.link else []
    others = {*(r.original for r in config.revisions), *link, config.cmc, config.reference.file}
    others |= recalculated_copies(config)
    files = []
    for file in study.inputs(FOLDER):
        if (printable := file.encode(errors="replace").decode()) != file:
            found = "The name of this file is not Unicode, as happens with an old zip."
            problems.error(Place(printable), found, "Rename the file.")
        elif (study.raw / file).is_dir():
            found = "This is a link to a folder, which is not followed."
            problems.error(Place(file), found, "Copy its files here.")
        elif file not in others:
            files.append(file)
    if all(map(is_paperwork, files)):
        fix = f"Put the laboratories' files there, as {', '.join(SUFFIXES)}."
        problems.error(Place(f"{FOLDER}/"), "There is no submission.", fix)
    return files


def _attach(records: list[FileRecord], problems: list[Problem]) -> None:
    """Give each record the finished messages about its file, those of the later checks included."""
    by_place: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for problem in problems if records else ():
        by_place[problem.place.file, problem.place.sheet].append(problem)
    for record in records:
        names = dict.fromkeys([record.member, *(own.sheet.name for own in record.sheets)])
        record.conclude([problem for name in names for problem in by_place[record.file, name]])
