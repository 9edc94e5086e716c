"""Every number in the result tables of the HTML, read back and held against the analysis."""

import re
from decimal import Decimal
from functools import cache

import pandas as pd
import pytest

from keycomp.comparison.report.variant_names import variant_names
from tests.comparison.report.simulated import STUDIES

_DOE = {"d": "d", "U": "U", "En": "En", "k": "k"}
_TEST = {"χ2": "chi2", "p": "p"}
_LINKED = {"e": "earlier", "u(e)": "u_earlier", "δ": "here", "u(δ)": "u_here"}
_SPLIT = {"U": "U", "Lower limit": "low", "Upper limit": "high"}
# For each table of the report: the processed table, and the column under each heading.
SHOWS = {
    "doe": ("equivalence", _DOE),
    "doe-relative": ("equivalence", {"d": "d_rel", "U": "U_rel"}),
    "doe-tau": ("equivalence", {"Uτ": "U_tau"}),
    "deviations": ("deviations", {"δ": "d", "u": "u"}),
    "by-artefact": ("sensor_deviations", {"δ": "d", "u": "u"}),
    "bilateral": ("bilateral", {"δ": "d", "U": "U", "En": "En"}),
    "weights": ("weighted", {"x": "value", "u": "u", "w": "weight"}),
    "reference": (
        "reference",
        {"xref": "value", "uref": "u", "τ": "tau", "n": "n", "Birge ratio": "birge"} | _TEST,
    ),
    "tree": (
        "reference",
        {
            "Consistency, p": "p_consistent",
            "Symmetry, p": "p_symmetric",
            "Normality, p": "p_normal",
        },
    ),
    "link": ("link", {"L": "offset", "u(L)": "u", "urel(L)": "u_rel", "ν": "dof"} | _TEST),
    "link-labs": ("link_labs", _LINKED | {"w": "weight"}),
    "stability": ("stability", {"u": "u", "uTS": "u"}),
    "drift": (
        "drift",
        {"Runs": "n", "b per day": "slope", "u(b) per day": "u", "p": "p", "Scatter": "scatter"},
    ),
    "corrections": ("corrections", {"c": "coefficient", "u(c)": "u"}),
    "cmc": (
        "cmc",
        {"Ulab": "U_lab", "UCMC": "U_cmc", "d": "d", "U(d)": "U", "Umin": "U_supported"},
    ),
    "smallest": ("failing", {"En": "En", "Stated u": "u_lab", "umin": "u_min"}),
    "sensitivity": (
        "choices",
        {"Largest move of d": "moved", "Largest move of d/U": "moved_by_U", "xref": "value"}
        | {
            "Least ratio of U(d)": "lowest_ratio",
            "Largest ratio of U(d)": "highest_ratio",
            "u": "u",
        }
        | {"Findings changed": "findings_changed", "Points": "points"},
    ),
    "between-labs": (
        "between_labs_spread",
        {"Markers": "n", "sbetween": "s_between", "swithin": "s_within", "Radius": "radius"}
        | {"Outside the circle": "outside"},
    ),
    "precision": (
        "precision",
        {"Laboratories": "labs", "n": "n", "sr": "s_r", "sL": "s_L", "sR": "s_R"},
    ),
    "youden": ("youden", _SPLIT),
    "submitted": ("measurements", {"y": "value", "u": "u"}),
    "baselines": ("baselines", {"y": "value", "p": "pilot_value"}),
}
WORDS_ONLY = {"schedule", "claims", "changed-verdicts"}
VALUES = {"value", "pilot_value"}
ROUNDED_UP = {"u_min", "U_supported"}
NUMBER = re.compile(r"(<?)(−?\d+\.?\d*)[*†‡§¶#]*")


@pytest.fixture(scope="module")
def report_of(tmp_path_factory):
    return cache(lambda study: study(tmp_path_factory.mktemp("study")))


@pytest.fixture(params=STUDIES)
def report(request, report_of):
    return report_of(request.param)


def expected_rows(report, name):
    """The rows that a table must show, with their labels as the report prints them."""
    tables = report.tables
    if name == "weighted":
        rows = tables["results"].merge(tables["equivalence"][["point_no", "lab", "weight"]])
    elif name == "failing":
        rows = tables["equivalence"].query("verdict != 'pass'")
    elif name == "deviations":
        rows = tables[name].query("lab != 'P'")
    elif name == "bilateral":
        together = tables["deviations"].query("lab != 'P'").assign(sensor="together")
        rows = pd.concat([tables["sensor_deviations"], together]).drop(columns="artefact")
    elif name == "choices":
        rows = tables["sensitivity_summary"].merge(tables["sensitivity"].drop_duplicates("variant"))
        names = rows["variant"].map(variant_names(report.source))
        rows = rows.drop(columns="point_no").assign(choice=names).dropna(subset="choice")
    elif name == "corrections":
        rows = tables[name].head(1)
    elif name == "stability" and tables[name]["effect"].nunique() == 2:
        rows = tables[name].query("effect == 'total'")
    else:
        rows = tables[name]
    rows = rows.reset_index(drop=True)
    if "point_no" in rows:
        rows["point"] = rows["point_no"].map(tables["points"].set_index("point_no")["label"])
    if "date" in rows and name in ("measurements", "baselines"):
        rows["day"] = pd.to_datetime(rows["date"]).dt.strftime("%d %B %Y")
    return rows


def row_named(rows, labels):
    """The one row that a cell's labels pick out."""
    labels = {label.lower() for label in labels}
    keys = ("lab", "point", "artefact", "sensor", "cycle", "day", "effect", "component", "choice")
    for key in (key for key in keys if key in rows and rows[key].dtype.kind not in "fi"):
        named = rows[key].str.lower().isin(labels)
        rows = rows[named] if named.any() else rows
    assert len(rows) == 1, labels
    return rows.iloc[0]


def as_read(text, unit):
    """A printed number and its last digit, as plain fractions or in the measurand's unit."""
    number = Decimal(NUMBER.fullmatch(text)[2].replace("−", "-"))
    power = re.search(r"10(−?\d+)", unit)
    scale = 10.0 ** int(power[1].replace("−", "-")) if power else 0.01 if unit == "%" else 1
    # Beside an uncertainty of 120, a value is rounded to tens.
    place = number.as_tuple().exponent or int(bool(number) and number % 10 == 0)
    return float(number) * scale, 10.0**place * scale


def test_each_printed_number_is_the_processed_one(report):
    keys = [key for key in report.table_keys if key not in WORDS_ONLY and "pairwise" not in key]
    assert {"doe", "deviations", "sensitivity", "submitted"} <= set(keys)
    for key in keys:
        name, columns = SHOWS[key]
        rows, seen = expected_rows(report, name), set()
        for labels, group, heading, text in report.cells(key):
            if not NUMBER.fullmatch(text):
                continue
            symbol, _, unit = heading.partition(" / ")
            if symbol not in columns:
                # A matrix of one quantity names it above the headings.
                (symbol, _, unit), group = group.partition(" / "), heading
            row, column = row_named(rows, [*labels, group]), columns[symbol]
            assert unit == report.source.config.measurand.unit or column not in VALUES, key
            shown, digit = as_read(text, unit)
            most = 1 if column in ROUNDED_UP or text.startswith("<") else 0.501
            assert -0.501 <= (shown - row[column]) / digit <= most, (key, labels, group, heading)
            seen.add((row.name, column))
        shown = {column for _, column in seen}
        assert seen == {(n, c) for c in shown for n in rows.index[rows[c].notna()]}, key


def test_each_table_is_in_one_of_the_studies(report_of):
    assert set(SHOWS) <= {key for study in STUDIES for key in report_of(study).table_keys}


def test_each_uncertainty_has_two_digits_and_its_unit(report):
    unit = "%" if report.source.config.measurand.compare == "ratio" else "Pa"
    sizes = [text for *cell, text in report.cells("doe") if cell[2] == f"U / {unit}"]
    assert len(sizes) == len(report.tables["equivalence"])
    assert {len(text.rstrip("¶#").replace(".", "").lstrip("0")) for text in sizes} == {2}


def test_each_result_has_the_mark_of_its_finding(report):
    marks = {"supported": "", "inconclusive": "*", "doubtful": "†", "not-supported": "‡"}
    rows = expected_rows(report, "equivalence")
    cells = [cell for cell in report.cells("doe") if cell[2].startswith("d /")]
    assert len(cells) == len(rows)
    for labels, group, _, text in cells:
        assert text.lstrip("−0123456789.") == marks[row_named(rows, [*labels, group])["finding"]]


def test_pairs_have_d_above_the_diagonal_and_its_uncertainty_below(report):
    pairs, labs = report.tables["pairwise"], report.source.labs
    unit = "%" if report.source.config.measurand.compare == "ratio" else "Pa"
    for pair in pairs.itertuples() if len(labs) > 2 else ():
        cells = report.cells(f"pairwise-{pair.point_no}")
        (text,) = (c[3] for c in cells if (c[0][0], c[2]) == (pair.lab, pair.other))
        above = labs.index(pair.lab) < labs.index(pair.other)
        shown, digit = as_read(text, unit)
        assert shown == pytest.approx(pair.d if above else pair.U, abs=0.501 * digit)
        assert text.endswith("*") == (above and abs(pair.En) > 1)
    assert ("pairwise-1" in report.table_keys) == (len(labs) > 2)


def test_no_column_is_all_dashes(report):
    for key in report.table_keys:
        cells = pd.DataFrame(report.cells(key), columns=["row", "group", "heading", "text"])
        assert cells.groupby("heading")["text"].agg(lambda texts: set(texts) != {"–"}).all(), key
