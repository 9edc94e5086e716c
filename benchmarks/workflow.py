"""Time whole builds against an empty Snakemake run: python -m benchmarks.workflow

Each build is a plain `snakemake` run in a temporary project. The empty run is timed between the
builds, and each case is credited with its mean time: a shared machine is now fast and now slow,
and a median would jump from one to the other. Memory is the peak of the sum over all the processes
of a build, with pages that they share counted once. Watching it slows a build, so the first round
of apmp-m-p-k9, which also writes the bytecode, gives the memory and no time. It needs Linux.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import numpy as np
import psutil

from keycomp.core.files import write_file
from keycomp.core.layout import Study

ROOT = Path(__file__).parents[1]
LABS, POINTS, READINGS = 40, 100, 10
EMPTY = "empty Snakemake run"
LARGE = "{} laboratories × {} points × {} readings"

_SETTINGS = """\
format: 1
id: LARGE
title: A simulated comparison for timing
simulated: true
pilot: LAB-01
measurand: {name: correction, unit: Pa}
points: {pressure: kPa}
"""


def simulate(study: Study, points: int) -> Study:
    """Write a study whose laboratories have errors as large as they claim."""
    random = np.random.default_rng(1)
    write_file(study.settings_file, _SETTINGS)
    for number in range(1, LABS + 1):
        lab, u = f"LAB-{number:02}", random.uniform(0.2, 0.6)
        rows = [
            f"{lab},{10 * point},{cycle},{error + random.normal(0, 0.05):.4f},{u:.2f}\n"
            for point, error in enumerate(random.normal(1, u, points), 1)
            for cycle in range(1, READINGS + 1)
        ]
        text = "lab,pressure,cycle,value,u\n" + "".join(rows)
        write_file(study.raw / f"submissions/{lab}.csv", text)
    return study


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def example(project: Path, name: str, checkout: Path = ROOT) -> Study:
    study = Study(project, name)
    shutil.copytree(Study(checkout, name).raw, study.raw)
    return study


def python_of(checkout: Path) -> str:
    """Return the checkout's own Python if it has one, and otherwise the one that runs."""
    python = checkout / ".venv/bin/python"
    return str(python) if python.exists() else sys.executable


def snakemake(project: Path, checkout: Path = ROOT, watched: bool = False) -> Run:
    """Time one run with the checkout's Snakefile."""
    command = [python_of(checkout), "-m", "snakemake"]
    command += [f"--snakefile={checkout / 'Snakefile'}", "--cores=all"]
    before = _cpu_seconds()
    start, peak = time.perf_counter(), 0.0
    with TemporaryFile() as said:
        process = psutil.Popen(command, cwd=project, stdout=said, stderr=said)
        while watched and process.returncode is None:
            peak = max(peak, _megabytes(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        if process.wait():
            said.seek(0)
            raise subprocess.CalledProcessError(process.returncode, said.read().decode())
    return Run(time.perf_counter() - start, _cpu_seconds() - before, peak)


def _cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def _megabytes(process: psutil.Process) -> float:
    total = 0
    with suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total / 1e6


def k9(folder: Path, watched: bool = False) -> Iterator[tuple[str, Run]]:
    study = example(folder, "apmp-m-p-k9")
    yield "apmp-m-p-k9, raw data to PDF", snakemake(folder, watched=watched)
    yield "apmp-m-p-k9, nothing to do", snakemake(folder, watched=watched)
    write_file(study.raw / "text/conclusions.md", "One more sentence.\n")
    yield "apmp-m-p-k9, change of prose", snakemake(folder, watched=watched)


def one_round(folder: Path, watched: bool = False) -> Iterator[tuple[str, Run]]:
    # With no input at all, the rule would count as a job, and Snakemake would idle for a second.
    write_file((empty := folder / "empty") / "Snakefile", 'rule all:\n    input: "Snakefile"\n')
    for name, run in k9(folder / "k9", watched):
        yield EMPTY, snakemake(empty, empty, watched)
        yield name, run


def others(folder: Path) -> Iterator[tuple[str, Run]]:
    study = example(folder / "facility", "gas-flow-facility")
    yield "gas-flow-facility, raw data to PDF", snakemake(study.project, watched=True)
    for points in (POINTS // 10, POINTS):
        study = simulate(Study(folder / str(points), "large"), points)
        yield LARGE.format(LABS, points, READINGS), snakemake(study.project, watched=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10, help="of apmp-m-p-k9; the rest run once")
    parser.add_argument("--quick", action="store_true", help="only apmp-m-p-k9")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    runs = defaultdict(list)
    with TemporaryDirectory() as name:
        first = dict(one_round(Path(name, "first"), watched=True))
        rounds = [one_round(Path(name, f"round-{n}")) for n in range(options.rounds)]
        for case, run in chain(*rounds, () if options.quick else others(Path(name))):
            runs[case].append(run._replace(megabytes=first.get(case, run).megabytes))
    show(runs)


def show(each: dict[str, list[Run]]) -> None:
    runs = {case: Run(*np.mean(each[case], axis=0)) for case in each}
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| case | time / s | empty runs | CPU time / s | peak memory / MB |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for case, (took, cpu, memory) in runs.items():
        empty = took / runs[EMPTY].seconds
        print(f"| {case} | {took:.1f} | {empty:.1f} | {cpu:.1f} | {memory:.0f} |")
    tenth, whole = (runs.get(LARGE.format(LABS, n, READINGS)) for n in (POINTS // 10, POINTS))
    if tenth and whole:
        print(f"\nTen times the points take {whole.seconds / tenth.seconds:.1f} times as long.")


if __name__ == "__main__":
    main()
