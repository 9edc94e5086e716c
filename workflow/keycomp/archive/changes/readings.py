"""The submitted values that changed, whichever file or row they stand in now."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence

from keycomp.archive.changes.change import Change, as_cell
from keycomp.archive.changes.snapshot import Row, Snapshot
from keycomp.core.problems import Place

_SETUP = ("lab", "where", "artefact", "sensor", "direction", "cycle")
_STATED = ("value", "u", "u_repeat", "dof", "readings", "date", "run", "temperature")
_FLAGS = ("included", "derived")


def changed_readings(old: Snapshot, new: Snapshot) -> Iterator[Change]:
    before, after = _readings(old), _readings(new)
    conditions = _conditions(old).keys() & _conditions(new).keys() - {*_STATED}
    stated = [*_STATED, *_FLAGS, *sorted(conditions), *(f"actual_{axis}" for axis in new.axes)]
    words = new.watch.words["columns"]
    # Equal rows pair off first, so that an inserted row does not shift all that follow.
    _, before, after = _pair(before, after, [*_SETUP, *stated])
    pairs = []
    for columns in ([*_SETUP, "run"], [*_SETUP, "value"], _SETUP, ["lab", "where", "value"]):
        found, before, after = _pair(before, after, columns)
        pairs += found
    for then, now in pairs:
        for name in [*stated, *_SETUP[2:]]:
            if _text(then, name) != _text(now, name):
                yield _change(name, then, now, words)
    yield from (_change("value", then, {}, words) for then in before)
    yield from (_change("value", {}, now, words) for now in after)


def _conditions(snapshot: Snapshot) -> Row:
    return snapshot.settings.get("standard", {}).get("corrections", {})


def _readings(snapshot: Snapshot) -> list[Row]:
    rows = snapshot.rows("measurements")
    for row in rows:
        row["where"], row["point_no"], row["label"], _ = row["point"]
        if row["run"] == row["date"]:
            row["run"] = ""  # Such a run is only named after its date.
        # An exclusion by the pilot is a change of the settings, not of the laboratory's file.
        row["included"] = row.get("submitted_as_included", row["included"])
    return rows


def _pair(
    before: list[Row], after: list[Row], columns: Sequence[str]
) -> tuple[list[tuple[Row, Row]], list[Row], list[Row]]:
    """Pair the rows that agree in these columns. Also return the rows left on each side."""

    def key(row: Row) -> Hashable:
        return tuple(row["where"] if name == "where" else _text(row, name) for name in columns)

    waiting: dict[Hashable, deque[Row]] = defaultdict(deque)
    for row in before:
        waiting[key(row)].append(row)
    pairs, added = [], []
    for row in after:
        if alike := waiting[key(row)]:
            pairs.append((alike.popleft(), row))
        else:
            added.append(row)
    return pairs, [row for rows in waiting.values() for row in rows], added


def _text(row: Row, name: str) -> str:
    value = row.get(name)
    # A conversion of units may differ in the last digits.
    return as_cell(float(f"{value:.14g}") if isinstance(value, float) else value)


def _change(name: str, then: Row, now: Row, words: Row) -> Change:
    row = now or then
    parts = [f"{part} {row[part]}" for part in ("artefact", "sensor") if row[part] and part != name]
    cell = row["cell"] if name == "value" else f"row {row['row']}"
    return Change(
        "input",
        row["point_no"],
        row["label"],
        row["lab"],
        name,
        _text(then, name),
        _text(now, name),
        row["units"].get(name, ""),
        place=str(Place(row["file"], row["sheet"], cell)),
        what=words.get(name, name.replace("actual_", "actual ")),
        setup=tuple(parts),
        file=row["file"],
    )
