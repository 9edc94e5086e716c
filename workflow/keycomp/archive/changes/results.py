"""The findings that changed and the results that moved."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from keycomp.archive.changes.change import Change, as_cell
from keycomp.archive.changes.snapshot import Row, Snapshot
from keycomp.core.watch import Watched
from keycomp.report.notation import unit_text

# A move below this share of the uncertainty is the rounding of the arithmetic.
_NOISE = 1e-6
# These columns are not listed for a result that is new or gone.
_DETAILS = {"because", "conclusive", "k", "included", "chosen"}
# Each of these columns is listed only while another column keeps the given value.
_WHILE = {"conclusive": ("verdict", "pass"), "because": ("finding", "inconclusive")}


def changed_results(old: Snapshot, new: Snapshot) -> Iterator[Change]:
    words = new.watch.words["columns"]
    for watched in new.watch.tables:
        before, after = _indexed(old, watched), _indexed(new, watched)
        for identity in before | after:
            then, now = before.get(identity, {}), after.get(identity, {})
            for name in (name for name in watched.columns if _counts(watched, name, then, now)):
                for change in _cell_changes(watched, name, then, now):
                    yield replace(change, what=words.get(change.key, ""))


def _indexed(snapshot: Snapshot, watched: Watched) -> dict[Hashable, Row]:
    rows: dict[Hashable, Row] = {}
    repeats: Counter[Hashable] = Counter()
    for row in snapshot.rows(watched.table):
        if row["point"]:
            where, row["point_no"], row["label"], _ = row["point"]
        else:
            parts = ((as_cell(row[name]), unit_text(row["units"].get(name))) for name in watched.by)
            where = row["label"] = ", ".join(" ".join(p).strip() for p in parts if p[0])
        identity = where, row.get("lab")
        repeats[identity] += 1
        rows[identity, repeats[identity]] = row
    return rows


def _counts(watched: Watched, name: str, then: Row, now: Row) -> bool:
    if not (then and now):
        is_flag = isinstance((now or then).get(name), bool)
        return name == watched.columns[0] or not (is_flag or name in _DETAILS)
    column, value = _WHILE.get(name, ("", None))
    return then.get(column) == now.get(column) == value and (name in then or name != "because")


def _cell_changes(watched: Watched, name: str, then: Row, now: Row) -> Iterator[Change]:
    row, old, new = now or then, then.get(name), now.get(name)
    unit = row["units"].get(name, "")
    # Where u is a fraction, the kind adds the one in the value's own unit.
    scale = (row.get(f"u_of_{name}") or row[watched.uncertainty]) if unit else math.nan
    if not _moved(old, new, scale if scale > 0 else 0 if unit else 1):
        return
    if then and now and then["units"].get(name, "") != unit:
        # Neither converts to the other, as when differences have given way to ratios.
        yield from _cell_changes(watched, name, then, {})
        old = None
    point = row.get("point_no"), row["label"]
    key = watched.prefix + name
    yield Change(
        watched.part, *point, row.get("lab", ""), key, as_cell(old), as_cell(new), unit, scale
    )


def _moved(old: Any, new: Any, scale: float) -> bool:
    if as_cell(old) == as_cell(new):
        return False
    return not (_is_number(old) and _is_number(new) and abs(new - old) <= _NOISE * scale)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
