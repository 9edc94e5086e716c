import pandas as pd
import pytest

from keycomp.comparison.processed import ProcessedComparison

PARTICIPANTS = {
    "North": {"name": "Polar Institute of Metrology", "economy": "Borealia", "aliases": ["PIM"]},
    "South": {"standard": "Piston gauge 17"},
}


@pytest.fixture
def coded(make_sample):
    sample = make_sample(
        coded=True,
        title="North against South",
        authors=["The pilot's team"],
        participants=PARTICIPANTS,
        schedule=[{"lab": "East", "start": "2021-03-04"}],
        withdrawn=[{"lab": "East", "date": "2021-05-06", "reason": "Told PIM on 6 May 2021."}],
        uncertainty={"shared": {"traced to North": {"labs": ["North", "South"], "u": 1}}},
    )
    sample.write("submissions/second try.csv", "")
    readings = {
        "reading_no": [1, 2, 3],
        "lab": ["North", "North", "South"],
        "run": ["after South", "at first", "2021-04-01"],
        "date": ["2021-06-01", "2021-01-01", "2021-04-01"],
        "file": "submissions/second try.csv",
        "row": 7,
        "u_cell": "B7",
        "value": [1.0, 2.0, 3.0],
    }
    ProcessedComparison(sample.study).write(
        {
            "measurements": pd.DataFrame(readings),
            "shifts": pd.DataFrame({"reading_no": [1, 3], "shift": [0.1, 0.3]}),
            "schedule": pd.DataFrame({"lab": ["East"]}),
            "warnings": pd.DataFrame({"found": ["North"]}),
        }
    )
    return sample.source


def test_each_result_goes_with_its_code_in_the_order_of_the_codes(coded):
    assert coded.labs == ["Lab 1", "Lab 2", "Lab 3"]
    first = coded["equivalence"].head(3)
    assert first["lab"].tolist() == coded.labs
    assert first["d"].tolist() == pytest.approx([8 / 7, 1 / 7, -6 / 7])


def test_readings_lose_their_dates_their_origin_and_their_order(coded):
    readings = coded["measurements"]
    assert readings[["reading_no", "lab", "run", "value"]].to_numpy().tolist() == [
        [1, "Lab 1", "run 1", 3.0],
        [2, "Lab 3", "run 2", 1.0],
        [3, "Lab 3", "run 1", 2.0],
    ]
    assert (readings[["date", "file", "u_cell"]] == "").all(axis=None)
    assert readings["row"].isna().all()
    assert coded["shifts"].to_numpy().tolist() == [[1, 0.3], [2, 0.1]]


def test_settings_keep_nothing_that_identifies(coded):
    settings = repr(coded.config)
    for secret in ("North", "South", "East", "Polar", "PIM", "Borealia", "Piston", "2021", "team"):
        assert secret not in settings
    assert coded.config.title == "[…] against […]"
    assert coded.config.withdrawn[0].reason == "Told Lab 3 on […]."
    assert coded.config.uncertainty.shared["source 1"].labs == ["Lab 1", "Lab 3"]


def test_neither_the_key_nor_the_inputs_are_circulated(coded, make_sample):
    attached = {file.name for file in coded.attachments()}
    tables = ("equivalence", "measurements", "points", "labs", "shifts")
    assert attached == {f"results/{name}.csv" for name in tables}
    assert "code" not in coded["labs"]
    assert "code" not in make_sample("open").source["labs"]


@pytest.mark.parametrize(
    ("text", "concealed"),
    [
        ("north_2 and SOUTH's", "Lab 3_2 and Lab 1's"),
        ("the Polar Institute\nof Metrology, Borealia", "the Lab 3, […]"),
        ("由PIM测量", "由Lab 3测量"),
        ("see second try.csv of 2021-04-01 or April 2021", "see […] of […] or […]"),
        ("northern, at least, Lab 2, 1.5 kPa", "northern, at least, Lab 2, 1.5 kPa"),
    ],
)
def test_free_text(coded, text, concealed):
    assert coded.conceal(text) == concealed


def test_names_like_numbers_or_units_garble_nothing(make_sample):
    source = make_sample(
        labs=("10", "A", "Pa", "fail"), coded=True, title="A test at 10 kPa"
    ).source
    assert source.labs == ["Lab 1", "Lab 2", "Lab 3", "Lab 4"]
    assert (source.config.pilot, source.config.title) == ("Lab 4", "A test at 10 kPa")
    assert source.config.measurand.unit == "Pa"
    assert set(source["equivalence"]["verdict"]) == {"pass", "fail"}


def test_prose_is_coded_and_may_quote_by_the_real_name(make_sample):
    sample = make_sample(coded=True)
    sample.write(
        "text/results.md", "[North](https://north.example) {equivalence.d lab=North pressure=10}"
    )
    assert "<a>Lab 3</a> −0.86 Pa" in sample.body(results="")
    (warning,) = sample.problems
    assert "text/results.md, line 1: This paragraph names a laboratory" in str(warning)
