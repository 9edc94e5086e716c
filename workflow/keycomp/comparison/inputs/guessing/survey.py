"""What a heap of submissions says of its comparison, before there are any settings."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import pandas as pd

from keycomp.comparison.inputs.guessing.form import as_yaml
from keycomp.comparison.inputs.guessing.heap import BY_SHEET, Heap, read_heap
from keycomp.comparison.inputs.submissions.checks.identity import one_point, one_spelling
from keycomp.comparison.inputs.submissions.checks.size import check_size
from keycomp.comparison.inputs.submissions.layout import LABELS
from keycomp.core.layout import is_clutter
from keycomp.core.ordering import natural_order
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.core.settings import FileReading, Reading
from keycomp.reading import limits
from keycomp.reading.sheets.grid import by_member
from keycomp.reading.sheets.load import is_table, load_sheets
from keycomp.reading.units import same_dimension
from keycomp.reading.vocabulary import QUANTITY

T = TypeVar("T")


@dataclass(frozen=True)
class Guess(Generic[T]):
    """`reason` is a short phrase, for a comment beside the setting."""

    value: T
    reason: str


@dataclass(frozen=True)
class Axis:
    """`unit` is "" for an axis of names."""

    name: str
    unit: str
    points: list[float] | list[str]
    reason: str


@dataclass(frozen=True)
class Survey:
    """`measurand` and `unit` are "" where the files name none."""

    labs: Guess[list[str]]
    pilot: Guess[str]
    measurand: Guess[str]
    rivals: list[str]
    """Other columns that could be the value as well."""
    unit: Guess[str | dict[str, str]]
    axes: list[Axis]
    artefacts: Guess[list[str]]
    form: str
    """The section `form` under which the files were read, or "" if they need none."""


def survey(paths: Iterable[Path]) -> Survey:
    """Guess the settings from these files. Raise InputError if none of them has a result."""
    problems, files = Problems(), []
    paths = [path for path in paths if not is_clutter(path.name)]
    for path in (
        path for path in paths if is_table(path.name, FileReading(), Place(path.name), problems)
    ):
        with problems.collecting():
            files += by_member(load_sheets(path, path.name, Reading(), problems))
    heap = read_heap(files, problems)
    if heap.readings.empty:
        fix = "Each needs a table with the columns lab, value and u, or U and k."
        place = Place(paths[0].name if len(paths) == 1 else "submissions")
        raise InputError(*problems, Problem(place, "No file has results that can be read.", fix))
    rows = heap.readings.assign(lab=one_spelling(heap.readings["lab"], {}))
    check_size(rows, [], limits.STUDY)
    labs, axes = sorted(set(rows["lab"]), key=natural_order), _axes(rows, heap)
    artefacts = sorted(set(one_spelling(rows["artefact"], {})) - {""}, key=natural_order)
    count = rows["file"].nunique()
    return Survey(
        labs=Guess(labs, f"named in {count} files" if count > 1 else "named in the file"),
        pilot=_pilot(rows),
        measurand=Guess(
            heap.measurand, "the header of the values" if heap.measurand else "no file names it"
        ),
        rivals=_rivals(rows, heap, axes),
        unit=_unit(rows, axes),
        axes=axes,
        artefacts=Guess(artefacts, "the column artefact" if artefacts else "no file names one"),
        form=as_yaml(heap.form) if heap.form else "",
    )


def _axes(rows: pd.DataFrame, heap: Heap) -> list[Axis]:
    """Return the columns whose values the laboratories share, and that tell their rows apart."""
    axes: list[Axis] = []
    for name in filter(rows.__contains__, dict.fromkeys(heap.candidates)):
        unit = next(filter(None, rows.get(f"unit of {name}", pd.Series()).dropna()), "")
        if not unit:
            rows[name] = one_point(rows.assign(**{name: rows[name].map(_as_name)}), name, [])
        given = rows[rows[name].notna() & (rows[name] != "")]
        shared = given.groupby(name)["lab"].transform("nunique") >= min(rows["lab"].nunique(), 2)
        # Analytes are often measured on days of their own, but a room's temperature changes too.
        is_quantity = QUANTITY.search(name) or (unit and name != "temperature")
        keys = ["lab", *(axis.name for axis in axes), *LABELS, *(() if is_quantity else ("date",))]
        tells_apart = len(given.drop_duplicates([*keys, name])) > len(given.drop_duplicates(keys))
        if tells_apart and shared.sum() > len(rows) / 2:
            points = given[name].unique().tolist()
            is_sheets = name == BY_SHEET and f"unit of {name}" not in rows
            what = "the sheets' names tell" if is_sheets else "it tells"
            reason = f"{what} a laboratory's results apart, at {len(points)} points"
            axes.append(
                Axis(name, unit, sorted(points, key=None if unit else natural_order), reason)
            )
    return axes


def _rivals(rows: pd.DataFrame, heap: Heap, axes: list[Axis]) -> list[str]:
    """Where only its place made a column the value, return the others that are no axis."""
    if not (heap.measurand or heap.form):
        return []
    taken = {"temperature", *(axis.name for axis in axes)}
    units = {name: rows.get(f"unit of {name}", pd.Series()).dropna() for name in heap.candidates}
    return [name for name, unit in units.items() if name not in taken and any(unit)]


def _as_name(cell: str | float) -> str:
    return "" if pd.isna(cell) else str(cell)


def _unit(rows: pd.DataFrame, axes: list[Axis]) -> Guess[str | dict[str, str]]:
    stated = rows[rows["unit"] != ""]
    if stated.empty:
        return Guess("", "no file names one")
    named = [axis.name for axis in axes if not axis.unit]
    if len(named) == 1:
        # A file in another layout may lack the column, so that its rows name no point.
        at_points = stated[stated[named[0]] != ""].groupby(named[0], sort=False)
        each = {str(point): _commonest(own) for point, own in at_points}
        if len(set(each.values())) > 1 and each.keys() == set(rows[named[0]]) - {""}:
            return Guess(each, f"what most laboratories give for each {named[0]}")
    unit = _commonest(stated)
    others = [other for other in stated["unit"].unique() if other != unit]
    if unlike := [other for other in others if not same_dimension(other, unit)]:
        return Guess(unit, f"what most laboratories give; {unlike[0]} does not convert to it")
    return Guess(unit, "what most laboratories give" if others else "as the files give it")


def _commonest(rows: pd.DataFrame) -> str:
    return str(rows.groupby("unit", sort=False)["lab"].nunique().idxmax())


def _pilot(rows: pd.DataFrame) -> Guess[str]:
    dated = rows[rows["date"] != ""]
    first, last = (
        set(dated.loc[dated["date"] == dated["date"].agg(end), "lab"]) for end in ("min", "max")
    )
    if len(first) == 1 and first == last and dated["lab"].nunique() > 1:
        return Guess(first.pop(), "it measured both first and last")
    for columns, reason in (
        (["artefact"], "it measured the most artefacts"),
        (["run", "date"], "it has the most runs"),
    ):
        counts = rows.drop_duplicates(["lab", *columns])["lab"].value_counts()
        if len(counts) > 1 and counts.iloc[0] > counts.iloc[1]:
            return Guess(str(counts.index[0]), reason)
    if len(named := rows.loc[rows["file"].str.contains("pilot", case=False), "lab"].unique()) == 1:
        return Guess(named[0], "its file is named after the pilot")
    if len(first) == 1:
        return Guess(first.pop(), "it measured first, but little else speaks for it")
    return Guess(rows["lab"].iloc[0], "nothing in the files tells; it is only the first named")
