"""Warnings about free text that may give a secret away, which only its author can judge."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.coding import NAME_SETTINGS, VERBATIM
from keycomp.comparison.report.concealing import Concealer
from keycomp.comparison.withdrawals import withheld_entries, withheld_readings
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems
from keycomp.report.wording import listing

_FIX = "Check that its other words do not give a laboratory away."
# A coded report leaves these out, or they name files.
_NOT_PRINTED = {"authors", "schedule", "form", "code_key", "pilot_runs", "at"}
_NOT_PRINTED |= {"original", "file", "results", "cmc", "set", "ignore", "sheet", "cells", "units"}
# The pilot chooses the keys of these.
_NAMED_FREELY = ("standard.effects", "standard.corrections", "alternatives")
# The text of these columns comes from the settings or from keycomp, or is withheld.
_REPEATS = {"reason", "label", "note", "key", "fix", "old", "new", "code", "subject", "given"}
_DECIMAL = re.compile(r"(?<![\d.,])\d+[.,](\d+)")
_TELLING_DIGITS = 4


def warn_of_free_text(
    processed: ProcessedComparison, text: Concealer, tables: Iterable[str], problems: Problems
) -> None:
    """Warn of each setting and cell in which a coded report conceals something, or should."""
    for key, written, of_one_lab in _texts(processed.config.model_dump(mode="json"), ""):
        place = Place(COMPARISON_FILE, cell=key)
        if text.swap(written) != written:
            found = f"The report is coded, and conceals part of '{written}'."
            problems.warn(place, found, _FIX)
        elif of_one_lab:
            found = f"The report is coded, and prints '{written}' beside a laboratory's code."
            problems.warn(place, found, "Check that it does not give the laboratory away.")
    if processed.config.cmc:
        found = "The report is coded, and gives claimed capabilities, which the KCDB has by name."
        problems.warn(Place(COMPARISON_FILE, cell="cmc"), found, "Remove cmc while it is coded.")
    if processed.config.link:
        found = "The report is coded, and gives the link laboratories' earlier, published results."
        fix = "Their codes can be worked out from these, so ask for their consent."
        problems.warn(Place(COMPARISON_FILE, cell="link"), found, fix)
    if "lab_budgets" in processed:
        _warn_of_own_components(processed["lab_budgets"], problems)
    for name in tables:
        table, columns = processed[name], processed.declared[name].columns
        if "file" not in table:  # Every other table has its text from one with a source.
            continue
        for column in (c for c in table if c in columns and c not in _REPEATS):
            if columns[column].type == "text":
                for row in table.drop_duplicates(column).to_dict("records"):
                    if text.swap(row[column]) != row[column]:
                        place = Place(row["file"], row.get("sheet", ""), _row_name(row))
                        found = f"The report is coded, and conceals the {column} '{row[column]}'."
                        problems.warn(place, found, _FIX)


def _warn_of_own_components(budgets: pd.DataFrame, problems: Problems) -> None:
    """Warn of the components that only one laboratory names, in its own words and language."""
    own = budgets[budgets.groupby("component")["lab"].transform("nunique") == 1]
    for _, rows in own.groupby("lab"):
        names = listing(f"'{name}'" for name in rows["component"].unique())
        found = f"The report is coded, and only this budget has {names}."
        fix = "Check that these words do not give the laboratory away."
        problems.warn(Place(rows["file"].iloc[0], rows["sheet"].iloc[0]), found, fix)


def _row_name(row: dict[str, Any]) -> str:
    return f"row {row['row']:g}" if row.get("row", 0) > 0 else ""


def warn_of_withdrawn_values(processed: ProcessedComparison, problems: Problems) -> None:
    """Warn of a number in a reason or in the prose that is a withheld reading, rounded or not."""
    config, study = processed.config, processed.study
    if not withheld_entries(config):
        return
    aside = processed["set_aside"]
    secret = aside.loc[withheld_readings(config, aside), "value"].abs()
    public = processed["measurements"]["value"].abs()
    texts = {Place(COMPARISON_FILE, cell=k): t for k, t, _ in _texts(config.model_dump(), "")}
    for name in (name for name in study.inputs("text") if name.lower().endswith(".md")):
        texts[Place(name)] = (study.raw / name).read_bytes().decode(errors="replace")
    for place, text in texts.items():
        for typed in _DECIMAL.finditer(text):
            if len(re.sub(r"\D", "", typed[0]).lstrip("0")) < _TELLING_DIGITS:
                continue
            x, half = float(typed[0].replace(",", ".")), 0.5001 * 10.0 ** -len(typed[1])
            if ((secret - x).abs() <= half).any() and not ((public - x).abs() <= half).any():
                found = f"{typed[0]} looks like a withdrawn value, which this report must not give."
                problems.warn(place, found, "Take it out, or set show under withdrawn.")


def _texts(value: Any, key: str, of_one_lab: bool = False) -> Iterator[tuple[str, str, bool]]:
    """Yield each text that may be printed, its key, and whether it is one laboratory's reason."""
    if isinstance(value, dict):
        for name, item in value.items():
            if key in _NAMED_FREELY:
                yield key, name, False
            if name not in NAME_SETTINGS | VERBATIM | _NOT_PRINTED:
                is_reason = name == "reason" and ("lab" in value or key.startswith("files."))
                yield from _texts(item, f"{key}.{name}".lstrip("."), is_reason)
    elif isinstance(value, list):
        for number, item in enumerate(value, start=1):
            yield from _texts(item, f"{key}[{number}]")
    elif isinstance(value, str):
        yield key, value, of_one_lab
