import subprocess
import sys

import pandas as pd
import pytest

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.tables import TABLES
from keycomp.core.layout import Study
from keycomp.facility.tables import TABLES as FACILITY_TABLES
from tests.studies import BASICS


def processed(project, **axes):
    tables = ProcessedComparison(Study(project, "s"))
    tables.write_settings(Comparison.model_validate(BASICS | {"points": axes}))
    values = {axis: [20.0 if unit else "007"] for axis, unit in axes.items()}
    tables.write({"points": pd.DataFrame({"point_no": [1], **values})})
    return tables


@pytest.mark.parametrize(
    "table", [*TABLES.values(), *FACILITY_TABLES.values()], ids=lambda t: t.name
)
def test_a_declaration_names_only_columns_that_it_has(table):
    assert set(table.public) <= set(table.columns)
    for column in table.columns.values():
        assert not isinstance(column.rounding, str) or column.rounding in {"exact", *table.columns}


def test_the_declarations_load_nothing_heavy():
    code = "import sys, keycomp.comparison.tables, keycomp.facility.tables; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "tomllib" in loaded
    assert not {"numpy", "pandas", "pydantic"} & set(loaded.split())


def test_a_stage_applies_by_the_settings_and_folders(tmp_path):
    study = Study(tmp_path, "s")

    def conditional(**settings):
        stages = (stage for stage, when in TABLES.conditions.items() if when)
        return [stage for stage in stages if TABLES.applies(stage, settings, study)]

    assert conditional(link=None) == ["compute_reference"]
    (study.raw / "published").mkdir(parents=True)
    (study.raw / "published" / "a.csv").touch()
    assert conditional(link={}, youden={}) == ["analyse_youden", "compute_link", "audit_published"]


def test_an_axis_named_like_a_column_is_kept_apart(tmp_path):
    tables = processed(tmp_path, weight="g", item=None)
    results = pd.DataFrame({"point_no": [1], "weight": [20.0]})
    tables.write({"equivalence": results, "results": results[["point_no"]]})
    assert tables.as_filed("equivalence").to_dict("list") == {
        "axis_weight": [20.0],
        "item": ["007"],
        "point_no": [1],
        "weight": [20.0],
    }
    assert list(tables.as_filed("results")) == ["weight", "item", "point_no"]
    assert list(tables["results"]) == ["point_no"]


def test_an_optional_table_always_has_a_file_but_may_be_absent(tmp_path):
    tables = processed(tmp_path)
    with pytest.raises(ValueError, match="did not make"):
        tables.write({}, stage="assess_stability")
    needed = [name for name in TABLES.of("assess_stability") if not TABLES[name].optional]
    tables.write(dict.fromkeys(needed, pd.DataFrame({"point_no": [1]})), stage="assess_stability")
    assert "slope" in pd.read_csv(tables.path("drift"))
    assert list(tables) == ["points", *needed]


def test_what_is_not_declared_does_not_pass_in_silence(tmp_path):
    tables = processed(tmp_path)
    with pytest.raises(ValueError, match="not declared"):
        tables.write({"drift": pd.DataFrame()}, stage="no_such_stage")
    with pytest.warns(RuntimeWarning, match="drift.colour"):
        tables.write({"drift": pd.DataFrame({"colour": [1]})})
