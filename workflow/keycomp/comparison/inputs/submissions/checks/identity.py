"""Whose reading each row is, and at which point: one name for each, and no row twice."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.advice import with_lines
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.submissions.checks.spellings import (
    warn_of_marked_labels,
    warn_of_names,
)
from keycomp.core.names import closest, name_key
from keycomp.core.problems import Place, Problems, Remedy, setting_error
from keycomp.reading import units
from keycomp.reading.numbers import parse_number
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.areas import on_sheet
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import tidy

_SAME_POINT = 1e-12  # relative: the noise of a conversion or a formula, never a real difference


def unify(table: pd.DataFrame, config: Comparison, problems: Problems) -> pd.DataFrame:
    """Return the table with one spelling of each name and point, less those that are unknown."""
    standard = config.standard
    sensors = [standard.sensor, *(artefact.sensor for artefact in standard.artefacts.values())]
    sensors += config.youden.sensors if config.youden else []
    labs = lab_names(config, problems=problems)
    table = table.assign(
        lab=one_spelling(table["lab"], labs),
        artefact=one_spelling(table["artefact"], _by_key(standard.artefacts)),
        sensor=one_spelling(table["sensor"], _by_key(filter(None, sensors))),
        direction=one_spelling(table["direction"], {}),
    )
    warn_of_names(table, problems)
    named = [axis for axis, unit in config.points.items() if not unit]
    warn_of_marked_labels(table, [*named, "artefact", "sensor", "direction", "run"], problems)
    good = pd.Series(True, table.index)
    if config.participants:
        good &= _check_labs(table, set(labs.values()), config, problems)
    for axis, unit in config.points.items():
        nominal = nominal_values(config, axis, problems)
        table[axis] = _one_number(table[axis], nominal) if unit else one_point(table, axis, nominal)
        if nominal:
            good &= _check_nominal(table, axis, unit or "", nominal, problems)
    return table[good].reset_index(drop=True)


def one_spelling(names: pd.Series, known: dict[str, str]) -> pd.Series:
    """Return each name as it is `known` by its key, else as it is first spelt."""
    chosen = dict(known)
    return names.map({n: chosen.setdefault(name_key(n), n) for n in names.unique()}).astype(str)


def one_point(table: pd.DataFrame, axis: str, nominal: list[str]) -> pd.Series:
    """Return the named points in one spelling.

    Co and CO stay apart if the protocol has both, or if one laboratory writes both in one file.
    """
    spellings: dict[tuple[Any, ...], set[str]] = {}
    written = table[["file", "lab", axis]].drop_duplicates().itertuples(index=False, name=None)
    for *author, name in (*(("", "", name) for name in nominal), *written):
        if not nominal or author == ["", ""]:
            spellings.setdefault((*author, point_key(name)), set()).add(name)
    apart = {key[-1] for key, names in spellings.items() if len(names) > 1}
    chosen = {point_key(name): name for name in nominal}
    names = {
        name: name if point_key(name) in apart else chosen.setdefault(point_key(name), name)
        for name in table[axis].unique()
    }
    return table[axis].map(names).astype(str)


def refuse_duplicates(
    table: pd.DataFrame,
    keys: list[str],
    fix: str,
    problems: Problems,
    remedy: Callable[[int, int], Remedy] | None = None,
) -> pd.DataFrame:
    """Refuse each row whose `keys` an earlier one has, and return the other rows.

    `remedy` gets the positions of the earlier row and of its duplicate.
    """
    first = first_alike(table, keys)
    twice = first != np.arange(len(table))
    places = _places(table) if twice.any() else []
    for position in np.flatnonzero(twice).tolist():
        row, earlier = places[position], places[first[position]]
        where = earlier.cell if (earlier.file, earlier.sheet) == (row.file, row.sheet) else earlier
        own = remedy(first[position], position) if remedy else None
        problems.error(row, f"This is a duplicate of the result in {where}.", fix, own)
    return table[~twice].reset_index(drop=True)


def first_alike(table: pd.DataFrame, keys: list[str]) -> np.ndarray:
    """Return for each row the position of the first row that has the same `keys`."""
    positions = pd.Series(np.arange(len(table)), table.index)
    groups = positions.groupby([table[key] for key in keys], dropna=False, sort=False)
    return groups.transform("first").to_numpy()


def _places(table: pd.DataFrame) -> list[Place]:
    return [Place(*row) for row in table[["file", "sheet", "cell"]].itertuples(index=False)]


def _by_key(names: Iterable[str]) -> dict[str, str]:
    return {name_key(name): name for name in names}


def point_key(name: str) -> str:
    """Return the key of a named point. A workbook drops the zero of 1.50, and CSV keeps it."""
    is_decimal = re.fullmatch(r"-?[0-9]{1,12}[.,][0-9]{1,12}", name)
    return name.replace(",", ".").rstrip("0").rstrip(".") if is_decimal else name_key(name)


def _check_labs(
    table: pd.DataFrame, labs: set[str], config: Comparison, problems: Problems
) -> pd.Series:
    good = table["lab"].isin(labs)
    for row in table[~good].drop_duplicates(["file", "lab"]).itertuples():
        close = closest(row.lab, sorted(labs), 0.6)
        hint = f" It is close to '{close}'." if close else ""
        aliases = config.participants[close].aliases if close in config.participants else []
        entry = {close or FILL_IN: {"aliases": [*aliases, row.lab]}}
        advice = "If it is a further laboratory, add it. If it is another name for one:"
        problems.error(
            Place(row.file, row.sheet, row.lab_cell),
            f"The laboratory {quote(row.lab)} is not among the participants.{hint}",
            with_lines(advice, {"participants": entry}, is_present=True),
        )
    return good


def nominal_values(config: Comparison, axis: str, problems: Problems) -> list[Any]:
    """Return the protocol's points on an axis in its unit, or none if one cannot be read."""
    texts, unit = config.nominal.get(axis, []), config.points[axis]
    if not unit:
        return [tidy(text) for text in texts]
    numbers = []
    for text in texts:
        meanings = parse_number(text)
        if "." in text and "point" in meanings:  # as everywhere in YAML
            meanings = {"point": meanings["point"]}
        number = next(iter(meanings.values())) if len(meanings) == 1 else None
        if number and units.same_dimension(number.unit or unit, unit):
            numbers.append(units.convert(number.value, number.unit or unit, unit))
        else:
            found, fix = f"{quote(text)} is no clear value in {unit}.", "Write it as 1.5 or 1500."
            problems.extend(setting_error(f"nominal.{axis}", found, fix).problems)
    return numbers if len(numbers) == len(texts) else []


def _one_number(values: pd.Series, nominal: list[float]) -> pd.Series:
    """Replace values that differ by rounding noise by the nominal one, or else the shortest."""
    clusters: list[list[float]] = []
    for value in sorted({*(values + 0.0).tolist(), *nominal}):
        if clusters and value - clusters[-1][0] <= _SAME_POINT * abs(value):
            clusters[-1].append(value)
        else:
            clusters.append([value])
    listed = set(nominal)
    chosen = {
        value: min(cluster, key=lambda other: (other not in listed, len(repr(other))))
        for cluster in clusters
        for value in cluster
    }
    return values.map(chosen).astype(float)


def _check_nominal(
    table: pd.DataFrame, axis: str, unit: str, nominal: list[Any], problems: Problems
) -> pd.Series:
    def show(point: Any) -> str:
        return f"{point:.12g}" if unit else quote(point)

    good = table[axis].isin(nominal)
    listed = ", ".join(map(show, nominal[:20])) + (" …" if len(nominal) > 20 else "")
    fix = f"The protocol has {listed}. If it is a further point, add it to nominal.{axis}."
    rows = table.loc[~good, ["file", "sheet", f"{axis}_cell", axis]]
    nearest = {point: _nearest(point, nominal, unit) for point in rows[axis].unique()[:200]}
    for file, sheet, cell, point in rows.values:
        found = f"{f'{show(point)} {unit}'.strip()} is not a point of the protocol."
        given = {on_sheet(sheet, cell) or axis: nearest.get(point, FILL_IN)}
        remedy = settle(f"{fix} If it stands for one of them:", set=given)
        problems.error(Place(file, sheet, cell), found, fix, remedy)
    return good


def _nearest(point: Any, nominal: list[Any], unit: str) -> str:
    if not unit:
        return closest(point, nominal) or FILL_IN
    return f"{min(nominal, key=lambda other: abs(other - point)):.12g} {unit}".removesuffix(" 1")
