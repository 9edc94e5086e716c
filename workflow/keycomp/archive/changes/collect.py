"""All changes since a release: for the pilot's eyes, or for the report."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args

from keycomp.archive.changes.change import Change, Kind
from keycomp.archive.changes.inputs import changed_inputs
from keycomp.archive.changes.results import changed_results
from keycomp.archive.changes.settings import WITHHELD, changed_settings
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.archive.container import refusal
from keycomp.archive.opened import Release
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline.inventory import is_prose

# Of a reading, what is a number or a flag. A date or a name could tell whose it is.
_ANONYMOUS = {"value", "u", "u_repeat", "dof", "readings", "included", "derived"}


def all_changes(study: Study, release: Release) -> list[Change]:
    """Verdicts first, with real names."""
    with _snapshots(study, release) as (old, new):
        changes = [
            *changed_results(old, new),
            *changed_inputs(old, new, counts=lambda file: True),
            *changed_settings(old, new, coded=False),
        ]
        return _sorted(changes, [row["lab"] for row in new.rows("labs")])


def reported_changes(study: Study, release: Release) -> list[Change]:
    """Those for the report. In a coded study only `lab` holds names, for the report to code."""
    with _snapshots(study, release) as (old, new):
        coded = new.settings.get("coded", False)
        changes = [
            *changed_results(old, new),
            # No table may depend on the prose, or a change of prose would leave it stale.
            *changed_inputs(old, new, counts=lambda file: not is_prose(file)),
            *(c for c in changed_settings(old, new, coded) if c.key != "changes_since"),
        ]
        labs = sorted(new.rows("labs"), key=lambda row: row["code"] if coded else "")
    names = [row["lab"] for row in labs]
    return _sorted(_concealed(changes) if coded else changes, names)


@contextmanager
def _snapshots(study: Study, release: Release) -> Iterator[tuple[Snapshot, Snapshot]]:
    new = Snapshot(study)
    with TemporaryDirectory(prefix="keycomp-release-") as folder:
        released = release.extract(Path(folder), "data/raw", "data/processed")
        if not (released.processed / "config.json").is_file():
            raise refusal(release.path, "It lacks the study's resolved settings.")
        if released.is_facility != study.is_facility:
            found = "One of this release and the study is a comparison, and the other a facility."
            raise InputError(Problem(Place(release.path.name), found, "Name another release."))
        yield Snapshot(released, new), new


def _concealed(changes: Iterable[Change]) -> Iterator[Change]:
    other_files = False
    for change in changes:
        if change.kind == "input" and not change.lab:
            other_files = True
            continue
        if change.kind == "input" and change.key not in _ANONYMOUS:
            change = replace(change, old=WITHHELD, new=WITHHELD)
        yield replace(change, place="")
    if other_files:
        yield Change("input", key="other files", new="changed")


def _sorted(changes: Iterable[Change], labs: list[str]) -> list[Change]:
    def position(change: Change) -> tuple[float, ...]:
        lab = labs.index(change.lab) if change.lab in labs else len(labs)
        return get_args(Kind).index(change.kind), change.point_no or float("inf"), lab

    return sorted(changes, key=position)
