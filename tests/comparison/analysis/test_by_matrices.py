"""Several features at once, against the formulas written out with plain matrices."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import keycomp
from tests.studies import evaluate

LABS = ["P", "A", "B", "C", "D"]
U = np.array([0.6, 1.1, 0.9, 2.0, 1.4])


def weights(covariance):
    inverse = np.linalg.inv(covariance)
    return inverse.sum(axis=1) / inverse.sum()


@pytest.mark.parametrize("method", ["gls", "weighted-mean"])
def test_a_scaled_interpolated_link_with_a_shared_source_and_students_t(tmp_path, method):
    x, dof, links = np.array([0.3, -1.0, 0.8, 5.0, -0.4]), np.array([4, 9, 50, 3, 20]), [0, 1, 2]
    shared, rho = np.array([0, 0, 0.4, 0, 0.4]), np.array([0.8, 0.3, 0.5])
    # The columns are d, u, u_lab and u_ref. B was outside the earlier mean.
    low = np.array([[0.2, 0.3, 0.36, 0.2], [0.6, 0.46, 0.5, 0.2], [-0.3, 0.63, 0.6, 0.2]])
    high = np.array([[0.1, 0.52, 0.6, 0.3], [0.2, 0.63, 0.7, 0.3], [0.5, 0.58, 0.5, 0.3]])
    e, u_e, u_lab, u_ref = (2 * (0.75 * low + 0.25 * high)).T
    g = (u_lab**2 + u_ref**2 - u_e**2) / (2 * u_lab**2)
    # The sources: five own errors of today, the shared one, three of then, and the rest of then.
    now = np.column_stack([np.diag(np.sqrt(U**2 - shared**2)), shared, np.zeros((5, 4))])
    own = np.zeros((3, 10))
    own[:, :3], own[:, 6:9] = np.diag(rho * u_lab), np.diag(np.sqrt(1 - rho**2) * u_lab)
    then = own - g @ own
    then[:, 9] = np.sqrt(u_ref[0] ** 2 - np.sum((g * u_lab) ** 2))
    v, w = weights(then @ then.T), weights(now[links] @ now[links].T)
    if method == "gls":
        v = w = weights((then - now[links]) @ (then - now[links]).T)
    errors = now + v @ then - w @ now[links]
    u = np.linalg.norm(errors, axis=1)
    k = stats.t.ppf(stats.norm.cdf(2), u**4 / (errors[:, :5] ** 4 / dof).sum(axis=1))

    columns = [f"{name} (kPa)" for name in ("d", "u", "u_lab", "u_ref")]
    earlier = pd.DataFrame(np.vstack([low, high]) / 1000, columns=columns)
    link = {"to": "K0", "results": "e.csv", "method": method, "scale": -2, "interpolate": "p"}
    found = evaluate(
        tmp_path,
        pd.DataFrame({"lab": LABS, "p": 10, "value": x, "u": U, "dof": dof}),
        {"e.csv": earlier.assign(lab=LABS[:3] * 2, p=[9] * 3 + [13] * 3)},
        format=2,
        points={"p": "MPa"},
        link=link | {"correlation": dict(zip(LABS, rho.tolist(), strict=False))},
        uncertainty={"shared": {"S": {"labs": ["B", "D"], "u": 0.4}}},
        reference={"method": "mean", "exclude": [{"lab": "B", "reason": "Only regional."}]},
    )["equivalence"].set_index("lab")
    assert found.loc[LABS, "d"].tolist() == approx(x - v @ e - w @ x[links])
    assert found.loc[LABS, "U"].tolist() == approx(k * u)


def findings_by_enumeration(x, covariance):
    """Hold each result against the mean of all, that of the others, and each largest subset."""

    def mean_of(subset):
        w = np.zeros(len(x))
        w[list(subset)] = weights(covariance[np.ix_(subset, subset)])
        return w

    def agree(subset):
        r = x[list(subset)] - mean_of(subset) @ x
        chi2 = r @ np.linalg.solve(covariance[np.ix_(subset, subset)], r)
        return len(subset) == 1 or chi2 <= stats.chi2.ppf(0.95, len(subset) - 1)

    def largest(rows):
        sizes = range(len(rows), 0, -1)
        return next(filter(None, (list(filter(agree, combinations(rows, n))) for n in sizes)))

    everyone = range(len(x))
    for row in everyone:
        others = [other for other in everyone if other != row]
        subsets = [everyone, others]
        if not agree(others):
            subsets += [[n for n in s if n != row] for s in largest(others) + largest(everyone)]
        contrasts = [np.eye(len(x))[row] - mean_of(subset) for subset in subsets if subset]
        en = np.array([abs(c @ x) / (2 * np.sqrt(c @ covariance @ c)) for c in contrasts])
        blame = "not-supported" if en[0] > 1.2 else "doubtful"
        yield "supported" if en.max() <= 1 else blame if en.min() > 1 else "inconclusive"


@pytest.mark.parametrize("x", [[0, 0.5, 6, 7, -0.3], [0.2, 3.3, -0.4, 1, 25], [2.6, 0, 0.3, 2, -1]])
def test_findings_on_ratios_with_a_shared_source_in_a_study_and_in_the_api(tmp_path, x):
    x, covariance = np.array(x, float), np.diag(U**2)
    covariance[1, 2] = covariance[2, 1] = 0.7**2
    expected = list(findings_by_enumeration(x, covariance))
    assert len(set(expected)) > 1
    values = 50 * np.exp(x / 100)
    study = evaluate(
        tmp_path,
        pd.DataFrame({"lab": LABS, "value": values, "u": values * U / 100}),
        measurand={"name": "responsivity", "unit": "Pa", "compare": "ratio"},
        uncertainty={"shared": {"S": {"labs": ["A", "B"], "u_rel": 0.007}}},
    )["equivalence"].set_index("lab")
    assert study.loc[LABS, "finding"].tolist() == expected
    table = keycomp.evaluate(x, U, correlation=covariance / np.outer(U, U)).equivalence
    assert table["finding"].tolist() == expected
