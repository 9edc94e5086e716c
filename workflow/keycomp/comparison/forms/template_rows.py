"""What each participant is asked to measure, from the settings and the submissions so far."""

import math
from collections.abc import Mapping
from itertools import product

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.forms.template_cells import Row
from keycomp.comparison.inputs.submissions.checks.identity import nominal_values
from keycomp.core.names import name_key
from keycomp.core.problems import Problems, setting_error

MAX_ROWS = 20_000
OPEN_POINTS = 10  # rows to offer where the points are not known yet


def blank_rows(
    config: Comparison, submitted: pd.DataFrame, given: Mapping[str, list[str]]
) -> dict[str, list[Row]]:
    """Return the rows of each laboratory's workbook.

    `given` names the sensors, directions or cycles. The laboratory fills in a cell that is None.
    """
    points = _points(config, submitted)
    labels = {
        name: given.get(name) or _distinct(submitted[name])
        for name in ("sensor", "cycle", "direction")
    }
    labels["sensor"] = labels["sensor"] or _named_sensors(config)
    sensors, cycles, directions = (
        [{name: value} for value in dict.fromkeys(values)] or [{}]
        for name, values in labels.items()
    )
    labs = list(config.participants) or _distinct(submitted["lab"])
    labs += [visit.lab for visit in config.schedule] + [config.pilot]
    spelling = {name_key(lab): lab for lab in reversed(labs)}
    return {
        lab: _combine(_runs(config, submitted, lab), sensors, cycles, directions, *points)
        for lab in dict.fromkeys(spelling[name_key(lab)] for lab in labs)
    }


def _combine(*factors: list[Row]) -> list[Row]:
    if (count := math.prod(map(len, factors))) > MAX_ROWS:
        found = f"A template would have {count} rows, and the limit is {MAX_ROWS}."
        raise setting_error("nominal", found, "List fewer points, sensors or cycles.")
    return [{k: v for part in parts for k, v in part.items()} for parts in product(*factors)]


def _distinct(column: pd.Series) -> list[str]:
    return [name for name in column.unique() if name]


def _points(config: Comparison, submitted: pd.DataFrame) -> list[list[Row]]:
    """Return lists of values on the axes. One entry from each list makes a point."""
    problems = Problems()
    nominal = {axis: nominal_values(config, axis, problems) for axis in config.axes}
    problems.raise_errors()
    factors = [[{axis: value} for value in nominal[axis]] for axis in config.axes if nominal[axis]]
    if others := [axis for axis in config.axes if not nominal[axis]]:
        numeric = [axis for axis in others if config.points[axis]]
        seen = submitted[others].drop_duplicates().sort_values(numeric).to_dict("records")
        factors.append(seen or [{}] * OPEN_POINTS)
    return factors


def _named_sensors(config: Comparison) -> list[str]:
    if config.youden:
        return config.youden.sensors
    chosen = [config.standard.sensor, *(a.sensor for a in config.standard.artefacts.values())]
    return [sensor for sensor in chosen if sensor]


def _runs(config: Comparison, submitted: pd.DataFrame, lab: str) -> list[Row]:
    """Return a run for each stay. Without a schedule, the pilot has two and the others one."""
    loops = [visit.loop for visit in config.schedule if name_key(visit.lab) == name_key(lab)]
    is_pilot = name_key(lab) == name_key(config.pilot)
    return [
        {"lab": lab, "run": str(run), **artefact}
        for run, loop in enumerate(loops or [""] * (2 if is_pilot else 1), 1)
        for artefact in _artefacts(config, submitted, lab, loop)
    ]


def _artefacts(config: Comparison, submitted: pd.DataFrame, lab: str, loop: str) -> list[Row]:
    """Return the loop's artefacts that the laboratory has measured, or else may receive."""
    listed = config.standard.artefacts
    known = list(dict.fromkeys([*listed, *_distinct(submitted["artefact"])]))
    if not known:
        return [{}]
    of_loop = [name for name in listed if loop and listed[name].loop == loop] or known
    measured = _distinct(submitted.loc[submitted["lab"] == lab, "artefact"])
    if own := [name for name in of_loop if name in measured]:
        return [{"artefact": name} for name in own]
    return [{"artefact": of_loop[0] if len(of_loop) == 1 else None}]
