"""Warnings of names that a mark or a spelling may have made into other names."""

import re

import pandas as pd

from keycomp.comparison.inputs.submissions.layout import AREA
from keycomp.core.names import name_key
from keycomp.core.problems import ORDINARY, SERIOUS, Place, Problems
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import area_name

_REFERENCE = re.compile(r"(?i)x[ _]?ref|r[ée]f[ée]ren(ce|cia|zwert)|consensus|s?crv")
_FOOTNOTE = re.compile(r"(?<=.)\s*(?:[*†‡§#¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ⁽⁾]+|[(\[][a-z*\d][)\]]|\s[a-z\d]\))$")


def warn_of_names(table: pd.DataFrame, problems: Problems) -> None:
    """Warn that LAB-A, LAB A and LAB-A* are three laboratories, which is seldom meant."""
    first: dict[str, str] = {}
    rows = table.drop_duplicates("lab").itertuples()
    for row in sorted(rows, key=lambda row: bool(_FOOTNOTE.search(row.lab))):
        place = Place(row.file, row.sheet, getattr(row, "lab_cell", f"row {row.row}"))
        twin = first.setdefault(plain_name(row.lab), row.lab)
        if re.match(r"[-−–]\s*\w", row.lab) and row.included:
            found = f"The minus in {quote(row.lab)} does not leave it out of the reference value."
            fix = "Remove the minus, and write no in a column 'included'."
            remedy = settle("Make it an alias under participants, and use reference.exclude.")
            problems.warn(place, found, fix, SERIOUS, "minus", quote(row.lab), remedy)
        elif _REFERENCE.fullmatch(row.lab) and row.included:
            found = f"{quote(row.lab)} counts as a laboratory, and enters the reference value."
            fix = "Delete the row if it is a reference value itself."
            area = table.get(AREA, {}).get(row.Index) or area_name(row.sheet, [row.row])
            remedy = settle("If it is a reference value itself, ignore the row.", ignore=[area])
            problems.warn(place, found, fix, SERIOUS, remedy=remedy)
        elif twin != row.lab:
            found = f"{quote(row.lab)} counts as another laboratory than {quote(twin)}."
            fix = "If they are one, spell them alike or list an alias under participants."
            remedy = settle("If they are one, list an alias under participants.")
            problems.warn(place, found, fix, SERIOUS, "twins", quote(row.lab), remedy)
        elif mark := _marked(row.lab):
            found = f"{quote(row.lab)} has the mark {mark}, which was read as a part of its name."
            fix = "See what the mark means. It does not leave the result out."
            problems.warn(place, found, fix, ORDINARY, "mark", quote(row.lab))


def warn_of_marked_labels(table: pd.DataFrame, names: list[str], problems: Problems) -> None:
    """Warn where a footnote mark makes `Pb*` another point, artefact or run than `Pb`."""
    for name in (name for name in names if any(map(_marked, table[name].unique()))):
        keys = set(map(name_key, table[name].unique()))
        for row in table.drop_duplicates(name)[[name, "file", "sheet", "row"]].to_numpy():
            label, mark = row[0], _marked(row[0])
            if mark and name_key(plain := label.removesuffix(mark).strip()) in keys:
                found = f"{quote(label)} counts as another {name} than {quote(plain)}."
                remedy = settle("See what the mark means. If they are one:", marks=[mark])
                place, fix = Place(row[1], row[2], f"row {row[3]}"), "If they are one, remove it."
                problems.warn(place, found, fix, SERIOUS, "marked label", quote(label), remedy)


def _marked(name: str) -> str:
    """Return the footnote mark that ends a name. (1) and (a) may well be a part of the name."""
    mark = _FOOTNOTE.search(name)
    return mark[0].strip() if mark and not re.search(r"[a-z0-9]", mark[0]) else ""


def plain_name(name: str) -> str:
    """Return a name without its punctuation and footnote marks."""
    return re.sub(r"[-_./]", "", name_key(_FOOTNOTE.sub("", name)))
