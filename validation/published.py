"""Recompute the printed results of other comparisons: python -m validation.published [FOLDER]

FOLDER has a folder for each comparison, with data.csv as `keycomp evaluate` reads it and
expected.csv with a row for each printed number. These files are not ours to distribute.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import keycomp
from keycomp.core.problems import Problems
from keycomp.reading.units import factor
from keycomp.single_table.results import read_results
from keycomp.single_table.submitted import Submitted

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "published"
COMPARISONS = ("bipm-ri-k1", "ccem-rf-k25w", "ccqm-k25-pcb28", "ccqm-k88-lead")
SAMPLING_ALLOWANCE = 0.05
# The first of these words in an evaluation's description gives its method.
METHODS = {
    "power-moderated": "power-moderated-mean",
    "(1-2w)": "power-moderated-mean",
    "bootstrap": "dersimonian-laird",
    "DerSimonian": "dersimonian-laird",
    "Cochran": "weighted-mean",
    "Median": "median",
    "Arithmetic mean": "mean",
    **{name: name for name in ("hierarchical-gauss", "linear-pool")},
}
# Further numbers from the manual of the NIST Consensus Builder (2020), all from random draws.
OF_NIST = [
    ("ccqm-k25-pcb28", "hierarchical-gauss", "value", "", "33.6"),
    ("ccqm-k25-pcb28", "hierarchical-gauss", "u", "", "0.79"),
    ("ccqm-k25-pcb28", "hierarchical-gauss", "tau", "", "1.68"),
    ("ccqm-k25-pcb28", "hierarchical-gauss", "U95", "IRMM", "4.4"),
    ("ccqm-k25-pcb28", "hierarchical-gauss", "U95", "NRC", "4.09"),
    ("ccqm-k25-pcb28", "linear-pool", "value", "", "33.6"),
    ("ccqm-k25-pcb28", "linear-pool", "u", "", "1.55"),
    ("ccem-rf-k25w", "hierarchical-gauss", "value", "", "0.8192"),
    ("ccem-rf-k25w", "hierarchical-gauss", "u", "", "0.0022"),
    ("ccem-rf-k25w", "linear-pool", "value", "", "0.8205"),
    ("ccem-rf-k25w", "linear-pool", "u", "", "0.0112"),
]
OF_REFERENCE = {"Q": "chi2", "lo95": "low", "hi95": "high"}
OF_RESULT = {"D": "d", "U": "U", "U95": "U", "U95_no_tau": "U"}


class Number(NamedTuple):
    """A printed number beside ours."""

    comparison: str
    method: str
    quantity: str
    lab: str
    printed: str
    computed: float
    agrees: bool


def compare(folder: Path) -> Iterator[Number]:
    """Yield each printed number of one comparison that belongs to a reference method."""
    for (description, left_out, sampled), rows in _printed(folder).groupby(
        ["evaluation", "left_out", "sampled"], sort=False
    ):
        method = next((METHODS[word] for word in METHODS if word in description), None)
        if method is None:
            continue
        problems = Problems()
        data = read_results(folder / "data.csv", problems)
        problems.raise_errors()
        if left_out or ", all " in description:
            data["included"] = data["lab"] != left_out
        elif folder.name == "ccem-rf-k25w":
            # Its flags are the final report's; the re-analysis kept all eight laboratories.
            data["included"] = True
        bootstrap = sampled == "yes" and method == "dersimonian-laird"
        result = keycomp.evaluate(Submitted.from_results(data), method=method, bootstrap=bootstrap)
        units = dict(zip(data["point"], data["unit"], strict=True))
        name = f"{method}, bootstrap" if bootstrap else method
        for row in rows.itertuples():
            computed, size = _look_up(result, row)
            scale = factor(units[row.point], row.unit)
            allowed = 0.5 * 10.0 ** -int(row.decimals) * (1 + 1e-9)
            allowed += SAMPLING_ALLOWANCE * size * scale if sampled == "yes" else 0.0
            agrees = bool(abs(computed * scale - float(row.printed)) <= allowed)
            yield Number(
                folder.name, name, row.quantity, row.lab, row.printed, computed * scale, agrees
            )


def _printed(folder: Path) -> pd.DataFrame:
    expected = pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False)
    columns = ["comparison", "evaluation", "quantity", "lab", "printed"]
    more = pd.DataFrame(OF_NIST, columns=columns).query("comparison == @folder.name")
    more["decimals"] = [len(number.partition(".")[2]) for number in more["printed"]]
    more = more.assign(left_out="", sampled="yes", point="", unit=expected["unit"][0])
    return pd.concat([expected, more])


def _look_up(result: keycomp.Evaluation, row: Any) -> tuple[float, float]:
    """Return our figure, and the uncertainty in it that sampling affects."""
    if row.lab:
        table = result.equivalence.fillna({"point": ""})
        ours = table.set_index(["point", "lab"]).loc[row.point, row.lab]
        with_tau = row.quantity == "U95" and pd.notna(ours["U_tau"])
        figure = ours["U_tau" if with_tau else OF_RESULT[row.quantity]]
        return figure, 0.0 if row.quantity == "D" else figure
    ours = result.reference.fillna({"point": ""}).set_index("point").loc[row.point]
    name = OF_REFERENCE.get(row.quantity, row.quantity)
    half_width = (ours["high"] - ours["low"]) / 2
    return ours[name], {"u": ours["u"], "low": half_width, "high": half_width}.get(name, 0.0)


def compare_all(root: Path = FOLDER) -> list[Number]:
    return [number for name in COMPARISONS for number in compare(root / name)]


def table_row(number: Number) -> str:
    """Return the start of a number's row on the validation page."""
    what = f"{number.quantity} {number.lab}".strip()
    cells = number.comparison, number.method, what, number.printed, f"{number.computed:.4g}"
    return f"| {' | '.join(cells)} |"


def published_folder(arguments: list[str]) -> Path:
    """Return the folder of the published comparisons, or stop with a message if it is missing."""
    root = Path(arguments[0]) if arguments else FOLDER
    if not root.is_dir():
        sys.exit(f"There is no folder {root}.")
    return root


def main(arguments: list[str]) -> int:
    root = published_folder(arguments)
    print_counts(compare_all(root))
    return 0


def print_counts(numbers: list[Number]) -> None:
    """Print how many numbers agree, and then each of the others."""
    counts = pd.DataFrame(numbers).groupby(["comparison", "method"], sort=False)["agrees"]
    print("| comparison | method | printed | reproduced |\n| --- | --- | ---: | ---: |")
    for (comparison, method), agrees in counts:
        print(f"| {comparison} | {method} | {len(agrees)} | {agrees.sum()} |")
    print(
        "\n| comparison | method | number | printed | keycomp |\n| --- | --- | --- | ---: | ---: |"
    )
    print("\n".join(table_row(number) for number in numbers if not number.agrees))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
