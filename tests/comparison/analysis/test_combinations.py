import numpy as np
import pytest

from tests.combined import BIAS, combined, size
from tests.studies import evaluate

MOVES = ["stated", "fitted", "curve", "directions"]


@pytest.mark.parametrize(
    ("design", "options"),
    [
        ("petals", ["angle", *MOVES, "lost run", "sensors", "link"]),
        ("box", ["linear", "controls", "lost artefact", "pooled", "level", "assigned by B"]),
        ("loops", ["ratio", *MOVES, "linear", "lost sensor", "quadrature", "shared"]),
        ("co-pilot", ["units", "fitted", "curve", "linear", "controls", "tied by the pilot"]),
        ("star", ["ratio", "stated", "controls", "lost artefact", "assigned by a file"]),
        ("owners", ["angle", "curve", "linear", "controls", "sensors", "half-range"]),
        ("no pilot", ["ratio", "units", "linear", "directions", "lost run", "median"]),
    ],
)
def test_settings_together_leave_each_laboratory_its_own_bias(tmp_path, design, options):
    rows, files, settings = combined(design, options)
    tables = evaluate(tmp_path, rows, files, **settings)
    found = tables["equivalence"]
    d = np.log1p(found["d"]) if "ratio" in options else found["d"]
    reference = d / size(options) - found["lab"].map(BIAS)
    assert set(found["lab"]) == set(rows["lab"])
    assert reference.groupby(found["point_no"]).agg(np.ptp).max() < 1e-9
    assert tables["stability"]["u"].max() < 1e-6 * size(options)
