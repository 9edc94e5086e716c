"""The file that the NIST Consensus Builder saves: a line `key=a, b, c` for each column."""

import re
from pathlib import Path

import pandas as pd

from keycomp.comparison.inputs.submissions.checks.size import beyond_limit
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.single_table.results import results_of

_KEYS = {"lab": "lablabels", "value": "mean", "u": "se", "dof": "df", "unit": "units"}
# These set the effort and the layout of that tool, and change none of our figures.
_IMMATERIAL = re.compile(r"nicob version|doe|.*(iter|rep|burn|thin|seed|digit).*")
_LEFT_OUT = "-−"
_MOST_BYTES = 1_000_000


def is_ncb(path: Path) -> bool:
    if path.suffix.lower() == ".ncb" or not path.is_file():
        return path.suffix.lower() == ".ncb"
    with path.open("rb") as file:
        return b"NICOB version" in file.read(20)


def read_ncb(path: Path, problems: Problems) -> pd.DataFrame:
    """Read the file as `read_results` does. A minus before a name leaves that result out."""
    file = str(path)
    settings = _settings(path)
    columns = _columns(file, {name: settings.pop(key, "") for name, key in _KEYS.items()})
    _warn_of_settings(file, settings, problems)
    keys = [_KEYS.get(name, "") for name in columns]
    labels = (keys.__getitem__, lambda n: f"entry {n + 1}")
    return results_of(file, list(columns), zip(*columns.values(), strict=True), problems, labels)


def _settings(path: Path) -> dict[str, str]:
    file, settings = str(path), {}
    if (size := path.stat().st_size) > _MOST_BYTES:
        raise beyond_limit(file, size, _MOST_BYTES, "bytes", "Check that it is the right file.")
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        raise InputError(Problem(Place(file), "It is not in UTF-8.", "Save it so.")) from None
    for number, line in enumerate(text.splitlines(), 1):
        key, equals, content = (part.strip() for part in line.partition("="))
        if line.strip() and (not equals or key.lower() in settings):
            found = f"'{key}' stands twice." if equals else "This is no line such as mean=1.2, 1.4."
            fix = "Keep each key to one line, as the Consensus Builder saves it."
            raise InputError(Problem(Place(file, cell=f"line {number}"), found, fix))
        settings[key.lower()] = content
    return settings


def _columns(file: str, lines: dict[str, str]) -> dict[str, list]:
    unit = lines.pop("unit")
    columns: dict[str, list] = {
        name: [cell.strip() for cell in line.rstrip(", ").split(",")]
        for name, line in lines.items()
        if line not in ("", "NA")
    }
    for name in (name for name in ("value", "u") if name not in columns):
        found = f"There is no line {_KEYS[name]}= with numbers."
        raise InputError(Problem(Place(file), found, "Fill it in, and save the file again."))
    count = len(columns["value"])
    for name in (name for name, cells in columns.items() if len(cells) != count):
        found = f"There are {len(columns[name])} entries here, and {count} under mean."
        fix = "Give one for each laboratory, with commas between them and decimal points."
        raise InputError(Problem(Place(file, cell=_KEYS[name]), found, fix))
    labs = columns.get("lab") or [str(number) for number in range(1, count + 1)]
    columns["lab"] = [lab.lstrip(_LEFT_OUT) for lab in labs]
    columns["included"] = [not lab.startswith(tuple(_LEFT_OUT)) for lab in labs]
    return columns | ({"unit": [unit] * count} if unit else {})


def _warn_of_settings(file: str, settings: dict[str, str], problems: Problems) -> None:
    unused = [
        f"{key}={content[:40]}"
        for key, content in settings.items()
        if content not in ("", "NA") and not _IMMATERIAL.fullmatch(key)
        if (key, content) != ("coverage", "0.95")
    ]
    if unused:
        found = f"These settings of the Consensus Builder were not used: {'; '.join(unused)}."
        problems.warn(Place(file), found, "If they matter to your method, its figures will differ.")
