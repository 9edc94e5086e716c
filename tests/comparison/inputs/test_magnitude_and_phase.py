"""A comparison of magnitude and phase at several frequencies, from its workbooks to its prose."""

import openpyxl
import pytest
import yaml

from keycomp.cli import main
from keycomp.comparison.inputs.guessing.survey import survey
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.report.figures import deviations, summary
from keycomp.core.problems import Problems
from keycomp.report.quoting import quote
from tests.comparison.report.printed import printed
from tests.reading.kit import pasted, workbook
from tests.studies import write_study

MEASURAND = {
    "name": "sensitivity",
    "unit": {"magnitude": "mV", "phase": "°"},
    "compare": {"magnitude": "ratio", "phase": "angle"},
}
FREQUENCIES = (10, 20, 40)
SETTINGS = {
    "format": 2,
    "pilot": "P",
    "measurand": MEASURAND,
    "points": {"quantity": "", "frequency": "Hz"},
    "nominal": {"quantity": ["magnitude", "phase"], "frequency": list(FREQUENCIES)},
}
HEAD = "lab,quantity,frequency (Hz),value,u,unit\n"
ROWS = HEAD + "".join(
    f"{lab},magnitude,{f},{size},{size / 500},mV\n{lab},phase,{f},180,0.5,°\n"
    for lab, size in (("P", 200), ("A", 202))
    for f in FREQUENCIES
)


@pytest.mark.parametrize("axes", [("quantity", "frequency"), ("frequency", "quantity")])
def test_the_templates_budget_reads_back_with_an_axis_named_quantity(tmp_path, monkeypatch, axes):
    monkeypatch.chdir(tmp_path)
    points = {axis: SETTINGS["points"][axis] for axis in axes}
    study = write_study(tmp_path, ROWS, **SETTINGS | {"points": points})
    assert main(["template", "test"]) == 0
    book = openpyxl.load_workbook("templates/test/P.xlsx")
    del book["Results"]
    sheet = book["Budget"]
    for row, (name, part) in enumerate([("Voltage", 0.6), ("Tilt", 0.8)], 8):
        sheet.cell(row, 1, name)
        for header in sheet[7][3:]:
            sheet.cell(row, header.column, part * (0.2 if "%" in header.value else 0.5))
    book.save(study.raw / "submissions/P.xlsx")

    problems = Problems()
    budgets = load_comparison(study, problems)[1]["lab_budgets"]
    assert "budget" not in "".join(map(str, problems))
    assert sorted(budgets["u"]) == pytest.approx(sorted([0.0012, 0.0016, 0.3, 0.4] * 3))


def test_per_cent_is_relative_in_the_rows_that_are_compared_by_ratio(read):
    rows = f"{HEAD}P,magnitude,10,200,0.5 %,mV\nP,magnitude,20,200,3,mV\nP,phase,10,180,0.5,°"
    found = read(rows, **SETTINGS).rows("u", "from_relative")
    assert found == [(pytest.approx(1), True), (3, False), (0.5, False)]


def test_no_lines_are_offered_that_would_make_an_absolute_uncertainty_relative(read):
    content = "lab,pressure,value,u,unit\nA,10,200,5 %,Pa\nA,20,200,0.5,Pa"
    [error] = read(content).problems.errors
    assert "holds absolute uncertainties too" in error.fix
    assert read(content, **pasted(error)).rows("u") == [(500,), (0.5,)]  # 5 % of 10 kPa


def test_the_lines_for_a_sheet_named_after_a_point_read_it(read):
    book = workbook(
        Magnitude=[["lab", "frequency", "value", "u"], ["P", 10, 200, 1]],
        Phase=[["lab", "frequency", "Phase shift (deg)", "u"], ["P", 10, 179, 0.5]],
    )
    warnings = read(book, **SETTINGS).warnings
    lines = yaml.safe_load(warnings[warnings.index("files:") :])
    assert read(book, **SETTINGS, **lines).rows("value") == [(200,), (179,)]


def test_results_side_by_side_are_pointed_to_across(read):
    errors = read("lab,frequency,Betrag,Phase,u\nP,10,200,179,1", **SETTINGS).errors
    assert "describe them under across" in errors


def test_a_file_that_is_sent_again_gives_one_error_with_the_lines_of_a_revision(read):
    own = HEAD + "".join(row for row in ROWS.splitlines(True) if row.startswith("A"))
    result = read({"a.csv": own, "b.csv": own}, **SETTINGS)
    assert len(result.problems.errors) == 1
    assert "have 6 results in common" in result.errors
    assert 'revisions: [{lab: "A", date:' in result.errors


def test_a_file_without_the_axis_adds_no_point_to_the_guessed_units(tmp_path):
    (tmp_path / "a.csv").write_text(ROWS, "utf-8")
    (tmp_path / "b.csv").write_text("lab,frequency (Hz),value (mV),u\nB,10,201,1")
    assert survey(sorted(tmp_path.iterdir())).unit.value == MEASURAND["unit"]


def test_prose_and_figures_tell_the_magnitude_from_the_phase(tmp_path):
    source = printed(tmp_path, ROWS, **SETTINGS).source

    def quoted(name, selectors):
        return " ".join(quote(source, name, f"frequency=10 {selectors}").split())

    # Two results of 0.2 % each, of which one is 1 % higher.
    assert quoted("reference.u", "quantity=magnitude") == "0.14 %"
    assert quoted("equivalence.d", "quantity=magnitude lab=A") == "0.50 %"
    assert quoted("reference.u", "quantity=phase") == "0.35°"

    panels = [drawing.figure.axes[-1] for drawing in deviations.draw(source)]
    names = [[text.get_text() for text in axes.get_xticklabels(minor=True)] for axes in panels]
    assert names == [["magnitude"], ["phase"]]
    [drawing] = summary.draw(source)
    title = " ".join(drawing.figure.axes[1].get_title("left").split())
    assert title == "from phase, 10 Hz to phase, 40 Hz"
