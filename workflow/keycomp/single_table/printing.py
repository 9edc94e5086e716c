"""An evaluation as JSON or as text for the terminal."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from keycomp.core.terminal import aligned
from keycomp.report.numbers import (
    NBSP,
    against,
    fixed,
    probability,
    rounded_up,
    rounding_guide,
    uncertainty,
    value,
)
from keycomp.report.wording import capfirst, listing
from keycomp.single_table.file import Evaluated
from keycomp.stats.findings import EXPLANATIONS
from keycomp.stats.methods import CONSISTENT, NORMAL, SYMMETRIC
from keycomp.stats.pool import SIGNIFICANCE
from keycomp.stats.solution import K

_DETAILS = ["birge", "low", "high", "unit", "weight", "U_tau"]
_TESTS = {"consistent": CONSISTENT, "symmetric": SYMMETRIC, "normal": NORMAL}
# Nothing travels in a single table, so each `because` has one explanation.
_WHY = {each.because: f"{capfirst(each.words)}." for each in EXPLANATIONS}
_WHY["untested"] = "It alone makes the reference value."
_PLAIN = str.maketrans("−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")


def as_json(evaluated: Evaluated, details: bool, pairwise: bool) -> str:
    reference = evaluated.result.reference.assign(unit=[unit or None for unit in evaluated.units])
    tables = {"reference": reference, "equivalence": _equivalence(evaluated, details)}
    if not details:
        tables = {name: t.drop(columns=_DETAILS, errors="ignore") for name, t in tables.items()}
    if pairwise:
        tables["pairwise"] = evaluated.result.pairwise
    records = {name: _records(table) for name, table in tables.items()}
    return json.dumps(records, indent=2, allow_nan=False)


def as_text(evaluated: Evaluated, details: bool, pairwise: bool) -> str:
    result = evaluated.result
    tables = [_equivalence(evaluated, details), *([result.pairwise] if pairwise else [])]
    by_point = [dict(list(table.groupby(table["point"].fillna("")))) for table in tables]
    blocks = []
    for reference, unit in zip(result.reference.itertuples(), evaluated.units, strict=True):
        results, *pairs = (groups.get(reference.point or "") for groups in by_point)
        assert results is not None
        blocks.append("\n".join(_heading(reference, unit, evaluated.is_interval(reference))))
        blocks.append(_results(results, unit, evaluated.limits))
        blocks += [_pairs(table, unit, evaluated.limits) for table in pairs if table is not None]
    return "\n\n".join([*blocks, "\n".join(_legend(evaluated))])


def _legend(evaluated: Evaluated) -> Iterator[str]:
    reference, table = evaluated.result.reference, evaluated.result.equivalence
    intervals = [evaluated.is_interval(row) for row in reference.itertuples()]
    legend = "U = 2u." if np.allclose(table["k"], K) else "U = k u."
    if any(intervals):
        legend = "U = k u is the half-width of a 95 % interval."
        legend = legend if all(intervals) else f"Where a point has such an interval, {legend}"
    if evaluated.independent:
        legend += " Each result is taken as independent of the reference value."
    if table["U_tau"].notna().any() and evaluated.with_tau:
        legend += " U has tau in it."
    elif table["U_tau"].notna().any():
        legend += " U leaves tau out and decides the verdict; U_tau has it in."
    yield legend
    found = {*table["because"], *table["finding"]}
    yield from (f"{reason}: {why}" for reason, why in _WHY.items() if reason in found)
    if labs := evaluated.result.pulling["lab"].unique().tolist():
        yield (
            f"Outlying results of {listing(labs)} pulled the reference value. Have them checked, "
            "leave them out with --exclude, or try --method largest-consistent-subset."
        )


def _equivalence(evaluated: Evaluated, details: bool) -> pd.DataFrame:
    result = evaluated.result
    if not details:
        return result.equivalence
    without, claims = result.leave_one_out, result.smallest_passing
    return result.equivalence.assign(
        d_loo=without["d"], U_loo=without["U"], u_lab=claims["u_lab"], u_min=claims["u_min"]
    )


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the rows with null for NaN and infinity, which JSON does not have."""
    known = table.notna() & ~table.isin([np.inf, -np.inf])
    return table.astype(object).where(known, None).to_dict("records")


def _heading(reference: Any, unit: str, is_interval: bool) -> Iterator[str]:
    def amount(text: str) -> str:
        return f"{_plain(text)} {unit}".rstrip()

    if reference.point:
        yield f"Point {reference.point}"
    method = getattr(reference, "chosen", reference.method)
    if method != reference.method:
        yield f"Decision tree: {reference.path}, so {method}"
        for test, level in _TESTS.items():
            p = _p(getattr(reference, f"p_{test}"), level)
            yield f"  {test} if p is at least {level:g}: {p}"
    centre, low, high = (
        amount(value(x, reference.u)) for x in (reference.value, reference.low, reference.high)
    )
    yield f"Reference value ({method}): {centre}, u = {amount(uncertainty(reference.u))}"
    if is_interval or not np.isclose(reference.high - reference.value, K * reference.u, 1e-3, 0):
        yield f"95 % interval: {low} to {high}"
    if pd.notna(reference.tau):
        yield f"Dark uncertainty: tau = {amount(uncertainty(reference.tau))}"
    if pd.notna(reference.chi2):
        outcome = "Consistent" if reference.p >= SIGNIFICANCE else "Not consistent"
        yield (
            f"{outcome} at {SIGNIFICANCE * 100:g} %: chi2 = {reference.chi2:.2f}, "
            f"dof = {reference.dof}, {_p(reference.p, SIGNIFICANCE)}, "
            f"Birge ratio = {reference.birge:.2f}"
        )


def _p(p: float, level: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {probability(p, level)}"


def _results(table: pd.DataFrame, unit: str, limits: Sequence[float]) -> str:
    columns = {
        "lab": table["lab"].tolist(),
        "weight": [
            fixed(w, 3) if used else "left out"
            for w, used in zip(table["weight"], table["included"], strict=True)
        ],
        **_differences(table, unit, limits),
    }
    if not np.allclose(table["k"], K):
        columns["k"] = [fixed(k, 2) for k in table["k"]]
    if table["U_tau"].notna().any():
        columns[_header("U_tau", unit)] = list(map(uncertainty, table["U_tau"]))
    if "d_loo" in table:
        columns[_header("d_loo", unit)] = list(map(value, table["d_loo"], table["U_loo"]))
        for name in ("U_loo", "u_lab"):
            columns[_header(name, unit)] = list(map(uncertainty, table[name]))
        columns[_header("u_min", unit)] = [uncertainty(rounded_up(u)) for u in table["u_min"]]
    pairs = zip(table["finding"], table["because"], strict=True)
    found = [f"{finding}: {because}" if because else finding for finding, because in pairs]
    return _aligned(columns | {"verdict": table["verdict"].tolist(), "finding": found})


def _pairs(table: pd.DataFrame, unit: str, limits: Sequence[float]) -> str:
    names = {name: table[name].tolist() for name in ("lab", "other")}
    return _aligned(names | _differences(table, unit, limits))


def _differences(table: pd.DataFrame, unit: str, limits: Sequence[float]) -> dict[str, list[str]]:
    """Format d, U and En with enough digits for the printed numbers to give the same verdict."""
    guides = [rounding_guide(d, U, limits) for d, U in zip(table["d"], table["U"], strict=True)]
    columns = {_header(name, unit): list(map(value, table[name], guides)) for name in ("d", "U")}
    return columns | {"En": [against(en, limits) for en in table["En"]]}


def _header(name: str, unit: str) -> str:
    if not unit:
        return name
    return f"{name} / ({unit})" if "/" in unit or " " in unit else f"{name} / {unit}"


def _aligned(columns: Mapping[str, Sequence[str]]) -> str:
    names = ("lab", "other")
    return aligned(
        {h: cells if h in names else list(map(_plain, cells)) for h, cells in columns.items()}
    )


def _plain(number: str) -> str:
    """Turn a typeset number into one that a spreadsheet can read when it is pasted."""
    return number.replace(f"{NBSP}×{NBSP}10", "e").translate(_PLAIN)
