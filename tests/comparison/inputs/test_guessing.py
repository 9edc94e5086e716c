import pytest
import yaml

from keycomp.comparison.inputs.guessing.survey import survey
from keycomp.core.problems import InputError
from tests.reading.kit import workbook
from tests.studies import ROOT

ONE_LAB = [("B", 10, 1.25, 0.2), ("B", 100, 2.4, 0.3)]
TWO_LABS = [("A", 10, 1.1, 0.2), ("A", 100, 2, 0.3), *ONE_LAB]
LAYOUTS = {
    "points above pairs": (
        ",10 kPa,,100 kPa,\nlab,value (Pa),u (Pa),value (Pa),u (Pa)\n"
        "A,1.1,0.2,2,0.3\nB,1.25,0.2,2.4,0.3",
        TWO_LABS,
    ),
    "points as headers": ("NMI,10 kPa,u,1 bar,u\nA,1.1,0.2,2,0.3\nB,1.25,0.2,2.4,0.3", TWO_LABS),
    "laboratories above pairs": (
        ",A,,B,\npressure,x,U (k=2),x,U (k=2)\n10,1.1,0.4,1.25,0.4\n100,2,0.6,2.4,0.6",
        TWO_LABS,
    ),
    "laboratories as headers": (
        "p / kPa,A,u(A),B,u(B)\n10,1.1,0.2,1.25,0.2\n100,2,0.3,2.4,0.3",
        TWO_LABS,
    ),
    "own headers": (
        "Protocol, annex 2\nInstitute:,B\n\nSet point (hPa),Deviation / mPa,"
        "Exp. unc. of result (k=2) / Pa\n"
        "100,1250,0.4\n1000,2400,0.6",
        ONE_LAB,
    ),
    "a row of units": (
        "Laboratory: B\nLoad,Offset,u\nbar,mPa,Pa\n0.1,1250,0.2\n1,2400,0.3",
        ONE_LAB,
    ),
    "columns 1, 2, 3": (
        workbook([["Labor", "B"], [], ["Druck", 1, 2, 3, "u"], [10, 1.1, 1.2, 1.3, 0.2]]),
        [("B", 10, value, 0.2) for value in (1.1, 1.2, 1.3)],
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_guessed_form_is_only_offered_and_reads_the_file_once_pasted(read, name):
    content, rows = LAYOUTS[name]
    refused = read(content)
    assert refused.table.empty
    pasted = yaml.safe_load(refused.errors.partition("comparison.yaml:\n")[2])
    found = read(content, **pasted)
    assert sorted(found.rows()) == rows
    assert not found.warnings


def test_no_form_is_offered_where_none_would_help(read):
    assert "form:" not in read("lab,pressure,value\nB,10,1.25").errors


def surveyed(folder, **files):
    for name, content in files.items():
        is_text = isinstance(content, str)
        path = folder / f"{name}.{'csv' if is_text else 'xlsx'}"
        path.write_bytes(content.encode() if is_text else content)
    return survey(sorted(folder.iterdir()))


def axes(found):
    return {axis.name: (axis.unit, axis.points) for axis in found.axes}


def test_a_survey_finds_the_settings_of_an_example():
    folder = ROOT / "data/raw/two-loop-drift"
    stated = yaml.safe_load((folder / "comparison.yaml").read_text("utf-8"))
    found = survey(sorted((folder / "submissions").iterdir()))
    assert found.pilot.value == stated["pilot"]
    assert found.unit.value == stated["measurand"]["unit"]
    assert {axis.name: axis.unit for axis in found.axes} == stated["points"]
    assert found.artefacts.value == ["TS-A", "TS-B"]


def test_a_survey_across_languages_and_units(tmp_path):
    found = surveyed(
        tmp_path,
        A="lab,date,pressure (kPa),humidity (%),Offset (Pa),u\n"
        "A,2024-02-01,10,41,1,1\nA,2024-02-01,100,44,2,1",
        B="Labor;Datum;Druck / bar;Offset / mbar;u\n"
        "B;1.1.2024;0,1;1;1\nB;1.3.2024;0,1;1;1\nB;1.3.2024;1;1;1",
        C="lab,pressure (kPa),value (Pa),u\nC,10,1,1\nC,100,1,1",
    )
    assert found.labs.value == ["A", "B", "C"]
    assert (found.pilot.value, found.pilot.reason) == ("B", "it measured both first and last")
    assert (found.measurand.value, found.unit.value) == ("Offset", "Pa")
    assert axes(found) == {"pressure": ("kPa", [10, 100])}
    assert not found.form


def test_a_survey_of_sheets_with_units_of_their_own(tmp_path):
    def book(lab):
        units = {"Pb": "mg/kg", "Cd": "µg/kg"}
        return workbook(
            **{n: [["lab", f"value ({u})", "u"], [lab, 5, 1]] for n, u in units.items()}
        )

    found = surveyed(tmp_path, A=book("A"), B=book("B"))
    assert axes(found) == {"point": ("", ["Cd", "Pb"])}
    assert found.unit.value == {"Pb": "mg/kg", "Cd": "µg/kg"}
    assert "nothing in the files tells" in found.pilot.reason


def test_a_survey_of_a_wide_table_names_the_form_it_needs(tmp_path):
    found = surveyed(tmp_path, all=LAYOUTS["points above pairs"][0], broken="\0\0a\0")
    assert axes(found) == {"pressure": ("kPa", [10, 100])}
    assert "100 kPa > value" in found.form


def test_a_survey_of_nothing_readable(tmp_path):
    with pytest.raises(InputError, match="No file has results"):
        surveyed(tmp_path, letter="Dear pilot")


def test_a_survey_takes_a_nominal_column_for_the_axis_and_a_letter_for_no_error(tmp_path):
    rows = "".join(f"{lab},{p},{value},{u}\n" for lab, p, value, u in TWO_LABS)
    (tmp_path / "a.csv").write_text(f"lab,Nominal pressure (kPa),Correction (Pa),u\n{rows}")
    (tmp_path / "mail.txt").write_text("Dear pilot, here are our results.")
    found = survey(sorted(tmp_path.iterdir()))
    assert [(axis.name, axis.points) for axis in found.axes] == [("pressure", [10, 100])]
    assert found.measurand.value == "correction"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Stray light (%),Uniformity (%),u_rel (%)", "0.12,0.09,0.15"),
        ("Scale (Pa),Temperature (Pa),Noise (Pa),U (k=2)", "0.1,0.2,0.2,0.6"),
    ],
)
def test_the_components_of_a_budget_are_not_taken_for_the_value(tmp_path, header, cells):
    rows = "".join(f"{lab},{p},{value},{cells}\n" for lab, p, value, _ in TWO_LABS)
    found = surveyed(tmp_path, all=f"lab,Pressure (kPa),Offset (Pa),{header}\n{rows}")
    assert (found.measurand.value, found.unit.value, found.rivals) == ("Offset", "Pa", [])


def test_a_second_column_that_could_be_the_value_is_named(tmp_path):
    found = surveyed(tmp_path, all="lab,Raw (Pa),Final (Pa),u\nA,1.4,1.1,0.2\nB,1.7,1.2,0.2")
    assert (found.measurand.value, found.rivals) == ("Final", ["raw"])


@pytest.mark.parametrize(("header", "names"), [("Nuclide", "60Co 137Cs"), ("Source", "14C 3H")])
def test_names_that_start_with_a_number_are_an_axis_without_a_unit(tmp_path, header, names):
    rows = "".join(f"{lab},{name},5,1\n" for lab in "AB" for name in names.split())
    found = surveyed(tmp_path, all=f"lab,{header},value (Bq),u\n{rows}")
    ((unit, points),) = axes(found).values()
    assert (unit, set(points)) == ("", set(names.split()))


def test_a_column_of_remarks_is_not_taken_for_the_laboratories(tmp_path):
    found = surveyed(tmp_path, all="Note,Who,value,u\n,A,1,0.2\nu enlarged,B,1.2,0.4\n,C,1,0.2")
    assert found.labs.value == ["A", "B", "C"]
