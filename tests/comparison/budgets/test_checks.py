"""When a budget is doubted, left out or withheld, and that it never harms a result."""

import random
from types import SimpleNamespace

import pytest

from keycomp.comparison.inputs.budgets import matching
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.words import is_total
from keycomp.core.problems import InputError
from tests.comparison.budgets.kit import AT_10, BOTH, PILOT, RESULTS, cells, load
from tests.comparison.budgets.test_layouts import ACROSS_POINTS, AT_ONE_POINT, LAYOUTS
from tests.reading.kit import workbook


def with_sheet(project, text, name="Budget", results=RESULTS, **settings):
    return load(project, {"a.xlsx": workbook(cells(results), **{name: cells(text)})}, **settings)


# 0.30 and 0.40 stand for √(0.295² + 0.395²) = 0.493 up to √(0.305² + 0.405²) = 0.507.
@pytest.mark.parametrize(
    ("stated", "adds_up"),
    [("0.48", False), ("0.49", True), ("0.51", True), ("0.53", False), ("0.6", True)],
)
def test_a_difference_beyond_rounding_gives_a_warning(tmp_path, stated, adds_up):
    text = RESULTS.replace("0.50", stated) + "\nBudget\nSource,10 kPa\nArea,0.30\nMasses,0.40\n"
    read = load(tmp_path, {"a.csv": text})
    assert read.sizes() == AT_10
    assert read.budgets["adds_up"].tolist() == [adds_up] * 2
    assert ("combine to 0.5 Pa" in read.warnings) != adds_up
    assert read.tables["measurements"]["u"][0] == float(stated)


def test_a_forgotten_coverage_factor_is_not_explained_away(tmp_path):
    results = RESULTS.replace(",u\n", ",U (k=2)\n")
    read = with_sheet(tmp_path, ACROSS_POINTS, results=results)
    assert "stated standard uncertainty is 0.25 Pa" in read.warnings


@pytest.mark.parametrize(
    ("text", "name", "said"),
    [
        ("Source,u (Pa)\nArea,3.3\nMasses,4.4", "Budget", "does not say which point"),
        ("Source,Unit,50 kPa\nArea,K,3\nMasses,mm,4", "Budget", "are not contributions"),
        ("Source,Estimate\nArea,335\nMasses,12", "Budget", "none of its columns"),
        ("1,2,3\n4,5,6", "Budget", "its layout is not clear"),
        ("Source,70 kPa\nArea,1.2\nMasses,0.5", "Budget", "no result for its point"),
        ("Quantity,10 kPa,50 kPa\nRoom,20.1,20.3\nHumidity,45,46", "Notes", "does not give"),
    ],
)
def test_a_table_that_cannot_be_used_is_named_and_left_out(tmp_path, text, name, said):
    read = with_sheet(tmp_path, text, name)
    assert read.sizes() == {}
    assert said in read.warnings


def test_a_budget_that_falls_short_by_an_unread_figure_is_not_doubted(tmp_path):
    read = with_sheet(tmp_path, ACROSS_POINTS.replace("1.2", "1.2?"))
    assert "is 1.3 Pa. Some figures of this table were not read" in read.warnings
    assert "which is right" not in read.warnings


def test_two_budgets_that_run_together_are_not_held_against_the_result(tmp_path):
    read = with_sheet(tmp_path, "Source,10 kPa\nArea,0.3\nMasses,0.4\nArea,1.2\nMasses,0.5")
    assert read.sizes() == {}
    assert "was not used as an uncertainty budget" in read.warnings


def test_a_cell_that_is_no_number_is_named(tmp_path):
    read = with_sheet(tmp_path, ACROSS_POINTS + "Tilt,negligible,see text\n")
    assert read.sizes() == BOTH
    assert "C4: 'see text' is no clear number" in read.warnings
    assert "negligible" not in read.warnings


@pytest.mark.parametrize("header", ["50?", "high", "max. pressure", "u at the top", ""])
def test_a_column_whose_header_is_no_point_is_named(tmp_path, header):
    read = with_sheet(tmp_path, ACROSS_POINTS.replace("50 kPa", header))
    assert read.sizes() == AT_10
    assert "were not read: Budget!C2:C3." in read.warnings
    assert "LAB-A has an uncertainty budget, but none was read for 50 kPa." in read.warnings


@pytest.mark.parametrize(
    ("text", "area"),
    [
        (ACROSS_POINTS + "Total,0.5,1.3\nLeak,0.01", "B5"),
        (ACROSS_POINTS + "Yhdistetty,0.5,1.3\nLeak,0.01", "B5"),
        ("pressure,Area,Masses,Head (mm)\n10,0.3,0.4,2\n50,1.2,0.5,2", "D2:D3"),
        (ACROSS_POINTS + "\nFirst part,Second part\n0.01,0.02", "5:6"),
    ],
)
def test_figures_that_are_left_over_are_named_until_they_are_ignored(tmp_path, text, area):
    read = with_sheet(tmp_path, text)
    assert read.sizes() == BOTH
    assert f"Budget!{area}" in read.warnings.partition("ignore: [")[2]
    files = {"a.xlsx": {"ignore": [f"Budget!{area}"], "reason": "It is no contribution."}}
    read = with_sheet(tmp_path, text, files=files)
    assert (read.sizes(), read.warnings) == (BOTH, "")


def test_no_budget_is_missed_at_a_point_where_no_laboratory_has_one(tmp_path):
    pilot = f"{PILOT}\nBudget\nSource,50 kPa\nArea,0.24\nMasses,0.32\n"
    one = with_sheet(tmp_path, "Source,50 kPa\nArea,1.2\nMasses,0.5", pilot=pilot)
    assert one.warnings == ""
    both = with_sheet(tmp_path, ACROSS_POINTS, pilot=pilot)
    assert "P has an uncertainty budget, but none was read for 10 kPa" in both.warnings


def test_a_budget_of_nobody_is_left_out(tmp_path):
    read = load(tmp_path, {"a.csv": RESULTS, "budget.csv": ACROSS_POINTS})
    assert read.budgets.empty
    assert "not clear which laboratory" in read.warnings


@pytest.mark.parametrize(
    "content",
    [
        "Results and uncertainty budget\npressure,value,Area,Masses,u\n10,1.2,0.3,0.4,0.5\n",
        f"{RESULTS.replace('value', 'Final')}\nUncertainty budget\n{ACROSS_POINTS}",
        workbook(cells(RESULTS.replace("value", "Final")), Budget=cells(ACROSS_POINTS)),
        workbook(cells(RESULTS.replace("value", "Final")), Details=[["Piston", "steel"]]),
    ],
    ids=["beside", "under", "own sheet", "details"],
)
def test_a_budget_does_not_hide_that_the_results_lack_a_column(tmp_path, content):
    with pytest.raises(InputError, match="There is no column"):
        load(tmp_path, {"LAB-A.csv" if isinstance(content, str) else "LAB-A.xlsx": content})


def test_a_withdrawn_result_has_no_budget(tmp_path):
    withdrawn = [{"lab": "LAB-A", "reason": "A leak.", "at": {"pressure": "50"}}]
    read = with_sheet(tmp_path, ACROSS_POINTS, withdrawn=withdrawn, whole=True)
    assert read.sizes() == AT_10
    assert "budget" not in read.warnings


def test_details_come_from_the_sheet_and_the_settings(tmp_path):
    participants = {"P": {"details": {"Gas": "air"}}, "LAB-A": {"details": {"gas": "nitrogen"}}}
    sheet = "Our balance\nPiston:,steel\nGas,N2\nArea,335.7,mm²\nMethod"
    read = with_sheet(tmp_path, sheet, "Details", participants=participants)
    assert "which the report prints. If it is private" in read.warnings
    table = read.tables["lab_details"]
    assert table[["lab", "detail", "text"]].to_numpy().tolist() == [
        ["LAB-A", "Piston", "steel"],
        ["LAB-A", "Area", "335.7 mm²"],
        ["LAB-A", "gas", "nitrogen"],
        ["P", "Gas", "air"],
    ]


def test_each_entry_of_a_laboratory_gets_its_own_budget(tmp_path):
    results = "lab,technique,pressure,value,u\nLAB-A,old,10,1,1.30\nLAB-A,new,10,1,0.50\n"
    budget = "technique,Source,u\nold,Area,1.2\nold,Masses,0.5\nnew,Area,0.3\nnew,Masses,0.4"
    read = with_sheet(tmp_path, budget, results=results, entries="technique", whole=True)
    assert read.sizes("LAB-A (new)") == AT_10
    assert read.sizes("LAB-A (old)") == {(10, "Area"): 1.2, (10, "Masses"): 0.5}


def test_budgets_beyond_the_limit_are_named_and_stop_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(matching, "limits", SimpleNamespace(CELLS=3))
    read = with_sheet(tmp_path, ACROSS_POINTS)
    assert read.sizes() == {}
    assert "too many budgets" in read.warnings


def test_the_words_of_totals():
    totals = ["Combined", "u_c", "U (k=2)", "Total type B", "Incertitude-type composée", "RSS"]
    components = ["Total pressure", "Combined effect of tilt", "Type A", "Standard", "u(T)"]
    assert list(filter(is_total, totals + components)) == totals


def test_no_damage_to_a_budget_changes_a_result_or_stops_the_build(tmp_path):
    chance = random.Random(25)
    texts = [*LAYOUTS.values(), *AT_ONE_POINT.values()]
    pieces = sorted(
        {cell for text in texts for line in text.split("\n") for cell in line.split(",")}
    )
    pieces += [
        "0",
        "-1",
        "1e99",
        "1e-99",
        "#REF!",
        "lab",
        "LAB-A",
        "run",
        "10 °C",
        "dB",
        "k=0",
        "()",
    ]
    for _ in range(25):
        rows = [line.split(",") for line in chance.choice(texts).splitlines()]
        for _ in range(chance.randint(1, 6)):
            row = chance.choice(rows)
            at = chance.randrange(len(row))
            row[at : at + chance.randint(0, 1)] = [chance.choice(pieces)]
        read = with_sheet(tmp_path, "\n".join(map(",".join, rows)))
        assert read.tables["measurements"]["u"].tolist() == [0.5, 1.3, 0.3, 0.4]
        assert all(size >= 0 for size in read.budgets.get("u", ()))


@pytest.mark.parametrize("layout", ["beside", "down", "across"])
def test_random_budgets_are_read_back_with_work_that_is_linear(tmp_path, monkeypatch, layout):
    chance, calls, plain = random.Random(3), [], BudgetContext.read
    monkeypatch.setattr(BudgetContext, "read", lambda *given: calls.append(1) or plain(*given))
    for count in (20, 80):
        names = [f"Part {letter}" for letter in "fghjlm"]
        true = {p: [round(chance.uniform(1, 9), 2) for _ in names] for p in range(1, count + 1)}
        stated = {p: round(sum(x**2 for x in parts) ** 0.5, 2) for p, parts in true.items()}
        rows = [["lab", "pressure", "value", "u"], *(["LAB-A", p, 1, stated[p]] for p in true)]
        table = [["pressure", *names], *([p, *parts] for p, parts in true.items())]
        if layout == "beside":
            book = workbook([row + more[1:] for row, more in zip(rows, table, strict=True)])
        else:
            down = list(zip(*table, strict=True))
            book = workbook(rows, Budget=table if layout == "across" else down)
        calls.clear()
        read = load(tmp_path, {"a.xlsx": book})
        assert read.sizes() == {
            (p, n): x for p in true for n, x in zip(names, true[p], strict=True)
        }
        assert read.budgets["adds_up"].all()
        assert len(calls) < 6 * count * len(names)
