"""An evaluation as JSON or as text for the terminal."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from keycomp.core.terminal import aligned
from keycomp.report.numbers import NBSP, fixed, rounded_up, uncertainty, value
from keycomp.single_table.file import Evaluated
from keycomp.stats.pool import SIGNIFICANCE

_REFERENCE = ["point", "method", "value", "u", "tau", "chi2", "dof", "p"]
_EQUIVALENCE = ["point", "lab", "included", "d", "u", "U", "En", "verdict"]
_PLAIN = str.maketrans("−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")


def as_json(evaluated: Evaluated, details: bool, pairwise: bool) -> str:
    reference = evaluated.result.reference.assign(unit=[unit or None for unit in evaluated.units])
    equivalence = _equivalence(evaluated, details)
    tables = {
        "reference": reference if details else reference[_REFERENCE],
        "equivalence": equivalence if details else equivalence[_EQUIVALENCE],
    }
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
        blocks += ["\n".join(_heading(reference, unit, evaluated.sampled)), _results(results, unit)]
        blocks += [_pairs(table, unit) for table in pairs if table is not None]
    legend = "U holds 95 % of the draws." if evaluated.sampled else "U = 2u."
    if result.reference["tau"].notna().any():
        legend += " U leaves tau out and decides the verdict; U_tau has it in."
    return "\n\n".join([*blocks, legend])


def _equivalence(evaluated: Evaluated, details: bool) -> pd.DataFrame:
    result = evaluated.result
    if not details:
        return result.equivalence
    without, claims = result.leave_one_out, result.smallest_passing
    return result.equivalence.assign(
        d_loo=without["d"], U_loo=without["U"], u_lab=claims["u_lab"], u_min=claims["u_min"]
    )


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """JSON has neither NaN nor infinity."""
    known = table.notna() & ~table.isin([np.inf, -np.inf])
    return table.astype(object).where(known, None).to_dict("records")


def _heading(reference: Any, unit: str, sampled: bool) -> Iterator[str]:
    def amount(text: str) -> str:
        return f"{_plain(text)} {unit}".rstrip()

    if reference.point:
        yield f"Point {reference.point}"
    centre, low, high = (
        amount(value(x, reference.u)) for x in (reference.value, reference.low, reference.high)
    )
    yield f"Reference value ({reference.method}): {centre}, u = {amount(uncertainty(reference.u))}"
    if sampled:
        yield f"95 % interval: {low} to {high}"
    if pd.notna(reference.tau):
        yield f"Dark uncertainty: tau = {amount(uncertainty(reference.tau))}"
    if pd.notna(reference.chi2):
        outcome = "Consistent" if reference.p >= SIGNIFICANCE else "Not consistent"
        yield (
            f"{outcome} at {SIGNIFICANCE * 100:g} %: chi2 = {reference.chi2:.2f}, "
            f"dof = {reference.dof}, p = {reference.p:.2g}, Birge ratio = {reference.birge:.2f}"
        )


def _results(table: pd.DataFrame, unit: str) -> str:
    columns = {
        "lab": table["lab"].tolist(),
        "weight": [
            fixed(w, 3) if used else "left out"
            for w, used in zip(table["weight"], table["included"], strict=True)
        ],
        **_differences(table, unit),
    }
    if table["U_tau"].notna().any():
        columns[_header("U_tau", unit)] = list(map(uncertainty, table["U_tau"]))
    if "d_loo" in table:
        columns[_header("d_loo", unit)] = list(map(value, table["d_loo"], table["U_loo"]))
        for name in ("U_loo", "u_lab"):
            columns[_header(name, unit)] = list(map(uncertainty, table[name]))
        columns[_header("u_min", unit)] = [uncertainty(rounded_up(u)) for u in table["u_min"]]
    return _aligned(columns | {"verdict": table["verdict"].tolist()})


def _pairs(table: pd.DataFrame, unit: str) -> str:
    names = {name: table[name].tolist() for name in ("lab", "other")}
    return _aligned(names | _differences(table, unit))


def _differences(table: pd.DataFrame, unit: str) -> dict[str, list[str]]:
    return {
        _header("d", unit): list(map(value, table["d"], table["U"])),
        _header("U", unit): list(map(uncertainty, table["U"])),
        "En": [fixed(en, 2) for en in table["En"]],
    }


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
    """A typeset number as a spreadsheet would read it when pasted."""
    return number.replace(f"{NBSP}×{NBSP}10", "e").translate(_PLAIN)
