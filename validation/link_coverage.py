"""How often a linked U(d) holds the truth, with both comparisons simulated together.

Run `python -m validation.link_coverage`. Every laboratory's true deviation is zero.

With the uncertainties fixed, d is linear in the values and χ² is quadratic. One study with a few
chosen points therefore gives keycomp's coefficients, from the files to the degrees of equivalence.
They are then applied to many draws. Two more points hold real draws, to check that this is so.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from scipy.stats import chi2

from validation.simulated_study import SUBMISSIONS, evaluated, results

DRAWS = 200_000
TODAY = {"P": 0.5, "A": 1.0, "B": 0.7, "C": 1.5, "D": 0.8, "X": 0.6, "Y": 1.2}
THEN = {"P": 0.6, "A": 0.9, "B": 0.7, "C": 1.3, "D": 1.0}
"""The uncertainties in the earlier comparison of those that may link, in this order."""
ONLY_THEN = (0.8, 1.0, 1.4)
"""Those of the other laboratories in the earlier weighted mean."""
U_STANDARD = 0.3


@dataclass(frozen=True)
class Case:
    """`inside` says whether the link laboratories were part of the earlier weighted mean."""

    link_labs: int
    inside: bool
    method: str = "gls"
    correlation: float = 0.8
    with_u_ref: bool = True


@dataclass(frozen=True)
class Coverage:
    """The shares in %: of d ± U that hold the truth, by laboratory, and of failed χ² tests."""

    by_lab: pd.Series
    disagreement: float


def simulate(case: Case, seed: int = 1) -> Coverage:
    linking = list(THEN)[: case.link_labs]
    draws, stated = _both_comparisons(case, linking, np.random.default_rng(seed))
    count, first = draws.shape[1], len(TODAY)
    pairs = list(combinations_with_replacement(range(first, count), 2))
    unit = np.eye(count)
    probes = np.vstack([unit, [unit[i] + unit[j] for i, j in pairs], draws[:2]])
    tables = _evaluated(case, probes, stated)
    d, expanded = (
        tables["equivalence"].pivot(index="point_no", columns="lab", values=name) for name in "dU"
    )
    found = draws @ d.to_numpy()[:count]
    np.testing.assert_allclose(found[:2], d.to_numpy()[-2:], atol=1e-9)
    covered = 100 * (np.abs(found) <= expanded.to_numpy()[0]).mean(axis=0)
    test = tables["link"]["chi2"].to_numpy()
    if np.isnan(test[0]):
        return Coverage(pd.Series(covered, d.columns), np.nan)
    form = np.zeros((len(linking), len(linking)))
    for (i, j), both in zip(pairs, test[count:], strict=False):
        form[i - first, j - first] = form[j - first, i - first] = (both - test[i] - test[j]) / 2
    offsets = draws[:, first:] - draws[:, : len(linking)]
    squares = ((offsets @ form) * offsets).sum(axis=1)
    np.testing.assert_allclose(squares[:2], test[-2:], rtol=1e-6)
    failed = squares > chi2.isf(0.05, len(linking) - 1)
    return Coverage(pd.Series(covered, d.columns), 100 * failed.mean())


def _both_comparisons(
    case: Case, linking: list[str], random: np.random.Generator
) -> tuple[np.ndarray, pd.DataFrame]:
    """Return draws of today's results and the earlier d, and what the earlier report states."""
    today = random.standard_normal((DRAWS, len(TODAY)))
    then = random.standard_normal((DRAWS, len(linking) + len(ONLY_THEN)))
    own, rho = slice(len(linking)), case.correlation
    then[:, own] = rho * today[:, own] + np.sqrt(1 - rho**2) * then[:, own]
    u_then = np.array([*(THEN[lab] for lab in linking), *ONLY_THEN])
    weights = u_then**-2.0
    weights[own] *= case.inside
    u_ref = weights.sum() ** -0.5
    errors = then * u_then
    earlier = errors[:, own] - (errors @ weights / weights.sum())[:, None]
    u = np.sqrt(u_then[own] ** 2 + (-1 if case.inside else 1) * u_ref**2)
    stated = pd.DataFrame({"u": u, "u_lab": u_then[own], "u_ref": u_ref}, linking)
    values = today * list(TODAY.values())
    values[:, 1:] += random.normal(0, U_STANDARD, (DRAWS, len(TODAY) - 1))
    return np.hstack([values, earlier]), stated if case.with_u_ref else stated[["u"]]


def _evaluated(case: Case, probes: np.ndarray, stated: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Evaluate a study that has one point for each row of `probes`."""
    today = [results(lab, probes[:, n], u) for n, (lab, u) in enumerate(TODAY.items())]
    earlier = [
        results(lab, probes[:, n], row["u"]).rename(columns={"value": "d"}).assign(**row)
        for n, (lab, row) in enumerate(stated.iterrows(), start=len(TODAY))
    ]
    link = {"to": "SIM-K0", "results": "earlier.csv", "method": case.method}
    settings = {
        "link": link | {"correlation": case.correlation},
        "standard": {"effects": {"travel": {"u": U_STANDARD}}},
    }
    return evaluated(settings, {SUBMISSIONS: pd.concat(today), "earlier.csv": pd.concat(earlier)})


def main() -> None:
    columns = {
        "`gls`, ρ = 0": {"correlation": 0.0},
        "`gls`": {},
        "`weighted-mean`": {"method": "weighted-mean"},
        "`chain`": {"method": "chain"},
        "`gls` without `u_ref`": {"with_u_ref": False},
    }
    print(f"| link laboratories | {' | '.join(columns)} |\n| --- |{' ---: |' * len(columns)}")
    for count, inside in ((count, inside) for count in (1, 3, 5) for inside in (True, False)):
        found = [simulate(Case(count, inside, **changes)) for changes in columns.values()]  # type: ignore[arg-type]
        where = "inside" if inside else "outside"
        print(f"| {count}, {where} | {' | '.join(map(_cell, found))} |", flush=True)


def _cell(found: Coverage) -> str:
    spread = f"{found.by_lab.min():.1f}–{found.by_lab.max():.1f}"
    return spread if np.isnan(found.disagreement) else f"{spread} ({found.disagreement:.1f})"


if __name__ == "__main__":
    main()
