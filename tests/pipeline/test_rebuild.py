"""Whole builds: what reruns, what fails, and what survives."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from keycomp.cli import main
from keycomp.pipeline.freshness import notice, why_stale
from keycomp.pipeline.inventory import documents
from keycomp.pipeline.locks import job_lock
from keycomp.stages import draw_figures
from keycomp.stages._job import run_job
from tests.pipeline.projects import (
    KEYCOMP,
    SNAKEMAKE,
    edit,
    new_study,
    outputs,
    run,
    stages_run,
    succeed,
    write,
)


def start(command, folder):
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)


def test_the_terminal_shows_the_stages_then_the_report_and_its_findings(reference_build):
    lines = (reference_build.project / "terminal.txt").read_text().splitlines()
    assert lines[0] == "demo: ingest_inputs"
    assert lines[-4:-1] == [
        "demo: render_report",
        "demo: reports/demo/report.pdf",
        "    findings: 6 supported",
    ]
    assert "attach" in lines[-1].lower()


def test_touching_files_rebuilds_nothing(built):
    for path in [*built.raw.rglob("*"), built.processed / "deviations.csv"]:
        path.touch()
    result = succeed(SNAKEMAKE, built.project)
    assert "Nothing to be done" in result.stderr
    assert "findings: 6 supported" in result.stderr


def test_a_change_of_prose_reruns_the_report_alone_also_after_a_failure(built):
    old = (built.reports / "report.pdf").read_bytes()
    write(built.raw / "text/abstract.md", "![A picture](missing.png)")
    failed = run([*KEYCOMP, "build"], built.project)
    assert (failed.returncode, stages_run(failed)) == (1, ["render_report"])
    assert (built.reports / "report.pdf").read_bytes() == old
    assert notice(built).exists()

    write(built.raw / "text/abstract.md", "The gauge travelled by bicycle.")
    assert stages_run(succeed(SNAKEMAKE, built.project)) == ["render_report"]
    assert "travelled by bicycle" in (built.reports / "report.html").read_text()
    assert not notice(built).exists()


def test_a_failure_repeats_and_leaves_the_other_studies_to_finish(built, reference_build):
    edit(built.raw / "submissions/Birch.csv", "1.1", "one")
    odd = new_study(built.project, "-Étude n° 2 $(false) 'x'")
    write(new_study(built.project, "broken").settings_file, "id: [unclosed")
    new_study(built.project, "a{x}")

    first = run(SNAKEMAKE, built.project)
    assert first.returncode == 1
    assert "error: submissions/Birch.csv, C2" in first.stderr
    assert "error: comparison.yaml, line 1" in first.stderr
    assert "'a{x}': NOT BUILT. Rename its folder" in first.stderr
    assert "The old reports/demo/report.pdf is out of date" in first.stderr
    for noise in ("Traceback", ".log", "CalledProcessError"):
        assert noise not in first.stderr
    assert "out of date" in notice(built).read_text()
    assert outputs(odd) == outputs(reference_build)

    second = run([*KEYCOMP, "build"], built.project)
    assert second.returncode == 1
    assert stages_run(second) == ["ingest_inputs"]
    assert stages_run(second, odd.name) == []
    assert "The old reports/demo/report.pdf is out of date" in second.stdout


def test_after_a_kill_two_runs_at_once_mend_all_damage_and_keep_permissions(built, reference_build):
    edit(built.processed / "reference.csv", "weighted-mean", "wishful")
    # These dates are from a machine whose clock runs ahead.
    for path in (built.processed / "measurements.csv", built.raw / "submissions/Birch.csv"):
        os.utime(path, (time.time() + 10**6,) * 2)
    # A power cut has damaged all that Snakemake and keycomp keep for themselves.
    for path in filter(Path.is_file, built.project.glob(".snakemake/**/*")):
        path.write_bytes(path.read_bytes()[:20] + b"\0\xff" * 20)
    modes = {built.processed: 0o700} | dict.fromkeys(documents(built), 0o600)
    for path, mode in modes.items():
        path.chmod(mode)
    with start(SNAKEMAKE, built.project) as killed:
        assert any("demo: compute_deviations" in line for line in killed.stderr)
        killed.kill()  # leaves its job running

    runs = [start(command, built.project) for command in (SNAKEMAKE, [*KEYCOMP, "build"])]
    said = "".join(process.communicate()[1] for process in runs)
    assert [process.returncode for process in runs] == [0, 0], said
    assert said.count("demo: ingest_inputs") == 1
    assert outputs(built) == outputs(reference_build)
    assert not why_stale(built)
    assert {path: path.stat().st_mode & 0o777 for path in modes} == modes


def test_a_build_waits_for_the_jobs_of_a_killed_one(built):
    with job_lock(built, "draw_figures"):
        waiting = start([*KEYCOMP, "build"], built.project)
        assert "the jobs of an interrupted build" in waiting.stderr.readline()
        assert waiting.poll() is None
    waiting.communicate()
    assert waiting.returncode == 0


def test_a_crash_gives_the_user_a_sentence_and_the_log_a_traceback(built, monkeypatch, capsys):
    monkeypatch.chdir(built.project)
    (built.processed / "config.json").unlink()
    assert not run_job("compute_deviations", "demo")
    said = capsys.readouterr().err
    assert "See logs/demo/compute_deviations.log." in said
    assert "Traceback" not in said
    assert "Traceback" in (built.project / "logs/demo/compute_deviations.log").read_text()


def test_warnings_on_the_inputs_reach_the_terminal(tmp_path):
    study = new_study(tmp_path)
    write(study.raw / "submissions/Dogwood.csv", "lab,pressure,value,u,mood\nDogwood,10,1,0.3,ok\n")
    result = succeed([sys.executable, "-m", "keycomp.stages", "ingest_inputs", "demo"], tmp_path)
    assert "demo: ingest_inputs has warnings\nwarning: submissions/Dogwood.csv" in result.stderr


def test_only_the_named_studies_are_built(built, monkeypatch, capsys):
    other = new_study(built.project, "other")
    monkeypatch.chdir(built.project)
    assert main(["build", "--study", "demo"]) == 0
    assert not other.processed.exists()
    assert main(["build", "--study", "dmeo"]) == 1
    assert main(["build", "demo"]) == 1
    assert "--study demo" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        main(["build", "--cores", "0"])


def test_the_report_loads_neither_the_statistics_nor_the_figures(tmp_path):
    code = "import sys, keycomp.stages.render_report, keycomp.comparison.report.context"
    loaded = succeed([sys.executable, "-c", f"{code}; print(*sys.modules)"], tmp_path).stdout
    slow = {"scipy.optimize", "scipy.stats", "statsmodels", "matplotlib", "pint"}
    assert not slow & set(loaded.split())


def test_the_two_jobs_that_draw_give_the_figures_that_one_would(built):
    def figures():
        paths = [*built.figures.glob("*.svg"), built.processed / "figures.json"]
        return {path.name: path.read_bytes() for path in paths}

    by_two = figures()
    assert "sensitivity.svg" in by_two
    shutil.rmtree(built.figures)
    assert not list(built.project.rglob("drawn.json"))
    draw_figures.run(built)
    assert figures() == by_two
