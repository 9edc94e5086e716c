"""The columns that a submission can have, and those of the table of readings."""

from dataclasses import replace
from typing import Any

import numpy as np

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.core.problems import setting_error
from keycomp.reading.headers import header_key
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.rows.uncertainties import UNCERTAINTIES, UNCERTAINTY_COLUMNS, UNIT

LAB = InputColumn(
    "lab", "text", required=True, aliases=("laboratory", "participant", "institute", "NMI")
)
COMMON_COLUMNS = (
    *UNCERTAINTY_COLUMNS,
    UNIT,
    InputColumn("dof", positive=True, infinite=True, aliases=("degrees of freedom",)),
    InputColumn("included", "flag", aliases=("include",)),
    InputColumn("excluded", "flag"),
)
LABELS = ("run", "artefact", "sensor", "direction", "cycle")
SOURCE = "file or member"
AREA = "range of the result"
"""The range of a result in a transposed table, where each result is a column."""
_ALIASES = {"artefact": ("artifact",)}
OPTIONAL = (
    *COMMON_COLUMNS,
    InputColumn("u_repeat"),
    InputColumn("u_repeat_rel"),
    InputColumn("readings", positive=True, aliases=("number of readings",)),
    InputColumn("date", "date", aliases=("date of measurement", "measurement date")),
    *(InputColumn(name, "text", aliases=_ALIASES.get(name, ())) for name in LABELS),
    InputColumn("temperature", unit="°C"),
    InputColumn("derived", "flag"),
)
DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("value", "u", "u_repeat"), np.nan),
    "readings": 1,
    "dof": np.nan,
    **dict.fromkeys(("date", *LABELS), ""),
    "temperature": np.nan,
    "included": True,
    "derived": False,
}
_ORIGIN: dict[str, Any] = {
    **{"value_step": np.nan, "u_step": np.nan, "from_relative": False, "superseded": False},
    **{"file": "", "sheet": "", "row": 0, "cell": "", "u_cell": "", "date_cell": ""},
}


def submission_layout(config: Comparison) -> Layout:
    """Return the columns that a submission to this comparison can have."""
    axes, measurand = axis_columns(config, by_sheet=True), config.measurand
    _check_names(config)
    own = map(header_key, (*config.axes, *conditions(config), *entry_column(config)))
    taken = set(own) - {header_key(column.name) for column in COMMON_COLUMNS}
    columns = [LAB, *axes, *(c for c in OPTIONAL if header_key(c.name) not in taken)]
    columns += [
        replace(axis, name=f"actual_{axis.name}", required=False, aliases=(), sheet_names=None)
        for axis in axes
        if axis.unit
    ]
    columns += [InputColumn(name) for name in conditions(config)]
    columns += [InputColumn(name, "text") for name in entry_column(config)]
    if measurand.from_readings:
        columns += [InputColumn("standard"), InputColumn("reading")]
    is_free = header_key(measurand.name) not in {header_key(column.name) for column in columns}
    value = InputColumn("value", aliases=(measurand.name,) if is_free else ())
    if measurand.from_readings:
        return Layout(
            (*columns, value), (("value", "standard"), ("value", "reading"), UNCERTAINTIES)
        )
    return Layout((*columns, replace(value, required=True)), (UNCERTAINTIES,))


def conditions(config: Comparison) -> list[str]:
    """Return the columns by which results are corrected, other than the temperature."""
    return [name for name in config.standard.corrected if name != "temperature"]


def entry_column(config: Comparison) -> list[str]:
    """Return the column that tells a laboratory's entries apart, if the study has one."""
    return [config.entries] if config.entries else []


def result_columns(config: Comparison, given: set[str]) -> dict[str, Any]:
    """Return the columns of the table of readings, each with what stands for "not given"."""
    axes = {axis: np.nan if unit else "" for axis, unit in config.points.items()}
    actual = [f"actual_{axis}" for axis in axes if f"actual_{axis}" in given]
    rest = {name: default for name, default in DEFAULTS.items() if name not in axes}
    whose = dict.fromkeys(["lab", *entry_column(config)], "")
    return whose | axes | rest | dict.fromkeys(actual + conditions(config), np.nan) | _ORIGIN


def is_reserved(name: str) -> bool:
    """Tell whether a name is that of another column, so that no axis can have it."""
    taken = {"lab", *DEFAULTS, *_ORIGIN, *(column.name for column in OPTIONAL)}
    return name in taken - {"temperature", "excluded"}


def _check_names(config: Comparison) -> None:
    taken = ("standard", "reading") if config.measurand.from_readings else ()
    own = {"points": config.axes, "standard.corrections": conditions(config)}
    for key, names in (*own.items(), ("entries", entry_column(config))):
        if clash := [name for name in names if is_reserved(name) or name in taken]:
            found = f"'{min(clash)}' is the name of another column of a submission."
            raise setting_error(key, found, "Give it another name.")
