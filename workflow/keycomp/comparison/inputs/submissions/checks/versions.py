"""Files that are not what their place in submissions/ says: sent again, replaced or borrowed."""

import json
import re
from itertools import combinations, islice
from pathlib import PurePosixPath

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.submissions.checks.identity import first_alike
from keycomp.comparison.inputs.submissions.layout import SOURCE, entry_column
from keycomp.core.names import name_key
from keycomp.core.problems import SERIOUS, Place, Problems, Remedy
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.areas import on_sheet

REVISED = "If one file replaces the other, name the earlier under revisions."
SECOND_FILE = settle(f"{REVISED} If they are two runs:", set={"run": FILL_IN})

_TO_FILL_IN = "date: YYYY-MM-DD, original: submissions/EARLIER-FILE, reason: WHY"
_MOST_FILES = 40  # of one laboratory, that are compared in pairs
_SENT_AGAIN = re.compile(
    r"\(\d\)|(?<![a-z])(v\d|rev|corr(ected|ig)|korrig|cop[yi]|kopie|new|neu|old|update|re-?sent)",
    re.IGNORECASE,
)


def refuse_sent_twice(table: pd.DataFrame, keys: list[str], problems: Problems) -> pd.DataFrame:
    """Refuse the rows whose `keys` an earlier file has too, and return the other rows.

    Two files give one error, however many results they share.
    """
    earlier = table.iloc[first_alike(table, keys)].set_axis(table.index)
    twice = table[SOURCE] != earlier[SOURCE]
    for _, rows in table[twice].groupby([SOURCE, earlier.loc[twice, SOURCE]], sort=False):
        row, twin = rows.iloc[0], earlier.loc[rows.index[0]]
        here, there = (Place(*own[["file", "sheet", "cell"]]) for own in (row, twin))
        found = f"This is a duplicate of the result in {there}."
        if len(rows) > 1:
            found += f" The two files have {len(rows)} results in common."
        entry = f"{{lab: {json.dumps(row['lab'], ensure_ascii=False)}, {_TO_FILL_IN}}}"
        advice = f"{REVISED[:-1]}, as in `revisions: [{entry}]`."
        remedy = settle(f"{advice} If they are two runs:", set={"run": FILL_IN})
        problems.error(here, found, REVISED, remedy)
    return table[~twice].reset_index(drop=True)


def check_versions(table: pd.DataFrame, config: Comparison, problems: Problems) -> None:
    """Report two files of a laboratory for one point: averaging suits only a second run."""
    channel = [*entry_column(config), *config.axes, "artefact", "sensor"]
    current = table[~table["superseded"]]
    several = current[current.groupby("lab")[SOURCE].transform("nunique") > 1]
    for lab, rows in several.groupby("lab", sort=False):
        replaced = table[table["superseded"] & (table["lab"] == lab)]
        originals = {_content(own, channel): file for file, own in replaced.groupby("file")}
        files = [own for _, own in islice(rows.groupby(SOURCE, sort=False), _MOST_FILES)]
        left = [own for own in files if _content(own, channel) in originals]
        for own in left:
            found = f"This file has the results of {originals[_content(own, channel)]}, "
            found += "which revisions names as replaced."
            problems.error(Place(own["file"].iloc[0]), found, "Take it out of submissions/.")
        returns = _has_standard_back(lab, current, config)
        marks = [_marks(own, channel) for own in files]
        for (a, of_a), (b, of_b) in () if left else combinations(zip(files, marks, strict=True), 2):
            earlier, later = a[SOURCE].iloc[0], b[SOURCE].iloc[0]
            is_expected = returns and not _SENT_AGAIN.search(f"{earlier} {later}")
            if not is_expected and all(
                x & y or not x or not y for x, y in zip(of_a, of_b, strict=True)
            ):
                found = f"{lab} has the same points in {earlier}, and the two files were averaged."
                problems.warn(
                    Place(later),
                    found,
                    REVISED,
                    SERIOUS,
                    "sent again",
                    f"with {earlier}",
                    SECOND_FILE,
                )


def warn_of_borrowed_files(table: pd.DataFrame, config: Comparison, problems: Problems) -> None:
    """Warn of a file that is named after one laboratory and has the results of another."""
    names = lab_names(config, set(table["lab"]))
    for source, labs in table.groupby(SOURCE, sort=False)["lab"].unique().items():
        stem = PurePosixPath(str(source)).stem
        words = re.findall(r"[^\s_(),]+", stem)
        words += [part for word in words for part in re.split(r"[-.]", word) if len(part) > 2]
        # The pilot's own files are often named after the laboratory that it came back from.
        words = [stem] if config.pilot in labs else [stem, *words]
        keys = [name_key(word) for word in words if len(word) > 1 or word.isupper()]
        named = [names[key] for key in keys if key in names and not key.isdigit()]
        if len(labs) == 1 and named and labs[0] not in named:
            found = f"This file is named after {named[0]}, but its results count for {labs[0]}."
            remedy = _as_lab(table[table[SOURCE] == source], named[0])
            problems.warn(Place(str(source)), found, remedy.advice, SERIOUS, remedy=remedy)


def _as_lab(rows: pd.DataFrame, lab: str) -> Remedy:
    """Return the remedy that ignores the cells of the laboratory's name, and sets another."""
    cells = rows.groupby("sheet", sort=False)["lab_cell"].agg(["first", "last"])
    areas = [on_sheet(str(sheet), f"{first}:{last}") for sheet, first, last in cells.itertuples()]
    keys = {"ignore": areas} if all(areas) else {}
    return settle(f"If they are those of {lab}:", **keys, set={"lab": lab})


def _content(rows: pd.DataFrame, channel: list[str]) -> frozenset[tuple]:
    return frozenset(rows[[*channel, "date", "value", "u"]].itertuples(index=False, name=None))


def _marks(rows: pd.DataFrame, channel: list[str]) -> list[set]:
    """Return a file's points, and the labels by which it could differ from another file."""
    runs = rows.loc[rows["run"] != rows["date"], "run"]
    labels = [set(column) - {""} for column in (runs, rows["direction"], rows["cycle"])]
    return [set(rows[channel].itertuples(index=False, name=None)), *labels]


def _has_standard_back(lab: str, table: pd.DataFrame, config: Comparison) -> bool:
    """Tell whether a laboratory measures before and after the others."""
    if lab in (config.pilot, *(artefact.pilot for artefact in config.standard.artefacts.values())):
        return True
    dated = table[(table["date"] != "") & (table["artefact"] != "")]
    own = dated[dated["lab"] == lab].groupby("artefact")["date"]
    others = dated[(dated["lab"] != lab) & dated["artefact"].isin(own.groups)]
    first, last = (others["artefact"].map(own.agg(end).to_dict()) for end in ("min", "max"))
    return len(others) > 0 and bool(((first < others["date"]) & (others["date"] < last)).all())
