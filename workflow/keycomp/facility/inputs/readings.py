"""The raw readings: a file for each stage, a row for each reading, columns for each reference."""

import pandas as pd

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.facility.analysis import gas
from keycomp.facility.analysis.curves import distinct_points
from keycomp.facility.config.facility import Facility, Stage
from keycomp.facility.inputs.sheet import FLOW, METER, PRESSURE, FacilitySheet
from keycomp.reading.columns import InputColumn
from keycomp.stats.errors import NotEvaluable

_STATE = [
    PRESSURE,
    InputColumn("temperature", unit="°C", required=True),
    InputColumn("calorific_value", unit="MJ/m³", required=True),
    InputColumn("normal_density", unit="kg/m³", required=True),
    InputColumn("co2", unit="%", required=True, aliases=("CO₂",)),
    InputColumn("h2", unit="%", aliases=("H₂",)),
]
_READING = [METER, FLOW, InputColumn("time", unit="s", required=True, positive=True), *_STATE]
_BRANCH = {"flow": "m³/h", "temperature": "°C", "dp": "bar"}


def read_stage(study: Study, name: str, config: Facility, problems: Problems) -> FacilitySheet:
    """Read and check the file of one stage."""
    stage = config.chain[name]
    branches = [
        InputColumn(
            f"{meter} {what}", unit=unit, required=True, blank=True, difference=what == "dp"
        )
        for meter in stage.references
        for what, unit in _BRANCH.items()
    ]
    sheet = FacilitySheet(study, stage.readings, [*_READING, *branches], config, problems)
    sheet.rows["h2"] = sheet.rows["h2"].fillna(0.0)
    sheet.match("meter", stage.meters, f"a meter of stage {name}")
    for index, row in sheet.rows.to_dict("index").items():
        _check_reading(sheet, index, row, stage)
    sheet.set_nominal_pressure()
    sheet.warn_of_copies()
    if sheet.sound:
        _check_points(sheet, name, stage)
    return sheet


def check_references(sheets: dict[str, FacilitySheet], config: Facility) -> None:
    """Check that each standard has a curve at every pressure at which it is a reference."""
    for name, sheet in sheets.items():
        for source, calibration in sheets.items():
            used = [m for m in config.chain[name].references if m in config.chain[source].meters]
            if config.chain[source].customer or not calibration.sound:
                continue
            for meter in used:
                needed = set(sheet.rows["pressure"][sheet.rows[f"{meter} flow"] > 0])
                for pressure in sorted(needed - calibration.pressures_of(meter)):
                    sheet.problems.error(
                        sheet.place,
                        f"{meter} is used at {pressure:g} bar, where it has no calibration.",
                        f"Add its readings at that pressure to {calibration.place}.",
                    )


def reading_tables(sheets: dict[str, FacilitySheet], config: Facility) -> Tables:
    """Return the tables `readings` and `branches`. A branch is one reference of a reading."""
    readings, branches, count = [], [], 0
    for name, sheet in sheets.items():
        rows = sheet.rows.assign(
            stage=name, reading_no=range(count + 1, count + 1 + len(sheet.rows))
        )
        count += len(rows)
        own = [column.name for column in _READING]
        readings.append(
            rows[["reading_no", "stage", *own, "actual_pressure", "file", "sheet", "row"]]
        )
        for meter in config.chain[name].references:
            columns = {what: rows[f"{meter} {what}"] for what in _BRANCH}
            branch = pd.DataFrame({"reading_no": rows["reading_no"], "reference": meter, **columns})
            branches.append(branch[branch["flow"] > 0])
    return {
        "branches": pd.concat(branches, ignore_index=True).sort_values("reading_no", kind="stable"),
        "readings": pd.concat(readings, ignore_index=True),
    }


def _check_reading(sheet: FacilitySheet, index: int, row: dict[str, float], stage: Stage) -> None:
    state = gas.State(*(row[column.name] for column in _STATE))
    running = [meter for meter in stage.references if row[f"{meter} flow"] > 0]
    faults = _outside_sgerg(state)
    for meter in stage.references:
        if row[f"{meter} flow"] < 0:
            faults[f"{meter} flow"] = "A flow cannot be negative.", "Leave it empty if shut."
    for column in (f"{meter} {what}" for meter in running for what in _BRANCH):
        if pd.isna(row[column]):
            faults[column] = "This reference has a flow, but this cell is empty.", "Fill it in."
    if not running and not faults:
        faults[f"{stage.references[0]} flow"] = "No reference has a flow.", "Fill in those in use."
    states = {
        meter: state._replace(
            pressure=state.pressure + row[f"{meter} dp"], temperature=row[f"{meter} temperature"]
        )
        for meter in running
    }
    if not faults:
        for meter, there in states.items():
            for name, fault in _outside_sgerg(there).items():
                faults[f"{meter} {'dp' if name == 'pressure' else name}"] = fault
    for column, fault in faults.items():
        sheet.refuse(index, column, *fault)
    if faults:
        return
    try:
        mass_flow = sum(row[f"{m} flow"] * gas.density(there) for m, there in states.items())
        reference_flow = mass_flow / gas.density(state)
    except NotEvaluable as error:
        sheet.refuse(index, "", error.found, error.fix)
        return
    if 100 * abs(row["flow"] / reference_flow - 1) > sheet.config.limits.deviation:
        sheet.refuse(
            index,
            "flow",
            f"The meter shows {row['flow']:g} m³/h, but the flow through {' + '.join(running)} "
            f"is {reference_flow:.4g} m³/h at its conditions.",
            "Check the row for a missing reference or a wrong unit, or raise limits.deviation.",
        )


def _outside_sgerg(state: gas.State) -> dict[str, tuple[str, str]]:
    return {
        column.name: (
            f"{value:g} {column.unit} is outside the range of SGERG-88, "
            f"{low:.4g} {column.unit} to {high:.4g} {column.unit}.",
            "Check the value, and the unit in its header.",
        )
        for column, value, low, high in zip(_STATE, state, gas.LOWEST, gas.HIGHEST, strict=True)
        if not low <= value <= high
    }


def _check_points(sheet: FacilitySheet, name: str, stage: Stage) -> None:
    """Check that each curve has a point for each parameter, and one more reading for its χ²."""
    rows = sheet.rows
    for meter in stage.meters:
        own = rows[rows["meter"] == meter]
        if own.empty:
            fix = f"Add them, or take it out of chain.{name}.meters."
            sheet.error(f"There are no readings of {meter}.", fix)
            continue
        each = {f"{meter} at {p:g} bar": at for p, at in own.groupby("pressure")}
        for curve, readings in ({meter: own} if stage.customer else each).items():
            # The Reynolds number goes roughly as flow times pressure.
            points = distinct_points(readings["flow"] * readings["pressure"])
            if points <= stage.degree or len(readings) <= stage.degree + 1:
                lower = min(points - 1, len(readings) - 2)
                instead = f", or set chain.{name}.degree to {lower}" if lower >= 0 else ""
                sheet.error(
                    f"{curve} has too few points for a polynomial of degree {stage.degree}: "
                    f"{len(readings)} readings at {points} different flows.",
                    f"Give at least {stage.degree + 2} readings "
                    f"at {stage.degree + 1} flows{instead}.",
                )
