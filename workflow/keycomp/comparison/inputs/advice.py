"""Words the remedy of a problem in a submission, with the lines to paste into comparison.yaml."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce
from itertools import chain, islice
from typing import Any

import pandas as pd
import yaml

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import short_name
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Problem, Remedy
from keycomp.reading.remedies import FILL_IN, WHOLE_FILE, settle
from keycomp.reading.sheets.areas import joined_rows, on_sheet, parse_area

NEED_REASON = ("set", "ignore", "marks", "negatives", "numbers", "relative", "parts")
"""The keys of `files` for which the report should say why."""
MOST_OFFERED = 100  # ranges or cells in one message
_LISTS = ("ignore", "marks", "fill_down", "budget", "relative", "delimiters")
_WHY = "reason: ''  # Say why, for the report."

_Kind = tuple[str, tuple[str, ...]]  # a file, and the advice of each choice


def advice_for(config: Comparison, file: str, remedy: Remedy) -> str:
    """Return each choice: its advice, and then the file's whole entry as it should become."""
    return "\n".join(_choice(config, file, choice) for choice in remedy.choices())


def _choice(config: Comparison, file: str, remedy: Remedy) -> str:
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


def for_readings(readings: pd.DataFrame, advice: str, **given: str) -> Remedy:
    """Return the remedy that sets these columns for some readings of one file."""
    cells = readings[["sheet", "cell"]].head(MOST_OFFERED).itertuples(index=False)
    # The results of a certificate have no addresses, and are named by their sheet.
    return settle(advice, parts={on_sheet(*cell) or cell.sheet: {"set": given} for cell in cells})


def advised(found: Iterable[tuple[str, Problem]], config: Comparison) -> list[Problem]:
    """Return the problems, each given with its file, with their remedies in place of their fixes.

    Problems of one kind in one file get the same lines, which settle all of them.
    """
    found = list(found)
    alike: dict[_Kind, list[list[Remedy]]] = defaultdict(list)
    for file, problem in found:
        if problem.remedy:
            alike[_kind(file, problem.remedy)].append(problem.remedy.choices())
    remedies = {kind: _as_one(own) for kind, own in alike.items()}
    fixes = {kind: advice_for(config, kind[0], remedy) for kind, remedy in remedies.items()}
    fixes |= _for_all_files(remedies, config)
    return [
        _with_fix(problem, fixes[_kind(file, problem.remedy)]) if problem.remedy else problem
        for file, problem in found
    ]


def _kind(file: str, remedy: Remedy) -> _Kind:
    return file, tuple(choice.advice for choice in remedy.choices())


def _as_one(alike: list[list[Remedy]]) -> Remedy:
    """Return one remedy in which each choice has the keys of all these problems."""
    choices = (
        Remedy(same[0].advice, _shortened(_merged(choice.keys for choice in same)))
        for same in zip(*alike, strict=True)
    )
    return reduce(Remedy.or_else, choices)


def _with_fix(problem: Problem, fix: str) -> Problem:
    """Return the problem with this fix. Warnings that were alike are still shown as one."""
    return replace(
        problem, fix=fix, remedy=None, cause=problem.cause or problem.found + problem.fix
    )


def _for_all_files(remedies: dict[_Kind, Remedy], config: Comparison) -> dict[_Kind, str]:
    """Offer `form.ignore` where several files have the same headers or sheets to ignore."""
    kinds = defaultdict(list)
    for kind, remedy in remedies.items():
        names = remedy.keys.get("ignore", []) if len(remedy.keys) == len(kind[1]) == 1 else []
        if names and not any(name == WHOLE_FILE or parse_area(name) for name in names):
            kinds[remedy.advice, tuple(names)].append(kind)
    present = config.form.ignore if config.form else []
    return {
        kind: with_lines(advice, {"form": {"ignore": [*present, *names]}}, bool(config.form))
        for (advice, names), several in kinds.items()
        if len(several) > 1
        for kind in several
    }


def _merged(settings: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return these settings as one, in which no list has an entry twice."""
    by_key: dict[str, list[Any]] = defaultdict(list)
    # The errors of one column share one remedy, which is merged once however many they are.
    for keys in {id(keys): keys for keys in list(settings)}.values():
        for key, given in keys.items():
            by_key[key].append(given)
    return {key: _merged_key(key, given) for key, given in by_key.items()}


def _merged_key(key: str, given: list[Any]) -> Any:
    if isinstance(given[-1], dict):
        return _merged(given)
    if key in _LISTS and isinstance(given[-1], list):
        return list(dict.fromkeys(chain(*given)))
    return given[-1]


def _shortened(keys: dict[str, Any]) -> dict[str, Any]:
    if "ignore" in keys:
        keys["ignore"] = joined_rows(keys["ignore"])[:MOST_OFFERED]
    for key in keys.keys() & {"set", "parts"}:
        keys[key] = dict(islice(keys[key].items(), MOST_OFFERED))
    return keys


def _as_lines(settings: Mapping[str, Any], depth: int = 0) -> str:
    """Return YAML with one line for each key of an entry, as the manual writes it."""
    lines, indent = [], "  " * depth
    for key, given in settings.items():
        is_entry = depth == 0 or (depth == 1 and isinstance(given, dict)) or key == "parts"
        if is_entry:
            lines += [f"{indent}{_inline(key)}:", _as_lines(given, depth + 1)]
        elif key == "across":
            lines += [f"{indent}across:", *(f"{indent}  - {_inline(part)}" for part in given)]
        else:
            lines.append(f"{indent}{_inline(key)}: {_inline(given)}")
    return "\n".join(lines)


def _inline(given: Any) -> str:
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "width": 10**9}
    return yaml.safe_dump([given], allow_unicode=True, **style).strip()[1:-1]
