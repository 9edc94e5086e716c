"""What the report's list of changes says, and what it keeps on the pilot's desk."""

import io
import shutil

import pandas as pd
import pytest

from keycomp.archive import container
from keycomp.comparison.report.source import open_source
from keycomp.comparison.watch import ComparisonWatch
from keycomp.core.problems import Problems
from keycomp.report.changes import Changes
from keycomp.report.notation import plain
from keycomp.stages import list_changes
from tests.archive.diffs import diff, evaluate, release_tables, section
from tests.comparison.report.desk import DOGWOOD, OTHERS, circulated_text
from tests.studies import write_study

WITHDRAWN = {"lab": "Dogwood", "reason": "Dropped."}


def write(project, others=OTHERS, files=None, **settings):
    files = {"submissions/Dogwood.csv": DOGWOOD} | (files or {})
    settings = {"format": 2, "points": {"pressure": "kPa"}} | settings
    return write_study(project, others, files, **settings)


def listed(project, **settings):
    """The source of the report that lists the changes since the release."""
    study = write(project, changes_since="old", **settings)
    evaluate(study)
    list_changes.run(study)
    return open_source(study)


def printed(source):
    view = Changes(source, ComparisonWatch(source.study))
    return {
        part.part: [
            " | ".join(plain(row[c.name]).replace("\u00a0", " ") for c in part.columns)
            for row in part.rows
        ]
        for part in filter(None, [view.findings, *view.others])
    }


def warnings(source):
    source.warn_of_text(problems := Problems())
    return {problem.place.cell or problem.place.file: problem.found for problem in problems}


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return release_tables(write(tmp_path_factory.mktemp("released")))


@pytest.fixture
def project(released, tmp_path):
    return shutil.copytree(released.project, tmp_path, dirs_exist_ok=True)


def test_neither_a_withdrawn_result_nor_what_gives_it_away_is_listed(project):
    source = listed(project, stage="final", withdrawn=[WITHDRAWN | {"at": {"pressure": 10}}])
    changes = source["changes"].query("kind != 'setting'")
    assert set(changes["label"]) == {"10 kPa"}
    assert not pd.to_numeric(changes["old"], errors="coerce").notna().any()
    assert changes.query("lab == 'Dogwood'")[["key", "old", "new"]].values.tolist() == [
        ["finding", "withheld", ""]
    ]
    assert not [v for v in ("6.1771", "6.2772") if v in circulated_text(source)]
    assert Changes(source, ComparisonWatch(source.study)).after_withdrawal
    # The mean of 5.11, 5.21 and 5.41.
    assert printed(source)["reference"][0] == "10 kPa | value | withheld | 5.24 Pa"
    assert printed(source)["setting"] == [
        "Status of the report |  | Draft A | final report",
        "Withdrawal | Dogwood |  | Dropped (at pressure 10)",
    ]


def test_a_withdrawn_artefact_is_named_in_the_diff_and_withheld_in_the_report(project):
    source = listed(project, stage="draft-b", withdrawn=[WITHDRAWN | {"at": {"artefact": "Y"}}])
    assert not [v for v in ("6.2772", "6.4774") if v in circulated_text(source)]
    assert set(source["changes"].query("lab == 'Dogwood' and key == 'd'")["old"]) == {"withheld"}
    assert section(diff(source.study), "Inputs")[0] == (
        "Dogwood at 10 kPa (submissions/Dogwood.csv, D3): value, artefact Y 6.2772 Pa → none"
    )


@pytest.mark.parametrize(
    ("stage", "entry"), [("draft-a", WITHDRAWN), ("final", WITHDRAWN | {"show": True})]
)
def test_a_withdrawn_result_that_may_be_shown_is_listed(project, stage, entry):
    source = listed(project, stage=stage, withdrawn=[entry])
    assert "6.1771 Pa" in printed(source)["input"][0]
    assert ("changes_since" in warnings(source)) == (stage == "final")


def test_only_the_figures_of_rows_that_were_read_are_listed(tmp_path):
    def files(n):
        return {
            "standard/time.csv": f"pressure,u,remark\n10,0.0{n},secret {n}\n20,0.05,\n",
            f"secret-{n}.txt": "A letter.",
            "notes.csv": f"a,b\n77{n},secret\n",
            "submissions/Dogwood.csv": f"# secret {n}\n{DOGWOOD}",
        }

    participants = {lab: {"code": f"secret {lab}"} for lab in ("P", "Birch", "Cedar", "Dogwood")}
    release_tables(write(tmp_path, files=files(1), code_key="secret", participants=participants))
    source = listed(tmp_path, files=files(2))
    assert "secret" not in circulated_text(source)
    assert printed(source)["input"] == [
        "u | 0.01 | 0.02 | standard/time.csv, B2",
        "file |  | changed | submissions/Dogwood.csv",
    ]


def test_settings_are_worded(project):
    shared = {"Yew": {"labs": ["Birch", "Cedar"], "u": 0.1}}
    excluded = [{"lab": "Birch", "reason": "It leaked.", "at": {"pressure": [10, 20]}}]
    source = listed(
        project,
        standard={"pooled": True, "travel_rule": "half-range", "effects": {"tilt": {"u": 0.1}}},
        uncertainty={"shared": shared},
        reference={"method": "mean", "exclude": excluded},
    )
    assert printed(source)["setting"] == [
        "Uncertainty from the largest change a over a trip |  | a/√3 | a/(2√3)",
        "The least stable artefact serves for all |  | no | yes",
        "Effect of tilt |  |  | standard uncertainty 0.1",
        "Shared source Yew |  |  | laboratories Birch and Cedar, standard uncertainty 0.1",
        "Method of the reference value |  | weighted mean | arithmetic mean",
        "Exclusion from the reference value | Birch |  | It leaked (at pressure 10 and 20)",
    ]


def test_a_finding_changes_though_its_verdict_stays(project):
    source = listed(project, verdicts={"conclusive_ratio": 0.1})
    assert "10 kPa | Cedar | supported | inconclusive" in printed(source)["verdict"]
    assert "verdict" not in set(source["changes"]["key"])


def test_a_release_without_findings_is_read_as_its_report_judged(project):
    study = write(project, files={"submissions/Dogwood.csv": DOGWOOD.replace("6.", "5.")})
    files = container.unpack(study.release("old"))
    for name, later in [("equivalence", ["finding", "because", "k"]), ("points", ["unit"])]:
        path = f"data/processed/test/{name}.csv"
        table = pd.read_csv(io.BytesIO(files[path])).drop(columns=later)
        files[path] = table.to_csv(index=False).encode()
    study.release("old").write_bytes(container.pack(files))
    assert section(diff(study), "Findings") == [
        f"Dogwood at {p} kPa: not supported → supported; verdict fail → pass" for p in (10, 20)
    ]


RATIOS = {"points": {}, "measurand": {"name": "flux", "unit": "lm", "compare": "ratio"}}
ALONE = {"submissions/Dogwood.csv": "lab,value,u\nDogwood,1000,2\n"}


def test_ratios_change_in_per_cent_and_their_values_in_the_unit(tmp_path):
    release_tables(write(tmp_path, "lab,value,u\nP,1000,2\n", ALONE, **RATIOS))
    source = listed(tmp_path, others="lab,value,u\nP,1004,2.008\n", files=ALONE, **RATIOS)
    # The geometric mean is 1002.0, and u(d) = 0.2 %/√2.
    assert printed(source)["reference"] == ["value | 1000.0 lm | 1002.0 lm"]
    assert "P | d | 0.00 % | 0.20 %" in printed(source)["equivalence"]
    assert "P: d 0.00 % → 0.20 %; En 0.00 → 0.71" in diff(source.study)


def test_a_difference_that_became_a_ratio_keeps_its_own_unit(tmp_path):
    as_differences = RATIOS | {"measurand": {"name": "flux", "unit": "lm"}}
    release_tables(write(tmp_path, "lab,value,u\nP,1004,2\n", ALONE, **as_differences))
    found = diff(write(tmp_path, "lab,value,u\nP,1004,2\n", ALONE, **RATIOS))
    assert section(found, "Degrees of equivalence")[0].startswith(
        "P: d 2.0 lm → none; d none → 0.20 %"
    )


def test_a_number_in_a_reason_or_in_prose_that_is_a_withdrawn_value_draws_a_warning(project):
    entry = WITHDRAWN | {"reason": "It gave 6.177 Pa, with 0.3 Pa."}
    prose = {"text/results.md": "P has 5.110 Pa. Dogwood had 6,4774 Pa."}
    found = warnings(listed(project, files=prose, stage="final", withdrawn=[entry]))
    assert [found[place].split()[0] for place in ("withdrawn[1].reason", "text/results.md")] == [
        "6.177",
        "6,4774",
    ]


def test_it_is_not_listed_that_a_withdrawal_made_the_results_consistent(tmp_path):
    files = {"submissions/Dogwood.csv": DOGWOOD.replace("6.", "9.")}
    release_tables(write(tmp_path, files=files))
    settings = {"files": files, "stage": "final", "withdrawn": [WITHDRAWN]}
    assert any("consistent no → yes" in line for line in diff(write(tmp_path, **settings)))
    assert "consistent" not in set(listed(tmp_path, **settings)["changes"]["key"])
