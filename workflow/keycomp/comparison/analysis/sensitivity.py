"""How much the method matters: the evaluation repeated under each other choice."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import with_verdicts
from keycomp.comparison.analysis.conventions import (
    deciding_conventions,
    on_common_scale,
    with_settings,
    with_stability,
)
from keycomp.comparison.analysis.evaluation import inputs_of
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.notes import notes_table
from keycomp.comparison.analysis.outcome import Outcome, differences_table
from keycomp.comparison.analysis.point import Point, points_of
from keycomp.comparison.analysis.reference import applies, reference_at
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import Reference
from keycomp.comparison.units import common_units
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import METHODS, method_named

_DRAWS = 4000  # enough for two digits

_Variant = tuple[str, pd.DataFrame, pd.DataFrame]
"""Its name, its reference values or offsets, and the differences with their verdicts."""


def compare_methods(config: Comparison, tables: Tables) -> Tables:
    points = list(points_of(tables))
    variants = (_links if config.link else _references)(config, tables, points)
    overviews, details = [], []
    for index, (name, overview, table) in enumerate(variants):
        table = table.assign(variant=name)
        details.append(table[["point_no", "variant", "lab", "d", "U", "En", "verdict"]])
        overview = overview.rename(columns={"offset": "value"})[["point_no", "value", "u"]]
        overviews.append(overview.assign(variant=name, chosen=index == 0))
    chosen = details[0][["point_no", "lab", "d", "U", "verdict"]]
    labs = pd.concat(details).merge(chosen, on=["point_no", "lab"], suffixes=("", "_chosen"))
    labs["changed"] = labs["verdict"] != labs["verdict_chosen"]
    # Differences in the last bits are no moves, and a U that vanishes has no ratio.
    noise = 1e-9 * labs.groupby("point_no")["U"].transform("max")
    chosen_U = labs.pop("U_chosen").where(lambda expanded: expanded > noise)
    labs["U_ratio"] = labs["U"] / chosen_U
    labs["moved"] = (labs["d"] - labs.pop("d_chosen")).abs().where(lambda move: move > noise, 0)
    labs["moved_by_U"] = labs["moved"] / chosen_U
    if not common_units(config) and config.measurand.compare != "ratio":
        labs["moved"] = np.nan
    summary = labs.groupby("variant", sort=False, as_index=False).agg(
        points=("point_no", "nunique"),
        changed=("changed", "sum"),
        moved=("moved", "max"),
        moved_by_U=("moved_by_U", "max"),
        lowest_ratio=("U_ratio", "min"),
        highest_ratio=("U_ratio", "max"),
    )
    return {
        "sensitivity": pd.concat(overviews, ignore_index=True),
        "sensitivity_labs": labs.drop(columns=["moved", "moved_by_U"]),
        "sensitivity_summary": summary,
        "sensitivity_notes": notes_table(deciding_conventions(config, tables)),
    }


def _variant(config: Comparison, name: str, outcomes: list[Outcome]) -> Iterator[_Variant]:
    """Yields nothing for one that applies at no point."""
    if outcomes:
        differences = with_verdicts(differences_table(outcomes), config.verdicts)
        yield name, pd.DataFrame(outcome.summary for outcome in outcomes), differences


def _references(config: Comparison, tables: Tables, points: list[Point]) -> Iterator[_Variant]:
    """The chosen method first, as it was evaluated, then each other one where it applies."""
    chosen = config.reference.method + " with bootstrap" * config.reference.bootstrap
    yield chosen, tables["reference"], tables["unilateral"]
    size = sum(map(_size, points))
    for method in METHODS:
        if method == chosen or size > method_named(method).compared_up_to:
            continue
        other, outcomes = config.model_copy(update={"reference": Reference(method=method)}), []
        for point in (point for point in points if applies(config, point)):
            with suppress(NotEvaluable):
                outcomes.append(reference_at(other, tables, point, False, draws=_DRAWS))
        yield from _variant(config, method, outcomes)


def _size(point: Point) -> int:
    """Its results, counted by what they cost a hierarchical model, which must sum over each σ."""
    has_dof = point.dof is not None and np.isfinite(point.dof).any()
    return 2 * max(len(point.labs), 12) if has_dof else len(point.labs)


def _links(config: Comparison, tables: Tables, points: list[Point]) -> Iterator[_Variant]:
    assert config.link
    for method in dict.fromkeys([config.link.method, "weighted-mean", "chain", "gls"]):
        linker = Linker(with_settings(config, {"link.method": method}), tables)
        yield from _variant(config, method, linker.outcomes(points, leave_one_out=False))
    # Of these conventions, only the correlation bears on the runs and their stability.
    own = config.uncertainty.within_lab_correlation
    assessed: dict[float, Tables] = {own: inputs_of(tables, "analyse_youden", "assess_stability")}
    for name, change in _conventions(config).items():
        other = with_settings(config, {f"uncertainty.{key}": to for key, to in change.items()})
        if (correlation := other.uncertainty.within_lab_correlation) not in assessed:
            assessed[correlation] = with_stability(other, tables)
        points = list(points_of(on_common_scale(other, assessed[correlation])))
        outcomes = Linker(other, tables).outcomes(points, leave_one_out=False)
        yield from _variant(config, name, outcomes)


def _conventions(config: Comparison) -> dict[str, dict]:
    full = {"propagation": "full", "pilot_as_participant": False}
    correlated = {"within_lab_correlation": 1.0}
    in_quadrature = config.uncertainty.propagation == "quadrature"
    variants: dict[str, dict] = (
        {"full": full} if in_quadrature else {"quadrature": {"propagation": "quadrature"}}
    )
    if config.uncertainty.within_lab_correlation < 1:
        variants["correlated"] = correlated
        if in_quadrature:
            variants["defaults"] = full | correlated
    return variants
