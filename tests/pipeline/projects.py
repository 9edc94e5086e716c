"""A small simulated study in temporary projects, and the commands to run on it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from keycomp.core.layout import Study

ROOT = Path(__file__).parents[2]
KEYCOMP = [sys.executable, "-m", "keycomp"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", f"--snakefile={ROOT / 'Snakefile'}", "--cores=4"]

SETTINGS = """\
format: 1
id: DEMO-K1
title: Gas pressure
simulated: true
pilot: Alder
measurand: {name: correction, unit: Pa}
points: {pressure: kPa}
"""
HEADER = "lab,pressure,value,u\n"
# With equal uncertainties the reference value is the plain mean: 1.1 and 2.0.
SUBMISSIONS = {
    "Alder": "Alder,10,1.0,0.3\nAlder,50,2.0,0.3\n",
    "Birch": "Birch,10,1.1,0.3\nBirch,50,2.1,0.3\n",
    "Cedar": "Cedar,10,1.2,0.3\nCedar,50,1.9,0.3\n",
}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    write(path, text.replace(old, new))


def new_study(project, name="demo"):
    study = Study(project, name)
    write(study.settings_file, SETTINGS)
    for lab, rows in SUBMISSIONS.items():
        write(study.raw / "submissions" / f"{lab}.csv", HEADER + rows)
    return study


def run(command, folder, **environment):
    return subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
    )


def succeed(command, folder, **environment):
    result = run(command, folder, **environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def stages_run(result, study="demo"):
    """The stages that the terminal showed as started."""
    lines = (line.partition(f"{study}: ") for line in result.stderr.splitlines())
    return [stage for before, _, stage in lines if not before and stage.isidentifier()]


def outputs(study):
    """The bytes of everything that the build made."""
    return {
        (kind, path.relative_to(folder).as_posix()): path.read_bytes()
        for kind, folder in (("processed", study.processed), ("reports", study.reports))
        for path in folder.rglob("*")
        if path.is_file()
    }


@pytest.fixture(scope="session")
def reference_build(tmp_path_factory):
    """The study as `keycomp build` leaves it. Built once for all test processes: do not change."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    project = shared / "reference-build"
    with FileLock(shared / "reference-build.lock"):
        if not (project / "terminal.txt").exists():
            new_study(project)
            result = succeed([*KEYCOMP, "build"], project)
            write(project / "terminal.txt", result.stderr + result.stdout)
    return Study(project, "demo")


@pytest.fixture
def built(reference_build, tmp_path):
    """A copy of that build, to change at will."""
    shutil.copytree(reference_build.project, tmp_path / "project")
    return Study(tmp_path / "project", "demo")
