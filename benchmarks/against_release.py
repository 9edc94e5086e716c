"""Time this checkout against an earlier one: python -m benchmarks.against_release CHECKOUT

The two take turns, and each goes first in every other round, because a machine's speed wanders.
A first round writes the bytecode and is not counted. It needs Linux.
"""

import argparse
import os
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.method_builds import simulate
from benchmarks.workflow import LABS, POINTS, ROOT, example, python_of, snakemake
from keycomp.core.files import write_file
from keycomp.core.layout import Study

# The results scatter by this many times what they claim, so that about half of them fail.
_SCATTER = 3.0

# This runs under the Python of either checkout. It prints the time from the inputs to the findings.
_ANALYSIS = """
import time
from pathlib import Path
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems

config, inputs = load_comparison(Study(Path.cwd(), "large"), Problems())
start = time.perf_counter()
evaluate_study(config, inputs)
print(time.perf_counter() - start)
"""


def loop_with_many_fails(study: Study) -> Study:
    """Write a large study in which the pilot measures first, and gets the same values last."""
    simulate(study, {"method": "weighted-mean"}, None, _SCATTER)
    table = pd.read_csv(path := study.raw / "submissions/all.csv")
    table = pd.concat([table, table.head(POINTS)], ignore_index=True)
    dates = np.datetime64("2020-01-01") + 14 * (np.arange(len(table)) // POINTS)
    write_file(path, table.assign(date=dates).to_csv(index=False))
    return study


def one_round(folder: Path, checkout: Path) -> Iterator[tuple[str, float]]:
    study = example(folder / "k9", "apmp-m-p-k9", checkout)
    yield "apmp-m-p-k9, raw data to PDF", snakemake(study.project, checkout).seconds
    write_file(study.raw / "text/conclusions.md", "One more sentence.\n")
    yield "apmp-m-p-k9, change of prose", snakemake(study.project, checkout).seconds
    large = loop_with_many_fails(Study(folder / "large", "large"))
    said = subprocess.check_output([python_of(checkout), "-c", _ANALYSIS], cwd=large.project)
    yield f"analysis of {LABS} laboratories × {POINTS} points", float(said)


def ratio_of(ours: list[float], theirs: list[float]) -> str:
    """Return the ratio of the mean times, with its standard error from the pairs of runs."""
    now, before = np.array(ours), np.array(theirs)
    ratio = now.mean() / before.mean()
    if len(now) == 1:
        return f"{ratio:.2f}"
    error = np.std(now - ratio * before, ddof=1) / np.sqrt(len(now)) / before.mean()
    return f"{ratio:.2f} ± {error:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="an earlier checkout, after its `make setup`")
    parser.add_argument("--rounds", type=int, default=4)
    options = parser.parse_args()
    release = options.release.resolve()
    if not (release / ".venv/bin/python").exists():
        parser.error(f"Run `make setup` in {release} first.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # A job of a build has one thread too.
    times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for number in range(options.rounds + 1):
        sides = list(enumerate([ROOT, release]))
        for side, checkout in reversed(sides) if number % 2 else sides:
            with TemporaryDirectory() as folder:
                for case, seconds in one_round(Path(folder), checkout):
                    if number:
                        times[case][side].append(seconds)
    print("| case | time / s | the release / s | ratio |")
    print("| --- | ---: | ---: | ---: |")
    for case, (ours, theirs) in times.items():
        print(
            f"| {case} | {np.mean(ours):.1f} | {np.mean(theirs):.1f} | {ratio_of(ours, theirs)} |"
        )


if __name__ == "__main__":
    main()
