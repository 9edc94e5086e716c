"""The earlier results from keycomp's own equivalence.csv, results.xlsx or release."""

import io
import json
import re
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.config.link import Link
from keycomp.core.layout import Study
from keycomp.core.names import name_key
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.reading import limits
from keycomp.reading.sheets.cell import Number, as_text
from keycomp.reading.sheets.grid import Sheet, sheet_of
from keycomp.stats.consequences import LabResults, overall_finding

_TABLES = ("equivalence", "results", "reference", "link", "points")
_SIGNATURE = {"point_no", "lab", "d", "u", "En", "verdict"}
_FINDING_OF_VERDICT = {"pass": "supported", "warning": "doubtful", "fail": "not-supported"}
_MEMBER = re.compile(r"data/processed/[^/]+/(config\.json|(?:" + "|".join(_TABLES) + r")\.csv)")


class OwnOutput(NamedTuple):
    """The earlier results as a plain table, and the laboratories whose claims they refute."""

    sheet: Sheet
    refuted: set[str]


def release_sheet(study: Study, link: Link, problems: Problems) -> OwnOutput | None:
    """Return the earlier results in a release as a plain table. None if the file is no release."""
    file = link.results
    if file not in study.inputs() or not zipfile.is_zipfile(path := study.input(file)):
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            if "ro-crate-metadata.json" not in archive.namelist():
                return None
            members = {
                PurePosixPath(member.filename).stem: archive.read(member)
                for member in archive.infolist()
                if _MEMBER.fullmatch(member.filename) and member.file_size <= limits.FILE_BYTES
            }
        settings = json.loads(members.pop("config"))
        sheets = {name: _sheet(file, name, data, settings) for name, data in members.items()}
        if not set(_columns(sheets["equivalence"])) >= _SIGNATURE:
            raise KeyError("equivalence")
    except Exception as error:  # Damage surfaces as any exception.
        found = "This release is damaged, or holds no degrees of equivalence."
        fix = "Use a release of a comparison, and check it with keycomp verify."
        raise InputError(Problem(Place(file), found, fix)) from error
    if name_key(str(settings.get("id"))) != name_key(link.to):
        found = f"This is a release of {settings.get('id')}, but link.to is {link.to}."
        problems.warn(Place(file), found, "Check that it is the right release.")
    if settings.get("stage", "final") != "final":
        found = "This is the release of a draft, whose results may be confidential or may change."
        problems.warn(Place(file), found, "Link to the final release as soon as there is one.")
    return _plain(sheets, link)


def own_sheet(sheets: list[Sheet], link: Link, problems: Problems) -> OwnOutput | None:
    """Return the earlier results in keycomp's workbook or equivalence.csv. None in any other."""
    candidates = [sheet for sheet in sheets if set(_columns(sheet)) >= _SIGNATURE]
    if not candidates:
        return None
    named = {sheet.tab: sheet for sheet in sheets if sheet.tab in _TABLES}
    equivalence = named.setdefault("equivalence", candidates[0])
    if "points" not in named and as_text(equivalence.rows[1][_columns(equivalence)["d"]]) == "d":
        found = "This table names no units, so it was read in those of this study."
        fix = "If the earlier study had others, give its results.xlsx or its release."
        problems.warn(equivalence.place(), found, fix)
    return _plain(named, link)


def _sheet(file: str, name: str, content: bytes, settings: dict) -> Sheet:
    """Read a table of a release, and head its axes with their units."""
    table = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
    units = settings.get("points") or {}
    if name == "points" and "difference_unit" not in table:
        table["difference_unit"] = settings["measurand"]["unit"]  # Version 0.1 had only one unit.
    header = [f"{c} ({unit})" if (unit := units.get(c.removeprefix("axis_"))) else c for c in table]
    return replace(sheet_of(file, header, table.to_numpy().tolist()), name=f"{name}.csv")


def _plain(sheets: dict[str, Sheet], link: Link) -> OwnOutput:
    """Keep the axes, lab, d and u in their cells, and add what the other tables know."""
    sheet, tables = sheets["equivalence"], {name: _frame(s) for name, s in sheets.items()}
    rows, columns = tables["equivalence"], _columns(sheet)
    added = dict(zip(("u_lab", "u_ref"), _parts_of_u(tables), strict=True))
    if "points" in tables:
        points = tables["points"].set_index("point_no")
        if "difference_unit" in points:
            added["unit"] = rows["point_no"].map(points["difference_unit"])
        if "reynolds" in points and name_key(link.interpolate or "").startswith("reynolds"):
            added["reynolds"] = _numbers(rows["point_no"].map(points["reynolds"]))
    elif "unit of d" in rows:
        added["unit"] = rows["unit of d"]
    # The axes stand before point_no.
    kept = {*range(1, columns["point_no"]), *(columns[name] for name in ("lab", "d", "u"))}
    cells = {n: {i: c for i, c in row.items() if i in kept} for n, row in sheet.rows.items()}
    cells[1] = {i: as_text(header).removeprefix("axis_") for i, header in cells[1].items()}
    for index, (name, column) in enumerate(added.items(), start=max(columns.values()) + 1):
        cells[1][index] = name
        for n, cell in column.dropna().items():
            cells[n] |= (
                {index: cell if isinstance(cell, str) else Number(cell)} if cell != "" else {}
            )
    return OwnOutput(replace(sheet, rows=cells, widths={}), _refuted(rows))


def _refuted(rows: pd.DataFrame) -> set[str]:
    """Return the laboratories whose results were not supported as a whole.

    The table `equivalence` is all that each form and version has. Version 0.1 has only verdicts.
    """
    finding = rows["finding"] if "finding" in rows else rows["verdict"].map(_FINDING_OF_VERDICT)
    en = _numbers(rows["En"]).abs().to_numpy(float)
    # An inconclusive result was excused, so it counts for nothing.
    least = np.where(finding == "inconclusive", np.nan, en)
    columns = finding.to_numpy(), en, least, en, np.full(len(rows), np.nan)
    return {
        str(lab)
        for lab, own in rows.groupby("lab").indices.items()
        if overall_finding(LabResults(*(column[own] for column in columns))) == "not-supported"
    }


def _parts_of_u(tables: dict[str, pd.DataFrame]) -> tuple[pd.Series, pd.Series]:
    """Return u_lab and u_ref for each row of the table `equivalence`; NaN where they are unknown.

    Its own column u_lab will not do: that is the stated u, before averaging and without u_TS.
    """
    rows = tables["equivalence"]
    point = rows["point_no"]
    names = ["u", "weight", "u_lab", "u_standard", "u_result", "u_ref"]
    number = rows.reindex(columns=names).apply(_numbers)
    # Versions 0.1 and 0.2 have no columns u_result and u_ref, so their other tables must serve.
    if "u_result" in rows:
        u_lab = number["u_result"]
    elif "results" in tables:
        results = tables["results"].set_index(["point_no", "lab"])["u"]
        u_lab = _numbers(rows.join(results.rename("entered"), on=["point_no", "lab"])["entered"])
    else:
        u_lab = np.hypot(number["u_lab"], number["u_standard"])
    if number["u_ref"].notna().any():
        return u_lab, number["u_ref"]
    # Beside a link, the table `reference` holds a regional value, which d does not refer to.
    if "reference" in tables and "link" not in tables:
        return u_lab, _numbers(point.map(tables["reference"].set_index("point_no")["u"]))
    # Each row gives u_ref² by u²(d) = (1 − 2w)·u_lab² + u_ref².
    squares = (number["u"] ** 2 - (1 - 2 * number["weight"]) * u_lab**2).groupby(point)
    square = squares.transform("median")
    if "results" not in tables and "u_result" not in rows:
        # Here u_lab is a guess, which stands only if all rows of a point give one u_ref.
        spread = squares.transform("max") - squares.transform("min")
        square = square.where((spread <= 1e-3 * square) & (squares.transform("count") > 1))
    u_ref = np.sqrt(square.where(square >= 0))
    return u_lab.where(u_ref.notna()), u_ref


def _columns(sheet: Sheet) -> dict[str, int]:
    """Return the index of each column by its name, which a workbook follows with a unit."""
    headers = sheet.rows.get(1, {}).items()
    return {as_text(header).partition(" (")[0]: index for index, header in headers}


def _frame(sheet: Sheet) -> pd.DataFrame:
    """Return the cells as text, with the sheet's row numbers as the index."""
    numbers = [number for number in sheet.rows if number > 1]
    texts = {
        name: [as_text(sheet.rows[number].get(index, "")) for number in numbers]
        for name, index in _columns(sheet).items()
    }
    return pd.DataFrame(texts, index=numbers, dtype=object)


def _numbers(texts: pd.Series) -> pd.Series:
    """Read numbers that keycomp wrote. Excel may have saved them with a decimal comma since."""
    return pd.to_numeric(texts.astype(str).str.replace(",", "."), errors="coerce")
