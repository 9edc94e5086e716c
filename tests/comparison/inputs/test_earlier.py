"""Earlier results as they are published, and at other points than today's."""

import json
import shutil
import zipfile
from unittest.mock import patch

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.source import open_source
from keycomp.core.problems import InputError, Problems
from tests.studies import ROOT, by_lab, evaluate, evaluated, loaded, messages, write_study

TODAY = "lab,load,value,u\nP,10,1.0,0.3\nA,10,1.5,0.4\nP,20,1.0,0.3\nA,20,1.5,0.4"
LOAD = {"points": {"load": "kPa"}}
LINK = {"to": "K0", "results": "e.csv"}
PARTS = ["d", "u", "u_lab", "u_ref"]


def read(tmp_path, earlier, today=TODAY, link=None, **settings):
    """Return the table `earlier` and the warnings."""
    settings, problems = LOAD | settings | {"link": LINK | (link or {})}, Problems()
    study = write_study(tmp_path, today, {"e.csv": earlier}, **settings)
    with patch("keycomp.comparison.inputs.load.warn_of_mistakes"):
        table = load_comparison(study, problems)[1]["earlier"].sort_values(["lab", "point_no"])
    return table, "\n".join(map(str, problems))


LAYOUTS = {
    "a whole table": "lab,load,d,u\nP,10,0.2,0.1\nZ,10,9,9\nP,20,0.4,0.3\nZ,20,,\nA,20,,",
    "relative": "lab,load,d (1e-6),U (1e-6),k\nP,10,20,20,2\nP,20,20,30,2",
    "d_rel": "lab,load,d_rel (%),u_rel (%)\nP,10,0.002,0.001\nP,20,0.002,0.0015",
    "relative by a column": "lab,load,d,u,unit\nP,10,20,10,µPa/Pa\nP,20,0.004,0.003,hPa",
    "KCDB, long": "Lab i,load,Di / Pa,Ui / Pa\nP,10,0.2,0.2\nP,20,0.4,0.6",
    "KCDB, ours": "Laboratory,D at 10 kPa (Pa),U at 10 kPa (Pa),D at 20 kPa (Pa),U at 20 kPa (Pa),"
    "x at 10 kPa (Pa),u at 10 kPa (Pa)\nP,0.2,0.2,0.4,0.6,7,7\nReference value,,,,,7,7",
    "KCDB, points above": "Results of K0,,,,\n,10 kPa,,0.02 MPa,\nLab i,Di,Ui,Di,Ui\n"
    ",/ 1e-6,,/ hPa,\nP,20,20,0.004,0.006\nZ,1,1,,",
    "KCDB, brackets": "NMI;D (10 kPa);U (10 kPa);D (20 kPa);U (20 kPa) (k=3)\nP;0,2;0,2;0,4;0,9",
    "KCDB, point first": "lab,10 kPa D,10 kPa U,20 kPa D,20 kPa U\nP,0.2,0.2,0.4,0.6",
    "KCDB, units": "p / MPa,0.01,,0.02,\n,Di,Ui,Di,Ui\nLab i,hPa,Pa,Pa,Pa\nP,0.002,0.2,0.4,0.6",
    "KCDB, title": "Degrees of equivalence in 1e-6\nNMI,D10kPa,U10kPa,D20kPa,U20kPa\nP,20,20,20,30",
    "KCDB, p =": ",load = 10,,load = 20,\n,D,U(D),D,U(D)\nP,0.2,0.2,0.4,0.6",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_results(tmp_path, layout):
    table, _ = read(tmp_path, LAYOUTS[layout])
    assert table["lab"].tolist() == ["P", "P"]
    assert table[["d", "u"]].to_numpy() == approx(np.array([[0.2, 0.1], [0.4, 0.3]]))


def test_the_kcdb_layout_with_two_axes_and_names(tmp_path):
    today = "lab,gas,load,value,u\nP,Ar,10,1,1\nA,Ar,10,1,1\nP,N2,10,1,1\nA,N2,10,1,1"
    earlier = (
        'lab,"D at 10 kPa, N2","U at 10 kPa, N2","D at Ar, 10 kPa","U at Ar, 10 kPa"\nP,1,2,3,4'
    )
    table, _ = read(tmp_path, earlier, today, points={"gas": "", "load": "kPa"})
    assert table[["d", "u"]].values.tolist() == [[3, 2], [1, 1]]


def test_a_fault_in_the_kcdb_layout_is_named_by_its_own_cell(tmp_path):
    with pytest.raises(InputError, match=r"e\.csv, E3"):
        read(tmp_path, ",10 kPa,,20 kPa,\nlab,D,U,D,U\nP,0.2,0.2,0.4,-1")


def test_absent_laboratories_are_named_and_a_near_miss_is_pointed_out(tmp_path):
    today = TODAY.replace("A,", "ALPMET,")
    _, said = read(tmp_path, "lab,d,u\nP,0,1\nALP-MET,0,1\nZ,0,1", today)
    assert "If it is ALPMET, add this name to its aliases" in said
    assert "'Z'" not in said
    _, said = read(tmp_path, "lab,d,u\nP,0,1\nZ,0,1", today)
    assert "'Z' has no results in this comparison, so it is no link laboratory" in said


def test_the_pilot_says_which_entry_an_earlier_result_belongs_to(tmp_path):
    today = "lab,technique,load,value,u\nP,x,10,0,1\nA,IDMS,10,1,1\nA,NAA,10,2,1"
    files, settings = {"e.csv": "lab,d,u\nA,0,1"}, LOAD | {"entries": "technique"}
    said = messages(tmp_path, today, files, link=LINK, **settings)
    assert "with one of A (IDMS) or A (NAA) among them" in said
    files["c.csv"], link = "lab,U\nA,3", LINK | {"labs": ["A (NAA)"]}
    tables = evaluate(tmp_path, today, files, link=link, cmc="c.csv", **settings)
    assert by_lab(tables["equivalence"], "d") == approx({"P": -2, "A (IDMS)": -1, "A (NAA)": 0})
    assert by_lab(tables["cmc"], "U_cmc") == {"A (IDMS)": 3, "A (NAA)": 3}


def test_each_quantity_is_linked_on_its_own_scale(tmp_path):
    today = "lab,part,value,u\nP,gain,2.0,0.02\nA,gain,2.2,0.02\nP,phase,179,1\nA,phase,-179,1"
    files = {"e.csv": "lab,part,d,u,unit\nP,gain,10,1,%\nP,phase,0.5,1,°"}
    measurand = {"name": "transfer", "unit": {"gain": "V", "phase": "°"}}
    measurand["compare"] = {"gain": "ratio", "phase": "angle"}
    tables = evaluate(tmp_path, today, files, link=LINK, measurand=measurand, points={"part": ""})
    assert tables["equivalence"].query("lab == 'A'")["d"].tolist() == approx([0.21, 2.5])


def test_the_parts_of_u_come_in_any_form_and_u_ref_may_stand_once(tmp_path):
    earlier = "lab,load,d (hPa),u (hPa),u_lab,U_ref (1e-6) (k=2)\nP,10,0,0.004,0.005,60\nA,10,0,1,,"
    table, _ = read(tmp_path, earlier)
    assert by_lab(table, "u_ref") == approx({"P": 0.3, "A": 0.3})
    assert by_lab(table, "u_lab")["P"] == approx(0.5)


def test_a_relative_d_refers_to_the_earlier_reference_value(tmp_path):
    measurand = {"name": "content", "unit": "mg/kg"}
    files = {"e.csv": "lab,d (%),u (%)\nP,10,1"}
    today = "lab,value,u\nP,110,1\nA,125,1\nB,130,1"
    table = evaluate(tmp_path, today, files, link=LINK, measurand=measurand)["equivalence"]
    assert by_lab(table, "d") == approx({"P": 10, "A": 25, "B": 30})
    assert by_lab(table, "u")["P"] == approx(1)


def test_every_figure_is_interpolated_and_nothing_extrapolated(tmp_path):
    today = TODAY + "\nP,100,1,1\nA,100,1,1"
    earlier = "lab,load,d,u,u_lab,u_ref\nP,50,1.0,0.8,1.0,0.6\nP,10,0.2,0.4,0.5,0.3\nP,5,9,1,1,1"
    table, said = read(tmp_path, earlier, today, {"interpolate": "load"})
    expected = [[0.2, 0.4, 0.5, 0.3], [0.4, 0.5, 0.625, 0.375]]
    assert table[PARTS].to_numpy() == approx(np.array(expected))
    assert table["interpolated"].tolist() == [False, True]
    assert "not used" not in said


def test_each_laboratory_and_each_value_of_another_axis_is_interpolated_by_itself(tmp_path):
    today = "lab,gas,load,value,u\nP,Ar,20,1,1\nA,Ar,20,1,1\nP,N2,20,1,1\nA,N2,20,1,1"
    earlier = "lab,gas,load,d,u\nP,Ar,10,1,1\nP,Ar,30,3,1\nP,N2,15,9,1\nA,N2,0,0,1\nA,N2,80,4,1"
    table, _ = read(
        tmp_path, earlier, today, {"interpolate": "load"}, points={"gas": "", "load": "kPa"}
    )
    assert table[["lab", "point_no", "d"]].values.tolist() == [["A", 2, 1], ["P", 1, 2]]


def test_the_warning_names_each_point_without_a_link_and_the_setting(tmp_path):
    today, files = TODAY + "\nP,30,1,1\nA,30,1,1", {"e.csv": "lab,load,d,u\nP,10,0,1\nP,50,0,1"}
    said = messages(tmp_path, today, files, link=LINK, **LOAD)
    assert "without a link are: 20 kPa; 30 kPa." in said
    assert "set link.interpolate to load" in said


@pytest.mark.parametrize(
    ("along", "earlier", "message"),
    [
        ("weight", "lab,d,u\nP,0,1", "'weight' is no axis with a unit. Use one of: load."),
        ("reynolds", "lab,d,u\nP,0,1", "Add the section flow"),
        ("load", "lab,d,u\nP,0,1", "cannot be interpolated without a column 'load'"),
        ("load", "lab,load,d,u\nP,5,0,1\nP,5,1,1\nP,50,0,1", "C3: P has a second earlier result"),
        ("load", "lab,load,d,u\nP,50,0,1", "Nothing is extrapolated"),
    ],
)
def test_what_cannot_be_interpolated_is_refused(tmp_path, along, earlier, message):
    link = LINK | {"interpolate": along}
    assert message in messages(tmp_path, TODAY, {"e.csv": earlier}, link=link, **LOAD)


RE_PER_KG_H = 4 / 3600 / (np.pi * 0.1 * 1e-5)


@pytest.mark.parametrize(
    ("along", "earlier"),
    [
        ("mass_flow", "lab,mass flow (kg/h),d,u\nP,1000,0.1,0.1\nP,5000,0.5,0.1"),
        ("reynolds", f"lab,Re,d,u\nP,{1000 * RE_PER_KG_H},0.1,0.1\nP,{5000 * RE_PER_KG_H},0.5,0.1"),
        ("mass flow", "lab,pressure,flow,d,u\nP,1,100,0.1,0.1\nP,1,500,0.5,0.1"),
        ("reynolds", "lab,D at 1 t/h,U at 1 t/h,D at 5 t/h,U at 5 t/h\nP,0.1,0.2,0.5,0.2"),
    ],
)
def test_a_gas_flow_is_interpolated_over_the_mass_flow(tmp_path, along, earlier):
    # These points have 2000 kg/h and 4000 kg/h.
    today = "lab,pressure,flow,value,u\nP,1,200,0,1\nA,1,200,0,1\nP,4,100,0,1\nA,4,100,0,1"
    flow = {"axis": "flow", "pressure": "pressure", "diameter": 0.1, "viscosity": 1e-5}
    table, _ = read(
        tmp_path,
        earlier,
        today,
        {"interpolate": along},
        points={"pressure": "MPa", "flow": "m³/h"},
        measurand={"name": "deviation", "unit": "%"},
        flow=flow | {"density": {1: 10, 4: 40}},
    )
    assert table["d"].tolist() == approx([0.2, 0.4])


FIRST = "lab,load,value,u\nP,10,1.0,0.3\nA,10,1.6,0.3\nB,10,1.9,0.3"
FOLLOW_UP = "lab,load,value,u\nP,10000,0.020,0.003\nZ,10000,0.024,0.004"


def stored(project, submissions=FIRST, files=None, **settings):
    """Evaluate an earlier study, write its tables, and return it."""
    study = write_study(project, submissions, files, format=2, **LOAD | settings)
    config, inputs = loaded(study)
    processed = ProcessedComparison(study)
    processed.write_settings(config)
    processed.write(evaluate_study(config, inputs))
    return study


def workbook_of(study):
    book = openpyxl.Workbook()
    for sheet in open_source(study).sheets():
        page = book.create_sheet(sheet.name)
        page.append([field.header for field in sheet.fields])
        for row in zip(*(field.cells for field in sheet.fields), strict=True):
            page.append([None if pd.isna(cell) else cell for cell in row])
    book.save(study.project / "results.xlsx")
    return study.project / "results.xlsx"


def release_of(study):
    with zipfile.ZipFile(study.project / "final.zip", "w") as release:
        release.writestr("ro-crate-metadata.json", "{}")
        for path in study.processed.iterdir():
            release.write(path, path.relative_to(study.project).as_posix())
    return study.project / "final.zip"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("first"))


def as_of_0_2(path):
    return pd.read_csv(path).drop(columns=["u_result", "u_ref"]).to_csv(index=False)


def follow_up(project, earlier, today=FOLLOW_UP, **settings):
    link = {"to": "TEST-K1", "results": earlier.name, "correlation": 1, "method": "gls"}
    in_hpa = {"points": {"load": "Pa"}, "measurand": {"name": "correction", "unit": "hPa"}}
    study = write_study(project, today, link=link, **in_hpa | settings)
    shutil.copy(earlier, study.raw)
    return study


@pytest.mark.parametrize("output", [workbook_of, release_of])
def test_a_follow_up_takes_the_workbook_or_release_and_never_attaches_it(tmp_path, first, output):
    study = follow_up(tmp_path, output(first), attach="inputs")
    config, inputs = loaded(study)
    tables, processed = evaluate_study(config, inputs), ProcessedComparison(study)
    assert by_lab(tables["equivalence"], "d")["Z"] == approx(-0.001)
    assert by_lab(tables["equivalence"], "U")["Z"] == approx(0.02 * np.sqrt(0.4**2 + 0.03))
    processed.write_settings(config)
    processed.write(tables)
    source = open_source(study)
    assert source.input_file("submissions/all.csv")
    assert source.input_file(config.link.results) is None


def test_a_follow_up_to_a_linked_study_passes_over_its_regional_value(tmp_path):
    files = {"e.csv": "lab,d,u\nB,0.2,0.4"}
    release = release_of(stored(tmp_path, FIRST, files, link=LINK, reference={}))
    row = evaluated(follow_up(tmp_path / "next", release))["earlier"].iloc[0]
    assert row[["d", "u_lab", "u_ref"]].tolist() == approx([-0.007, 0.003, 0.005])


def test_a_follow_up_counts_tau_as_part_of_a_result_where_the_earlier_u_included_it(tmp_path):
    reference = {"method": "dersimonian-laird", "with_tau": True}
    release = release_of(stored(tmp_path, reference=reference))
    # With equal u, u² + τ² is the variance of the three values, and each has the weight 1/3.
    row = evaluated(follow_up(tmp_path / "next", release))["link_labs"].iloc[0]
    assert row[["u_lab", "reference_weight"]].tolist() == approx([0.01 * np.sqrt(0.21), 1 / 3])


def test_a_follow_up_takes_equivalence_csv_also_as_excel_saves_it(tmp_path, first):
    path = first.processed / "equivalence.csv"
    today = "lab,load,value,u\nP,10,2.0,0.3\nZ,10,2.4,0.4"
    now, of_0_2 = path.read_text(), as_of_0_2(path)
    for text in (now, of_0_2, now.replace(",", ";").replace(".", ",")):
        table, said = read(tmp_path / "next", text, today)
        assert table[PARTS].values[0] == approx([-0.5, np.sqrt(0.06), 0.3, np.sqrt(0.03)])
        assert "names no units" in said
        assert "not read" not in said


def test_the_stated_u_in_equivalence_csv_is_not_taken_for_that_which_entered(tmp_path):
    first = "lab,load,cycle,value,u,u_repeat\nP,10,1,1,0.5,0.4\nP,10,2,1,0.5,0.4\nA,10,1,2,0.3,"
    path = stored(tmp_path, first).processed / "equivalence.csv"
    table, _ = read(tmp_path / "next", path.read_text())
    assert by_lab(table, "u_lab")["P"] == approx(np.sqrt(0.3**2 + 0.4**2 / 2))
    table, _ = read(tmp_path / "next", as_of_0_2(path))
    assert table[["u_lab", "u_ref"]].isna().all(axis=None)


@pytest.mark.parametrize("name", ["format-1.zip", "format-2.zip"])
def test_the_release_of_an_earlier_version_serves(tmp_path, name):
    with zipfile.ZipFile(ROOT / "tests" / "frozen" / name) as release:
        member = next(n for n in release.namelist() if n.endswith("/equivalence.csv"))
        then = pd.read_csv(release.open(member))
        old = json.loads(release.read(member.replace("equivalence.csv", "config.json")))
    axis, first = then.columns[0], then.iloc[0]
    today = f"lab,{axis},value,u\n{first['lab']},{first[axis]},0,1\nP,{first[axis]},0,1"
    settings = {"points": old["points"], "measurand": {"name": "correction", "unit": "hPa"}}
    assert old["measurand"]["unit"] == "Pa"
    study = follow_up(tmp_path, ROOT / "tests" / "frozen" / name, today, **settings)
    row = evaluated(study)["earlier"].iloc[0]
    assert row[["d", "u"]].tolist() == approx((first[["d", "u"]] / 100).tolist())
    assert row["u_ref"] > 0


def test_a_damaged_release_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "final.zip", "w") as release:
        release.writestr("ro-crate-metadata.json", "{}")
    with pytest.raises(InputError, match="This release is damaged"):
        evaluated(follow_up(tmp_path, tmp_path / "final.zip"))
