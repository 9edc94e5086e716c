"""Evaluate published comparisons as whole studies: python -m validation.official [FOLDER]

Each goes from its files through the code of the build, with the conventions of its committee.
FOLDER is that of `validation.published`. Its files are not ours to distribute.
"""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import yaml

import keycomp
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.reading.units import factor
from keycomp.single_table.results import read_results
from keycomp.single_table.submitted import Submitted
from validation.published import FOLDER, SAMPLING_ALLOWANCE, Number, print_counts, published_folder

RADIONUCLIDES = {
    "pilot": "NMIJ",
    "measurand": {"name": "activity", "unit": {"Ba-133": "kBq", "Ce-139": "MBq", "Cs-134": "kBq"}},
    "points": {"nuclide": ""},
    # One measurement of NMIJ serves in both comparisons.
    "link": {"to": "BIPM.RI(II)-K1", "results": "earlier.csv", "correlation": 1},
}
TRIPLE_POINT = {"pilot": "BIPM", "measurand": {"name": "difference", "unit": "µK"}}
TRIPLE_POINT_METHODS: dict[str, dict[str, Any]] = {
    "mean (official)": {"method": "mean", "independent": True},
    "dersimonian-laird, bootstrap": {"method": "dersimonian-laird", "bootstrap": True},
    "hierarchical-gauss": {"method": "hierarchical-gauss"},
    "linear-pool": {"method": "linear-pool"},
}
METALS = {
    "pilot": "KRISS",
    # The two analytes have different units, which the source does not give and nothing converts.
    "measurand": {"name": "mass fraction", "unit": "1"},
    "points": {"analyte": ""},
    "reference": {"method": "hierarchical-gauss", "with_tau": True},
}
LEAD = {"pilot": "NMIJ", "measurand": {"name": "mass fraction", "unit": "mg/kg"}}


def evaluated(folder: Path, settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """Return the tables of the study that has this folder's data.csv as its one submission."""
    with TemporaryDirectory() as project:
        study = Study(Path(project), "published")
        (study.raw / "submissions").mkdir(parents=True)
        shutil.copy(folder / "data.csv", study.raw / "submissions")
        if "link" in settings:
            shutil.copy(folder / "earlier.csv", study.raw)
        text = yaml.safe_dump({"format": 2, "id": folder.name, "title": folder.name, **settings})
        (study.raw / "comparison.yaml").write_text(text, encoding="utf-8")
        tables = evaluate_study(*load_comparison(study, Problems()))
    if "reference" in tables:
        tables["reference"] = tables["reference"].join(_intervals(folder, settings["reference"]))
    labels = tables["points"].set_index("point_no")["label"]
    named = (name for name in ("equivalence", "reference") if name in tables)
    return tables | {n: tables[n].assign(point=tables[n]["point_no"].map(labels)) for n in named}


def _intervals(folder: Path, reference: dict[str, Any]) -> pd.DataFrame:
    """Return the limits of the reference value, which the API gives and no table of a study."""
    results = Submitted.from_results(read_results(folder / "data.csv", Problems()))
    return keycomp.evaluate(results, **reference).reference[["low", "high"]]


def radionuclides(root: Path) -> Iterator[Number]:
    """Compare APMP.RI(II)-K2, which is linked to the BIPM's reference values."""
    folder = root / "apmp-ri-k2"
    ours = evaluated(folder, RADIONUCLIDES)["equivalence"].set_index(["point", "lab"])
    units = RADIONUCLIDES["measurand"]["unit"]  # type: ignore[index]
    for row in _expected(folder).itertuples():
        figure = ours.loc[(row.nuclide, row.lab), row.quantity]
        figure *= factor(units[row.nuclide], row.unit)
        yield _number(folder, "gls link", row, figure, f"{row.lab} {row.nuclide}")


def triple_point(root: Path) -> Iterator[Number]:
    """Compare CCT-K7: its official evaluation, and three by NIST."""
    folder = root / "cct-k7"
    for method, rows in _expected(folder).groupby("method", sort=False):
        tables = evaluated(folder, TRIPLE_POINT | {"reference": TRIPLE_POINT_METHODS[method]})
        name = "mean, independent" if method == "mean (official)" else method
        for row in rows.itertuples():
            figure, sampled = _look_up(tables, row, "")
            yield _number(folder, name, row, figure, row.lab, sampled)


def metals(root: Path) -> Iterator[Number]:
    """Compare iron in CCQM-K144 and nickel in CCQM-K155, whose printed U include τ."""
    folder = root / "ccqm-k144-k155"
    tables = evaluated(folder, METALS)
    for row in _expected(folder).itertuples():
        figure, sampled = _look_up(tables, row, row.analyte)
        whose = f"{row.lab} {row.analyte}".strip()
        yield _number(folder, "hierarchical-gauss, with_tau", row, figure, whose, sampled)


def lead(root: Path, method: str) -> Iterator[Number]:
    """Try `independent` on the official U of CCQM-K88, whose reference value is the median."""
    folder = root / "ccqm-k88-lead"
    reference = {"method": method, "independent": True}
    ours = evaluated(folder, LEAD | {"reference": reference})["equivalence"].set_index("lab")
    printed = _expected(folder).query("quantity == 'U95' and sampled == 'no'")
    for row in printed.assign(half_width=0.005).itertuples():
        yield _number(folder, f"{method}, independent", row, ours.loc[row.lab, "U"], row.lab)


def _expected(folder: Path) -> pd.DataFrame:
    return pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False)


def _look_up(tables: dict[str, pd.DataFrame], row: Any, point: str) -> tuple[float, float]:
    """Return our figure, and the uncertainty of which the noise of sampling is a part."""
    reference = tables["reference"].set_index("point").loc[point]
    if row.lab:
        ours = tables["equivalence"].set_index(["point", "lab"]).loc[point, row.lab]
        figures = {"d": ours["d"], "abs_d": abs(ours["d"]), "U": ours["U"], "U_tau": ours["U"]}
        return figures[row.quantity], ours["U"] if "U" in row.quantity else reference["u"]
    if row.quantity in ("low", "high"):
        return reference[row.quantity], (reference["high"] - reference["low"]) / 2
    return reference[row.quantity], reference["tau" if row.quantity == "tau" else "u"]


def _number(
    folder: Path, method: str, row: Any, figure: float, whose: str, uncertainty: float = 0.0
) -> Number:
    allowed = float(row.half_width) * (1 + 1e-9)
    if getattr(row, "sampled", "no") == "yes":
        allowed += SAMPLING_ALLOWANCE * uncertainty
    agrees = bool(abs(figure - float(row.printed)) <= allowed)
    return Number(folder.name, method, row.quantity, whose, row.printed, figure, agrees)


def compare_all(root: Path = FOLDER) -> list[Number]:
    return [*radionuclides(root), *triple_point(root), *metals(root)]


def main(arguments: list[str]) -> int:
    root = published_folder(arguments)
    print_counts(compare_all(root))
    for method in ("median", "median-made"):
        numbers = list(lead(root, method))
        excess = [100 * (number.computed / float(number.printed) - 1) for number in numbers]
        print(
            f"\nCCQM-K88 by {method} with independent: {sum(n.agrees for n in numbers)} of "
            f"{len(numbers)} U agree. Ours are {min(excess):.1f} % to {max(excess):.1f} % larger."
        )
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
