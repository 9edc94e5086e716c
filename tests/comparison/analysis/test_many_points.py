"""Each point is evaluated by itself, and the errors of all points are reported together."""

from tests.studies import messages

POINTS = range(1, 13)
AXIS = {"pressure": "kPa"}


def rows(lacking=()):
    """At point n the results are n, n + 1 and n + 5, with u = 1."""
    offsets = {"P": 0, "A": 1, "B": 5}
    return "lab,pressure,value,u,dof\n" + "".join(
        f"{lab},{n},{n + offset},1,30\n"
        for lab, offset in offsets.items()
        for n in POINTS
        if (lab, n) not in lacking
    )


def test_the_errors_of_all_points_are_reported(tmp_path):
    method = {"method": "hierarchical-gauss"}
    said = messages(tmp_path, rows([("B", 3), ("B", 8)]), points=AXIS, reference=method)
    assert said.count("needs at least 3 included results") == 2
    assert said.index("At 3") < said.index("At 8")
