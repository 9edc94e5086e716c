import pytest

from keycomp.comparison.analysis.audit import audit_published
from tests.studies import by_lab, evaluated, loaded, messages, write_study

PRECISE = "lab,value,u\nP,0.0000,1.0000\nA,1.2340,1.0000"
ROUNDED = "lab,value,u\nP,0.0,1.0000\nA,1.2,1.0000"


def audit(tmp_path, rows, name, text, **settings):
    study = write_study(tmp_path, rows, {f"published/{name}": text}, **settings)
    config, _ = loaded(study)
    return audit_published(config, evaluated(study))["audit"]


def test_half_a_printed_digit_is_allowed(tmp_path):
    table = audit(tmp_path, PRECISE, "draft.csv", "lab,d\nP,-0.62\nA,0.61")
    assert by_lab(table, "status") == {"P": "agrees", "A": "differs"}


def test_the_rounding_of_the_inputs_is_allowed(tmp_path):
    table = audit(tmp_path, ROUNDED, "draft.csv", "lab,d\nP,-0.617\nA,0.750")
    assert by_lab(table, "status") == {"P": "agrees", "A": "differs"}


def test_coarse_inputs_do_not_excuse_a_gross_error(tmp_path):
    study = write_study(tmp_path, "lab,value,u\nP,0,1\nA,1,1", {"published/t.csv": "lab,U\nA,2.00"})
    tables = audit_published(loaded(study)[0], evaluated(study))
    assert tables["audit"]["status"].item() == "differs"
    assert "so few digits" in tables["audit_notes"]["note"].item()


def test_a_value_in_kelvin_agrees_with_one_in_celsius(tmp_path):
    measurand = {"name": "temperature", "unit": "°C"}
    table = audit(tmp_path, PRECISE, "reference.csv", "value (K)\n273.767", measurand=measurand)
    assert table["status"].item() == "agrees"


def test_a_stated_tolerance_takes_its_place(tmp_path):
    settings = {"audit": {"t.csv": {"quantity": "equivalence.d", "tolerance": 0.01}}}
    table = audit(tmp_path, ROUNDED, "t.csv", "P (mPa),A (mPa)\n-617,609", **settings)
    assert by_lab(table, "status") == {"P": "differs", "A": "agrees"}
    assert by_lab(table, "published")["A"] == pytest.approx(0.609)


def test_a_file_named_after_a_table_needs_no_setting(tmp_path):
    table = audit(tmp_path, PRECISE, "reference.csv", "value,u\n0.617,0.8")
    assert list(table["status"]) == ["agrees", "differs"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lab,x\nA,1", "what the column 'x'"),
        ("lab,d\nZ,1", "no laboratory 'Z'"),
        ("d,u\n1,1", "column 'lab'"),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, message):
    assert message in messages(tmp_path, PRECISE, {"published/t.csv": text})
