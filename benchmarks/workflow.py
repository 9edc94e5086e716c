"""Time whole builds against an empty Snakemake run: python -m benchmarks.workflow

Each build is a plain `snakemake` run in a temporary project. The empty run is timed between the
builds, and each case is credited with its median time. Memory is the peak of the sum over all the
processes of a build, with pages that they share counted once. It needs Linux.
"""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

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
    """Laboratories whose errors are as large as they claim."""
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


def example(project: Path, name: str) -> Study:
    study = Study(project, name)
    shutil.copytree(Study(ROOT, name).raw, study.raw)
    return study


def snakemake(project: Path, snakefile: Path = ROOT / "Snakefile") -> tuple[float, float]:
    """The seconds and the megabytes of one run."""
    command = [sys.executable, "-m", "snakemake", f"--snakefile={snakefile}", "--cores=all"]
    start, peak = time.perf_counter(), 0.0
    with TemporaryFile() as said:
        process = psutil.Popen(command, cwd=project, stdout=said, stderr=said)
        while process.returncode is None:
            peak = max(peak, _megabytes(process))
            # Seldom enough not to slow the build, and waking at once when it ends.
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            said.seek(0)
            raise subprocess.CalledProcessError(process.returncode, said.read().decode())
    return time.perf_counter() - start, peak


def _megabytes(process: psutil.Process) -> float:
    total = 0
    with suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total / 1e6


def one_round(folder: Path, large: bool) -> list[tuple[str, tuple[float, float]]]:
    # With no input at all, the rule would count as a job, and Snakemake would idle for a second.
    write_file(folder / "empty/Snakefile", 'rule all:\n    input: "Snakefile"\n')

    def empty() -> tuple[str, tuple[float, float]]:
        return EMPTY, snakemake(folder / "empty", folder / "empty/Snakefile")

    study = example(folder / "k9", "apmp-m-p-k9")
    runs = [empty(), ("apmp-m-p-k9, raw data to PDF", snakemake(study.project)), empty()]
    runs.append(("apmp-m-p-k9, nothing to do", snakemake(study.project)))
    write_file(study.raw / "text/conclusions.md", "One more sentence.\n")
    runs += [("apmp-m-p-k9, change of prose", snakemake(study.project)), empty()]
    study = example(folder / "facility", "gas-flow-facility")
    runs.append(("gas-flow-facility, raw data to PDF", snakemake(study.project)))
    for points in (POINTS // 10, POINTS) if large else ():
        study = simulate(Study(folder / str(points), "large"), points)
        runs.append((LARGE.format(LABS, points, READINGS), snakemake(study.project)))
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the large studies run in the first")
    seconds, megabytes = defaultdict(list), defaultdict(list)
    for number in range(parser.parse_args().rounds):
        with TemporaryDirectory() as folder:
            for name, (took, peak) in one_round(Path(folder), large=number == 0):
                seconds[name].append(took)
                megabytes[name].append(peak)
    median = {name: statistics.median(times) for name, times in seconds.items()}
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| case | time / s | empty runs | peak memory / MB |\n| --- | ---: | ---: | ---: |")
    for name, took in median.items():
        print(f"| {name} | {took:.1f} | {took / median[EMPTY]:.1f} | {max(megabytes[name]):.0f} |")
    tenth, whole = (median[LARGE.format(LABS, n, READINGS)] for n in (POINTS // 10, POINTS))
    print(f"\nTen times the points take {whole / tenth:.1f} times as long.")


if __name__ == "__main__":
    main()
