"""pydantic's findings about a settings file, as sentences that say what to do."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from keycomp.core.names import closest
from keycomp.core.problems import Problem
from keycomp.reading.yamlfile import QUOTE_IT, Key, YamlFile, shorten

_KEYS = "a group of settings", "Write `key: value` pairs, each on its own indented line."
_LIST = "a list", "Write it as [a, b], or start each entry on its own line with '- '."
_EXPECTED = {
    "model": _KEYS,
    "dict": _KEYS,
    "list": _LIST,
    "tuple": _LIST,
    "string": ("text", QUOTE_IT),
    "float": ("a number", "Write it without a unit, such as 0.25 or 1e-6."),
    "finite": ("a finite number", "Write one such as 0.25 or 1e-6."),
    "int": ("a whole number", "Write one such as 2."),
    "bool": ("true or false", "Write one of the two."),
    "date": ("a date", "Write it as year-month-day, such as 2024-03-31."),
}
_BOUNDS = {"gt": "above {}", "ge": "of at least {}", "lt": "below {}", "le": "of at most {}"}


def explain(error: ValidationError, file: YamlFile, reported: set[Key]) -> Iterator[Problem]:
    """Yield a problem for each finding, unless it follows from a key that is already `reported`."""
    findings = [(_key(details, file), details) for details in error.errors()]
    # Where a key admits several shapes, each one complains. Keep the one that was tried.
    findings.sort(key=lambda finding: (finding[1]["type"].endswith("_type"), -len(finding[0])))
    done = set(reported)
    enclosing = {key[:i] for key in done for i in range(len(key))}
    for key, details in findings:
        follows = details["type"].endswith("_type") or details["type"] == "value_error"
        if key not in done and not (follows and key in enclosing):
            yield Problem(file.place(key), *_sentences(details))
            done.add(key)
            enclosing.update(key[:i] for i in range(len(key)))


def _key(details: Mapping[str, Any], file: YamlFile) -> Key:
    """Return the key in the file, without the names that pydantic adds for a union's members."""
    key: Key = ()
    for part in details["loc"]:
        if (*key, part) in file:
            key = (*key, part)
    return (*key, details["loc"][-1]) if details["type"] == "missing" else key


def _sentences(details: Mapping[str, Any]) -> tuple[str, str]:
    kind, value, context = details["type"], details["input"], details.get("ctx", {})
    shown = _show(value)
    if kind == "missing":
        name = details["loc"][-1]
        return f"'{name}' is missing.", "Add `format: 1`." if name == "format" else "Add it."
    if kind == "value_error":
        found = f"{shown} cannot be used." if isinstance(value, str) else "These settings conflict."
        return found, str(context["error"])
    if value is None or kind == "string_too_short":
        fix = "Write 1 if there is no unit." if details["loc"][-1:] == ("unit",) else "Fill it in."
        return "Nothing is given here.", fix
    if kind == "literal_error":
        choices = context["expected"].replace("'", "")
        close = closest(shown[1:-1], choices.replace(" or", ",").split(", "), 0.6)
        hint = f"Did you mean '{close}'? " if close else ""
        return f"{shown} is not one of the choices.", f"{hint}Use {choices}."
    if kind in ("too_short", "too_long"):
        limit = "at least {min_length}" if kind == "too_short" else "at most {max_length}"
        return f"The number of entries is {len(value)}.", f"Give {limit.format(**context)}."
    if bound := next((name for name in _BOUNDS if name in context), None):
        limit = _BOUNDS[bound].format(f"{context[bound]:g}")
        return f"{shown} is out of range.", f"Give a number {limit}."
    if expected := _EXPECTED.get(kind.partition("_")[0]):
        return f"{shown} stands where {expected[0]} is expected.", expected[1]
    return f"{shown} cannot be used.", f"{details['msg'].replace('Input', 'It')}."


def _show(value: Any) -> str:
    if isinstance(value, dict):
        return "A group of settings"
    return "A list" if isinstance(value, list) else f"'{shorten(str(value))}'"
