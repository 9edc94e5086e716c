"""Finds everything that is wrong with a facility's inputs, in one pass."""

from keycomp.core.layout import FACILITY_FILE, Study
from keycomp.core.problems import Place, Problems
from keycomp.core.processed import Tables
from keycomp.facility.analysis.readings import from_tables
from keycomp.facility.analysis.structure import check_structure, stage_order
from keycomp.facility.config.facility import Facility
from keycomp.facility.inputs.evidence import read_evidence
from keycomp.facility.inputs.readings import check_references, read_stage, reading_tables
from keycomp.facility.inputs.sheet import FacilitySheet
from keycomp.facility.processed import ProcessedFacility
from keycomp.reading.settings import load_settings


def check_facility(study: Study, problems: Problems, scratch: Study | None = None) -> None:
    """Add the problems of the inputs and, if they can be evaluated, those of the chain."""
    # Ingesting needs no GTC, which is slow to load.
    from keycomp.facility.analysis.budget import budget_tables
    from keycomp.facility.analysis.calibration import calibration_tables, check_curves
    from keycomp.facility.analysis.chain import Chain
    from keycomp.facility.analysis.evidence.summary import evidence_tables

    with problems.collecting():
        config, tables = read_facility(study, problems)
        chain = Chain(config, from_tables(tables["readings"], tables["branches"]))
        check_curves(chain, problems)
        if scratch:
            processed = ProcessedFacility(scratch)
            processed.write_settings(config)
            processed.write({**tables, **calibration_tables(chain), **budget_tables(chain)})
            processed.write(evidence_tables(processed))


def read_facility(study: Study, problems: Problems) -> tuple[Facility, Tables]:
    """Return the settings and the tidy inputs, or raise an InputError. Warnings are collected."""
    config = load_settings(study.settings_file, Facility)
    in_chain = Problems()
    check_structure(config, in_chain)
    problems.extend(in_chain)
    names = list(config.chain) if in_chain.errors else stage_order(config)
    # A stage that names a wrong meter would only repeat that error for each row of its file.
    faulty = {problem.place.cell.rpartition(".")[0] for problem in in_chain}
    stages = {
        n: read_stage(study, n, config, problems) for n in names if f"chain.{n}" not in faulty
    }
    check_references(stages, config)
    evidence = read_evidence(study, config, stages, problems)
    if not problems.errors:
        _check_settings_are_used(config, stages, problems)
    problems.raise_errors()
    return config, {**evidence, **reading_tables(stages, config)}


def _check_settings_are_used(
    config: Facility, stages: dict[str, FacilitySheet], problems: Problems
) -> None:
    measured = {pressure for sheet in stages.values() for pressure in sheet.rows["pressure"]}
    for pressure in sorted(set(config.pressures) - measured):
        found = f"There are no readings at {pressure:g} bar."
        problems.error(Place(FACILITY_FILE, cell="pressures"), found, "Remove that pressure.")
    calibrated = {meter for stage in config.chain.values() for meter in stage.meters}
    for meter in [meter for meter in config.meters if meter not in calibrated]:
        place = Place(FACILITY_FILE, cell=f"meters.{meter}")
        problems.warn(place, f"No stage calibrates {meter}.", "Add it to a stage, or remove it.")
    if flow := config.showcase.flow:
        pressure = config.showcase_pressure
        at_pressure = (sheet.rows[sheet.rows["pressure"] == pressure] for sheet in stages.values())
        ranges = (flows for rows in at_pressure for _, flows in rows.groupby("meter")["flow"])
        if not any(flows.min() <= flow <= flows.max() for flows in ranges):
            found = f"No stage reaches {flow:g} m³/h at {pressure:g} bar."
            fix = "Choose a flow within the readings, or remove it."
            problems.error(Place(FACILITY_FILE, cell="showcase.flow"), found, fix)
