"""The settings that changed, defaults included."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from keycomp.archive.changes.change import Change, as_cell
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.reading.settings import alternatives, keys_of, walk

WITHHELD = "withheld"

Key = tuple[str | int, ...]


def changed_settings(old: Snapshot, new: Snapshot, coded: bool) -> Iterator[Change]:
    """If `coded`, nothing is given of the keys and values that the pilot wrote in own words."""
    words = _vocabulary(new) if coded else None
    for key, then, now in _differences((), old.settings, new.settings):
        yield Change(
            "setting", key=_name(key, words), old=_text(then, words), new=_text(now, words)
        )


def _differences(key: Key, old: Any, new: Any) -> Iterator[tuple[Key, Any, Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _differences((*key, name), old.get(name), new.get(name))
    elif isinstance(old, list) and isinstance(new, list) and _has_entries(old + new):
        removed = [entry for entry in old if entry not in new]
        for number, entry in enumerate(new, 1):
            if entry not in old:
                # An entry of the same laboratory was edited, and any other is new.
                was = next((e for e in removed if e.get("lab") == entry.get("lab")), None)
                removed = [e for e in removed if e is not was]
                yield from _differences((*key, number), was, entry)
        yield from ((key, entry, None) for entry in removed)
    elif old != new:
        yield key, old, new


def _has_entries(items: list[Any]) -> bool:
    return all(isinstance(item, dict) for item in items)


def _name(key: Key, words: set[str] | None) -> str:
    """Such as `schedule[2].start`."""
    parts = (
        f"[{part}]"
        if isinstance(part, int)
        else f".{part if words is None or part in words else '…'}"
        for part in key
    )
    return "".join(parts)[1:]


def _text(value: Any, words: set[str] | None) -> str:
    if value in (None, "", [], {}):
        return ""
    if words is not None and not isinstance(value, int | float):
        return value if isinstance(value, str) and value in words else WITHHELD
    if isinstance(value, dict):
        given = {name: text for name in value if (text := _text(value[name], None))}
        return "{" + ", ".join(f"{name}: {text}" for name, text in given.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_text(item, None) for item in value) + "]"
    return str(value).lower() if isinstance(value, bool) else as_cell(value)


def _vocabulary(snapshot: Snapshot) -> set[str]:
    """The names of the settings and of their choices, which are keycomp's own words."""
    words = set()
    for _, section in walk(snapshot.model):
        for name, field in keys_of(section).items():
            choices = (k for k in alternatives(field.annotation) if get_origin(k) is Literal)
            words |= {name, *(choice for kind in choices for choice in get_args(kind))}
    return words
