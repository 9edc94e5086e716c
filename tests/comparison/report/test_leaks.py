"""A coded report conceals a name in any typography, and its finished outputs are checked."""

import pandas as pd
import pytest
from markupsafe import Markup

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.report.concealing import Concealer
from keycomp.comparison.report.leaks import NameCheck
from keycomp.comparison.tables import TABLES
from keycomp.comparison.withdrawals import may_hold_withdrawn, withheld_rows
from keycomp.core.declarations import DeclaredColumn, DeclaredTable
from keycomp.core.problems import InputError, Problems
from keycomp.report.figure_files import write_figures
from keycomp.report.workbook import workbook
from tests.comparison.report.desk import source_of
from tests.studies import BASICS

CODES = {"NMI-Zorvia": "Lab 1", "MÉTRIQA": "Lab 2", "ZORV": "Lab 3", "LAB-S": "Lab 4"}
PARTICIPANTS = {"ZORV": {"economy": "Val d'Ombra", "details": {"Contact": "Dr Quillon"}}}
CONFIG = Comparison.model_validate(BASICS | {"pilot": "ZORV", "participants": PARTICIPANTS})
TEXT = Concealer(CONFIG, CODES, [], [("LAB-S", "a Zentrix gauge")])


@pytest.mark.parametrize(
    ("typeset", "concealed"),
    [
        ("NMI\u2011Zorvia, NMI – Zorvia, NMI\u00a0Zorvia, NMIZorvia", "Lab 1, Lab 1, Lab 1, Lab 1"),
        ("NMI-Zor\u00advia, NMI-Zor- via, NMI-\u200bZorvia", "Lab 1, Lab 1, Lab 1"),
        ("ME\u0301TRIQA, Metriqa, MÉTRIQA\u0301.", "Lab 2, Lab 2, Lab 2."),
        ("ＺＯＲＶ, Z\u041eRV, Z.O.R.V, 𝐙𝐎𝐑𝐕™, ZORV²", "Lab 3, Lab 3, Lab 3, Lab 3™, Lab 3²"),
        ("in Val d’Ombra on 2021\u201104\u201101", "in […] on […]"),
        ("Quillon’s Zentrix", "[…]’s […]"),
        (
            "the labs’ café, zorvian, results.xlsx, m/s",
            "the labs’ café, zorvian, results.xlsx, m/s",
        ),
    ],
)
def test_a_name_is_concealed_however_it_is_typeset(typeset, concealed):
    assert TEXT.conceal(typeset) == concealed


@pytest.mark.parametrize(
    "address",
    [
        "https://www.zorv.gov.example/mass/balance-17",
        "www.metrology.example",
        "zorvlab.example",
        "mass.example/balance?id=17",
        "unit.ministry.gov",
        "a.person@institute.example",
    ],
)
def test_an_address_is_omitted_whole(address):
    assert TEXT.conceal(f"See ({address}).") == TEXT.redact(f"See ({address}).") == "See ([…])."


def test_a_citation_keeps_a_doi_that_names_nobody():
    cited = "https://doi.org/10.1000/182 and https://doi.org/10.1000/ZORV.TN.1"
    assert TEXT.redact(cited) == "https://doi.org/10.1000/182 and […]"


def test_names_that_differ_in_an_accent_alone_never_get_the_wrong_code():
    text = Concealer(CONFIG, {"ÉMA": "Lab 1", "EMA": "Lab 2"}, [])
    assert text.swap("ÉMA, EMA, Èma") == "Lab 1, Lab 2, […]"


def test_a_name_that_markup_splits_is_concealed():
    page = "<p>By NMI-<em>Zorvia</em> and <strong>Z</strong>ORV, with <i>u</i>.</p>"
    concealed = "<p>By Lab 1<em></em> and <strong>Lab 3</strong>, with <i>u</i>.</p>"
    assert TEXT.across_markup(page) == concealed
    assert TEXT.across_markup("NMI-<br />\nZorvia") == "Lab 1<br />"
    assert TEXT.across_markup("See www.<b>Lab 3</b>.gov.example/a.") == "See […]<b></b>."


def test_names_that_are_also_our_words_or_units_are_not_refused():
    check = NameCheck(CONFIG, {"Pilot": "Lab 1", "Pa": "Lab 2", "Lab": "Lab 3", "ZORV": "Lab 4"})
    check.refuse("report.html", ["Pilot laboratory", "d / Pa", "Lab 3"])
    with pytest.raises(InputError, match="Val d'Ombra"):
        check.refuse("report.html", ["Pilot laboratory in Val d’Ombra"])


def test_each_finished_output_is_refused_if_a_name_got_through(tmp_path):
    from keycomp.report.drawing import Drawing, new_figure

    def drawings():
        figure, axes = new_figure()
        axes.set_title("At Birch")
        yield Drawing("plot", figure)

    source, problems = source_of(tmp_path, coded=True), Problems()
    # A column of our own words goes out as it is.
    source.circulated("equivalence").loc[0, "verdict"] = "as Birch"
    for make in (workbook, type(source).attachments, lambda s: write_figures(s, drawings())):
        with pytest.raises(InputError, match="would hold the name 'Birch'"):
            make(source)
    source.vetted(Markup('<p><img alt="u_{Cedar}"></p>'), problems)
    assert "would hold the name 'Cedar'" in str(problems.errors[0])


def test_a_new_table_of_inputs_loses_the_withheld_results_by_its_declaration():
    columns = {"owner": DeclaredColumn("lab", ""), "x": DeclaredColumn("number", "", unit="Pa")}
    table = DeclaredTable("new", ("ingest_inputs",), "", columns)
    withdrawn = [{"lab": "A", "reason": "Leak.", "at": {"load": 20}}]
    settings = {"format": 2, "stage": "final", "points": {"load": "kPa"}, "withdrawn": withdrawn}
    rows = pd.DataFrame({"owner": ["A", "A", "B"], "point_no": [1, 2, 2], "x": 1.0})
    points = pd.DataFrame({"point_no": [1, 2], "load": [10.0, 20.0]})
    config = Comparison.model_validate(BASICS | settings)
    assert withheld_rows(config, table, rows, points).tolist() == [False, True, False]
    assert not may_hold_withdrawn(TABLES["equivalence"])


def test_every_column_that_is_named_like_a_laboratory_is_declared_as_one():
    wrong = [
        f"{table.name}.{name}"
        for table in TABLES.values()
        for name, column in table.columns.items()
        if name in ("lab", "other", "owner", "hub") and column.type not in ("lab", "flag")
    ]
    assert wrong == []


def test_the_numbers_of_the_runs_follow_the_codes(tmp_path):
    runs = source_of(tmp_path, coded=True)["runs"].sort_values("run_no")
    assert runs["lab"].is_monotonic_increasing
