"""The pilot's series and summaries on the transfer standard, from standard/."""

from pathlib import PurePosixPath

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import KNOWN_EFFECTS, Effect
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.points import at_points
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import Place, Problems
from keycomp.reading.columns import Column, place, read_columns

_TEXT = ["effect", "artefact", "sensor", "run", "setting", "date", "rate_unit", "file", "sheet"]
_NUMBERS = ["room", "rate", "value", "difference", "u", "value_step", "difference_step", "u_step"]
_NEEDS = {"temperature": "room", "time": "date", "travel": "date", "leak": "rate"}


def series_files(study: Study, config: Comparison, problems: Problems) -> dict[str, str]:
    """The file of each effect that has one."""
    effects = config.standard.effects
    files = {name: effect.file for name, effect in effects.items() if effect.file}
    taken = set(files.values())
    if config.link:
        taken |= {config.link.results, config.link.shift.file or ""}
    names = {name.casefold(): name for name in (*KNOWN_EFFECTS, *effects)}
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
        elif not (name in files or _is_stated(effect) or effect.negligible or name == "travel"):
            fix = f"Add standard/{name}.csv, give its difference or u, or declare it negligible."
            problems.error(key, "This effect has no size.", fix)
    return files


def read_series(
    study: Study,
    config: Comparison,
    files: dict[str, str],
    points: pd.DataFrame,
    problems: Problems,
) -> pd.DataFrame:
    """All of them as one table. `room` is the temperature of the run."""
    parts = [pd.DataFrame(columns=["point_no", "row"], dtype=int)]
    for name, file in files.items():
        errors = len(problems.errors)
        table = read_columns(study, file, _columns(config, name), config.reading, problems)
        if len(problems.errors) == errors and _is_complete(name, file, table, problems):
            parts.append(
                at_points(config, table, points, problems).assign(
                    effect=name, rate_unit=table.attrs["units"].get("rate", "")
                )
            )
            if parts[-1].empty:
                found = "None of its rows is at a point of the comparison."
                problems.error(Place(file), found, "Check the axes' values and units.")
    series = pd.concat(parts, ignore_index=True).reindex(
        columns=["point_no", *_TEXT, "row", *_NUMBERS]
    )
    series[_TEXT] = series[_TEXT].astype(object).fillna("").astype(str)
    return series.astype(dict.fromkeys(_NUMBERS, float))


def _is_stated(effect: Effect) -> bool:
    return effect.difference is not None or effect.u is not None


def _columns(config: Comparison, effect: str) -> list[Column]:
    unit = config.measurand.unit
    aliases = ("room temperature",) if "temperature" in config.axes else ("temperature",)
    return [
        Column("value", unit=unit, difference=effect == "leak"),
        Column("difference", unit=unit, difference=True),
        Column("u", unit=unit, difference=True),
        *axis_columns(config, required=False),
        *(
            Column(name, "text")
            for name in ("artefact", "sensor", "run", "setting", "cycle", "direction")
        ),
        Column("date", "date"),
        Column("room", unit="°C", aliases=aliases),
        Column("rate", aliases=("leak rate", "fall rate")),
    ]


def _is_complete(effect: str, file: str, table: pd.DataFrame, problems: Problems) -> bool:
    kinds = [name for name in ("value", "difference", "u") if name in table]
    if not kinds or (kinds != ["value", "u"] and len(kinds) > 1) or table.empty:
        fix = "Give a series in a column 'value', or a summary in one column 'difference' or 'u'."
        problems.error(Place(file), "It is not clear what this file states.", fix)
        return False
    needed = [kinds[0], *([_NEEDS[effect]] if kinds[0] == "value" and effect in _NEEDS else [])]
    if needed[-1] == "room":
        needed.append("run" if "run" in table and "date" not in table else "date")
    complete = True
    for name in needed:
        header = "temperature" if name == "room" else name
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
