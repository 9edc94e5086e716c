"""Time a large build under each reference method: python -m benchmarks.method_builds [METHOD ...]

The study has 40 simulated laboratories and 100 points. They scatter by far more than they claim,
so nearly all results fail, and each of those needs its smallest passing uncertainty. A machine's
speed wanders, so the weighted mean is timed before and after each method. It needs Linux.
"""

import argparse
import os
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml

from benchmarks.workflow import LABS, POINTS, Run, snakemake
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from validation.reference_coverage import HIERARCHICAL, VARIANTS

BASE = "weighted-mean"


def simulate(study: Study, reference: dict, dof: float | None, scatter: float) -> Study:
    generator = np.random.default_rng(1)
    labs = [f"LAB-{number:02}" for number in range(1, LABS + 1)]
    index = pd.MultiIndex.from_product([labs, range(1, POINTS + 1)], names=["lab", "pressure"])
    u = np.repeat(generator.uniform(0.2, 0.6, LABS).round(2), POINTS)
    table = pd.DataFrame({"value": generator.normal(1, scatter * u).round(4), "u": u}, index)
    write_file(study.raw / "submissions/all.csv", table.assign(dof=dof).to_csv())
    settings = {
        "format": 2,
        "id": "LARGE",
        "title": "A simulated comparison for timing",
        "simulated": True,
        "pilot": labs[0],
        "measurand": {"name": "correction", "unit": "Pa"},
        "points": {"pressure": "kPa"},
        "reference": reference,
    }
    write_file(study.settings_file, yaml.safe_dump(settings))
    return study


def time_build(method: str, dof: float | None, scatter: float) -> tuple[Run, float]:
    """With the share of the results that do not pass."""
    with TemporaryDirectory() as folder:
        study = simulate(Study(Path(folder), "large"), VARIANTS[method], dof, scatter)
        run = snakemake(study.project)
        verdicts = pd.read_csv(study.processed / "equivalence.csv")["verdict"]
    return run, (verdicts != "pass").mean()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=list(VARIANTS), metavar="METHOD")
    parser.add_argument("--dof", type=float, help="the degrees of freedom that all state")
    parser.add_argument("--scatter", type=float, default=50, help="in units of the claimed u")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print("| method | do not pass / % | time / s | CPU time / s | of the weighted mean | at most |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    build = partial(time_build, dof=options.dof, scatter=options.scatter)
    met = []
    after, _ = build(BASE)
    for name in options.methods:
        before = after
        run, failing = build(name)
        after, _ = build(BASE)
        ratio = 2 * run.seconds / (before.seconds + after.seconds)
        most = 10 if name in HIERARCHICAL else 2
        met.append(ratio <= most)
        figures = f"{100 * failing:.0f} | {run.seconds:.1f} | {run.cpu_seconds:.1f} | {ratio:.1f}"
        print(f"| {name} | {figures} | {most} |", flush=True)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
