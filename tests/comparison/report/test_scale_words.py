"""The report tells how the results were brought onto one scale, and what was tested on the way."""

from tests.comparison.analysis.test_entries import BOTH, ENTRIES, ROWS, VECTORS
from tests.comparison.report.printed import printed
from tests.studies import visits


def test_tests_that_fail_are_printed_with_their_figures(tmp_path):
    report = printed(tmp_path, visits(G1="P=0 A=1 L=0 P=0", G2="P=50 L=56 B=52 P=50"))
    method = report.section("method")
    assert "The laboratories that tie the loops disagree on the difference between them" in method
    assert "own results disagree with each other for L" in method
    assert report.cells("own-results")[0][0][:4] == ["L", "2", "9.0", "1"]
    assert report.cells("loop-ties")[0][0][:2] == ["9.0", "1"]


def test_the_equation_has_the_terms_for_samples_and_for_a_shared_step(tmp_path):
    standard = {"travel_rule": "shared", "effects": {"inhomogeneity": {"u": 1}}}
    method = printed(tmp_path, visits(T="P=0 A=1 B=0 P=1"), standard=standard).section("method")
    assert r"u_\mathrm{TS}^2 + u_\mathrm{s}^2 + a^2/12" in method
    assert "The pilot’s own result carries no other part of uTS" in method


def test_a_laboratory_with_two_entries_counts_once_and_its_methods_are_coded_too(tmp_path):
    report = printed(tmp_path, ROWS, **ENTRIES)
    assert "stated by all three laboratories" in report.section("abstract")
    assert "four" not in report.section("abstract")
    assert "for each: A (IDMS) and A (OES)" in report.section("participants")
    assert "no results from" not in report.text

    coded = printed(
        tmp_path, ROWS, coded=True, participants={"P": {}, "B": {}, "A": {"code": "K"}}, **ENTRIES
    )
    assert "K (1) and K (2)" in coded.section("participants")
    tables = "".join(coded.source.csv(name).decode() for name in coded.source.names)
    assert not any(method in coded.text + tables for method in ("IDMS", "OES", "INAA"))


def test_magnitude_is_printed_in_per_cent_beside_the_phase_in_degrees(tmp_path):
    report = printed(tmp_path, VECTORS, **BOTH)
    method = report.section("method")
    assert "The values for magnitude are compared by their ratios" in method
    assert "Each angle for phase is first moved" in method
    cells = {(group, text) for _, group, _, text in report.cells("deviations")}
    assert {("magnitude / %", "2.00"), ("phase / °", "0.30")} <= cells


def test_each_artefacts_correction_is_named(tmp_path):
    rows = visits(L1="P=0 A=1", L2="P=0 B=1").assign(power=[100, 110, 60, 70])
    own = {"corrections": {"power": {"to": 60, "coefficient": -0.5, "u": 0.2}}}
    common = {"power": {"to": 100, "coefficient": 0.2, "u": 0.1}}
    report = printed(tmp_path, rows, standard={"corrections": common, "artefacts": {"L2": own}})
    assert "For artefact L1, the power is corrected to 100" in report.section("method")
    assert "For artefact L2, the power is corrected to 60" in report.section("method")
