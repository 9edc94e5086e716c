import pytest
from pytest import approx

from tests.studies import loaded, messages, write_study

ROWS = "lab,p,value,u\nP,10,0,1\nA,10,1,1\nP,20,0,1\nA,20,1,1"
SETTINGS = {"points": {"p": "kPa"}, "link": {"to": "K0", "results": "e.csv"}}


@pytest.mark.parametrize(
    "earlier",
    [
        "lab,p,d,u\nP,10,0.5,0.1\nP,20,0.5,0.2",
        "lab,p (Pa),DoE (mPa),U (mPa),k\nP,10000,500,200,2\nP,20000,500,600,3",
        "lab,p,d,U (k=2)\nP,10,0.5,0.2\nP,20,0.5,0.4",
        "lab,p,d\nP,10,0.50(10)\nP,20,0.50(20)",
        "lab,d,u_rel (1e-6)\nP,0.5,10",
        "lab,d,U_rel (%),k\nP,0.5,0.002,2",
        "lab,p,d,u,unit\nP,10,0.5,0.1,Pa\nP,20,0.005,0.002,hPa",
    ],
)
def test_every_form_of_earlier_results_gives_the_same(tmp_path, earlier):
    study = write_study(tmp_path, ROWS, {"e.csv": earlier}, **SETTINGS)
    table = loaded(study)[1]["earlier"]
    assert table["d"].tolist() == approx([0.5, 0.5])
    assert table["u"].tolist() == approx([0.1, 0.2])


@pytest.mark.parametrize(
    ("earlier", "message"),
    [
        ("lab,d,U\nP,0.5,0.2", "error: e.csv, C1: U is an expanded uncertainty, but has no k"),
        ("lab,d,u,U,k\nP,0.5,0.1,0.9,2", "error: e.csv, D2: This makes u 0.45"),
        ("lab,year,d,u\nP,1998,0,1\nP,2004,1,1", "error: e.csv, C3: P has a second earlier"),
        ("lab,d,u,included\nP,0,1,no", "warning: e.csv, D1: The column 'included' was not read"),
        ("lab,d (mPa),u\nP,500,0.1", "warning: e.csv, C1: u names no unit"),
    ],
)
def test_what_could_be_misread_is_named(tmp_path, earlier, message):
    assert message in messages(tmp_path, ROWS, {"e.csv": earlier}, **SETTINGS)
