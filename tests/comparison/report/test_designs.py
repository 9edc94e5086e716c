"""The report describes the design that the data shows."""

import pandas as pd
import pytest

from keycomp.comparison.report.views.design import Design
from tests.comparison.report.printed import printed
from tests.studies import visits

BOX = "P=0 A=1 B=0 P=0.2"


def test_gauges_in_one_box_are_one_loop(tmp_path):
    report = printed(tmp_path, visits(G1=BOX, G2=BOX, G3=BOX))
    assert "The artefacts travelled together in one loop" in report.section("abstract")
    assert "loops" not in report.text
    assert "gets the mean of its differences on them" in report.section("method")
    assert "by-artefact" in report.table_keys


def test_a_star_of_lamps_is_given_in_per_cent(tmp_path):
    rows = visits(L1="P=100 A=101 P=100.1", L2="P=200 A=202 P=200.2", L3="P=300 B=297 P=300.3")
    lost = {"lab": "A", "reason": "It sagged.", "at": {"artefact": "L2"}}
    measurand = {"name": "luminous flux", "unit": "lm", "compare": "ratio"}
    report = printed(tmp_path, rows, measurand=measurand, withdrawn=[lost])
    abstract = report.section("abstract")
    assert "a star: each artefact went between P and one other laboratory" in abstract
    assert "Some results of A were withdrawn" in abstract
    assert "adds a standard uncertainty of 0.058 %." in abstract  # 0.1 % / √3
    assert "A results withdrawn for artefact L2 It sagged." in report.section("participants")
    assert r"\mathrm{e}^{\Delta} - 1" in report.section("method")
    assert "loop" not in report.text.lower()
    assert "doe-relative" not in report.table_keys


def test_small_ratios_are_given_in_parts_in_a_million(tmp_path):
    rows = "lab,value,u\nP,1000,0.002\nA,1000.003,0.002"
    measurand = {"name": "resistance", "unit": "Ω", "compare": "ratio"}
    report = printed(tmp_path, rows, measurand=measurand)
    assert "δ / 10−6 u / 10−6 A 3.0 2.8" in report.section("results")
    assert "It is (1000.0015 ± 0.0028) Ω" in report.section("reference")


def test_a_co_pilot_is_named_and_ties_its_loop(tmp_path):
    rows = visits(M1="P=0 A=1 C=0 P=0.1", M2="C=5 D=6 E=5 C=5.1")
    report = printed(tmp_path, rows, standard={"artefacts": {"M2": {"pilot": "C"}}})
    assert "On M2, the other laboratories are compared with the runs of C." in report.section(
        "schedule"
    )
    assert "The loops are tied through C by generalised least squares" in report.section("method")
    assert "the bracketing laboratory’s value" in report.section("method")


def test_control_runs_are_said_to_be_no_result(tmp_path):
    rows = visits(G="P=0 A=1 P=0.1 B=0 P=0.2").assign(included=["no", "", "", "", "no"])
    assert "The control runs of P serve for the drift" in printed(tmp_path, rows).section("method")


def test_samples_with_assigned_values_do_not_travel(tmp_path):
    rows = "lab,artefact,value,u\nP,Z1,10.1,0.1\nA,Z2,20.3,0.1"
    files = {"weighed.csv": "artefact,value,u\nZ1,10,0.05\nZ2,20,0.05"}
    report = printed(tmp_path, rows, files, reference={"method": "assigned", "file": "weighed.csv"})
    assert "Each laboratory measured an artefact of its own." in report.section("abstract")
    assert "was assigned to each artefact independently" in report.section("abstract")
    assert "instability or inhomogeneity" in report.section("abstract")
    assert "Z2 A 20.000 0.050 20.30 0.10" in report.section("reference")
    assert "common scale" not in report.text
    assert "the pilot’s value" not in report.text


def test_each_analyte_has_its_unit_and_the_pilot_no_result(tmp_path):
    rows = pd.DataFrame(
        {"lab": list("ABAB"), "analyte": ["lead"] * 2 + ["cadmium"] * 2}
        | {"value": [2.0, 2.1, 45, 47], "u": [0.1, 0.1, 2, 2]}
    )
    measurand = {"name": "mass fraction", "unit": {"lead": "mg/kg", "cadmium": "µg/kg"}}
    participants = {lab: {} for lab in "PAB"}
    report = printed(
        tmp_path, rows, measurand=measurand, points={"analyte": ""}, participants=participants
    )
    assert "for cadmium and lead, with P as the pilot" in report.section("abstract")
    assert "lead / (mg/kg) 2.050 0.071" in report.section("reference")
    assert "cadmium / (µg/kg) 46.0 1.4" in report.section("reference")
    assert "The pilot is P, which has no result of its own." in report.section("participants")
    assert "from the pilot" not in report.text


@pytest.mark.parametrize(
    ("measurand", "said"),
    [
        ({"name": "power", "unit": "dBm"}, "Levels are compared and averaged in decibels."),
        ({"name": "phase", "unit": "°", "compare": "angle"}, "to within half a turn"),
    ],
)
def test_levels_and_angles_have_no_relative_figures(tmp_path, measurand, said):
    report = printed(tmp_path, "lab,value,u\nP,50,0.01\nA,50.02,0.01", measurand=measurand)
    assert said in report.section("method")
    assert "Relative" not in report.text
    assert ("d / dB " in report.section("equivalence")) == (measurand["unit"] == "dBm")


def test_corrections_and_curves_have_their_equations_and_sizes(tmp_path):
    rows = pd.DataFrame({"lab": list("PPPAAA"), "flow": [10, 100, 1000] * 2, "u": 0.1})
    rows = rows.assign(value=[1, 2, 3] * 2, temperature=[23] * 3 + [20] * 3)
    rows["actual_flow"] = [10, 100, 1000, 10, 110, 1000]
    standard = {"corrections": {"temperature": {"to": 23, "coefficient": 0.5, "u": 0.05}}}
    standard["curve"] = {"axis": "flow", "degree": 1}
    method = printed(tmp_path, rows, points={"flow": "m3/h"}, standard=standard).section("method")
    assert r"y^\prime = y - c \, (t - t_\mathrm{ref})" in method
    assert "corrected to 23 °C, with a coefficient that the pilot states." in method
    assert "This moves three readings, by up to 1.5 Pa." in method
    assert "This moves one reading, by 0.041 Pa." in method  # log10(1.1)


def test_a_replacement_did_not_travel_with_the_artefact_that_broke(tmp_path):
    rows = visits(G1="P=0 A=0 B=0", G2="P=0 C=0 P=0")
    loop = {"G1": {"loop": "East"}, "G2": {"loop": "East"}}
    design = Design(printed(tmp_path, rows, standard={"artefacts": loop}).source)
    assert (design.loops, design.together) == (1, False)
