import re

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.forms.notes import anomaly_notes
from keycomp.core.filenames import file_names

CONFIG = Comparison(
    format=1,
    id="DEMO",
    title="Mass {title}",
    pilot="PILOT",
    measurand={"name": "mass", "unit": "mg"},
    participants={"A/B": {"name": "R&D {0}"}},
)


def test_each_laboratory_but_the_pilot_gets_its_own_note():
    notes = anomaly_notes(CONFIG, ["A/B", "PILOT", "OTHER", "A/B"])
    assert list(notes) == ["A-B.txt", "OTHER.txt"]
    assert "To: R&D {0} (A/B)" in notes["A-B.txt"]
    assert "Mass {title}" in notes["A-B.txt"]
    assert "OTHER" not in notes["A-B.txt"]


def test_a_note_has_no_number_and_no_direction():
    (note,) = anomaly_notes(CONFIG, ["A"]).values()
    assert "check" in note
    assert not re.search(r"\d|\b(high|low|large|small|above|below|positive|negative)", note)


def test_file_names_are_safe_and_distinct():
    labs = ["../x", "X", "CON", "nul.a", "=1+1", "~$é", "***", "<>", "a" * 300]
    stems = ["x", "X-2", "CON-1", "nul-1.a", "1-1", "é", "laboratory", "laboratory-2", "a" * 60]
    assert list(file_names(labs, "").values()) == stems


def test_a_laboratory_with_two_entries_gets_one_note_that_names_neither():
    entries = {"A (IDMS)": "A", "A (ICP)": "A"}
    notes = anomaly_notes(CONFIG, entries, entries)
    assert list(notes) == ["A.txt"]
    assert "IDMS" not in notes["A.txt"]
