"""The files of evidence, checked against the readings of the chain."""

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.facility.analysis.curves import distinct_points
from keycomp.facility.analysis.evidence.points import covers
from keycomp.facility.analysis.structure import stage_of
from keycomp.facility.config.facility import Facility, Recalibration
from keycomp.facility.inputs.sheet import FLOW, METER, PRESSURE, FacilitySheet
from keycomp.reading.columns import InputColumn
from keycomp.stats.youden import MIN_DOF


def _deviation(name: str) -> InputColumn:
    return InputColumn(name, unit="%", required=True, difference=True)


_POINT = [InputColumn("stage", "text", required=True), PRESSURE, FLOW]
_CAMPAIGN = InputColumn("campaign", "text", required=True)
_REYNOLDS = InputColumn("reynolds", required=True, positive=True, aliases=("Re",))
_REPEATS = [InputColumn("setup", "text", required=True), METER, *_POINT, _deviation("deviation")]
_CALIBRATIONS = [_CAMPAIGN, METER, PRESSURE, _REYNOLDS, _deviation("deviation")]
_PAIRS = [_CAMPAIGN, *_POINT, _REYNOLDS, *map(_deviation, ("own_1", "other_1", "own_2", "other_2"))]
# The flows of one set-up may differ by this factor.
_SAME_SETUP = 1.1
# A Reynolds number below this was most likely given in millions.
_LOWEST_REYNOLDS = 100


def read_evidence(
    study: Study, config: Facility, stages: dict[str, FacilitySheet], problems: Problems
) -> Tables:
    """Return the tables `repeats`, `calibrations` and `pairs`, for the evidence that there is."""
    sheets = {}
    if config.repeatability:
        sheet = FacilitySheet(study, config.repeatability.file, _REPEATS, config, problems)
        _check_in_range(sheet, stages)
        _check_repeats(sheet)
        sheets["repeats"] = sheet
    if config.recalibration:
        sheet = FacilitySheet(study, config.recalibration.file, _CALIBRATIONS, config, problems)
        _check_reynolds(sheet)
        _check_calibrations(sheet, config.recalibration, stages)
        sheets["calibrations"] = sheet
    if config.harmonisation:
        sheet = FacilitySheet(study, config.harmonisation.file, _PAIRS, config, problems)
        _check_in_range(sheet, stages)
        _check_reynolds(sheet)
        _check_pairs(sheet)
        sheets["pairs"] = sheet
    return {name: sheet.rows for name, sheet in sheets.items()}


def _check_in_range(sheet: FacilitySheet, stages: dict[str, FacilitySheet]) -> None:
    """Check that the budget of a stage reaches the pressure and the flow of its evidence."""
    sheet.match("stage", sheet.config.chain, "a stage of the chain")
    sheet.set_nominal_pressure()
    for (name, pressure), rows in sheet.rows.groupby(["stage", "pressure"]):
        if name not in stages or not stages[name].sound:
            continue
        readings = stages[name].rows[stages[name].rows["pressure"] == pressure]
        ranges = [flows for _, flows in readings.groupby("meter")["flow"]]
        for index, flow in rows["flow"].drop_duplicates().items():
            if not any(covers(flows, flow) for flows in ranges):
                found = f"Stage {name} has no budget at {flow:g} m³/h and {pressure:g} bar."
                fix = "Name the stage whose references were used, or extend its readings."
                sheet.refuse(index, "flow", found, fix)


def _check_reynolds(sheet: FacilitySheet) -> None:
    reynolds = sheet.rows["reynolds"]
    for index, value in reynolds[reynolds < _LOWEST_REYNOLDS][:1].items():
        found = f"A Reynolds number of {value:g} is too small for a gas meter."
        sheet.refuse(index, "reynolds", found, "Give the column in full, such as 1.5e6.")


def _check_repeats(sheet: FacilitySheet) -> None:
    if not sheet.sound:
        return
    for (setup, meter, pressure), rows in sheet.rows.groupby(["setup", "meter", "pressure"]):
        which = f"Set-up {setup} of {meter} at {pressure:g} bar"
        if len(rows) < 2:
            fix = "Add its repeats, or check the names."
            sheet.refuse(rows.index[0], "setup", f"{which} has a single test.", fix)
        elif rows["stage"].nunique() > 1 or rows["flow"].max() > _SAME_SETUP * rows["flow"].min():
            fix = "Give each combination of references and flow a name of its own."
            sheet.refuse(rows.index[0], "setup", f"{which} mixes stages or flows.", fix)


def _check_calibrations(
    sheet: FacilitySheet, settings: Recalibration, stages: dict[str, FacilitySheet]
) -> None:
    standards = stage_of(sheet.config)
    sheet.match("meter", standards, "a standard that the chain calibrates")
    sheet.set_nominal_pressure()
    for index in sheet.rows.index[sheet.rows["campaign"] == settings.current][:1]:
        found = f"Campaign {settings.current} is the one that this study evaluates."
        fix = "Keep only earlier campaigns here, or change recalibration.current."
        sheet.refuse(index, "campaign", found, fix)
    if not sheet.sound:
        return
    for (campaign, meter, pressure), rows in sheet.rows.groupby(["campaign", "meter", "pressure"]):
        stage, degree = stages.get(standards[meter]), sheet.config.chain[standards[meter]].degree
        if stage and stage.sound and pressure not in stage.pressures_of(meter):
            found = f"The chain has no curve of {meter} at {pressure:g} bar to compare with."
            sheet.refuse(rows.index[0], "pressure", found, "Remove its rows at that pressure.")
        elif (points := distinct_points(rows["reynolds"])) <= degree:
            found = (
                f"Campaign {campaign} has too few points of {meter} at {pressure:g} bar "
                f"for a polynomial of degree {degree}: {points}."
            )
            sheet.refuse(rows.index[0], "", found, f"Give at least {degree + 1}.")


def _check_pairs(sheet: FacilitySheet) -> None:
    if not sheet.sound:
        return
    if distinct_points(sheet.rows["reynolds"]) < 2:
        sheet.error("The line H(Re) needs two different Reynolds numbers.", "Add points.")
    for campaign, rows in sheet.rows.groupby("campaign"):
        if len(rows) <= MIN_DOF:
            found = f"Campaign {campaign} has too few rows to split its scatter: {len(rows)}."
            sheet.refuse(rows.index[0], "campaign", found, f"Give at least {MIN_DOF + 1}.")
