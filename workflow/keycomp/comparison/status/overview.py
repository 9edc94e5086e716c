"""What the terminal and the page both say of a circulation."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.budgets.tabulation import tabulate_enclosures
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.submissions import read_folder
from keycomp.comparison.inputs.submissions.enclosures.context import labs_named_in, stem_of
from keycomp.comparison.status.journey import by_loop, list_trips, trip_state, whereabouts
from keycomp.comparison.status.stays import Delivery, Stay, list_stays
from keycomp.core.layout import Study
from keycomp.core.names import name_key
from keycomp.core.problems import Problem, Problems
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.sheets.cell import as_text
from keycomp.report.wording import listing

_WORDS: dict[Delivery, str] = {
    "delivered": "delivered",
    "errors": "delivered, with errors",
    "dated later": "dated after this day",
    "undated": "not known: no dates",
    "withdrawn": "withdrawn",
    "late": "late",
    "awaited": "awaited",
    "planned": "not yet due",
}


@dataclass(frozen=True)
class CirculationStatus:
    """A comparison on one day, with all that has been submitted."""

    config: Comparison
    day: dt.date
    stays: list[Stay]
    rows: pd.DataFrame
    records: list[FileRecord]
    problems: list[Problem]
    faulty: dict[str, set[str]]
    """The laboratories of each file that has an error, as far as they can be told."""
    with_budget: set[str]

    @property
    def rows_so_far(self) -> pd.DataFrame:
        """Return the readings that are not dated after the day."""
        return self.rows[self.rows["date"] <= self.day.isoformat()]

    def places(self) -> Iterator[str]:
        """Yield a sentence for each loop on where its standard is."""
        loops = by_loop(self.stays)
        if not loops:
            yield "There is no schedule and no dated result, so the standard’s place is not known."
        for loop, stays in loops.items():
            sentence = whereabouts(self.config, stays, self.day)
            yield f"Loop {loop}: {sentence}" if loop else sentence

    def deliveries(self) -> Iterator[str]:
        """Yield the sentences on who has delivered and who is late."""
        labs = self._labs("delivered", "errors")
        yield f"Delivered: {listing(labs)}." if labs else "No laboratory has delivered results."
        late = [f"{s.lab} (due {s.due})" for s in self.stays if s.delivery == "late"]
        if late:
            yield f"Late: {listing(late)}. Results are due six weeks after the end of a stay."
        elif self.config.schedule:
            yield "No laboratory is late."
        if self.faulty:
            yield f"Errors were found in {listing(self.faulty)}."
        if unknown := [file for file, labs in self.faulty.items() if not labs]:
            yield f"It is not known who sent {listing(unknown)}. Check that before any reminder."

    def trips(self) -> Iterator[str]:
        """Yield the sentences on each trip."""
        for loop, stays in by_loop(self.stays).items():
            for trip in list_trips(self.config, loop, stays):
                name = f"Trip {trip.number} of loop {loop}" if loop else f"Trip {trip.number}"
                labs = listing(dict.fromkeys(stay.lab for stay in trip.away))
                yield f"{name} goes to {labs}. {trip_state(trip, self.day)}"

    def schedule(self) -> dict[str, list[str]]:
        """Return the columns of the table of stays, by their headers, without the empty ones."""
        stays = self.stays
        columns = {
            "Loop": [stay.loop for stay in stays],
            "Laboratory": [stay.lab for stay in stays],
            "From": [str(stay.start or "") for stay in stays],
            "To": [str(stay.end or "") for stay in stays],
            "Results": [_WORDS[stay.delivery] for stay in stays],
            "Due": [str(s.due or "") if s.delivery in ("awaited", "late") else "" for s in stays],
            "Points": [self._points(stay) if _has_arrived(stay) else "" for stay in stays],
            "Budget": [self._budget(stay) if _has_arrived(stay) else "" for stay in stays],
            "Note": [" ".join(stay.note.split()) for stay in stays],
        }
        return {header: cells for header, cells in columns.items() if any(cells)}

    def _labs(self, *states: Delivery) -> list[str]:
        return list(dict.fromkeys(stay.lab for stay in self.stays if stay.delivery in states))

    def _points(self, stay: Stay) -> str:
        axes, nominal = self.config.axes, self.config.nominal
        if not axes:
            return ""
        asked = prod(len(nominal.get(axis, ())) for axis in axes)
        return f"{len(stay.points)} of {asked}" if asked else str(len(stay.points))

    def _budget(self, stay: Stay) -> str:
        return "read" if stay.lab in self.with_budget else "none read"


def survey_status(study: Study, config: Comparison, day: dt.date) -> CirculationStatus:
    """Read all that has been submitted. An error in a file is recorded, and stops nothing."""
    problems = Problems()
    submitted = read_folder(study, config, problems, keep_records=True)
    rows = submitted.rows[~submitted.rows["superseded"]]
    numbered = rows.assign(point_no=rows.groupby(config.axes).ngroup() if config.axes else 0)
    replaced = submitted.rows[submitted.rows["superseded"]].assign(point_no=-1)
    enclosed = tabulate_enclosures(config, submitted.enclosures, numbered, replaced, problems)
    # An empty folder is as expected before the first laboratory has measured.
    found = [problem for problem in problems.each() if problem.place.file != "submissions/"]
    files = set(study.inputs("submissions"))
    faulty = {
        file: _senders(config, file, rows, submitted.records)
        for file in dict.fromkeys(error.place.file for error in problems.errors)
        if file in files
    }
    stays = list_stays(config, rows, faulty, day)
    with_budget = set(enclosed["lab_budgets"]["lab"]) if "lab_budgets" in enclosed else set()
    return CirculationStatus(
        config, day, stays, numbered, submitted.records, found, faulty, with_budget
    )


def _senders(
    config: Comparison, file: str, rows: pd.DataFrame, records: list[FileRecord]
) -> set[str]:
    """Return the laboratories that a file names in its column of laboratories or in its name."""
    known = lab_names(config, [*(v.lab for v in config.schedule), *rows["lab"].unique()])
    tables = [table for record in records if record.file == file for table in record.tables]
    fields = [field for table in tables for field in table.fields if field.column.name == "lab"]
    names = {as_text(cell) for field in fields for cell in set(field.cells) if cell}
    names.update(rows.loc[rows["file"] == file, "lab"])
    labs = {known[key] for key in map(name_key, names) if key in known}
    return labs or labs_named_in(stem_of(file), config, known.values())


def _has_arrived(stay: Stay) -> bool:
    return stay.delivery in ("delivered", "errors")
