from keycomp.comparison.analysis.notes import Note, notes_table, warnings_in


def test_one_cause_gives_one_warning_that_names_the_laboratories():
    late = Note("It is late.", key="standard", fix="Hurry.")
    notes = [late._replace(point_no=n, lab=f"LAB-{lab}") for n in (1, 2) for lab in "ABC"]
    (warning,) = warnings_in({"stability_notes": notes_table([*notes, Note("For the report.")])})
    assert all(f"LAB-{lab}" in warning.found for lab in "ABC")
    assert warning.found.count("It is late.") == 1
