"""The pilot's series and summaries on the transfer standard, from standard/."""

from pathlib import PurePosixPath

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import KNOWN_EFFECTS, Effect
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.series_columns import series_columns
from keycomp.comparison.inputs.submissions.checks.identity import one_spelling
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.names import name_key
from keycomp.core.problems import SERIOUS, Place, Problems
from keycomp.reading.columns import place, read_columns
from keycomp.reading.repeats import refuse_unlike_repeats
from keycomp.reading.vocabulary import REPEAT

_TEXT = [
    *("effect", "artefact", "sensor", "run", "setting", "direction", "date", "rate_unit"),
    *("file", "sheet"),
]
_WITHIN_A_SERIES = ("date", "run", "setting", "cycle", "direction", "room", "rate")
_NUMBERS = ["room", "rate", "value", "difference", "u", "value_step", "difference_step", "u_step"]
_NEEDS = {"temperature": "room", "time": "date", "travel": "date", "leak": "rate"}


def series_files(study: Study, config: Comparison, problems: Problems) -> dict[str, str]:
    """Return the file of each effect that has one."""
    effects, corrected = config.standard.effects, config.standard.corrected
    files = {name: effect.file for name, effect in effects.items() if effect.file}
    taken = {*files.values(), config.cmc, config.reference.file}
    if config.link:
        taken |= {config.link.results, config.link.shift.file or ""}
    names = {name.casefold(): name for name in (*KNOWN_EFFECTS, *effects, *corrected)}
    for file in (file for file in study.inputs("standard") if file not in taken):
        name = names.get(PurePosixPath(file).stem.strip().casefold())
        if PurePosixPath(file).suffix.lower() == ".md":
            continue
        if name is None:
            fix = (
                f"Name it after one of {', '.join(names.values())}, or add it to standard.effects."
            )
            problems.warn(Place(file), "No effect uses this file.", fix)
        elif name in files or _is_stated(effects.get(name, Effect())):
            found = f"The effect of {name} is also given in {files.get(name, COMPARISON_FILE)}."
            problems.error(Place(file), found, "Keep one of the two.")
        else:
            files[name] = file
    for name, effect in effects.items():
        key = Place(COMPARISON_FILE, cell=f"standard.effects.{name}")
        if name == "total":
            problems.error(key, "'total' names the sum of the effects.", "Choose another name.")
        elif name in ("travel", *corrected):
            continue
        elif not (name in files or _is_stated(effect) or effect.negligible):
            fix = f"Add standard/{name}.csv, give its difference or u, or declare it negligible."
            problems.error(key, "This effect has no size.", fix)
    return files


def read_series(
    study: Study,
    config: Comparison,
    files: dict[str, str],
    tables: dict[str, pd.DataFrame],
    condition_units: dict[str, str],
    problems: Problems,
) -> pd.DataFrame:
    """Read all series into one table. `room` is a run's temperature or its corrected condition.

    `tables` has the study's `points` and `measurements`.
    """
    parts = [pd.DataFrame(columns=["point_no", "row"], dtype=int)]
    for name, file in files.items():
        found = Problems()
        columns = series_columns(config, name, tables["measurements"], condition_units)
        table = read_columns(study, file, columns, config.reading, found, with_unread=True)
        if not found.errors and _is_complete(config, name, file, table, found):
            rate_unit = table.attrs["units"].get("rate", "")
            table = at_points(
                config, _one_series_each(config, table, found), tables["points"], found
            )
            parts.append(table.assign(effect=name, rate_unit=rate_unit))
            if table.empty:
                fix = "Check the axes' values and units."
                found.error(Place(file), "None of its rows is at a point of the comparison.", fix)
        problems.extend(found)
    series = pd.concat(parts, ignore_index=True).reindex(
        columns=["point_no", *_TEXT, "row", *_NUMBERS]
    )
    series[_TEXT] = series[_TEXT].astype(object).fillna("").astype(str)
    for name in ("artefact", "sensor"):
        known = {name_key(own): own for own in tables["measurements"][name].unique()}
        series[name] = one_spelling(series[name], known)
    series["direction"] = one_spelling(series["direction"], {})
    return series.astype(dict.fromkeys(_NUMBERS, float))


def _is_stated(effect: Effect) -> bool:
    return effect.difference is not None or effect.u is not None


def _one_series_each(config: Comparison, table: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    """Refuse series of two artefacts or analytes that look like one. Their changes would cancel."""
    channel = [name for name in (*config.axes, "artefact", "sensor") if name in table]
    fix = f"Tell them apart by a column {' or '.join([*config.axes, 'artefact', 'sensor'])}."
    keys = [*channel, *(name for name in _WITHIN_A_SERIES if name in table), "file"]
    first = table.groupby(keys, dropna=False)["sheet"].transform("first")
    for row in table.assign(other=first)[table["sheet"] != first][:1].itertuples():
        found = f"The sheet '{row.other}' has the same runs, and nothing tells the two apart."
        if REPEAT.search(row.sheet) and REPEAT.search(row.other):
            problems.warn(Place(row.file, row.sheet), f"{found} They count as one.", fix, SERIOUS)
        else:
            problems.error(Place(row.file, row.sheet), found, fix)
    if not problems.errors:
        refuse_unlike_repeats(table.drop(columns="u", errors="ignore"), channel, fix, problems)
    return table


def _is_complete(
    config: Comparison, effect: str, file: str, table: pd.DataFrame, problems: Problems
) -> bool:
    kinds = [name for name in ("value", "difference", "u") if name in table]
    if not kinds or (kinds != ["value", "u"] and len(kinds) > 1) or table.empty:
        fix = "Give a series in a column 'value', or a summary in one column 'difference' or 'u'."
        problems.error(Place(file), "It is not clear what this file states.", fix)
        return False
    needs = _NEEDS | dict.fromkeys(config.standard.corrected, "room")
    needed = [kinds[0], *([needs[effect]] if kinds[0] == "value" and effect in needs else [])]
    if needed[-1] == "room" and effect not in config.standard.corrected:
        needed.append("run" if "run" in table and "date" not in table else "date")
    complete = True
    for name in needed:
        header = effect if name == "room" else name
        if name not in table:
            problems.error(Place(file), f"There is no column '{header}'.", "Add it.")
            return False
        for _, row in table[table[name].isna() | (table[name] == "")].iterrows():
            problems.error(place(row, table, name), f"The {header} is missing.", "Fill it in.")
            complete = False
    if kinds == ["u"]:
        for _, row in table[table["u"] < 0].iterrows():
            problems.error(place(row, table, "u"), "This u is negative.", "Correct it.")
    return complete
