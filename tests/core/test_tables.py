import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from keycomp.comparison.tables import TABLES
from keycomp.core.tables import read_table, to_csv, write_table

NAMES = st.text("=+-@'\t ,\"1.eNAé", min_size=1, max_size=6)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.tuples(NAMES, st.floats(allow_nan=False, allow_infinity=False)), min_size=1))
def test_names_and_numbers_come_back_exactly(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "table.csv"
    write_table(path, pd.DataFrame(rows, columns=["lab", "d"]))
    assert list(read_table(path, TABLES["equivalence"]).itertuples(index=False, name=None)) == rows


def test_text_cannot_run_as_a_formula():
    table = pd.DataFrame({"=lab": ["=1+1", " @x", "-1+2", "-5"], "d": -1.5})
    assert to_csv(table).split("\n")[:5] == [
        "'=lab,d",
        "'=1+1,-1.5",
        "' @x,-1.5",
        "'-1+2,-1.5",
        "-5,-1.5",
    ]
