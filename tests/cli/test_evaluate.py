import json
import re
import shlex
from pathlib import Path

import pytest

from keycomp.cli import main
from keycomp.stats.methods import METHODS, method_named

THREE = "lab,value,u,included\nNA,10,0.3,yes\n007,11,0.4,yes\nC,14,0.7,no\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command on a file of that text: the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)

    def evaluated(text, *options):
        Path("results.csv").write_text(text, encoding="utf-8")
        return main(["evaluate", "results.csv", *options]), *capsys.readouterr()

    return evaluated


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_exactly_the_promised_fields(run):
    status, output, messages = run(THREE, "--json")
    found = strict(output)
    assert (status, messages, list(found)) == (0, "", ["reference", "equivalence"])
    reference = {"point": None, "method": "weighted-mean", "value": 10.36, "u": 0.24, "tau": None}
    test = {"chi2": 4, "dof": 1, "p": 0.0455003}
    assert found["reference"] == [pytest.approx(reference | test)]
    assert type(found["reference"][0]["dof"]) is int
    assert [row["lab"] for row in found["equivalence"]] == ["NA", "007", "C"]
    last = {"point": None, "lab": "C", "included": False, "d": 3.64, "u": 0.74, "U": 1.48}
    last |= {"finding": "not-supported", "because": "", "k": 2}
    assert found["equivalence"][2] == pytest.approx(last | {"En": 3.64 / 1.48, "verdict": "fail"})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rows", ["A,1,1", "A,1,1\nB,2,1", "A,1,1\nB,1,1\nC,1,2"])
def test_one_laboratory_two_and_equal_values(run, method, rows):
    options = (
        f"lab,value,u\n{rows}",
        "--method",
        method,
        "--details",
        "--pairwise",
        "--draws",
        "200",
    )
    status, output, messages = run(*options, "--json")
    if len(rows.splitlines()) < method_named(method).fewest:
        assert (status, "needs at least 3" in messages) == (1, True)
        return
    assert status == 0
    assert {row["verdict"] for row in strict(output)["equivalence"]} == {"pass"}
    status, output, _ = run(*options)
    assert status == 0
    assert not re.search("nan|None|<NA>", output)


def test_points_have_their_own_units(run):
    text = (
        "point,lab,value,U,k,unit\n"
        "b,A,10,0.6,2,kBq\na,A,1,2,2,g\nb,B,0.011,0.0004,1,MBq\na,B,2,2,2,g\n"
    )
    found = strict(run(text, "--json", "--details")[1])["reference"]
    assert [(row["point"], row["unit"]) for row in found] == [("b", "kBq"), ("a", "g")]
    assert [row["value"] for row in found] == pytest.approx([10.36, 1.5])
    assert "Point b\nReference value (weighted-mean): 10.36 kBq, u = 0.24 kBq" in run(text)[1]


def test_options_reach_the_evaluation(run):
    text = THREE.replace("no", "yes")
    options = "--exclude", "c", "--correlation", "na", "007", "0.5", "--limits", "3", "4"
    found = strict(run(text, "--json", *options)[1])
    assert found["reference"][0]["value"] == pytest.approx(10 + 0.03 / 0.13)
    assert {row["verdict"] for row in found["equivalence"]} == {"pass"}
    sampled = text, "--json", "--method", "dersimonian-laird", "--bootstrap", "--draws", "200"
    assert run(*sampled) == run(*sampled, "--seed", "1") != run(*sampled, "--seed", "2")


def test_tiny_numbers_are_printed_as_a_spreadsheet_reads_them(run):
    output = run("lab,value,u\nA,10e-9,0.3e-9\nB,11e-9,0.4e-9")[1]
    assert "1.036e-8, u = 2.4e-10" in output
    assert re.search(r"A +0\.640 +-3\.6e-10 +3\.6e-10 +-1\.00 +pass", output)


def test_printed_numbers_agree_with_their_verdict(run):
    output = run("lab,value,u,included\nA,0,1e-6,yes\nB,2.004,1,no\nC,30,1,yes")[1]
    assert re.search(r"B +left out +2\.004 +2\.000 +1\.002 +warning +doubtful", output)
    assert "p < 0.001" in output


def test_a_finding_is_printed_with_its_reason(run):
    output = run("lab,value,u\nA,0,1\nB,12,1", "--method", "mean")[1]
    assert output.count("pass     inconclusive: own-weight") == 2
    assert "own-weight: The verdict changes when the result is compared" in output


def test_students_k_is_printed(run):
    text = "lab,value,u,dof\nA,0,1e-6,\nB,3,1,2"
    assert re.search(r"3\.0 +4\.5 +0\.66 +4\.53 +pass", run(text, "--coverage", "student")[1])
    assert re.search(r"3\.0 +2\.0 +1\.50 +fail", run(text)[1])


def test_the_decision_tree_shows_its_path(run):
    options = "lab,value,u\nA,0,1\nB,1,1\nC,2,1", "--method", "decision-tree"
    [found] = strict(run(*options, "--json")[1])["reference"]
    assert found["chosen"] == "dersimonian-laird"
    # χ² = 2 on two degrees of freedom has p = 1/e.
    assert found["p_consistent"] == pytest.approx(0.36787944)
    output = run(*options)[1]
    assert "Decision tree: consistent, normal, so dersimonian-laird" in output
    assert "p = 0.368" in output


def test_ties_are_named_in_a_note(run):
    _, _, messages = run("lab,value,u\nA,0,1\nB,2,1\nC,4.1,1", "--method", METHODS[3])
    assert "note: Other subsets that pass leave out: A." in messages


def test_the_printed_smallest_uncertainty_is_rounded_up(run):
    # Against an exact 0 it would be 2.002/2 = 1.001.
    output = run("lab,value,u,included\nA,0,1e-6,yes\nB,2.002,0.5,no", "--details")[1]
    assert re.search(r"0\.50 +1\.1 +fail", output)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("lab,value,u\nA,0,1\nB,9,1", ["--method", METHODS[3]], "no consistent subset"),
        ("lab,value,u\nA,0,1\nB,9,-1", [], "results.csv, C3"),
        ("lab,value,u\nA,0,1\nA,1,1", [], "Tell points apart by a column 'point'"),
        ("lab,value,U\nA,0,1", [], "--k"),
        ("point,lab,value,u,included\nP,A,0,1,no", [], "Point P: No result is included"),
        ("lab,run,value,u,included\nA,88,0,1,no\nA,99,1,1,yes", [], "own, such as 'A 88'"),
        ("lab,run,isotope,value,u\nA,1,Co,0,1\nA,2,Cs,1,1", [], "differ in the column 'isotope'"),
        ("lab,value,u,u_repeat\nA,0,1,2", [], "D2: u_repeat is 2"),
        ("lab,value,u\n" + "".join(f"L{n},1,1\n" for n in range(2001)), [], "limit of 2 000"),
        (THREE, ["--exclude", "D"], "no laboratory 'D'"),
        ("", [], "results.csv"),
    ],
    ids=lambda case: str(case)[:40],
)
def test_bad_data_gives_a_message_and_no_output(run, text, options, message):
    status, output, messages = run(text, *options)
    assert (status, output) == (1, "")
    assert message in messages


@pytest.mark.parametrize(
    "options",
    ["--bootstrap", "--method x", "--draws 1", "--seed -1", "--graph a.doc", "--correlation A B 2"],
)
def test_wrong_usage(run, options):
    with pytest.raises(SystemExit, match="2"):
        run(THREE, *options.split())


@pytest.mark.parametrize(("kind", "mark"), [("svg", b"<svg"), ("png", b"PNG"), ("pdf", b"%PDF")])
def test_graphs_are_reproducible(run, kind, mark):
    text = THREE.replace("NA", "$x^$ <b>")
    for name in "ab":
        assert run(text, "--graph", f"{name}.{kind}")[0] == 0
    first, second = (Path(f"{name}.{kind}").read_bytes() for name in "ab")
    assert mark in first[:300]
    assert first == second


def test_the_example_in_the_manual(run):
    page = (Path(__file__).parents[2] / "docs" / "evaluate.md").read_text(encoding="utf-8")
    table = re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1]
    example = r"\$ keycomp evaluate results.csv(.*?)\n(.*?)```"
    options, shown = re.search(example, page, re.DOTALL).groups()
    assert run(table, *shlex.split(options)) == (0, shown, "")
