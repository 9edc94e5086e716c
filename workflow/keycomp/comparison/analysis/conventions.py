"""Warns where a convention decides a result: a default of format 1, or the rule for travel."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.variants import Settings, Variants
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables

SHARED_TRAVEL = {"standard.travel_rule": "shared"}


def deciding_conventions(variants: Variants, tables: Tables) -> list[Note]:
    return [*_of_format_1(variants, tables), *_of_shared_travel(variants, tables)]


def has_travel(tables: Tables) -> bool:
    """Tell whether `travel_rule` turns a change over a trip into an uncertainty in this study."""
    travel = tables["stability"].query("effect == 'travel' and u > 0")
    has_untested_line = "drift" in tables and not tables["drift"]["tested"].all()
    return bool(travel["difference"].notna().any()) or (has_untested_line and not travel.empty)


def _of_shared_travel(variants: Variants, tables: Tables) -> Iterator[Note]:
    if variants.config.standard.travel_rule == "shared" or not has_travel(tables):
        return
    changed, total = _changes(variants, SHARED_TRAVEL, "verdict")
    if changed:
        yield Note(
            "The standard changed over a trip. If that was one step, the laboratories after it "
            f"share the error. Allowing for that changes the verdict on {changed} of {total} "
            "results.",
            key="standard.travel_rule",
            fix="To allow for it, set standard.travel_rule to shared.",
        )


def _of_format_1(variants: Variants, tables: Tables) -> list[Note]:
    """Warn of each default that decides a finding by itself, or else of all if they do together."""
    config = variants.config
    newer = _newer_defaults(config, tables) if config.format == 1 else {}
    notes = [note for key, to in newer.items() for note in _note(variants, {key: to})]
    return list(_note(variants, newer)) if not notes and len(newer) > 1 else notes


def _newer_defaults(config: Comparison, tables: Tables) -> dict[str, Any]:
    """Return the defaults of format 2 that the study lacks, and that can bear on its data."""
    readings = tables["measurements"]
    several = readings["artefact"].nunique() > 1
    bears = {
        "link?.method": bool(config.link) and tables["earlier"]["lab"].nunique() > 1,
        "standard.travel_rule": has_travel(tables),
        "standard.pooled": several,
        "standard.loops": several,
        "uncertainty.coverage": readings["dof"].notna().any(),
    }
    newer = {}
    for path in filter(bears.get, bears):
        key = path.replace("?", "")
        section, name = key.split(".")
        if attrgetter(key)(config) == config.FORMAT_1[path]:
            newer[key] = type(getattr(config, section)).model_fields[name].default
    return newer


def _note(variants: Variants, settings: Settings) -> Iterator[Note]:
    changed, total = _changes(variants, settings, "finding")
    if changed:
        wanted = " and ".join(f"{key} to {str(to).lower()}" for key, to in settings.items())
        yield Note(
            f"The convention of format 1 decides the finding on {changed} of {total} results.",
            key=", ".join(settings),
            fix=f"Set {wanted}, as format 2 does. To keep it on purpose, run keycomp upgrade.",
        )


def _changes(variants: Variants, settings: Settings, column: str) -> tuple[int, int]:
    """Return for how many results these settings change a column, and how many there are."""
    if not (variant := variants.under(settings)):
        return 0, 0
    both = variants.official.results.merge(variant.results, on=["point_no", "lab"])
    return int((both[f"{column}_x"] != both[f"{column}_y"]).sum()), len(both)
