"""How often U(d) holds the truth under the defaults, for a standard that moves in four ways.

Run `python -m validation.default_coverage`. Six laboratories and the pilot have u = 1. One
standard visits them in 1, 3 or 6 trips, and the pilot measures it before and after each.
"""

import argparse
from collections.abc import Callable

import numpy as np

from validation.simulated_study import SUBMISSIONS, circulate, covered, evaluated

ROUTES = {1: "P A B C D E F P", 3: "P A B P C D P E F P", 6: "P A P B P C P D P E P F P"}
SIZES = (1, 2)

Random = np.random.Generator


def _linear(random: Random, trials: int, stays: int) -> np.ndarray:
    """Of size 1 from the first stay to the last."""
    return np.tile(np.linspace(0, 1, stays), (trials, 1))


def _walk(random: Random, trials: int, stays: int) -> np.ndarray:
    """With a standard deviation of 1 from the first stay to the last."""
    return random.normal(0, (stays - 1) ** -0.5, (trials, stays)).cumsum(axis=1)


def _step(random: Random, trials: int, stays: int) -> np.ndarray:
    """Of size 1, on any one leg."""
    return 1.0 * (np.arange(stays) >= random.integers(1, stays, (trials, 1)))


def _scatter(random: Random, trials: int, stays: int) -> np.ndarray:
    """A new value at each stay, with a standard deviation of 1."""
    return random.standard_normal((trials, stays))


MOTIONS: dict[str, Callable[[Random, int, int], np.ndarray]] = {
    "linear drift": _linear,
    "random walk": _walk,
    "one step": _step,
    "scatter": _scatter,
}


def default_coverage(
    motion: str, size: float, trips: int, count: int, seed: int = 1
) -> tuple[float, float]:
    """In %, for the participants and for the pilot."""
    random = np.random.default_rng(seed)
    rows = circulate(
        {"T": ROUTES[trips]},
        dict.fromkeys("PABCDEF", 1.0),
        lambda _, stays: size * MOTIONS[motion](random, count, stays),
        random,
    )
    table = evaluated({}, {SUBMISSIONS: rows})["equivalence"]
    return covered(table[table["lab"] != "P"]), covered(table[table["lab"] == "P"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="simulations of each case")
    count = parser.parse_args().count
    print(f"| size | trips | {' | '.join(MOTIONS)} |\n|{' --- |' * (2 + len(MOTIONS))}")
    for seed, (size, trips) in enumerate((size, trips) for size in SIZES for trips in ROUTES):
        cells = (default_coverage(motion, size, trips, count, seed) for motion in MOTIONS)
        row = " | ".join(f"{others:.0f}/{pilot:.0f}" for others, pilot in cells)
        print(f"| {size} u | {trips} | {row} |", flush=True)


if __name__ == "__main__":
    main()
