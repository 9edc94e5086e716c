"""Warnings to the pilot about what leaves findings open, or could make them wrong."""

import re
from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.config.comparison import Comparison


def finding_notes(config: Comparison, results: pd.DataFrame) -> pd.DataFrame:
    """`results` has the columns of `unilateral`. The table is private, as it names laboratories."""
    return notes_table([*_pulled(results), *_own_results(results), *_dependent(config, results)])


def _pulled(results: pd.DataFrame) -> Iterator[Note]:
    """Name the laboratories whose results pulled the reference value away from the others."""
    if not (labs := list(dict.fromkeys(results.loc[results["pulls"], "lab"]))):
        return
    at_those_points = results["point_no"].isin(results.loc[results["pulls"], "point_no"])
    count = int((at_those_points & (results["because"] == "reference-disputed")).sum())
    left = "one result is" if count == 1 else f"{count} results are"
    yield Note(
        f"{', '.join(labs)} pulled the reference value away from the other laboratories, so "
        f"{left} inconclusive.",
        key="reference",
        fix="Ask for a check of the outlying results. If they stand and the participants agree, "
        "list them in reference.exclude with a reason, or set reference.method to one that resists "
        "outliers, such as largest-consistent-subset or median.",
    )


def _own_results(results: pd.DataFrame) -> Iterator[Note]:
    for row in results[results["because"] == "own-results"].itertuples():
        yield Note(
            "The laboratory's runs or artefacts disagree by more than its stated uncertainty "
            "allows, so their mean supports no claim.",
            row.point_no,
            row.lab,
            key="standard",
            fix="Ask the laboratory to check them, and check whether the standard changed.",
        )


def _dependent(config: Comparison, results: pd.DataFrame) -> Iterator[Note]:
    """Warn of each participant that is traceable to another, with no shared source stated."""
    # A result that is left out of the reference value brings no dependence into it.
    is_weighed = not config.link and config.reference.method != "assigned"
    labs = set(results.loc[results["included"], "lab"] if is_weighed else results["lab"])
    shared = [set(source.labs) for source in config.uncertainty.shared.values()]
    present = {lab: entry for lab, entry in config.participants.items() if lab in labs}
    for lab, entry in present.items():
        for other in sorted(labs - {lab}):
            names = [other, present[other].name] if other in present else [other]
            is_stated = any({lab, other} <= sharing for sharing in shared)
            if not is_stated and any(_mentions(entry.traceability, name) for name in names):
                yield Note(
                    f"It is traceable to {other}, but the two are evaluated as independent.",
                    lab=lab,
                    key="uncertainty.shared",
                    fix="State there the uncertainty that they share, or leave the dependent "
                    "result out of the reference value with reference.exclude.",
                )


def _mentions(text: str, name: str) -> bool:
    """Return whether the name stands in the text. A very short one must match in case too."""
    flags = re.IGNORECASE if len(name) > 2 else re.NOFLAG
    return bool(name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text, flags))
