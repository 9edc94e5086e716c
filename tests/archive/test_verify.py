import stat
import warnings
import zipfile
from dataclasses import replace

import pytest

from keycomp.archive import container
from keycomp.archive.crate import CRATE, is_input
from keycomp.archive.numbers import difference, holds_results
from keycomp.archive.opened import open_release
from keycomp.archive.release import release
from keycomp.archive.verify import Agreement, compare
from keycomp.cli import main

BIRCH = "data/raw/demo/submissions/Birch.csv"
REFERENCE = "data/processed/demo/reference.csv"
PDF = "reports/demo/report.pdf"


@pytest.fixture
def archive(built):
    return release(built, "final")


def members(path):
    with zipfile.ZipFile(path) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def rezip(path, entries):
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(path, "w") as opened:
        for name, content in entries:
            opened.writestr(name, content)


@pytest.fixture
def refusal(archive, capsys):
    """What `keycomp verify` says as it refuses the archive."""

    def said():
        assert main(["verify", str(archive)]) == 1
        return capsys.readouterr().err

    return said


@pytest.mark.parametrize("name", [BIRCH, REFERENCE, PDF, CRATE, "SHA256SUMS"])
def test_one_changed_byte_fails_and_names_the_file(archive, refusal, name):
    files = members(archive)
    files[name] = b"\x01" + files[name][1:]
    rezip(archive, files.items())
    assert name in refusal()


def test_a_damaged_byte_of_the_zip_names_the_file(archive, refusal):
    content = bytearray(archive.read_bytes())
    content[content.index(PDF.encode()) + 1000] ^= 1
    archive.write_bytes(content)
    assert PDF in refusal()


def test_a_missing_and_an_extra_file_are_named(archive, refusal):
    files = members(archive)
    files["reports/demo/extra.pdf"] = files.pop(PDF)
    rezip(archive, files.items())
    said = refusal()
    assert f"{PDF}: SHA256SUMS lists this file, but it is missing" in said
    assert "extra.pdf: SHA256SUMS does not list" in said


@pytest.mark.parametrize(
    "name",
    ["../x", "/x", "data/raw/demo/../../../x", "a\\b", "Snakefile", "pandas.py", "data/raw/b/x"],
)
def test_a_file_outside_the_study_is_refused_though_its_sum_is_listed(archive, refusal, name):
    archive.write_bytes(container.pack(container.unpack(archive) | {name: b""}))
    assert f"final.zip, {name}: This" in refusal()


def test_links_and_duplicates_are_refused(archive, refusal):
    link = zipfile.ZipInfo("data/raw/demo/link")
    link.external_attr = stat.S_IFLNK << 16
    rezip(archive, [*members(archive).items(), (link, "comparison.yaml"), (BIRCH, "")])
    said = refusal()
    assert "link: This is a link" in said
    assert f"{BIRCH}: The archive holds this file twice" in said


def test_the_size_is_limited(refusal, monkeypatch):
    monkeypatch.setattr(container, "MAX_BYTES", 1000)
    assert "unpacks to more than" in refusal()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b'"value": 1', b'"value": 2', "Upgrade keycomp"),
        (b'"value": "demo"', b'"value": ".."', "not that of a folder"),
        (b'"@graph"', b'"graph"', "describes no release"),
    ],
)
def test_metadata_of_another_kind_is_refused(archive, refusal, old, new, said):
    files = container.unpack(archive)
    archive.write_bytes(container.pack(files | {CRATE: files[CRATE].replace(old, new)}))
    assert said in refusal()


def test_a_cut_file_is_refused(archive, refusal):
    archive.write_bytes(archive.read_bytes()[:5000])
    assert "cut short" in refusal()


def test_the_outcomes_are_told_apart(archive):
    opened = open_release(archive)
    same = opened.manifest.software
    later = {**same, "numpy": "99"}
    made = {name: content for name, content in opened.files.items() if not is_input(name)}

    def outcome(rebuilt, software, archived=opened.files):
        return compare(replace(opened, files=archived), made | rebuilt, software).outcome

    header, *rows = made[REFERENCE].splitlines()
    wider = b"\n".join([header + b",more", *(row + b",1" for row in rows)])
    moved = made[REFERENCE].replace(b"\n10.0,", b"\n11.0,")
    grown = {"data/processed/demo/new.csv": b"a\n1\n", REFERENCE: wider, PDF: b"new layout"}
    inputs_only = {name: content for name, content in opened.files.items() if is_input(name)}
    assert outcome({}, same) == outcome({}, later) == Agreement.IDENTICAL
    assert outcome(grown, later) == Agreement.EQUAL
    assert outcome({PDF: b"not the archived one"}, same) == Agreement.ALTERED
    assert outcome({REFERENCE: moved}, later) == Agreement.DIFFERENT
    assert outcome({}, later, inputs_only) == Agreement.DIFFERENT
    assert compare(opened, made, later).software == [f"numpy: {same['numpy']} then, 99 now"]


@pytest.mark.parametrize(
    ("rebuilt", "equal"),
    [
        ("007,100000000.00000001,0.001,1e-17,pass,true,Other words.", True),
        ("007,100000000.0001,0.001,0,pass,true,Words.", False),
        ("007,100000000,0.00101,0,pass,true,Words.", False),
        ("007,100000000,0.001,,pass,true,Words.", False),
        ("007,100000000,0.001,0,fail,true,Words.", False),
        ("007,100000000,0.001,0,pass,false,Words.", False),
        ("7,100000000,0.001,0,pass,true,Words.", False),
        ("007,100000000", False),
    ],
)
def test_numbers_are_equal_up_to_rounding_and_wording(rebuilt, equal):
    header = "lab,value,u,d,verdict,conclusive,note\n"
    archived = "007,100000000,0.001,0,pass,true,Words."
    assert (not difference((header + archived).encode(), (header + rebuilt).encode())) == equal


def test_a_finding_is_a_result_and_so_is_every_public_table():
    assert difference(b"lab,finding\nA,supported\n", b"lab,finding\nA,inconclusive\n")
    names = ("cmc", "precision", "budget", "terms", "changes")
    assert [holds_results(f"data/processed/s/{n}.csv") for n in names] == [True] * 3 + [False] * 2


def test_last_digits_in_a_working_table_explain_other_bytes_but_other_words_do_not(archive):
    opened, name = open_release(archive), "data/processed/demo/terms.csv"
    made = {name: content for name, content in opened.files.items() if not is_input(name)}

    def outcome(row):
        archived = replace(opened, files=opened.files | {name: b"u,note\n0.3,Words\n"})
        rebuilt = made | {name: b"u,note\n" + row, PDF: b"other bytes"}
        return compare(archived, rebuilt, opened.manifest.software).outcome

    assert outcome(b"0.30000000000000004,Words\n") == Agreement.EQUAL
    assert outcome(b"0.3,Others\n") == outcome(b"0.4,Words\n") == Agreement.ALTERED


def test_a_release_names_the_subsetter_of_the_build_and_not_todays(built, monkeypatch):
    from weasyprint.text import ffi

    from keycomp.pipeline.software import system_libraries

    then = system_libraries()
    monkeypatch.setattr(ffi, "harfbuzz_subset", None)
    assert system_libraries()["font-subsetter"] == "fonttools"
    assert then.items() <= open_release(release(built, "final")).manifest.software.items()
