"""Takes out of the changes what may not leave the pilot's desk."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import pandas as pd

from keycomp.archive.changes.change import Change
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.core.watch import WITHHELD

# These parts of a reading are numbers or flags. A date or a name could tell whose reading it is.
_ANONYMOUS = {"value", "u", "u_repeat", "dof", "readings", "included", "derived"}
_FROM_ALL_RESULTS = {"value", "offset", "u", "d", "U", "k", "En"}
# A change in one of these would reveal that the withdrawn result was discrepant.
_TESTS_OF_ALL = {"consistent", "chosen"}


def circulated(changes: Sequence[Change], old: Snapshot, coded: bool) -> list[Change]:
    kept = _without_withdrawn(changes, old)
    return list(_anonymous(kept) if coded else kept)


def _without_withdrawn(changes: Sequence[Change], old: Snapshot) -> Iterator[Change]:
    """Withhold each earlier figure from which a withdrawn result could be worked out.

    The earlier reference value is among them, because with today's it would give that result.
    """
    secret = _secret_results(changes, old)
    labs, labels = {lab for lab, _ in secret}, {label for _, label in secret}
    for change in changes:
        is_own = (change.lab, change.label) in secret
        is_shared = change.kind in ("reference", "equivalence") and change.label in labels
        if change.kind == "setting":
            # The reason for an exclusion may have quoted the result.
            yield _withheld(change) if change.lab in labs and change.old else change
        elif is_shared and change.key in _TESTS_OF_ALL:
            continue
        elif not change.old or not (is_own or (is_shared and change.key in _FROM_ALL_RESULTS)):
            yield change
        elif change.new or change.key == "finding":
            yield _withheld(change)


def _withheld(change: Change) -> Change:
    return replace(change, old=WITHHELD, U=change.U if change.new else float("nan"))


def _secret_results(changes: Sequence[Change], old: Snapshot) -> set[tuple[str, str]]:
    """Return the laboratories and points whose readings in the release are now withheld."""
    points = {point.label: dict(point.identity) for point in old.points.values()}
    gone = list({(c.lab, c.label) for c in changes if c.kind == "input" and c.lab and c.old})
    if not gone:
        return set()
    rows = pd.DataFrame([points[label] | {"lab": lab} for lab, label in gone])
    return {result for result, secret in zip(gone, old.watch.withheld(rows), strict=True) if secret}


def _anonymous(changes: Iterable[Change]) -> Iterator[Change]:
    """Leave names only in the column `lab`, where the report replaces them by codes."""
    other_files = False
    for change in changes:
        if change.kind == "input" and not change.lab:
            other_files = True
        elif change.kind == "input" and change.key in _ANONYMOUS:
            yield replace(change, place="", setup=())
        elif change.kind == "input":
            yield replace(change, old=WITHHELD, new=WITHHELD, unit="", place="", what="", setup=())
        else:
            yield change
    if other_files:
        yield Change("input", key="other files", new="changed")
