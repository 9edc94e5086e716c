"""How far a finer grid moves the hierarchical models: python -m validation.grid_refinement

Each simulated point is solved on the usual grid, and on one with half its steps and wider
ranges. The exit status is 1 if any u, τ or U moves by more than 1 %, or a value by 1 % of its u.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from keycomp.stats.reference import solve
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Options

LIMIT = 0.01
FINER = 2.0
MODELS = ("hierarchical-gauss", "hierarchical-laplace")
COUNTS = (3, 4, 6, 12, 24)
DOF = (np.inf, 1.0, 4.0, 50.0)


def points(count: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Kinds of data, easy and hard: their name, values and uncertainties."""
    generator = np.random.default_rng(count)
    u, normal = generator.uniform(0.5, 2.0, count), generator.standard_normal(count)
    first, x = np.arange(count) == 0, u * normal
    yield "consistent", x, u
    yield "equal values", 0 * x, u
    yield "τ of 30 u", 30 * normal, u
    yield "two groups 20 u apart", x + 20 * (np.arange(count) % 2), u
    yield "an outlier of 10 u", x + 10 * u * first, u
    yield "an outlier of 10⁴ u", x + 1e4 * first, u
    yield "an outlier that claims u/100", x + 10 * first, np.where(first, 0.01, u)
    wide = np.geomspace(0.01, 10, count)
    yield "u over three decades", wide * normal, wide


def moves(method: str, x: np.ndarray, u: np.ndarray, dof: float) -> dict[str, float]:
    """The largest relative change of each figure."""
    sample = replace(Sample.independent(x, u, np.ones(len(x), dtype=bool)), dof=dof)
    usual, finer = (solve(sample, method, Options(fineness=f)) for f in (1.0, FINER))
    pairs = {
        "u": [s.consensus.u for s in (usual, finer)],
        "τ": [s.consensus.tau for s in (usual, finer)],
        "u(d)": [s.differences.u_d for s in (usual, finer)],
        "U": [s.differences.U for s in (usual, finer)],
        "U with τ": [s.differences.U_tau for s in (usual, finer)],
        "U′": [s.without_each().U for s in (usual, finer)],
    }
    value = abs(usual.consensus.value - finer.consensus.value) / finer.consensus.u
    return {"value / u": value} | {k: np.abs(a / b - 1).max() for k, (a, b) in pairs.items()}


def main() -> int:
    found = pd.DataFrame(
        {"data": name, **moves(method, x, u, dof)}
        for method, count, dof in product(MODELS, COUNTS, DOF)
        for name, x, u in points(count)
    )
    worst = found.groupby("data", sort=False).max()
    print(f"The largest change in %, over {len(found)} points:\n")
    print(f"| data | {' | '.join(worst)} |\n| --- |{' ---: |' * worst.shape[1]}")
    for name, row in worst.iterrows():
        print(f"| {name} | {' | '.join(f'{100 * move:.2f}' for move in row)} |")
    return 0 if worst.max(axis=None) <= LIMIT else 1


if __name__ == "__main__":
    sys.exit(main())
