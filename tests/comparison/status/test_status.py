"""`keycomp status`: what the terminal says, and what the page shows."""

import html
import json
import os
import re
import subprocess
from html.parser import HTMLParser

import pandas as pd
import pytest

from keycomp.cli import main
from keycomp.comparison.status.chart import changes_of_runs
from tests.reading.kit import comparison, workbook
from tests.report.test_phone import CHROMIUM, OFFLINE
from tests.studies import write_study

HEADER = "lab,date,pressure,value,u\n"
OPENING = HEADER + "P,2024-01-10,10,1.0,0.3\n"
STARTS = {"01-08": "P", "02-05": "A", "03-04": "B", "04-01": "P", "05-06": "C", "06-03": "P"}
SCHEDULE = [{"lab": lab, "start": f"2024-{day}"} for day, lab in STARTS.items()]
MARKUP = "<img src=x onerror=alert(1)>"
FAULTY = (
    f"{MARKUP}\nlab,date,pressure,value,u,Barometer,Probe\n"
    f"A,12.02.2024,10,1.2,0.3,{MARKUP},x\nA,13.02.2024,50,see letter,0.4,B17,y\n"
)


@pytest.fixture
def status(tmp_path, monkeypatch, capsys):
    """Run the command on a day, and return what it prints."""
    monkeypatch.chdir(tmp_path)

    def status(day, pilot=OPENING, files=None, ignore=(), **settings):
        given = {"points": {"pressure": "kPa"}, "schedule": SCHEDULE} | settings
        study = write_study(tmp_path, pilot or "", **given)
        if ignore:
            with study.settings_file.open("a") as stream:
                stream.write(f"form: {{ignore: {ignore}}}\n")
        if not pilot:
            (study.raw / "submissions/all.csv").unlink()
        for name, content in (files or {}).items():
            data = content.encode() if isinstance(content, str) else content
            (study.raw / "submissions" / name).write_bytes(data)
        assert main(["status", "test", "--on", day]) == 0
        return capsys.readouterr().out

    return status


def page(project):
    return (project / "pilot/test/status.html").read_text("utf-8")


def test_it_works_before_any_file_has_come(status, tmp_path):
    said = status("2023-12-01", pilot=None)
    assert "has not begun. It is due at P on 2024-01-08" in said
    assert "No laboratory has delivered" in said and "No laboratory is late" in said
    assert "Error" not in page(tmp_path)
    assert (tmp_path / "pilot/test/.gitignore").read_text() == "*\n"
    assert "place is not known" in status("2023-12-01", pilot=None, schedule=[])


@pytest.mark.parametrize(
    ("day", "place"),
    [("2024-03-03", "is at A"), ("2024-03-04", "is at B"), ("2025-01-01", "is at P")],
)
def test_the_standard_is_where_the_schedule_says(status, day, place):
    assert place in status(day, pilot=None)


def test_between_two_stays_the_standard_has_left(status):
    schedule = [SCHEDULE[0] | {"end": "2024-01-20"}, SCHEDULE[1]]
    said = status("2024-01-25", pilot=None, schedule=schedule)
    assert "left P on 2024-01-20. It is due at A on 2024-02-05" in said


def test_a_laboratory_is_late_six_weeks_after_its_stay(status):
    assert "No laboratory is late" in status("2024-04-15")  # 4 March and 42 days
    assert "Late: A (due 2024-04-15)." in status("2024-04-16")
    withdrawn = [{"lab": "A", "reason": "Its standard broke."}]
    assert "No laboratory is late" in status("2024-04-16", withdrawn=withdrawn)


@pytest.mark.parametrize(
    "files",
    [
        {"x.csv": HEADER + "A,2024-02-10,10,broken,0.3\n"},
        {"results of A.xlsx": b"PK\x03\x04 cut off"},
        {"x.csv": HEADER + "A,2042-02-10,10,1.0,0.3\n"},
    ],
    ids=["bad cell", "damaged file", "mistyped year"],
)
def test_a_laboratory_whose_file_has_a_fault_is_not_late(status, files):
    assert "No laboratory is late" in status("2024-04-16", files=files)


def test_a_file_of_nobody_is_named_beside_those_who_are_late(status):
    said = status("2024-04-16", files={"x.xlsx": b"PK\x03\x04 cut off"})
    assert "Late: A" in said and "not known who sent submissions/x.xlsx" in said


def test_a_trip_closes_with_the_pilots_results_after_it(status):
    returned = OPENING + "P,2024-03-29,10,1.1,0.3\n"  # three days earlier than planned
    said = status("2024-05-10", returned)
    assert "Trip 1 goes to A and B. It is closed" in said
    assert "Trip 2 goes to C. It is open" in said
    earlier = status("2024-03-10", returned)
    assert "A and B. It is open" in earlier and "C. It has not begun" in earlier


def test_results_from_before_the_visitors_do_not_close_a_trip(status):
    slipped = {"b.csv": HEADER + "B,2024-04-20,10,1.0,0.3\n"}
    said = status("2024-05-01", OPENING + "P,2024-04-03,10,1.1,0.3\n", slipped)
    assert "A and B. It is open" in said


def test_results_without_dates_make_nobody_late_and_close_no_trip(status):
    said = status("2024-12-01", "lab,pressure,value,u\nP,10,1.0,0.3\n")
    assert "P (due" not in said and "It is closed" not in said and "have no dates" in said


def test_each_loop_has_its_place_and_its_trips(status):
    stays = [
        ("x", "P", 1),
        ("x", "A", 2),
        ("x", "P", 3),
        ("y", "P", 1),
        ("y", "B", 2),
        ("y", "P", 3),
    ]
    schedule = [{"loop": loop, "lab": lab, "start": f"2024-0{n}-01"} for loop, lab, n in stays]
    rows = [f"P,2024-0{n}-05,10,1,0.3,{name}" for name, n in (("T1", 1), ("T2", 1), ("T1", 3))]
    standard = {"artefacts": {"T1": {"loop": "x"}, "T2": {"loop": "y"}}}
    pilot = "\n".join(["lab,date,pressure,value,u,artefact", *rows])
    said = status("2024-03-20", pilot, schedule=schedule, standard=standard)
    assert "loop x goes to A. It is closed" in said and "loop y goes to B. It is open" in said


def test_without_a_schedule_the_dates_tell(status):
    files = {"a.csv": HEADER + "A,2024-02-10,10,99.0,0.3\n"}
    said = status("2024-06-01", files=files, schedule=[], participants={lab: {} for lab in "PAB"})
    assert "last measured at A, on 2024-02-10" in said and "Trip 1 goes to A. It is open" in said
    assert re.search(r"^B +awaited", said, re.MULTILINE)
    assert not re.search("fail|support|99", said)


def test_the_chart_shows_the_mean_change_of_each_run():
    rows = pd.DataFrame(
        {"date": ["2024-03-01", "2024-01-01", "2024-01-01"], "value": [202, 199, 201]}
    )
    rows = rows.assign(
        point_no=1, lab="P", pressure=10.0, artefact="", sensor="", run=rows["date"], u=1.0
    )
    assert changes_of_runs(comparison(), rows)["change"].tolist() == [0, 2]
    ratio = comparison(measurand={"name": "gain", "unit": "1", "compare": "ratio"})
    assert changes_of_runs(ratio, rows)["change"].tolist() == pytest.approx([0, 0.01], abs=2e-5)


def test_the_page_loads_nothing_and_users_text_stays_text(status, tmp_path):
    book = workbook(**{"<b>&": [["lab", MARKUP]]})
    pilot = (
        f"lab,date,pressure,value,u,sensor\nP,2024-01-10,10,1,1,{MARKUP}\nP,2024-01-10,10,1,1,$b$"
    )
    schedule = [SCHEDULE[0] | {"note": MARKUP}]
    status("2024-04-16", pilot, {"a.csv": FAULTY, "b.xlsx": book}, title=MARKUP, schedule=schedule)
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page(tmp_path))
    assert "svg" in dict(tags) and not {"img", "script", "link", "iframe"} & dict(tags).keys()
    assert not any({"src", "href", "onerror"} & attributes.keys() for _, attributes in tags)
    assert not re.search(r"url\((?!#)|@import", page(tmp_path))
    assert page(tmp_path).count(html.escape(MARKUP)) >= 5


def test_the_page_shows_what_was_made_of_a_budget(status, tmp_path):
    budget = "A,2024-02-10,10,1,0.50\n\nBudget in mPa\nSource,100 hPa\nArea,300\nMasses,400\n"
    assert re.search(r"^A .*  read$", status("2024-04-16", None, {"a.csv": HEADER + budget}), re.M)
    assert "100 hPa<small>header: budget for 10 kPa<" in page(tmp_path)
    assert "300<small>budget: Area = 0.3 Pa<" in page(tmp_path)


def test_a_sparse_sheet_makes_a_short_page(status, tmp_path):
    def diagonal(book):
        for n in range(1, 1501):
            book.active.cell(n, n, "x")

    status("2024-04-16", pilot=None, files={"a.xlsx": workbook([["x"]], diagonal)})
    assert 1500 < page(tmp_path).count("<td") < 8000


# The page allows no script, so the page around it looks at the cells.
LOOK = """<pre></pre><iframe style="width: 360px" srcdoc="%s" onload="
  const page = this.contentDocument;
  document.querySelector('pre').textContent = JSON.stringify({
    sideways: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    cells: [...page.querySelectorAll('details td')].map(cell => cell.innerText).filter(Boolean),
  })"></iframe>"""


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
def test_in_a_browser_each_cell_says_in_words_what_it_is(status, tmp_path):
    status("2024-04-16", files={"a.csv": FAULTY}, ignore=["Probe"])
    (tmp_path / "look.html").write_text(LOOK % html.escape(page(tmp_path)), "utf-8-sig")
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *OFFLINE, *sandbox, f"--user-data-dir={tmp_path}/profile", "--dump-dom"]
    command.append((tmp_path / "look.html").as_uri())
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120)
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", done.stdout)[1]))
    cells = dict(cell.partition("\n")[::2] for cell in seen["cells"])
    assert seen["sideways"] == 0
    assert cells["12.02.2024"] == "date = 2024-02-12"
    assert cells["1.2"] == "value = 1.2 Pa"
    assert cells["B17"] == cells[MARKUP] == "not read"
    assert any(cell.startswith("x") and "ignored" in cell for cell in seen["cells"])
    assert "Error: 'see letter' is not a number" in cells["see letter"]
