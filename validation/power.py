"""How often a biased laboratory is still called supported: python -m validation.power

It claims u = 1 and is off by a multiple of that. The others are as good as they claim, with u
from 0.5 to 2. The exit status is 1 if a bias of 20 u is ever supported.
"""

import sys
from typing import Any

import numpy as np

import keycomp
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named
from validation.reference_coverage import DRAWS, VARIANTS, chosen_variants

COUNTS = (2, 3, 5, 10)
BIASES = (0, 3, 5, 20)


def simulate(comparisons: int, labs: int, bias: float) -> tuple[np.ndarray, np.ndarray]:
    """Values and uncertainties, a row for each comparison. The first laboratory is biased."""
    generator = np.random.default_rng(labs)
    u = 2 ** generator.uniform(-1, 1, (comparisons, labs))
    u[:, 0] = 1.0
    x = generator.normal(0.0, u)
    x[:, 0] += bias
    return x, u


def supported(x: np.ndarray, u: np.ndarray, **options: Any) -> int:
    """In how many comparisons the first claim is. One that is refused supports nothing."""
    try:
        each = keycomp.evaluate(x, u, draws=DRAWS, **options).equivalence
    except NotEvaluable:
        if len(x) == 1:
            return 0
        halves = zip(np.array_split(x, 2), np.array_split(u, 2), strict=True)
        return sum(supported(*half, **options) for half in halves)
    return int((each.loc[each["lab"] == 0, "finding"] == "supported").sum())


def main() -> int:
    counts, gross = chosen_variants(__doc__, 500, 100), 0
    print(f"Supported, in %, at a bias of {' / '.join(map(str, BIASES))} u:\n")
    print(f"| method | comparisons | {' | '.join(f'{labs} laboratories' for labs in COUNTS)} |")
    print(f"| --- |{' ---: |' * (1 + len(COUNTS))}")
    for name, count in counts.items():
        options, cells = VARIANTS[name], [str(count)]
        for labs in COUNTS:
            if labs < method_named(options["method"]).fewest:
                cells.append("refused")
                continue
            found = [supported(*simulate(count, labs, bias), **options) for bias in BIASES]
            gross += found[-1]
            cells.append(" / ".join(f"{100 * n / count:.1f}" if n else "0" for n in found))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    return 1 if gross else 0


if __name__ == "__main__":
    sys.exit(main())
