import hashlib
import json
import os
import shutil
import sys
import zipfile
from urllib.parse import unquote

import numpy as np
import pytest

from keycomp.archive import container
from keycomp.archive.crate import CRATE, Manifest, write_crate
from keycomp.archive.release import release
from keycomp.cli import main
from keycomp.core.layout import Study
from keycomp.core.problems import InputError
from tests.pipeline.projects import outputs, run, write


def test_the_crate_describes_every_file_and_the_software(built):
    with zipfile.ZipFile(release(built, "final")) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    entities = {entity["@id"]: entity for entity in json.loads(files.pop(CRATE))["@graph"]}
    root = entities[entities[CRATE]["about"]["@id"]]
    assert {"name", "description", "datePublished", "license"} < set(root)
    assert {unquote(part["@id"]): entities[part["@id"]]["sha256"] for part in root["hasPart"]} == {
        name: hashlib.sha256(content).hexdigest()
        for name, content in files.items()
        if name != "SHA256SUMS"
    }
    assert len(root["hasPart"]) == len(outputs(built)) + len(built.inputs())
    assert entities["#software-numpy"]["version"] == np.__version__


def test_the_same_build_gives_the_same_bytes_elsewhere_and_later(built, tmp_path):
    other = Study(shutil.copytree(built.project, tmp_path / "other"), "demo")
    for path in other.project.rglob("*"):
        os.utime(path, (10**9, 10**9))
    assert release(built, "final").read_bytes() == release(other, "final").read_bytes()


def test_the_pilots_private_folder_is_not_released(built):
    write(built.private / "status.html", "Birch is late again.")
    assert not any(b"late again" in file for file in container.unpack(release(built, "a")).values())


def test_a_stale_report_is_not_released(built):
    write(built.raw / "text/abstract.md", "New words.")
    with pytest.raises(InputError, match=r"abstract\.md is new"):
        release(built, "final")
    assert not (built.project / "archive").exists()


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_release_is_never_replaced_even_in_a_race(built, monkeypatch, hard_links):
    def refuse(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    first = release(built, "first").read_bytes()
    with pytest.raises(InputError, match="never replaced"):
        release(built, "first")
    assert built.release("first").read_bytes() == first

    def pack_too_late(files):
        built.release("final").write_bytes(b"theirs")
        return b"ours"

    monkeypatch.setattr(container, "pack", pack_too_late)
    with pytest.raises(InputError, match="never replaced"):
        release(built, "final")
    assert built.release("final").read_bytes() == b"theirs"


def test_a_kill_leaves_no_half_archive(built):
    script = (
        "import os; from keycomp.cli import main;"
        "os.fsync = lambda _: os.kill(os.getpid(), 9);"
        "main(['release', 'demo', 'final'])"
    )
    assert run([sys.executable, "-c", script], built.project).returncode == -9
    assert not list(built.project.glob("archive/*/*"))
    assert container.unpack(release(built, "final"))


@pytest.mark.parametrize("label", ["../up", "a/b", "", ".hidden", "draft a", "x" * 61])
def test_a_label_must_be_a_plain_name(label, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["release", "demo", label])
    assert "such as draft-a" in capsys.readouterr().err


def test_the_release_of_a_coded_study_says_that_it_is_not_for_circulation(reference_build):
    settings = json.loads((reference_build.processed / "config.json").read_bytes())
    manifest = Manifest("demo", "final", {})
    assert b"not for circulation" not in write_crate(manifest, settings, {})
    assert b"not for circulation" in write_crate(manifest, settings | {"coded": True}, {})
