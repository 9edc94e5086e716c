import shutil

import pytest

from keycomp.cli import main
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.layout import studies
from keycomp.core.problems import InputError
from keycomp.facility.config.facility import Facility
from keycomp.reading.settings import load_settings
from keycomp.reading.upgrade import upgrade_settings
from tests.studies import ROOT

HEAD = "id: K\ntitle: T  # mine\npilot: P\nmeasurand: {name: x, unit: %}\n"
LINK = "link: {to: K0, results: e.csv}\nwithdrawn: [{lab: A, reason: Late}]\n"


def settings(tmp_path, text):
    path = tmp_path / "comparison.yaml"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def conventions(config):
    standard = config.standard
    return (
        *(config.stage, config.link.method, standard.travel_rule, standard.pooled, standard.loops),
        *(config.uncertainty.coverage, config.attach, config.withdrawn[0].show),
    )


def test_the_formats_differ_in_their_defaults_alone(tmp_path):
    one, two = (
        load_settings(settings(tmp_path, f"format: {n}\n{HEAD}{LINK}"), Comparison) for n in (1, 2)
    )
    old = ("final", "weighted-mean", "half-range", True, "pilot", "fixed", "inputs", True)
    new = ("draft-a", "gls", "full-range", False, "all", "student", "results", False)
    assert (conventions(one), conventions(two)) == (old, new)


@pytest.mark.parametrize(
    "rest",
    [
        "",
        LINK,
        "standard:\nuncertainty: ~\nstage:   # later\nlink:\n",
        "standard: {}\nuncertainty: {propagation: full,}\n",
        "standard:\n    description: >-\n      A gauge.\n\n# next\nstage: draft-b",
        "standard:\n\teffects:\n\t\tleak: {u: 1}  # last\n",
        "withdrawn:\n- lab: A\n  reason: &r Late\n- lab: B\n  reason: *r\n  show: false\n",
        "withdrawn:\n  - &w {lab: A, reason: Late}\n  - <<: *w\n    lab: B\n",
        "link:\n  to: K0\n  method: chain\n  results: e.csv\n...\n",
    ],
)
def test_an_upgrade_keeps_the_meaning_and_every_comment(tmp_path, rest):
    text = f"# top\nformat: 1\n{HEAD}{rest}"
    path = settings(tmp_path, text)
    before = load_settings(path, Comparison).model_dump()
    assert "standard.pooled: true" in upgrade_settings(path, Comparison)
    assert load_settings(path, Comparison).model_dump() == before | {"format": 2}
    upgraded = path.read_text("utf-8")
    assert all(line[line.index("#") :] in upgraded for line in text.split("\n") if "#" in line)
    assert upgrade_settings(path, Comparison) is None
    assert path.read_text("utf-8") == upgraded


def test_a_file_from_notepad_keeps_its_line_ends(tmp_path):
    path = settings(tmp_path, f"format: 1\n{HEAD}".replace("\n", "\r\n").encode("utf-8-sig"))
    upgrade_settings(path, Comparison)
    content = path.read_bytes()
    assert content.startswith(b"\xef\xbb\xbfformat: 2\r\n")
    assert content.count(b"\n") == content.count(b"\r\n")


def test_a_file_that_cannot_be_edited_safely_is_left_alone(tmp_path):
    text = f"format: &one 1\n{HEAD}seed: *one\n"
    path = settings(tmp_path, text)
    with pytest.raises(InputError, match=r"Set format: 2 yourself, and add stage: final; "):
        upgrade_settings(path, Comparison)
    assert [file.read_text("utf-8") for file in tmp_path.iterdir()] == [text]


def test_the_command_upgrades_each_frozen_study(tmp_path, monkeypatch, capsys):
    shutil.unpack_archive(ROOT / "tests/frozen/studies-1.zip", tmp_path)
    monkeypatch.chdir(tmp_path)
    for study in studies(tmp_path):
        model = Facility if "facility" in study.name else Comparison
        (path,) = study.raw.glob("*.yaml")
        before = load_settings(path, model).model_dump()
        assert main(["upgrade", study.name]) == 0
        assert load_settings(path, model).model_dump() == before | {"format": 2}
    assert capsys.readouterr().out.count("attach: inputs") == 4
