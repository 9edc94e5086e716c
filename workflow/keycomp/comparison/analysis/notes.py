"""What the evaluation had to assume or leave out, for the report and the terminal."""

from typing import NamedTuple

import pandas as pd

from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problem, Problems
from keycomp.core.processed import Tables


class Note(NamedTuple):
    """A sentence for the report. It names no laboratory, so that a coded report can print it.

    A note with a `fix` is also a warning about the setting `key`.
    """

    note: str
    point_no: int | None = None
    lab: str = ""
    artefact: str = ""
    key: str = ""
    fix: str = ""

    def filled(self, is_pilot: bool, **slots: str) -> "Note":
        """Fill the slots of a note. {pilot} and {Pilot} stand for whoever brackets the artefact."""
        who = "pilot" if is_pilot else "bracketing laboratory"
        slots |= {"pilot": f"the {who}", "Pilot": f"The {who}"}
        return self._replace(note=self.note.format(**slots), fix=self.fix.format(**slots))


def notes_table(notes: list[Note]) -> pd.DataFrame:
    table = pd.DataFrame(list(dict.fromkeys(notes)), columns=list(Note._fields))
    return table.astype({"point_no": "Int64"})


def warnings_in(tables: Tables) -> list[Problem]:
    """Return a warning for each cause among the notes that call for the pilot's attention."""
    problems = Problems()
    for notes in (tables[name] for name in tables if name.endswith("_notes")):
        for note in notes[notes["fix"] != ""].itertuples():
            about = ", ".join(filter(None, [note.lab, note.artefact]))
            found = f"{about}: {note.note}" if about else note.note
            place = Place(COMPARISON_FILE, cell=note.key)
            problems.warn(place, found, note.fix, cause=note.note, subject=about)
    return problems.warnings
