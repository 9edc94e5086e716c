"""Release, revise, rebuild, diff, release again and verify, as a pilot does."""

import os
import shutil

from keycomp.cli import main
from keycomp.pipeline.freshness import why_tables_stale
from tests.pipeline.projects import KEYCOMP, SETTINGS, edit, succeed, write


def test_a_revision_that_flips_a_verdict(built, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(built.project)

    def keycomp(*arguments):
        assert main(arguments) == 0
        return capsys.readouterr().out

    keycomp("release", "demo", "draft-a")
    # An e-mail attachment keeps the date on which it was saved.
    edit(built.raw / "submissions/Cedar.csv", "1.2", "2.1")
    os.utime(built.raw / "submissions/Cedar.csv", (10**9, 10**9))
    for command in ("diff", "release"):
        label = "draft-a" if command == "diff" else "draft-b"
        status, said = main([command, "demo", label]), capsys.readouterr()
        assert (status, said.out) == (1, "")
        assert "out of date: data/raw/demo/submissions/Cedar.csv has changed" in said.err

    write(built.settings_file, SETTINGS + "changes_since: draft-a\n")
    said = succeed([*KEYCOMP, "build"], built.project).stdout
    assert "5 supported, 1 not supported" in said
    # By hand: the mean goes from 1.1 to 1.4, and U(d) = 2 × 0.3 × √(2/3) = 0.49.
    lines = [line.strip() for line in keycomp("diff", "demo", "draft-a").splitlines()]
    assert lines[:4] == [
        "Findings:",
        "Cedar at 10 kPa: supported → not supported; verdict pass → fail",
        "Reference value:",
        "10 kPa: value 1.10 Pa → 1.40 Pa; consistent yes → no",
    ]
    assert "Cedar at 10 kPa: d 0.10 Pa → 0.70 Pa; En 0.20 → 1.43" in lines
    assert "Cedar at 10 kPa (submissions/Cedar.csv, C2): value 1.2 Pa → 2.1 Pa" in lines
    assert "One finding has changed" in (built.reports / "report.html").read_text()
    keycomp("release", "demo", "draft-b")

    desk, home, temporary = (tmp_path / name for name in ("desk", "home", "temporary"))
    shutil.copytree(built.release("draft-a").parent, desk)
    built.release("draft-a").write_bytes(b"another release of that name")
    assert why_tables_stale(built) == "archive/demo/draft-a.zip has changed"

    monkeypatch.chdir(desk)
    shutil.rmtree(built.project)
    home.mkdir()
    temporary.mkdir()
    result = succeed([*KEYCOMP, "verify", "draft-b.zip"], desk, HOME=home, TMPDIR=temporary)
    assert "Identical bytes" in result.stdout
    left = sorted(path.name for path in tmp_path.glob("*/*"))
    assert left == ["draft-a.zip", "draft-b.zip"]
