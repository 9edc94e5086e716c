"""The settings that changed, defaults included, with their names in words."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from keycomp.archive.changes.change import Change, as_cell
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.core.watch import WITHHELD, Watch
from keycomp.reading.settings import alternatives, keys_of, walk
from keycomp.report.wording import capfirst, listing

Key = tuple[str | int, ...]

_PHRASES = ("reason", "description", "note")


def changed_settings(old: Snapshot, new: Snapshot, circulated: bool) -> Iterator[Change]:
    """List the settings that changed.

    If the list will be `circulated`, leave out the private settings. For a coded study, then also
    withhold the keys and values that are in the pilot's own words.
    """
    coded = circulated and new.settings.get("coded", False)
    ours = _vocabulary(new) if coded else None
    for key, lab, then, now in _differences((), "", old.settings, new.settings):
        if circulated and _is_private(key):
            continue
        if coded:
            # The place of a stay in the schedule would tell whose code this is.
            lab = "" if key[0] == "schedule" else lab
            key = tuple(p if isinstance(p, int) or p in (ours or ()) else "…" for p in key)
        texts = [_text(value, new.watch, ours) for value in (then, now)]
        if isinstance(then if now is None else now, dict) and (coded or not any(texts)):
            texts = ["" if value is None else "listed" for value in (then, now)]
        what = _in_words(key, new.watch)
        yield Change("setting", lab=lab, key=_path(key), old=texts[0], new=texts[1], what=what)


def _is_private(key: Key) -> bool:
    """Tell whether a setting is a key to the codes, or concerns no reader."""
    is_code = key[0] == "participants" and key[2:] == ("code",)
    return is_code or key[0] in ("code_key", "changes_since", "format")


def _differences(key: Key, lab: str, old: Any, new: Any) -> Iterator[tuple[Key, str, Any, Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _differences((*key, name), lab, old.get(name), new.get(name))
    elif isinstance(old, list) and isinstance(new, list) and _has_entries(old + new):
        removed = [entry for entry in old if entry not in new]
        for number, entry in enumerate(new, 1):
            if entry not in old:
                # An entry of the same laboratory was edited, and any other is new.
                was = next((e for e in removed if e.get("lab") == entry.get("lab")), None)
                removed = [e for e in removed if e is not was]
                yield from _differences((*key, number), entry.get("lab", ""), was, entry)
        yield from ((key, entry.get("lab", ""), entry, None) for entry in removed)
    elif old != new:
        yield key, lab, old, new


def _has_entries(items: list[Any]) -> bool:
    return all(isinstance(item, dict) for item in items)


def _path(key: Key) -> str:
    """Write a key as users know it, such as `schedule[2].start`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


def _in_words(key: Key, watch: Watch) -> str:
    """Name a setting in words: by the longest pattern that starts its key, then by the rest."""
    parts = [part for part in key if isinstance(part, str)]
    title, rest = capfirst(_field(parts[0], watch)), parts[1:]
    for pattern, words in sorted(watch.words["settings"].items(), key=lambda item: len(item[0])):
        steps = pattern.split(".")
        pairs = list(zip(steps, parts, strict=False))
        if len(pairs) == len(steps) and all(step in ("*", part) for step, part in pairs):
            title = words.format(*(part for step, part in pairs if step == "*"))
            rest = parts[len(steps) :]
    return f"{title}: {' '.join(_field(part, watch) for part in rest)}" if rest else title


def _field(name: str, watch: Watch) -> str:
    return watch.words["fields"].get(name) or name.replace("_", " ")


def _text(value: Any, watch: Watch, ours: set[str] | None) -> str:
    if value in (None, "", [], {}):
        return ""
    if ours is not None and not isinstance(value, int | float):
        return value if isinstance(value, str) and value in ours else WITHHELD
    if isinstance(value, dict):
        return _section(value, watch)
    if isinstance(value, list):
        return listing(_text(item, watch, None) for item in value)
    return str(value).lower() if isinstance(value, bool) else as_cell(value)


def _section(section: dict[str, Any], watch: Watch) -> str:
    """Write a group of settings as text, such as `Damaged in transit (at artefact L7)`."""
    phrases, details = [], []
    for name, value in section.items():
        text = watch.worded(name, _text(value, watch, None))
        if name in _PHRASES and text:
            phrases.append(text.removesuffix("."))
        elif text and value is not False and name not in ("lab", "code"):
            details.append(_field(name, watch) + ("" if value is True else f" {text}"))
    said, more = "; ".join(phrases), ", ".join(details)
    return f"{said} ({more})" if said and more else said or more


def _vocabulary(snapshot: Snapshot) -> set[str]:
    """Return the names of the settings and of their choices, which are keycomp's own words."""
    words = set()
    for _, section in walk(snapshot.model):
        for name, field in keys_of(section).items():
            choices = (k for k in alternatives(field.annotation) if get_origin(k) is Literal)
            words |= {name, *(choice for kind in choices for choice in get_args(kind))}
    return words
