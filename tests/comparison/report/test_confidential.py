"""What leaves the desk: attachments, withdrawn values and the free text of a coded report."""

import zipfile

import pytest
import yaml

from keycomp.core.problems import Problems
from tests.comparison.report.desk import DOGWOOD, OTHERS, circulated_text, source_of
from tests.studies import BASICS

VALUES = ("6.1771", "6.2772", "6.3773", "6.4774")
WITHDRAWN = {"lab": "Dogwood", "reason": "Dropped."}


def inputs(source):
    files = (file for file in source.attachments() if file.relationship == "Source")
    return {file.name.removeprefix("inputs/"): file.content.decode() for file in files}


def test_by_default_only_results_are_attached(tmp_path):
    source = source_of(tmp_path)
    assert "results/equivalence.csv" in [file.name for file in source.attachments()]
    assert inputs(source) == {}
    assert source.attachment_note().endswith("result tables, and no input file")
    assert source_of(tmp_path, attach="none").attachments() == []


def test_only_files_that_were_read_are_attached_and_the_terminal_names_them(tmp_path):
    strays = ("notes.csv", "submissions/reply.eml", "text/draft.docx", "standard/README.md")
    files = dict.fromkeys(strays, "private") | {"standard/time.csv": "u\n0.01\n"}
    source = source_of(tmp_path, files, format=1)
    read = [
        "comparison.yaml",
        "standard/time.csv",
        "submissions/Dogwood.csv",
        "submissions/all.csv",
    ]
    assert list(inputs(source)) == read
    assert inputs(source)["submissions/Dogwood.csv"] == DOGWOOD
    assert source.attachment_note().endswith(", ".join(read))


def test_a_zip_is_not_attached_with_whatever_else_it_holds(tmp_path):
    (folder := tmp_path / "data/raw/test/submissions").mkdir(parents=True)
    with zipfile.ZipFile(folder / "Dogwood.zip", "w") as packed:
        packed.writestr("results.csv", DOGWOOD)
        packed.writestr("reply.eml", "private")
    source = source_of(tmp_path, {"submissions/Dogwood.csv": None}, attach="inputs")
    assert list(inputs(source)) == ["comparison.yaml", "submissions/all.csv"]
    assert source.attachment_note().endswith("confidential: submissions/Dogwood.zip")


def test_the_key_to_the_codes_is_in_no_attachment(tmp_path):
    participants = {"P": None, "Birch": {"code": "Zeta", "name": "B"}, "Cedar": {}, "Dogwood": {}}
    source = source_of(tmp_path, attach="inputs", code_key="blue heron", participants=participants)
    with source.study.settings_file.open("a", encoding="utf-8") as file:
        file.write("# was: grey wagtail\n")
    assert not [s for s in ("blue heron", "Zeta", "wagtail") if s in circulated_text(source)]
    assert yaml.safe_load(inputs(source)["comparison.yaml"])["participants"]["Birch"] == {
        "name": "B"
    }


@pytest.mark.parametrize(
    ("settings", "entry", "given"),
    [
        ({"stage": "draft-a"}, {}, VALUES),
        ({"stage": "draft-b"}, {}, ()),
        ({"stage": "final"}, {"show": True}, VALUES),
        ({"format": 1}, {}, VALUES),
        ({"stage": "final"}, {"at": {"pressure": "0.01 MPa"}}, VALUES[2:]),
    ],
)
def test_withdrawn_values_go_out_only_in_draft_a_or_when_shown(tmp_path, settings, entry, given):
    source = source_of(tmp_path, attach="inputs", withdrawn=[WITHDRAWN | entry], **settings)
    text = circulated_text(source)
    assert tuple(value for value in VALUES if value in text) == given
    assert "submissions/all.csv" in inputs(source)
    assert ("confidential: submissions/Dogwood.csv" in source.attachment_note()) == (
        given != VALUES
    )


def test_the_original_of_a_withdrawn_result_is_withheld_with_it(tmp_path):
    revision = WITHDRAWN | {"date": "2024-01-02", "original": "originals/first.csv"}
    source = source_of(
        tmp_path,
        {"originals/first.csv": DOGWOOD.replace("6.", "9.")},
        stage="final",
        attach="inputs",
        revisions=[revision],
        withdrawn=[WITHDRAWN | {"at": {"pressure": 10}}],
    )
    text = circulated_text(source)
    assert [value.replace("6.", "9.") in text for value in VALUES] == [False, False, True, True]


def test_a_recalculated_copy_is_withheld_with_a_withdrawn_result(tmp_path):
    settings = BASICS | {"format": 2, "points": {"pressure": "kPa"}, "stage": "final"}
    settings |= {"attach": "inputs", "files": {"Dogwood.csv": {"recalculated": "copy.csv"}}}
    for withdrawn in ([], [WITHDRAWN]):
        text = yaml.safe_dump(settings | {"withdrawn": withdrawn})
        source = source_of(tmp_path, {"comparison.yaml": text, "submissions/copy.csv": DOGWOOD})
        assert (VALUES[0] in inputs(source).get("submissions/copy.csv", "")) == (not withdrawn)


def warnings(source):
    problems = Problems()
    source.warn_of_text(problems)
    return {problem.place.cell: problem.found for problem in problems}


def test_a_coded_report_withholds_a_laboratory_s_town_and_equipment(tmp_path):
    participants = {
        "Birch": {"name": "Northport Metrology Institute", "standard": "Zentrix QX-7"},
        **{lab: {} for lab in ("P", "Cedar", "Dogwood")},
    }
    excluded = [
        {"lab": "Birch", "reason": "The Zentrix QX-7 of the Institute in Northport leaked."},
        {"lab": "Cedar", "reason": "It alone is on an island."},
    ]
    settings = {"participants": participants, "reference": {"exclude": excluded}}
    source = source_of(tmp_path, coded=True, code_key="blue heron", **settings)
    assert "The […] […] of the Institute in […] leaked." in circulated_text(source)
    assert list(warnings(source)) == [f"reference.exclude[{n}].reason" for n in (1, 2)]
    assert warnings(source_of(tmp_path, **settings)) == {}


def test_names_in_the_submissions_are_concealed_and_stay_distinct(tmp_path):
    participants = {"P": {"name": "Eastmere"}, "Birch": {"name": "Northport"}}
    participants |= {"Cedar": {}, "Dogwood": {}}
    others, own = (t.replace("X", "Ruritania").replace("Y", "Syldavia") for t in (OTHERS, DOGWOOD))
    participants["P"]["economy"], participants["Birch"]["economy"] = "Ruritania", "Syldavia"
    source = source_of(
        tmp_path,
        {"submissions/Dogwood.csv": own},
        others=others,
        coded=True,
        participants=participants,
    )
    assert set(source["measurements"]["artefact"]) == {"artefact 1", "artefact 2"}
    assert "conceals the artefact 'Syldavia'" in " ".join(warnings(source).values())


def test_a_run_that_is_withdrawn_by_its_date_is_withheld(tmp_path):
    runs = "lab,pressure,artefact,run,date,value,u\n" + "".join(
        f"Dogwood,10,X,{run},0.3\n" for run in ("a,2024-03-01,6.1771", "b,2024-04-01,6.2772")
    )
    entry = WITHDRAWN | {"at": {"run": "2024-04-01"}}
    files = {"submissions/Dogwood.csv": runs}
    source = source_of(tmp_path, files, stage="final", attach="inputs", withdrawn=[entry])
    assert [value in circulated_text(source) for value in VALUES[:2]] == [True, False]


def test_no_code_stands_in_a_name_that_every_participant_knows(tmp_path):
    others, own = (text.replace("Y", "Birch spare") for text in (OTHERS, DOGWOOD))
    files = {"submissions/Dogwood.csv": own, "claims.csv": "lab,U\nBirch,1\n"}
    effects = {"Cedar transport": {"u": 0.01}}
    settings = {"cmc": "claims.csv", "standard": {"effects": effects}}
    source = source_of(tmp_path, files, others=others, coded=True, **settings)
    assert set(source["measurements"]["artefact"]) == {"X", "artefact 1"}
    assert {"cmc", "standard.effects"} < set(warnings(source))
