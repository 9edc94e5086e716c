"""Reads one submitted file in a straight line: grids, their record, and then rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.file_rules import FileRules
from keycomp.comparison.inputs.submissions.checks.numbering import ARE_REPEATS, HEADER_ROW
from keycomp.comparison.inputs.submissions.enclosures.claims import Enclosures, claim_enclosures
from keycomp.comparison.inputs.submissions.layout import AREA, submission_layout
from keycomp.comparison.inputs.submissions.offers import guessed_form, offer_layout
from keycomp.comparison.inputs.submissions.record.amending import amend
from keycomp.comparison.inputs.submissions.record.certificates import certified_results
from keycomp.comparison.inputs.submissions.record.choosing import (
    is_note,
    layout_for,
)
from keycomp.comparison.inputs.submissions.record.locating import locate, under_parts
from keycomp.comparison.inputs.submissions.record.recalculated import recalculate
from keycomp.comparison.inputs.submissions.rows.assumptions import warn_of_unlike_tables
from keycomp.comparison.inputs.submissions.rows.readings import to_readings
from keycomp.comparison.inputs.submissions.rows.results import measured, value_column
from keycomp.core.layout import Study
from keycomp.core.problems import Place, Problem, Problems
from keycomp.core.settings import FileReading
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.ignoring import ignore_areas, ignore_labelled_lines
from keycomp.reading.record.unread import report_record
from keycomp.reading.remedies import WHOLE_FILE
from keycomp.reading.repeats import SECTION, sections, unread_labels
from keycomp.reading.rows.values import Array, Values
from keycomp.reading.sheets.grid import Sheet, by_member
from keycomp.reading.sheets.load import is_table, load_input


@dataclass
class ReadFile:
    """One file, or one member of a zip, with its readings. Each table gives one part."""

    record: FileRecord
    rules: FileRules
    parts: list[dict[str, Array]] = field(default_factory=list)
    enclosures: Enclosures = field(default_factory=Enclosures)
    guess: Form | None = None
    """The settings that would read it, if no table was found."""


class SubmissionReader:
    """Reads the files of one comparison. `units` receives the unit of each condition."""

    def __init__(self, study: Study, config: Comparison, units: dict[str, str]) -> None:
        self.study, self.config, self.units = study, config, units
        self.layout = submission_layout(config)

    def read(self, file: str) -> Iterator[ReadFile]:
        """Yield the file, or each member of a zip. Every problem is in a record, none is raised."""
        rules, problems = FileRules(self.config, file), Problems()
        members: dict[str, FileRules] = {}

        def reading_of(member: str) -> FileReading | None:
            own = members[member] = FileRules(self.config, file, member)
            return None if own.ignores_file else own.reading

        grids: list[Sheet] | None = None
        with problems.collecting():
            if not rules.ignores_file and self._is_table(rules, problems):
                grids = load_input(self.study, file, rules.reading, problems, reading_of)
        groups = {own[0].member: own for own in by_member(grids or [])}
        found: dict[str, list[Problem]] = defaultdict(list)
        for problem in problems.each():
            found[problem.place.sheet if problem.place.sheet in members else ""].append(problem)
        for member, own in ({"": rules} | members).items():
            read = ReadFile(FileRecord(file, [], own.reading, Problems(), member), own)
            record = read.record
            record.problems.extend(found[member])
            if own.ignores_file:
                record.applied["ignore", member if member in own.all.ignore else WHOLE_FILE] = 0
            elif member in groups or (grids == [] and not members):
                with record.problems.collecting():
                    self._read_grids(read, groups.get(member, []))
                record.problems = under_parts(record)
            if record.sheets or record.applied or record.problems.each():
                yield read

    def _is_table(self, rules: FileRules, problems: Problems) -> bool:
        """Tell whether a file is to be read. A replaced submission is read whatever its name is."""
        file = rules.file
        is_original = any(file == revision.original for revision in self.config.revisions)
        return is_original or is_table(file, rules.reading, Place(file), problems)

    def _read_grids(self, read: ReadFile, grids: list[Sheet]) -> None:
        record, rules, config = read.record, read.rules, self.config
        layout = layout_for(self.layout, rules, config)
        if grids and grids[0].lines:
            grids = certified_results(
                grids, config, record.problems, rules.all.sheet, rules.all.ignore
            )
        recalculate(grids, self.study, rules, record)
        record.add(grids)
        if grids and not rules.own.columns and is_note(grids[0], layout, record.problems):
            return
        ignore_areas(record, rules.all.ignore)
        locate(record, rules, self.layout, config)
        ignore_labelled_lines(record, rules.all.ignore)
        read.enclosures = claim_enclosures(record, config, rules, layout)
        if not offer_layout(record, layout):
            read.guess = guessed_form(record, rules, layout, config)
        report_record(record)
        amend(record, rules, layout)
        tables = measured(record.tables, rules.reading, record.problems)
        for values, rows in tables:
            record.keep([values])
            part = to_readings(values, rows, config, self.units, rules.reading.k)
            part |= _rows_in_file(values)
            part |= unread_labels(values, are_repeats=rules.own.repeats)
            part[SECTION] = sections(values)
            part[HEADER_ROW] = np.full(len(values), values.table.header)
            part[ARE_REPEATS] = np.full(len(values), rules.own.repeats)
            read.parts.append({name: cells[rows & ~values.bad] for name, cells in part.items()})
        warn_of_unlike_tables([values for values, _ in tables])


def _rows_in_file(values: Values) -> dict[str, Array]:
    """Return the true row and the range of each result of a transposed table."""
    if not values.sheet.turn:
        return {}
    index = values.fields[value_column(values)].index
    rows = [values.sheet.origin(row, index)[0] for row in values.rows]
    areas = [values.sheet.area([row]) for row in values.rows]
    return {"row": np.array(rows, int), AREA: np.array(areas, object)}
