"""A simulated regional comparison with known truth, and the files that its laboratories send.

All names are invented. A laboratory's error is one seeded normal number times its uncertainty, at
every pressure and in every comparison. LARCH has a further bias that it does not know of.
"""

import datetime as dt
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import openpyxl

PILOT = "ASPEN"
ROUTE = (PILOT, "BIRCH", "CEDAR", "ELM", PILOT, "FIR", "HAZEL", "LARCH", "MAPLE", PILOT)
PRESSURES = (20, 50, 80)
EARLIER_PRESSURES = (10, 40, 70, 100)
EARLIER_LABS = ("ASPEN", "FIR", "OAK", "PINE", "YEW")
COMPONENTS = {"Effective area": 0.8, "Masses": 0.36, "Temperature": 0.48}
"""The part of u that each component is. Their squares add up to 1."""
BIAS = {"LARCH": 9.0}

_SIZES = {"ASPEN": 1.0, "BIRCH": 1.4, "CEDAR": 1.2, "ELM": 1.6, "FIR": 0.9, "HAZEL": 1.3}
_SIZES |= {"LARCH": 1.1, "MAPLE": 2.0, "OAK": 0.7, "PINE": 0.8, "YEW": 1.0}
_ERRORS = dict(zip(_SIZES, np.random.default_rng(2025).normal(size=len(_SIZES)), strict=True))
_START, _STAY = dt.date(2025, 1, 6), dt.timedelta(days=28)
_DRIFT_A_STAY = 0.01


@dataclass(frozen=True)
class Result:
    pressure: int
    date: dt.date
    value: float
    u: float


def u_of(lab: str, pressure: float) -> float:
    return _SIZES[lab] * (0.2 + 0.004 * pressure)


def error_of(lab: str, pressure: float, mended: bool = False) -> float:
    return (_ERRORS[lab] + (0.0 if mended else BIAS.get(lab, 0.0))) * u_of(lab, pressure)


def error_of_the_kcrv(pressure: float) -> float:
    """The earlier reference value is the weighted mean of the earlier laboratories."""
    errors = [error_of(lab, pressure) for lab in EARLIER_LABS]
    return float(np.average(errors, weights=[_SIZES[lab] ** -2 for lab in EARLIER_LABS]))


def true_d(lab: str, pressure: float, mended: bool = False) -> float:
    """Return by how much the laboratory really differs from the earlier reference value."""
    return error_of(lab, pressure, mended) - error_of_the_kcrv(pressure)


def start_of(stay: int) -> dt.date:
    return _START + stay * _STAY


def results(lab: str, stays: list[int] | None = None, mended: bool = False) -> list[Result]:
    """Return what the laboratory measures in its stays. The standard drifts a little."""
    stays = [n for n, host in enumerate(ROUTE) if host == lab] if stays is None else stays
    return [
        Result(
            pressure,
            start_of(stay) + dt.timedelta(days=10),
            round(3 + 0.02 * pressure + _DRIFT_A_STAY * stay + error_of(lab, pressure, mended), 3),
            u_of(lab, pressure),
        )
        for stay in stays
        for pressure in PRESSURES
    ]


def earlier_table() -> str:
    """Return the earlier comparison's degrees of equivalence, as a table of the KCDB has them."""
    lines = ["Simulated degrees of equivalence"]
    lines.append(",".join(["", *(f"{p} kPa," for p in EARLIER_PRESSURES)]))
    lines.append(",".join(["Lab", *["D (Pa),U (Pa)"] * len(EARLIER_PRESSURES)]))
    for lab in EARLIER_LABS:
        cells = [lab]
        for p in EARLIER_PRESSURES:
            variance = u_of(lab, p) ** 2 - 1 / sum(u_of(each, p) ** -2 for each in EARLIER_LABS)
            cells += [f"{true_d(lab, p):.3f}", f"{2 * variance**0.5:.3f}"]
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"


def filled_in(template: Path, lab: str, measured: list[Result]) -> bytes:
    """Return the pilot's workbook with these results, a budget and the details of the standard."""
    book = openpyxl.load_workbook(template)
    rows = [row for row in book["Results"].iter_rows() if row[0].value in ("lab", lab)]
    columns = {cell.value.partition(" (")[0]: n for n, cell in enumerate(rows[0]) if cell.value}
    for row, result in zip(rows[1:], measured, strict=False):
        entries = {"value": result.value, "U": round(2 * result.u, 3), "k": 2, "date": result.date}
        for name, entry in entries.items():
            row[columns[name]].value = entry
    for row in book["Budget"].iter_rows():
        for cell, pressure in zip(row[3:], PRESSURES, strict=False):
            if row[0].value in COMPONENTS:
                cell.value = round(COMPONENTS[row[0].value] * u_of(lab, pressure), 3)
    for label, text in book["Details"].iter_rows(max_col=2):
        if label.value == "Type of standard":
            text.value = "Pressure balance"
    return _saved(book)


def cedars_file() -> bytes:
    """Return a German CSV file with the budget beside the results, and with no date or k."""
    header = ["Druck (hPa)", "Korrektion (Pa)", *(f"{name} (Pa)" for name in COMPONENTS), "U (Pa)"]
    lines = ["Simulierte Messwerte", "Labor:;CEDAR", "", ";".join(header)]
    for result in results("CEDAR"):
        numbers = [result.value, *(part * result.u for part in COMPONENTS.values()), 2 * result.u]
        cells = (f"{number:.3f}".replace(".", ",") for number in numbers)
        lines.append(";".join([str(10 * result.pressure), *cells]))
    return "\r\n".join(lines).encode("cp1252")


def elms_file() -> bytes:
    """Return a workbook with raw and final values, and with the budget under them."""
    book, measured = openpyxl.Workbook(), results("ELM")
    sheet = book.active
    sheet.title = "Simulated report"
    for row in (["Laboratory", "ELM"], ["Date", measured[0].date], []):
        sheet.append(row)
    sheet.append(["Nominal pressure / kPa", "Before head corr. / Pa", "Final / Pa", "U (k=2) / Pa"])
    for each in measured:
        sheet.append([each.pressure, each.value + 0.6, each.value, round(2 * each.u, 3)])
    for row in ([], ["Uncertainty budget"], ["Component", *(f"{p} kPa" for p in PRESSURES)]):
        sheet.append(row)
    for name, part in COMPONENTS.items():
        sheet.append([name, *(round(part * each.u, 3) for each in measured)])
    return _saved(book)


def larchs_file() -> bytes:
    """Return a workbook in millibar, with a budget of its own at one pressure and a scratch pad."""
    book, measured = openpyxl.Workbook(), results("LARCH")
    sheet = book.active
    sheet.title = "Simulated data"
    sheet.append(["NMI", "Date", "Pressure (mbar)", "Correction (mbar)", "u_rel (1e-6)"])
    for each in measured:
        relative = round(1e3 * each.u / each.pressure, 2)
        sheet.append(["LARCH", each.date, 10 * each.pressure, round(each.value / 100, 5), relative])
    budget = book.create_sheet("Budget at 50 kPa")
    budget.append(["Source", "Type", "u(x)", "Sensitivity coefficient", "Contribution (Pa)"])
    for name, part in COMPONENTS.items():
        contribution = round(part * u_of("LARCH", 50), 3)
        budget.append([name, "B", contribution / 4, 4, contribution])
    book.create_sheet("Scratch").append(["Piston", 0.980665, 23.1])
    return _saved(book)


def _saved(book: openpyxl.Workbook) -> bytes:
    stream = BytesIO()
    book.save(stream)
    return stream.getvalue()
