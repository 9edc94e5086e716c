"""Whether a convention that format 1 keeps decides a verdict or a finding."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

import pandas as pd

from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.comparison.analysis.evaluation import inputs_of
from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import points_of
from keycomp.comparison.analysis.reference import applies, reference_at
from keycomp.comparison.analysis.stability import assess_stability
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import InputError
from keycomp.core.processed import Tables
from keycomp.stats.errors import NotEvaluable


def deciding_conventions(config: Comparison, tables: Tables) -> list[Note]:
    """A warning for each that does so by itself; else one if they do so together."""
    newer = _newer_defaults(config, tables) if config.format == 1 else {}
    if not newer:
        return []
    found = _findings(config, tables)
    notes = [_note(config, tables, found, {key: to}) for key, to in newer.items()]
    if not any(notes) and len(newer) > 1:
        notes = [_note(config, tables, found, newer)]
    return list(filter(None, notes))


def with_settings(config: Comparison, settings: Mapping[str, Any]) -> Comparison:
    """`settings` go by keys such as `link.method`."""
    for key, to in settings.items():
        section, name = key.split(".")
        changed = getattr(config, section).model_copy(update={name: to})
        config = config.model_copy(update={section: changed})
    return config


def with_stability(config: Comparison, tables: Tables) -> Tables:
    """The stages up to the transfer standard's uncertainty, anew under these settings."""
    inputs = inputs_of(tables, "analyse_youden")
    return {**inputs, **assess_stability(config, inputs)}


def on_common_scale(config: Comparison, stability: Tables) -> Tables:
    """From there to the results on the common scale."""
    return {**stability, **compute_deviations(config, stability)}


def _newer_defaults(config: Comparison, tables: Tables) -> dict[str, Any]:
    """Those of format 2 that the study does not have, and that can bear on its data."""
    readings, travel = tables["measurements"], tables["stability"].query("effect == 'travel'")
    several = readings["artefact"].nunique() > 1
    links = bool(config.link) and tables["earlier"]["lab"].nunique() > 1
    bearing = {
        "link.method": ("weighted-mean", "gls", links),
        "standard.travel_rule": ("half-range", "full-range", travel["u"].any()),
        "standard.pooled": (True, False, several),
        "standard.loops": ("pilot", "all", several),
        "uncertainty.coverage": ("fixed", "student", readings["dof"].notna().any()),
    }
    return {
        key: new
        for key, (old, new, bears) in bearing.items()
        if bears and attrgetter(key)(config) == old
    }


def _note(
    config: Comparison, tables: Tables, found: pd.DataFrame, settings: dict[str, Any]
) -> Note | None:
    config = with_settings(config, settings)
    try:
        if any(key.startswith("standard.") for key in settings):
            tables = on_common_scale(config, with_stability(config, tables))
        both = found.merge(_findings(config, tables), on=["point_no", "lab"])
    except (InputError, NotEvaluable):
        return None
    changed = int((both["finding_x"] != both["finding_y"]).sum())
    if not changed:
        return None
    wanted = " and ".join(f"{key} to {str(to).lower()}" for key, to in settings.items())
    return Note(
        f"The convention of format 1 decides the finding on {changed} of {len(both)} results.",
        key=", ".join(settings),
        fix=f"Set {wanted}, as format 2 does. To keep it on purpose, run keycomp upgrade.",
    )


def _findings(config: Comparison, tables: Tables) -> pd.DataFrame:
    points = list(points_of(tables))
    if config.link:
        outcomes = Linker(config, tables).outcomes(points)
    else:
        outcomes = [reference_at(config, tables, p) for p in points if applies(config, p)]
    return unilateral_table(config, tables, outcomes)
