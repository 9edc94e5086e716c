"""What `diff` and `changes_since` list."""

import json
import shutil

import pytest

from examples.gas_flow_facility import STUDY as FACILITY
from keycomp.archive import container
from keycomp.core.layout import Study
from keycomp.core.problems import InputError
from keycomp.core.processed import Processed
from keycomp.stages import list_changes
from tests.archive.diffs import diff, evaluate, release_tables, run_stages, section
from tests.pipeline.projects import HEADER, SETTINGS, SUBMISSIONS, edit, new_study, write


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return release_tables(new_study(tmp_path_factory.mktemp("released")))


@pytest.fixture
def study(released, tmp_path):
    return Study(shutil.copytree(released.project, tmp_path, dirs_exist_ok=True), released.name)


def test_an_added_point_moves_no_other(study):
    for lab, rows in SUBMISSIONS.items():
        write(study.raw / f"submissions/{lab}.csv", f"{HEADER}{lab},5,0.5,0.3\n{rows}")
    found = diff(study)
    assert section(found, "Findings") == [
        f"{lab} at 5 kPa: none → supported; verdict none → pass" for lab in SUBMISSIONS
    ]
    assert "Birch at 5 kPa (submissions/Birch.csv, C2): value none → 0.5 Pa" in found
    assert not [line for line in found if "10 kPa" in line or "50 kPa" in line]


def test_a_revision_in_a_new_file_shows_only_the_changed_value(study):
    (study.raw / "submissions/Birch.csv").unlink()
    write(study.raw / "submissions/new.csv", HEADER + "Birch,50,2.1,0.3\nBirch,10,1.15,0.3\n")
    assert section(diff(study), "Inputs") == [
        "Birch at 10 kPa (submissions/new.csv, C3): value 1.1 Pa → 1.15 Pa",
        "submissions/Birch.csv: removed",
        "submissions/new.csv: added",
    ]


def test_other_units_move_no_result(study):
    for path in study.raw.glob("submissions/*"):
        edit(path, HEADER, "lab,pressure (kPa),value (Pa),u (Pa)\n")
    edit(study.settings_file, "Pa", "bar")
    found = diff(study)
    assert [line.endswith(": no change") for line in found[:3]] == [True] * 3
    assert section(found, "Settings") == [
        "Unit of the results (measurand.unit): Pa → bar",
        "Unit of the axis pressure (points.pressure): kPa → kbar",
    ]


def test_a_cell_of_another_file_is_given_as_typed(tmp_path):
    study = new_study(tmp_path)
    write(study.raw / "standard/time.csv", "pressure,u\n10,0.05\n50,0.05\n")
    release_tables(study)
    edit(study.raw / "standard/time.csv", "50,0.05", "50,0.08")
    assert section(diff(study), "Inputs") == ["standard/time.csv, B3: u 0.05 → 0.08"]


def test_a_default_that_an_old_release_lacks_is_no_change(study):
    files = container.unpack(study.release("old"))
    settings = json.loads(files["data/processed/demo/config.json"])
    del settings["verdicts"]
    files["data/processed/demo/config.json"] = json.dumps(settings).encode()
    study.release("old").write_bytes(container.pack(files))
    write(study.settings_file, SETTINGS + "reference: {method: mean}")
    assert section(diff(study), "Settings") == [
        "Method of the reference value (reference.method): weighted mean → arithmetic mean"
    ]


def test_changes_since_names_the_releases_there_are(study):
    write(study.settings_file, SETTINGS + "changes_since: ../old")
    evaluate(study)
    with pytest.raises(InputError, match=r"changes_since: .* no release '\.\./old'\. Use old\."):
        list_changes.run(study)


def test_a_coded_report_lists_its_changes_without_a_name(study):
    (study.raw / "submissions/Cedar.csv").rename(study.raw / "submissions/Dogwood.csv")
    edit(study.raw / "submissions/Dogwood.csv", "Cedar", "Dogwood")
    dated = "lab,pressure,value,u,date\nBirch,10,2.4,0.3,2031-07-19\nBirch,50,2.1,0.3,2031-07-19\n"
    write(study.raw / "submissions/Birch.csv", dated)
    write(study.raw / "Birch.txt", "A letter.")
    write(study.raw / "text/abstract.md", "No table may depend on this.")
    more = """
changes_since: old
coded: true
participants: {Alder: {}, Birch: {economy: Ruritania}, Dogwood: {}}
reference: {exclude: [{lab: Dogwood, reason: Birch lent it a gauge.}]}
verdicts: {warning_limit: 1.5}
"""
    write(study.settings_file, SETTINGS + more)
    evaluate(study)
    run_stages(study, ["list_changes", "compare_methods", "draw_figures", "render_report"])
    changes = Processed(study)["changes"]
    page = (study.reports / "report.html").read_text()
    assert "Largest normalised error of a warning" in page
    for text in (changes.drop(columns="lab").to_csv(), page.partition("</style>")[2]):
        assert not [w for w in [*SUBMISSIONS, "Dogwood", "Ruritania", "2031-07"] if w in text]
    assert changes.query("key == 'value' and lab == 'Birch'")["new"].tolist() == ["2.4"]


def test_a_facility_lists_its_stages_and_settings(tmp_path):
    study = Study(tmp_path, "facility")
    shutil.copytree(FACILITY, study.raw)
    release_tables(study)
    with study.settings_file.open("a") as settings:
        settings.write("limits: {consistency: 50}\nchanges_since: old\n")
    edit(study.raw / "readings/stage-1.csv", "\n", "\n\n")
    found = diff(study)
    assert "Largest χ²/ν of a consistent curve (limits.consistency): 2 → 50" in found
    assert all("consistent no → yes" in line for line in section(found, "Verdicts"))
    assert section(found, "Inputs") == ["readings/stage-1.csv: changed"]
