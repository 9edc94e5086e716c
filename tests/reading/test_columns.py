import pytest

from keycomp.comparison.inputs.axes import axis_columns
from keycomp.core.problems import Place, Problems
from keycomp.core.settings import Reading
from keycomp.reading.columns import InputColumn, place, read_columns
from keycomp.single_table.results import read_results
from tests.reading.kit import Read, comparison

AXES = axis_columns(comparison())


@pytest.fixture
def columns(study):
    def read(content, wanted, **options):
        (study.raw / "t.csv").write_text(content, encoding="utf-8")
        problems = Problems()
        return Read(read_columns(study, "t.csv", wanted, Reading(), problems, **options), problems)

    return read


@pytest.fixture
def results(tmp_path):
    def read(content):
        (tmp_path / "r.csv").write_text(content, encoding="utf-8")
        problems = Problems()
        return Read(read_results(tmp_path / "r.csv", problems), problems)

    return read


def test_columns_come_converted_with_their_last_digit_and_cell(columns):
    wanted = [
        *AXES,
        InputColumn("t", unit="K"),
        InputColumn("dt", unit="K", difference=True),
        InputColumn("no"),
    ]
    result = columns("Title\ndt (°C),T (°C),pressure (bar)\n0.50,20,0.1", wanted)
    assert result.rows("pressure", "pressure_step", "t", "dt", "dt_step") == [
        (10, 10, 293.15, 0.5, 0.01)
    ]
    table = result.table
    assert "no" not in table
    assert table.attrs["units"] == {"dt": "°C", "t": "°C", "pressure": "bar"}
    assert place(table.iloc[0], table, "t") == Place("t.csv", "", "B3")
    assert place(next(table.itertuples()), table, "no") == Place("t.csv", "", "row 3")


def test_further_headers_keep_their_names(columns):
    content = "Table 3\npressure,NA (1e-6),LNE/INM,007 / Pa\n10,1.0,,3"
    result = columns(content, AXES, others=InputColumn(""))
    assert result.rows("NA", "NA_step", "007") == [(1, 0.1, 3)]
    assert result.table["LNE/INM"].isna().all()
    assert result.table.attrs["units"]["NA"] == "1e-6"
    assert "A second column" in columns("pressure,A,A\n1,2,3", AXES, others=InputColumn("")).errors


def test_a_capital_u_never_passes_for_a_small_one(columns):
    result = columns("pressure,U\n10,1", [*AXES, InputColumn("u", required=True)])
    assert "U is an expanded one" in result.errors
    assert result.table.empty and "u" in result.table


def test_only_the_rows_with_a_bad_cell_are_left_out(columns):
    wanted = [*AXES, InputColumn("d", required=True, blank=True)]
    result = columns("pressure,d\n10,x\n,1\n30,\n40,4", wanted)
    assert [error.place.cell for error in result.problems.errors] == ["B2", "A3"]
    assert result.table["pressure"].tolist() == [30, 40]


def test_a_missing_file(study):
    problems = Problems()
    assert read_columns(study, "none.csv", AXES, Reading(), problems).empty
    assert "no such file" in problems.errors[0].found


def test_a_lone_table_takes_each_unit_from_the_first_value_of_the_point(results):
    result = results(
        "point,lab,value,unit,u,u_rel (%)\nCo-60,A,2,MBq,0.1,\nco-60,B,2100,kBq,50,\n"
        "ratio,a,4,,,1\nCo-60,C,2200,kBq,,10"
    )
    assert result.rows("point", "lab", "value", "u", "unit") == [
        ("Co-60", "A", 2, 0.1, "MBq"),
        ("Co-60", "B", 2.1, 0.05, "MBq"),
        ("ratio", "A", 4, 0.04, ""),
        ("Co-60", "C", 2.2, pytest.approx(0.22), "MBq"),
    ]


def test_a_lone_table_with_units_in_its_headers(results):
    assert results("lab,value (g),U (mg),k\nA,1,4,2").rows("point", "u", "unit") == [
        ("", 0.002, "g")
    ]


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("lab,value,u\nA,1,1\na,2,1", "B3: This is a duplicate"),
        ("lab,value,u\n", "There is no result"),
        ("lab,value,u (mg)\nA,1,1", "C1: The unit 'mg' cannot be converted"),
        ("lab,value,u,unit\nA,1,1,g\nB,1,1,", "B3: Some values at this point have a unit"),
        ("lab,value,u,unit\nA,1,1,g\nB,1,1,m", "B3: The unit 'm' cannot be converted to 'g'"),
    ],
)
def test_a_bad_lone_table(results, content, error):
    assert error in results(content).errors
