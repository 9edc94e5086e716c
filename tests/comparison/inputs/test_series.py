import pytest

from keycomp.core.problems import InputError
from tests.reading.kit import workbook
from tests.studies import loaded, messages, write_study

TWO = "lab,{0},value,u\nP,T1,0,1\nA,T1,0,1\nP,T2,0,1\nA,T2,0,1"
HUMID = "lab,humidity (%),value,u\nP,40,0,1\nA,50,0,1"


def runs(*values):
    return [["date", "value"], *([f"2024-01-0{n}", value] for n, value in enumerate(values, 1))]


def series(tmp_path, submissions, name, content, **settings):
    study = write_study(tmp_path, submissions, **settings)
    (study.raw / "standard").mkdir()
    data = content.encode() if isinstance(content, str) else content
    (study.raw / "standard" / name).write_bytes(data)
    return loaded(study)[1]["series"]


@pytest.mark.parametrize("column", ["artefact", "sensor"])
def test_a_sheet_is_the_series_of_what_it_is_named_after(tmp_path, column):
    book = workbook(**{"t1": runs(0, 0.6), "Gauge T2": runs(0, -0.6)})
    found = series(tmp_path, TWO.format(column), "time.xlsx", book)
    assert found.groupby(column)["value"].last().to_dict() == {"T1": 0.6, "T2": -0.6}


def test_a_sheet_is_at_the_point_that_it_is_named_after(tmp_path):
    book = workbook(T1=runs(0, 0.6), T2=runs(0, -0.6))
    found = series(tmp_path, TWO.format("element"), "time.xlsx", book, points={"element": ""})
    assert found.groupby("point_no")["value"].last().to_dict() == {1: 0.6, 2: -0.6}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(Left=runs(0, 1), Right=runs(0, -1)), "The sheet 'Left' has the same runs"),
        ("date,analyte,value\n2024-01-01,Pb,1\n2024-01-02,Cd,5", "differ in the column 'analyte'"),
    ],
    ids=["sheets", "column"],
)
def test_series_that_nothing_tells_apart_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        series(tmp_path, TWO.format("artefact"), "time.xlsx", content)


@pytest.mark.parametrize(
    "text",
    ["date,value,unit\n2024-01-01,2,kPa", "Values in kPa\ndate,value\n2024-01-01,2"],
)
def test_a_series_has_the_unit_of_its_column_or_title(tmp_path, text):
    assert list(series(tmp_path, TWO.format("artefact"), "time.csv", text)["value"]) == [2000]


def test_a_series_takes_the_unit_of_each_analyte(tmp_path):
    measurand = {"name": "content", "unit": {"T1": "mg/kg", "T2": "µg/kg"}}
    text = "element,difference (mg/kg)\nT1,2\nT2,2"
    settings = {"measurand": measurand, "points": {"element": ""}}
    found = series(tmp_path, TWO.format("element"), "time.csv", text, **settings)
    assert list(found["difference"]) == [2, 2000]


def test_the_series_of_a_condition_comes_in_the_unit_of_the_submissions(tmp_path):
    standard = {"corrections": {"humidity": {"to": 45}}}
    text = "humidity (‰),value\n300,1\n600,2"
    assert list(series(tmp_path, HUMID, "humidity.csv", text, standard=standard)["room"]) == [
        30,
        60,
    ]


@pytest.mark.parametrize(
    ("name", "to", "header", "message"),
    [
        ("humidity", 45, "humidity (‰)", "humidity is in '‰' here, but in '%' elsewhere"),
        ("humidity", 0.45, "humidity", "corrected to 0.45, but their humidity is 40 to 50"),
        ("temperature", 296.15, "temperature", "Give it in °C"),
    ],
)
def test_a_condition_in_another_unit_than_its_setting(tmp_path, name, to, header, message):
    standard = {"corrections": {name: {"to": to, "coefficient": 0.1, "u": 0.01}}}
    first = HUMID if name == "humidity" else HUMID.replace("humidity (%)", name)
    files = {"submissions/z.csv": f"lab,{header},value,u\nB,45,0,1"}
    assert message in messages(tmp_path, first, files, standard=standard)
