"""Words the remedy of a problem in a submission, with the lines to paste into comparison.yaml."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import yaml

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import short_name
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Problem, Remedy
from keycomp.reading.remedies import FILL_IN, WHOLE_FILE
from keycomp.reading.sheets.areas import joined_rows, parse_area

NEED_REASON = ("set", "ignore", "marks")
"""The keys of `files` for which the report should say why."""
_MOST_OFFERED = 100  # ranges or cells in one message
_LISTS = ("ignore", "marks", "fill_down", "budget")
_WHY = "reason: ''  # Say why, for the report."


def advice_for(config: Comparison, file: str, remedy: Remedy) -> str:
    """Return the advice, and then the file's whole entry under `files` as it should become."""
    if not remedy.keys:
        return remedy.advice
    name = short_name(file)
    present = config.files.get(name)
    entry = _merged([present.model_dump(exclude_defaults=True) if present else {}, remedy.keys])
    text = with_lines(remedy.advice, {"files": {name: entry}}, bool(config.files))
    needs_reason = any(key in entry for key in NEED_REASON) and "reason" not in entry
    return f"{text}\n    {_WHY}" if needs_reason else text


def with_lines(advice: str, settings: dict[str, dict[str, Any]], is_present: bool) -> str:
    """Return the advice, followed by these settings. `is_present` says that their key exists."""
    key, lines = next(iter(settings)), _as_lines(settings)
    action = f"merge this into `{key}` in" if is_present else "paste this into"
    action += f" {COMPARISON_FILE}"
    if FILL_IN in lines:
        action += f", and replace {FILL_IN}"
    if advice.endswith(":"):
        return f"{advice[:-1]}, {action}:\n{lines}"
    return f"{advice} To do so, {action}:\n{lines}"


def advised(found: Iterable[tuple[str, Problem]], config: Comparison) -> list[Problem]:
    """Return the problems, each given with its file, with their remedies in place of their fixes.

    Problems of one kind in one file get the same lines, which settle all of them.
    """
    found = list(found)
    alike: dict[tuple[str, str], list[Mapping[str, Any]]] = defaultdict(list)
    for file, problem in found:
        if problem.remedy:
            alike[file, problem.remedy.advice].append(problem.remedy.keys)
    keys = {kind: _shortened(_merged(own)) for kind, own in alike.items()}
    fixes = {kind: advice_for(config, kind[0], Remedy(kind[1], own)) for kind, own in keys.items()}
    fixes |= _for_all_files(keys, config)
    return [
        _with_fix(problem, fixes[file, problem.remedy.advice]) if problem.remedy else problem
        for file, problem in found
    ]


def _with_fix(problem: Problem, fix: str) -> Problem:
    """Return the problem with this fix. Warnings that were alike are still shown as one."""
    return replace(
        problem, fix=fix, remedy=None, cause=problem.cause or problem.found + problem.fix
    )


def _for_all_files(
    keys: dict[tuple[str, str], dict[str, Any]], config: Comparison
) -> dict[tuple[str, str], str]:
    """Offer `form.ignore` where several files have the same headers or sheets to ignore."""
    files = defaultdict(list)
    for (file, advice), own in keys.items():
        names = own.get("ignore", [])
        if len(own) == 1 and names and not any(n == WHOLE_FILE or parse_area(n) for n in names):
            files[advice, tuple(names)].append(file)
    present = config.form.ignore if config.form else []
    return {
        (file, advice): with_lines(
            advice, {"form": {"ignore": [*present, *names]}}, bool(config.form)
        )
        for (advice, names), several in files.items()
        if len(several) > 1
        for file in several
    }


def _merged(parts: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return these settings as one, in which no list has an entry twice."""
    merged: dict[str, Any] = {}
    for part in parts:
        for key, given in part.items():
            if isinstance(given, dict):
                merged.setdefault(key, {}).update(given)
            elif key in _LISTS:
                merged.setdefault(key, []).extend(given)
            else:
                merged[key] = given
    return merged | {key: list(dict.fromkeys(merged[key])) for key in _LISTS if key in merged}


def _shortened(keys: dict[str, Any]) -> dict[str, Any]:
    if "ignore" in keys:
        keys["ignore"] = joined_rows(keys["ignore"])[:_MOST_OFFERED]
    if "set" in keys:
        keys["set"] = dict(islice(keys["set"].items(), _MOST_OFFERED))
    return keys


def _as_lines(settings: Mapping[str, Any], depth: int = 0) -> str:
    """Return YAML with one line for each key of an entry, as the manual writes it."""
    lines, indent = [], "  " * depth
    for key, given in settings.items():
        is_entry = depth == 0 or (depth == 1 and isinstance(given, dict))
        if is_entry:
            lines += [f"{indent}{_inline(key)}:", _as_lines(given, depth + 1)]
        elif key == "across":
            lines += [f"{indent}across:", *(f"{indent}  - {_inline(part)}" for part in given)]
        else:
            lines.append(f"{indent}{key}: {_inline(given)}")
    return "\n".join(lines)


def _inline(given: Any) -> str:
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "width": 10**9}
    return yaml.safe_dump([given], allow_unicode=True, **style).strip()[1:-1]
