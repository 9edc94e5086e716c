"""Warnings to the pilot about what leaves findings open, or could make them wrong."""

import re
from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.roster import laboratory_of

_SHARE = "State there the uncertainty that they share."
_SHARE_OR_LEAVE_OUT = f"{_SHARE} Or list the dependent result in reference.exclude."


def finding_notes(config: Comparison, results: pd.DataFrame, labs: pd.DataFrame) -> pd.DataFrame:
    """`results` has the columns of `unilateral`. The table is private, as it names laboratories."""
    dependent = _dependent(config, results, labs)
    return notes_table([*_pulled(config, results), *_own_results(results), *dependent])


def _pulled(config: Comparison, results: pd.DataFrame) -> Iterator[Note]:
    """Name the laboratories whose results pulled the reference value away from the others."""
    if not (labs := list(dict.fromkeys(results.loc[results["pulls"], "lab"]))):
        return
    if config.link or config.reference.method == "assigned":
        what, key = ("link", "link.labs") if config.link else ("reference value", "reference.lab")
        yield Note(
            f"The {what} rests on {', '.join(labs)}, whose results disagree with those of the "
            "other laboratories. Results that agree with each other fail against it.",
            key=key,
            fix=f"Ask {', '.join(labs)} for a check before you circulate the findings. If the "
            f"participants agree, let the {what} rest on other laboratories.",
        )
        return
    at_those_points = results["point_no"].isin(results.loc[results["pulls"], "point_no"])
    harmed = results["because"].isin(["reference-disputed", "reference"]) & ~results["pulls"]
    count = int((at_those_points & harmed).sum())
    left = f"{count} other results are" if count > 1 else "a result is"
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


def _dependent(config: Comparison, results: pd.DataFrame, labs: pd.DataFrame) -> Iterator[Note]:
    """Warn of each participant that is traceable to another, with no shared source stated."""
    # A result that is left out of the reference value brings no dependence into it.
    is_weighed = not config.link and config.reference.method != "assigned"
    plain = laboratory_of(labs)
    present = set(results.loc[results["included"] | (not is_weighed), "lab"].map(plain))
    shared = [{plain.get(lab) for lab in each.labs} for each in config.uncertainty.shared.values()]
    described = {lab: entry for lab, entry in config.participants.items() if lab in present}
    pairs = [
        f"{lab} is traceable to {other}"
        for lab, entry in described.items()
        for other in sorted(present - {lab})
        if not any({lab, other} <= sharing for sharing in shared)
        if _mentions(entry.traceability, other)
        or (other in described and _mentions(entry.traceability, described[other].name))
    ]
    if pairs:
        yield Note(
            f"{'; '.join(pairs)}. Their results are evaluated as independent all the same.",
            key="uncertainty.shared",
            fix=_SHARE_OR_LEAVE_OUT if is_weighed else _SHARE,
        )


def _mentions(text: str, name: str) -> bool:
    """Return whether the name stands in the text. A very short one must match in case too."""
    flags = re.IGNORECASE if len(name) > 2 else re.NOFLAG
    return bool(name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text, flags))
