"""Time the hierarchical models against an empty Snakemake run: python -m benchmarks.hierarchical

A point has 12 simulated laboratories that state their degrees of freedom. The time is that of
`keycomp.evaluate` with the degrees of equivalence and findings. It needs Linux.
"""

import resource
import sys
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import keycomp
from benchmarks.methods import seconds, simulated
from benchmarks.workflow import snakemake
from keycomp.core.files import write_file
from validation.reference_coverage import HIERARCHICAL

DOF = np.array([2, 3, 4, 6, 9, 12, 18, 25, 30, 50, 60, 100])
# Points, and how often they are timed.
SIZES = ((1, 5), (100, 1))
EMPTY_RUNS_A_POINT = 1 / 3
MOST_MEGABYTES = 500


def evaluate(method: str, points: int) -> object:
    x, u = simulated((points, len(DOF)), tau=3.0)
    return keycomp.evaluate(x, u, dof=DOF, method=method).equivalence


def empty_run() -> float:
    with TemporaryDirectory() as name:
        write_file(Path(name, "Snakefile"), 'rule all:\n    input: "Snakefile"\n')
        return min(snakemake(Path(name), Path(name)).seconds for _ in range(2))


def main() -> int:
    print("| method | points | time / s | empty run / s | empty runs a point |")
    print("| --- | ---: | ---: | ---: | ---: |")
    shares = []
    for method, (points, calls) in product(HIERARCHICAL, SIZES):
        empty, took = empty_run(), seconds(partial(evaluate, method, points), calls)
        shares.append(took / points / empty)
        print(f"| {method} | {points} | {took:.2f} | {empty:.2f} | {shares[-1]:.2f} |", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    met = max(shares) <= EMPTY_RUNS_A_POINT and megabytes < MOST_MEGABYTES
    print(f"\nPeak memory: {megabytes:.0f} MB. The targets are {'met' if met else 'missed'}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
