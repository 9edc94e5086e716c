"""Every number in the result tables of the HTML, read back and held against the analysis."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report.vocabulary import VARIANTS
from tests.comparison.report.printed import printed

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
        | {"Least factor on U": "lowest_ratio", "Largest factor": "highest_ratio", "u": "u"}
        | {"Verdicts changed": "changed", "Points": "points"},
    ),
    "between-labs": (
        "between_labs_spread",
        {"Markers": "n", "sbetween": "s_between", "swithin": "s_within", "Radius": "radius"}
        | {"Outside the circle": "outside"},
    ),
    "youden-groups": ("youden_groups", _SPLIT | {"Pairs": "n"}),
    "youden": ("youden", _SPLIT),
    "submitted": ("measurements", {"y": "value", "u": "u"}),
    "baselines": ("baselines", {"y": "value", "p": "pilot_value"}),
}
WORDS_ONLY = {"schedule", "claims", "changed-verdicts"}
VALUES = {"value", "pilot_value"}
ROUNDED_UP = {"u_min", "U_supported"}
NUMBER = re.compile(r"(<?)(−?\d+\.?\d*)[*†‡§]?")
LABS = ["P", "Ash", "P", "Bay", "Cob", "P", "Elm", "P"]
BIAS = {"P": 0, "Ash": 0.4, "Bay": -0.7, "Cob": 6.5, "Elm": 1.1}


def circulated(seed, artefacts=("G1",), loads=(10, 20), base=0.0):
    """Simulated: eight visits a month apart, with drift, scatter and a bias for each laboratory."""
    rng = np.random.default_rng(seed)
    stated = {lab: rng.uniform(0.3, 0.9) for lab in BIAS}
    rows = [
        (lab, artefact, load, f"2020-0{month}-15", BIAS[lab] + 0.2 * month, stated[lab] + load / 99)
        for month, lab in enumerate(LABS, start=1)
        for artefact in artefacts
        for load in loads
    ]
    rows = pd.DataFrame(rows, columns=["lab", "artefact", "load", "date", "value", "u"])
    return rows.assign(value=base + rows["value"] + rng.normal(0, 0.15, len(rows)))


def with_everything(project):
    rows = circulated(1, ("G1", "G2"))
    rows = rows.assign(dof=8, temperature=np.where(rows["lab"] == "Ash", 21.0, 23.0))
    standard = {"drift": "linear", "effects": {"time": {"u": 0.07}}}
    standard["corrections"] = {"temperature": {"to": 23, "coefficient": 0.11, "u": 0.013}}
    return printed(
        project,
        rows,
        {"claims.csv": "lab,load,U\nAsh,10,2.3\nBay,10,0.2\nCob,20,3.1"},
        points={"load": "kPa"},
        standard=standard,
        reference={"method": "mandel-paule"},
        cmc="claims.csv",
    )


def linked(project):
    earlier = "lab,load,d,u\nP,10,0.3,0.5\nP,20,0.1,0.6\nAsh,10,0.9,0.7\nAsh,20,5.2,0.8"
    link = {"to": "K0", "results": "earlier.csv"}
    return printed(
        project, circulated(2), {"earlier.csv": earlier}, points={"load": "kPa"}, link=link
    )


def of_ratios(project):
    rows = circulated(3, loads=(10,), base=1000).drop(columns="load")
    return printed(project, rows, measurand={"name": "flux", "unit": "lm", "compare": "ratio"})


def bilateral(project):
    rng = np.random.default_rng(4)
    rows = [
        (lab, sensor, load, cycle, bias + rng.normal(0, 0.1), 0.3 + load / 99)
        for lab, bias in (("P", 0), ("Ash", 1.2))
        for sensor in ("S1", "S2")
        for load in (10, 20)
        for cycle in ("a", "b", "c")
    ]
    rows = pd.DataFrame(rows, columns=["lab", "sensor", "load", "cycle", "value", "u"])
    return printed(project, rows, points={"load": "kPa"}, youden={"sensors": ["S1", "S2"]})


@pytest.fixture(scope="module", params=[with_everything, linked, of_ratios, bilateral])
def report(request, tmp_path_factory):
    return request.param(tmp_path_factory.mktemp("study"))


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
        rows = rows.drop(columns="point_no").assign(choice=rows["variant"].map(VARIANTS))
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
    place = 1 if text.endswith("0") and "." not in text and number else number.as_tuple().exponent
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


def test_each_uncertainty_has_two_digits_and_its_unit(report):
    unit = "%" if report.source.config.measurand.compare == "ratio" else "Pa"
    sizes = [text for *cell, text in report.cells("doe") if cell[2] == f"U / {unit}"]
    assert len(sizes) == len(report.tables["equivalence"])
    assert {len(text.replace(".", "").lstrip("0")) for text in sizes} == {2}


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
