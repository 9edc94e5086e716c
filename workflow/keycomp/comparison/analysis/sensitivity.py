"""How much the method matters: other choices, and the pilot's alternatives, beside the official."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.conventions import deciding_conventions, has_travel
from keycomp.comparison.analysis.history import drift_rule
from keycomp.comparison.analysis.notes import notes_table
from keycomp.comparison.analysis.variants import Settings, Variant, Variants
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.methods import METHODS, METHODS_WITH_TAU, method_named

USUAL_METHODS = ("weighted-mean", "mean", "median", "dersimonian-laird")

_RESULT = ["point_no", "lab", "d", "U", "En", "verdict", "finding"]


class _OtherWay(NamedTuple):
    """Another way to evaluate the study. The report compares only those that are `usual`."""

    name: str
    settings: Settings
    usual: bool = True


class _Row(NamedTuple):
    name: str
    variant: Variant
    printed: bool
    alternative: str = ""


def compare_methods(
    config: Comparison, tables: Tables, alternatives: Mapping[str, Tables] | None = None
) -> Tables:
    """`alternatives` has all tables of each of the pilot's own variants, by its name."""
    variants = Variants(config, tables)
    rows = [_Row(_official_name(config), variants.official, True)]
    for number, (name, own) in enumerate((alternatives or {}).items(), start=1):
        rows.append(_Row(f"alternative {number}", _renumbered(own, tables), True, name))
    methods = _links(config) if config.link else _references(config, tables)
    for name, settings, usual in (*methods, *_rules(config, tables)):
        if variant := variants.under(settings, findings=usual):
            rows.append(_Row(name, variant, usual and not alternatives))
    results = _against_the_official(rows)
    of_pilot = results[results["alternative"] != ""]
    return {
        "sensitivity": pd.concat(map(_values, rows), ignore_index=True).assign(
            chosen=lambda table: table["variant"] == rows[0].name
        ),
        "sensitivity_labs": results.drop(columns=["moved", "moved_by_U", "alternative"]),
        "sensitivity_summary": _summary(results, tables["points"]),
        "sensitivity_notes": notes_table(deciding_conventions(variants, tables)),
        "alternatives": of_pilot[["alternative", *_RESULT]].reset_index(drop=True),
    }


def _official_name(config: Comparison) -> str:
    if config.link:
        return config.link.method
    method = config.reference.method
    return f"{method} with bootstrap" if config.reference.bootstrap else method


def _renumbered(own: Tables, official: Tables) -> Variant:
    """Give an alternative's points the official numbers, since it may leave some out."""
    numbers = official["points"].set_index("label")["point_no"]
    renumber = own["points"].set_index("point_no")["label"].map(numbers)
    parts = (own["link" if "link" in own else "reference"], own["equivalence"])
    return Variant(*(part.assign(point_no=part["point_no"].map(renumber)) for part in parts))


def _references(config: Comparison, tables: Tables) -> Iterator[_OtherWay]:
    """Yield each other method that can be computed in a reasonable time."""
    plain = {"reference.lab": None, "reference.file": None, "reference.bootstrap": False}
    at_point = tables["results"].groupby("point_no")["dof"]
    # A hierarchical model must sum over each laboratory's σ where degrees of freedom are stated.
    counts, has_dof = at_point.size(), at_point.agg(lambda dof: np.isfinite(dof).any())
    size = counts.mask(has_dof.astype(bool), 2 * counts.clip(lower=12)).sum()
    for method in METHODS:
        if method != _official_name(config) and size <= method_named(method).compared_up_to:
            with_tau = config.reference.with_tau and method in METHODS_WITH_TAU
            settings = {"reference.method": method, "reference.with_tau": with_tau, **plain}
            yield _OtherWay(method, settings, method in USUAL_METHODS)


def _links(config: Comparison) -> Iterator[_OtherWay]:
    """Yield the other kinds of link, and the other ways to combine uncertainties."""
    for method in ("weighted-mean", "chain", "gls"):
        if method != _official_name(config):
            yield _OtherWay(method, {"link.method": method})
    full = {"uncertainty.propagation": "full", "uncertainty.pilot_as_participant": False}
    correlated = {"uncertainty.within_lab_correlation": 1.0}
    in_quadrature = config.uncertainty.propagation == "quadrature"
    if in_quadrature:
        yield _OtherWay("full", full)
    else:
        yield _OtherWay("quadrature", {"uncertainty.propagation": "quadrature"})
    if config.uncertainty.within_lab_correlation < 1:
        yield _OtherWay("correlated", correlated)
        if in_quadrature:
            yield _OtherWay("defaults", full | correlated)


def _rules(config: Comparison, tables: Tables) -> Iterator[_OtherWay]:
    """Yield the other rules for drift and travel, where they can make a difference."""
    runs, standard = tables["runs"], config.standard
    watched = runs[runs["brackets"]].groupby(["artefact", "lab"])["day"].nunique()
    is_left_to_rule = ~runs["brackets"] & ~runs["lab"].isin(standard.pilot_runs)
    if (watched > 1).any() and is_left_to_rule.any():
        for rule in ("none", "bracket", "linear"):
            if rule != drift_rule(config, runs):
                yield _OtherWay(f"drift {rule}", {"standard.drift": rule})
    for rule in ("half-range", "full-range", "shared") if has_travel(tables) else ():
        if rule != standard.travel_rule:
            yield _OtherWay(f"travel {rule}", {"standard.travel_rule": rule})


def _values(row: _Row) -> pd.DataFrame:
    values = row.variant.values.rename(columns={"offset": "value"})
    return values[["point_no", "value", "u"]].assign(variant=row.name, printed=row.printed)


def _against_the_official(rows: list[_Row]) -> pd.DataFrame:
    """Return every result of every variant, with how it differs from the official one."""
    each = [
        row.variant.results.reindex(columns=_RESULT).assign(
            variant=row.name, printed=row.printed, alternative=row.alternative
        )
        for row in rows
    ]
    official = each[0][["point_no", "lab", "d", "U", "verdict", "finding"]]
    table = pd.concat(each).merge(official, on=["point_no", "lab"], suffixes=("", "_chosen"))
    table["finding"] = table["finding"].fillna("").astype(str)
    table["changed"] = table["verdict"] != table["verdict_chosen"]
    table["finding_changed"] = (table["finding"] != "") & (
        table["finding"] != table["finding_chosen"]
    )
    # Differences in the last bits are no moves, and a U that vanishes has no ratio.
    noise = 1e-9 * table.groupby("point_no")["U"].transform("max")
    chosen_U = table.pop("U_chosen").where(lambda expanded: expanded > noise)
    table["U_ratio"] = table["U"] / chosen_U
    table["moved"] = (table["d"] - table.pop("d_chosen")).abs().where(lambda move: move > noise, 0)
    table["moved_by_U"] = table["moved"] / chosen_U
    return table


def _summary(results: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    is_judged = (results["finding"] != "").groupby(results["variant"]).any()
    summary = results.groupby("variant", sort=False, as_index=False).agg(
        alternative=("alternative", "first"),
        printed=("printed", "first"),
        points=("point_no", "nunique"),
        changed=("changed", "sum"),
        findings_changed=("finding_changed", "sum"),
        moved=("moved", "max"),
        moved_by_U=("moved_by_U", "max"),
        lowest_ratio=("U_ratio", "min"),
        highest_ratio=("U_ratio", "max"),
    )
    counted = summary["findings_changed"].astype("Int64").where(summary["variant"].map(is_judged))
    moved = summary["moved"] if points["difference_unit"].nunique() == 1 else np.nan
    return summary.assign(findings_changed=counted, moved=moved)
