"""Collects the changes since a release, either for the pilot or for the report."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args

from keycomp.archive.changes.change import Change
from keycomp.archive.changes.circulated import circulated
from keycomp.archive.changes.inputs import changed_evaluated_inputs, changed_inputs
from keycomp.archive.changes.results import changed_results
from keycomp.archive.changes.settings import changed_settings
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.archive.container import refusal
from keycomp.archive.opened import Release
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.core.watch import Part
from keycomp.pipeline.kinds import kind_of


def all_changes(study: Study, release: Release) -> list[Change]:
    """Return every change, with real names. The findings come first."""
    with _snapshots(study, release) as (old, new):
        changes = [
            *changed_results(old, new),
            *changed_inputs(old, new),
            *changed_settings(old, new, circulated=False),
        ]
        return _sorted(changes, [row["lab"] for row in new.filed("labs")])


def reported_changes(study: Study, release: Release) -> list[Change]:
    """Return the changes that may be circulated."""
    with _snapshots(study, release) as (old, new):
        coded = new.settings.get("coded", False)
        changes = [
            *changed_results(old, new),
            *changed_evaluated_inputs(old, new),
            *changed_settings(old, new, circulated=True),
        ]
        labs = sorted(new.filed("labs"), key=lambda row: row["code"] if coded else "")
        return _sorted(circulated(changes, old, coded), [row["lab"] for row in labs])


@contextmanager
def _snapshots(study: Study, release: Release) -> Iterator[tuple[Snapshot, Snapshot]]:
    new = Snapshot(study)
    with TemporaryDirectory(prefix="keycomp-release-") as folder:
        released = release.extract(Path(folder), "data/raw", "data/processed")
        if not (released.processed / "config.json").is_file():
            raise refusal(release.path, "It lacks the study's resolved settings.")
        then, now = kind_of(released).NAME, kind_of(study).NAME
        if then != now:
            found = f"This is the release of a {then}, and the study is a {now}."
            raise InputError(Problem(Place(release.path.name), found, "Name another release."))
        yield Snapshot(released, new), new


def _sorted(changes: Iterable[Change], labs: list[str]) -> list[Change]:
    ranks = {lab: rank for rank, lab in enumerate(labs)}

    def position(change: Change) -> tuple[float, ...]:
        lab = 0 if change.kind == "setting" else ranks.get(change.lab, len(labs))
        return get_args(Part).index(change.kind), change.point_no or float("inf"), lab

    return sorted(changes, key=position)
