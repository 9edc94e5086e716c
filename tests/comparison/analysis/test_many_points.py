"""With many points, a copy of the process evaluates every second one."""

import os

import numpy as np
import pytest
from pytest import approx

from keycomp.comparison.analysis import reference
from keycomp.core.parallel import can_fork
from tests.studies import evaluate, messages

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


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)


@pytest.mark.skipif(not can_fork(), reason="This system does not fork.")
def test_each_point_is_evaluated_once_and_keeps_its_place(tmp_path, monkeypatch):
    here, reference_at = [], reference.reference_at

    def counted(config, tables, point, **options):
        here.append(point.number)
        return reference_at(config, tables, point, **options)

    monkeypatch.setattr(reference, "reference_at", counted)
    tables = evaluate(tmp_path, rows(), points=AXIS)
    assert here == list(POINTS[::2])
    assert tables["reference"]["value"].tolist() == approx(np.add(POINTS, 2))
    assert tables["equivalence"]["d"].tolist() == approx([-2, -1, 3] * len(POINTS))


def test_the_errors_of_both_processes_are_reported(tmp_path):
    method = {"method": "hierarchical-gauss"}
    said = messages(tmp_path, rows([("B", 3), ("B", 8)]), points=AXIS, reference=method)
    assert said.count("needs at least 3 included results") == 2
    assert said.index("At 3") < said.index("At 8")
