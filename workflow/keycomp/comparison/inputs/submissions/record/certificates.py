"""Which results of a digital calibration certificate are the comparison's, and at which points."""

import re
from collections.abc import Callable, Collection, Iterator

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import MINOR, SERIOUS, Place, Problems
from keycomp.reading.headers import header_key
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import Number
from keycomp.reading.sheets.dcc import (
    AS_FOUND,
    AS_LEFT,
    CertificateSheet,
    CertifiedResult,
    header_of,
)
from keycomp.reading.sheets.dcc_quantities import ASK_AGAIN, Cells, CertifiedQuantity
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.units import same_dimension

_SENSES = {
    "correction": re.compile(r"\b(corrections?|korrektion|corrección)\b", re.IGNORECASE),
    "error": re.compile(r"\b(errors?|erreur|messabweichung)\b", re.IGNORECASE),
}


def certified_results(
    sheets: list[Sheet],
    config: Comparison,
    problems: Problems,
    sheet: str | None = None,
    ignore: Collection[str] = (),
) -> list[Sheet]:
    """Return the sheets that hold the measurand, with their axes named. `sheet` chooses by name.

    Every other result of the certificate is named in a warning. The sheets that the pilot has
    set to `ignore` are returned as they are, so that the record of the file shows them.
    """
    ignored = [each for each in sheets if header_key(each.tab) in _keys(ignore)]
    stated = [s for s in sheets if isinstance(s, CertificateSheet) and s not in ignored]
    if not stated:
        return sheets
    asked = _asked_for(stated, sheet) if sheet else []
    chosen = asked or _as_found(_measurand(stated, config, problems))
    used = {quantity for each in chosen for quantity in _lay_out(each, config, problems)}
    if not asked:
        _warn_of_adjustment(chosen, stated, problems)
    if _refuse_rivals(chosen, config, problems):
        chosen = chosen[:1]
    for each in stated:
        if each.result.quantity not in used:
            found = f"This result was not read: the measurand is '{config.measurand.name}'."
            remedy = settle("If it is the measurand, choose it:", sheet=each.tab)
            problems.warn(each.place(1), found, ASK_AGAIN, MINOR, "other results", each.tab, remedy)
    for result in stated[0].others:
        if not (result.quantity in used or _is_shown(result.quantity, stated)):
            found = f"'{result.name}' was not read: it is no real number with an uncertainty."
            fix = "If the comparison needs it, ask the laboratory for it in a table."
            problems.warn(_place(stated[0], result), found, fix, MINOR, fix, result.name)
    for each in asked:
        each.name = f"{each.name.removesuffix(each.tab)}{sheet}"
    return [*chosen, *ignored]


def _asked_for(sheets: list[CertificateSheet], name: str) -> list[CertificateSheet]:
    """Return the sheets that a setting names by their tab, their result, or their place in line."""
    key = header_key(name)
    if by_tab := [each for each in sheets if header_key(each.tab) == key]:
        return by_tab
    # "Measured #2" is the second quantity of that name or refType, and "Measured" is the first.
    stem, _, number = name.partition(" #")
    alike = [
        each
        for each in sheets
        if each.result.state != AS_FOUND
        if header_key(stem) in map(header_key, (each.result.name, *each.result.quantity.kinds))
    ]
    place = int(number) if number.isdecimal() else 1
    return alike[place - 1 : place] or [s for s in sheets if key in _keys(s.result.titles)]


def _measurand(
    sheets: list[CertificateSheet], config: Comparison, problems: Problems
) -> list[CertificateSheet]:
    """Narrow the results down by each of the signs that one is the measurand, the surest first."""
    key, units = header_key(config.measurand.name), _units(config)
    axes = _keys(config.axes)
    tests: list[Callable[[CertifiedResult], bool]] = [
        lambda result: header_key(result.quantity.name) == key,
        lambda result: key in _keys(result.titles),
        lambda result: any(same_dimension(result.quantity.member().unit, to) for to in units),
        lambda result: header_key(result.name) not in axes and not result.quantity.is_nominal,
        lambda result: bool(_sense_of_result(result)) == bool(_sense_of_measurand(config)),
        lambda result: "referenceValue" not in result.quantity.kinds,
    ]
    if not any(tests[0](each.result) or tests[1](each.result) for each in sheets):
        for result in sheets[0].others:
            if header_key(result.name) == key:
                found = f"The result '{result.name}' is no real number with an uncertainty."
                problems.error(_place(sheets[0], result), found, ASK_AGAIN)
    for test in tests:
        sheets = [each for each in sheets if test(each.result)] or sheets
    return sheets


def _as_found(sheets: list[CertificateSheet]) -> list[CertificateSheet]:
    """Keep the results from before an adjustment, when the standard was as it had come."""
    found = {each.result.item for each in sheets if each.result.state == AS_FOUND}
    return [s for s in sheets if s.result.state != AS_LEFT or s.result.item not in found]


def _warn_of_adjustment(
    chosen: list[CertificateSheet], sheets: list[CertificateSheet], problems: Problems
) -> None:
    if not any(each.result.state for each in sheets):
        return
    for each in chosen:
        when = "before" if each.result.state == AS_FOUND else "after"
        found = (
            "The laboratory adjusted or repaired the standard, so later laboratories measured it "
            f"in another state. The results from {when} that were read."
        )
        other = [s for s in sheets if s.result.name == each.result.name and s not in chosen]
        fix = "Name the pilot's runs that belong to each state in standard.pilot_runs."
        advice = f"{fix} If the other results are to be compared, choose them:"
        remedy = settle(advice, sheet=other[0].tab) if other else None
        problems.warn(each.place(1), found, fix, SERIOUS, remedy=remedy)


def _refuse_rivals(chosen: list[CertificateSheet], config: Comparison, problems: Problems) -> bool:
    """Ask which is meant where results of different names stand at the same point."""
    if not all(config.points.values()):  # The sheets' names may be the values of an axis.
        return False
    first: dict[tuple, CertificateSheet] = {}
    for each in chosen:
        columns = [n for n, header in each.rows[1].items() if header in ("artefact", *config.axes)]
        for cells in list(each.rows.values())[1:]:
            rival = first.setdefault(tuple(cells.get(n) for n in columns), each)
            if rival.tab.partition(" #")[0] != each.tab.partition(" #")[0]:
                found = f"Both '{rival.tab}' and '{each.tab}' could be the {config.measurand.name}."
                remedy = settle("Choose the one that is meant:", sheet=rival.tab)
                problems.error(each.place(1), found, ASK_AGAIN, remedy)
                return True
    return False


def _lay_out(
    sheet: CertificateSheet, config: Comparison, problems: Problems
) -> Iterator[CertifiedQuantity]:
    """Fill the sheet anew under the study's names and units, and yield the quantities in it."""
    result, columns = sheet.result, Cells()
    rest = list(result.beside)
    for axis, unit in sorted(config.points.items(), key=lambda axis: not _named(rest, axis[0])):
        if unit and (quantity := _axis_among(rest, axis, unit)):
            columns[axis] = quantity.cells([unit])["value"]
            reached = [each for each in rest if each.nominal is quantity]
            columns |= {f"actual_{axis}": each.cells([unit])["value"] for each in reached}
            rest = [each for each in rest if each not in (quantity, *reached)]
            yield from (quantity, *reached)
    for quantity in (each for each in rest if not each.has_uncertainty):
        name = header_of(quantity)
        columns[f"{name} #{len(columns)}" if name in columns else name] = quantity.cells()["value"]
    cells = result.quantity.cells(_units(config))
    given, wanted = _sense_of_result(result), _sense_of_measurand(config)
    if {given, wanted} == set(_SENSES):
        cells["value"] = [
            cell._replace(value=0.0 - cell.value) if isinstance(cell, Number) else cell
            for cell in cells["value"]
        ]
        found = f"The certificate gives the {given}, and the measurand is the {wanted}."
        fix = "The signs were changed, because a correction is minus the error. Check them."
        problems.warn(sheet.place(1), found, fix)
    elif given == "correction" and wanted == "deviation":
        found = "The certificate gives a correction, which was read as the measurand as it is."
        fix = "If the measurand is reading minus standard, give it the name error."
        problems.warn(sheet.place(1), found, fix, SERIOUS)
    sheet.lay_out(columns | cells)
    yield result.quantity


def _axis_among(beside: list[CertifiedQuantity], axis: str, unit: str) -> CertifiedQuantity | None:
    """Return the quantity that gives the points of an axis, if only one can."""
    fitting = [each for each in beside if same_dimension(each.member().unit, unit)]
    named = _named(beside, axis)
    for candidates in (
        [each.nominal for each in named if each.nominal],
        [each for each in named if each.is_nominal],
        named,
        [each for each in fitting if each.is_nominal],
        [each for each in fitting if "referenceValue" in each.kinds],
        [each for each in fitting if not each.has_uncertainty],
    ):
        if candidates:
            return candidates[0] if len(candidates) == 1 else None
    return None


def _named(quantities: list[CertifiedQuantity], axis: str) -> list[CertifiedQuantity]:
    names = _keys((axis, f"nominal {axis}"))
    return [each for each in quantities if header_key(each.name) in names]


def _sense_of_result(result: CertifiedResult) -> str:
    is_error = "measurementError" in result.quantity.kinds
    return _sense(result.name) or ("error" if is_error else "")


def _sense_of_measurand(config: Comparison) -> str:
    """Return `correction` or `error` if the settings say so, or `deviation` for either sign."""
    measurand = config.measurand
    if measurand.from_readings:
        return "correction" if measurand.from_readings == "correction" else "error"
    return _sense(measurand.name) or ("deviation" if "deviation" in measurand.name.lower() else "")


def _sense(name: str) -> str:
    return next((sense for sense, words in _SENSES.items() if words.search(name)), "")


def _is_shown(quantity: CertifiedQuantity, sheets: list[CertificateSheet]) -> bool:
    """Return whether the quantity is a sheet's result or one of its columns."""
    return quantity.has_uncertainty or any(quantity in each.result.beside for each in sheets)


def _units(config: Comparison) -> list[str]:
    stated = config.measurand.unit
    return [stated] if isinstance(stated, str) else list(stated.values())


def _keys(names: Collection[str]) -> set[str]:
    return set(map(header_key, names))


def _place(sheet: Sheet, result: CertifiedResult) -> Place:
    return Place(sheet.file, sheet.member, f"line {result.quantity.line}")
