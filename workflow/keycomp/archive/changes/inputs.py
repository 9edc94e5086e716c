"""The inputs that changed: submitted values, other cells, and whole files."""

from collections.abc import Callable, Iterator

from keycomp.archive.changes.cells import changed_cells
from keycomp.archive.changes.change import Change
from keycomp.archive.changes.readings import changed_readings
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.core.files import sha256


def changed_inputs(old: Snapshot, new: Snapshot, counts: Callable[[str], bool]) -> Iterator[Change]:
    """Every changed file that `counts` is named at least once."""
    readings = list(changed_readings(old, new))
    yield from readings
    before, after = _sums(old), _sums(new)
    for file in filter(counts, sorted(before | after)):
        if before.get(file) == after.get(file):
            continue
        if file not in before or file not in after:
            yield _whole(file, "added" if file in after else "removed")
        elif not any(change.place.startswith(f"{file}, ") for change in readings):
            yield from list(changed_cells(old, new, file)) or [_whole(file, "changed")]


def _whole(file: str, fate: str) -> Change:
    return Change("input", key="file", new=fate, place=file)


def _sums(snapshot: Snapshot) -> dict[str, str]:
    study = snapshot.study
    paths = {name: study.raw / name for name in study.inputs() if name != study.settings_file.name}
    return {name: sha256(path) for name, path in paths.items() if path.is_file()}
