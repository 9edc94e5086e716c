from keycomp.core.problems import Place, Problems


def test_merged_warnings_are_listed_once_beside_an_error():
    problems = Problems()
    with problems.collecting():
        for cell in ("A1", "A2"):
            problems.warn(Place("a.csv", cell=cell), "Odd.", "Look.")
        problems.error(Place("b.csv"), "Wrong.", "Mend it.")
        problems.raise_errors()
    assert [warning.found for warning in problems.warnings] == ["Odd. Likewise 1 more: A2."]
