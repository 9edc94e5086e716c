"""The inputs that changed: submitted values, other cells, and whole files."""

from collections.abc import Callable, Iterable, Iterator

from keycomp.archive.changes.cells import RowsRead, changed_cells
from keycomp.archive.changes.change import Change
from keycomp.archive.changes.readings import changed_readings
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.core.files import sha256


def changed_inputs(old: Snapshot, new: Snapshot) -> Iterator[Change]:
    """List the changes of all inputs, and name every changed file at least once."""
    return _changes(old, new, lambda file: True, None)


def changed_evaluated_inputs(old: Snapshot, new: Snapshot) -> Iterator[Change]:
    """List the changes of the files that a build read, and only the numbers in rows it used."""
    sourced = [name for name, table in new.declared.items() if "row" in table.columns]
    files = {file for side in (old, new) for file, _, _ in _places(side, sourced)}
    # A submission and its budget may be withdrawn, and a published table may repeat the values.
    withheld = (*new.watch.submitted, "lab_budgets", "lab_details", "published", "audit")
    plain = [name for name in sourced if name not in withheld]
    return _changes(old, new, files.__contains__, (_places(old, plain), _places(new, plain)))


def _changes(
    old: Snapshot, new: Snapshot, counts: Callable[[str], bool], read: RowsRead | None
) -> Iterator[Change]:
    readings = list(changed_readings(old, new))
    yield from readings
    before, after = _sums(old), _sums(new)
    for file in filter(counts, sorted(before | after)):
        if before.get(file) == after.get(file):
            continue
        if file not in before or file not in after:
            yield _whole(file, "added" if file in after else "removed")
        elif not any(change.file == file for change in readings):
            yield from list(changed_cells(old, new, file, read)) or [_whole(file, "changed")]


def _whole(file: str, fate: str) -> Change:
    return Change("input", key="file", new=fate, place=file)


def _places(snapshot: Snapshot, tables: Iterable[str]) -> set[tuple[str, str, int]]:
    rows = (row for table in tables for row in snapshot.filed(table) if "row" in row)
    return {(row["file"], row["sheet"], row["row"]) for row in rows}


def _sums(snapshot: Snapshot) -> dict[str, str]:
    study = snapshot.study
    paths = {name: study.raw / name for name in study.inputs() if name != study.settings_file.name}
    return {name: sha256(path) for name, path in paths.items() if path.is_file()}
