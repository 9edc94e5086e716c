"""How much the method matters: the evaluation repeated under each other choice."""

from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.analysis.columns import with_verdicts
from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.outcome import Outcome, differences_table
from keycomp.comparison.analysis.point import Point, points_of
from keycomp.comparison.analysis.reference import reference_at
from keycomp.comparison.analysis.stability import assess_stability
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import Reference
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.reference import METHODS

# Enough for two digits. The chosen method keeps its own number, so that its row is the result.
_DRAWS = 4000
# Named, since other stages write their tables while this one runs.
_INPUTS = ("points", "labs", "measurements", "set_aside", "series", "youden", "shifts")


def compare_methods(config: Comparison, tables: Tables) -> Tables:
    points = list(points_of(tables))
    variants = _links(config, tables, points) if config.link else _references(config, points)
    overviews, details = [], []
    for index, (name, outcomes) in enumerate(v for v in variants if v[1]):
        table = with_verdicts(differences_table(outcomes), config.verdicts).assign(variant=name)
        details.append(table[["point_no", "variant", "lab", "d", "U", "En", "verdict"]])
        overview = pd.DataFrame(outcome.summary for outcome in outcomes)
        overview = overview.rename(columns={"offset": "value"})[["point_no", "value", "u"]]
        overviews.append(overview.assign(variant=name, chosen=index == 0))
    chosen = details[0][["point_no", "lab", "d", "U", "verdict"]]
    labs = pd.concat(details).merge(chosen, on=["point_no", "lab"], suffixes=("", "_chosen"))
    labs["changed"] = labs["verdict"] != labs["verdict_chosen"]
    # Differences in the last bits are no moves, and a U that vanishes has no ratio.
    noise = 1e-9 * labs.groupby("point_no")["U"].transform("max")
    labs["U_ratio"] = labs["U"] / labs.pop("U_chosen").where(lambda expanded: expanded > noise)
    labs["moved"] = (labs["d"] - labs.pop("d_chosen")).abs().where(lambda move: move > noise, 0)
    summary = labs.groupby("variant", sort=False, as_index=False).agg(
        points=("point_no", "nunique"),
        changed=("changed", "sum"),
        moved=("moved", "max"),
        lowest_ratio=("U_ratio", "min"),
        highest_ratio=("U_ratio", "max"),
    )
    return {
        "sensitivity": pd.concat(overviews, ignore_index=True),
        "sensitivity_labs": labs.drop(columns="moved"),
        "sensitivity_summary": summary,
    }


def _references(config: Comparison, points: list[Point]) -> Iterator[tuple[str, list[Outcome]]]:
    """The chosen method first. Each is given at the points where it applies."""
    chosen = config.reference
    variants: dict[str, tuple[Comparison, dict]] = {
        f"{chosen.method}{' with bootstrap' * chosen.bootstrap}": (config, {})
    }
    for method in METHODS:
        other = config.model_copy(update={"reference": Reference(method=method)})
        variants.setdefault(method, (other, {"draws": _DRAWS}))
    for name, (settings, options) in variants.items():
        outcomes = []
        for point in points:
            try:
                outcomes.append(reference_at(settings, point, leave_one_out=False, **options))
            except NotEvaluable:
                continue
        yield name, outcomes


def _links(
    config: Comparison, tables: Tables, points: list[Point]
) -> Iterator[tuple[str, list[Outcome]]]:
    assert config.link
    for method in dict.fromkeys([config.link.method, "weighted-mean", "chain", "gls"]):
        link = config.link.model_copy(update={"method": method})
        yield (
            method,
            Linker(config.model_copy(update={"link": link}), tables).outcomes(
                points, leave_one_out=False
            ),
        )
    inputs = {name: tables[name] for name in _INPUTS if name in tables}
    for name, change in _conventions(config).items():
        other = config.model_copy(
            update={"uncertainty": config.uncertainty.model_copy(update=change)}
        )
        redone = {**inputs, **assess_stability(other, inputs)}
        yield (
            name,
            Linker(other, tables).outcomes(list(points_of(compute_deviations(other, redone)))),
        )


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
