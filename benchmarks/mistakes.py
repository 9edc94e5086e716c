"""False alarms and speed of the warnings for mistakes: `python -m benchmarks.mistakes`."""

import time
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.mistakes import warn_of_mistakes
from keycomp.core.problems import Problems


def settings(**more: Any) -> Comparison:
    base = {"format": 1, "id": "X", "title": "X", "pilot": "L0", "points": {"p": "kPa"}}
    return Comparison(**base | more, measurand={"name": "correction", "unit": "Pa"})


def simulate(
    seed: int = 1, labs: int = 8, size: float = 30, points: int = 5, dark: float = 0
) -> pd.DataFrame:
    """Honest results, whose true values are about `size` standard uncertainties from zero.

    `dark` adds that many standard uncertainties of scatter that the laboratories do not state.
    """
    random = np.random.default_rng(seed)
    index = [range(labs), ["S1", "S2"], np.arange(1.0, points + 1)]
    table = pd.MultiIndex.from_product(index, names=["no", "sensor", "p"]).to_frame(index=False)
    no = table["no"].to_numpy()
    truth = size * np.where(table["sensor"] == "S1", 1, 2.2) * table["p"]
    u = table["p"] * random.lognormal(0, 0.5, labs)[no]
    error = u * (0.95 * random.normal(size=labs)[no] + 0.31 * random.normal(size=len(no)))
    error += dark * table["p"] * random.normal(size=labs)[no]
    row = (table.groupby("no").cumcount() + 2).astype(str)
    lab = "L" + table["no"].astype(str)
    date = (pd.Timestamp("2024-01-10") + pd.to_timedelta(30 * no, "D")).strftime("%Y-%m-%d")
    return table.assign(
        **{"lab": lab, "value": truth + error, "u": u, "artefact": "", "run": "1", "date": date},
        **{"derived": False, "superseded": False, "file": lab + ".xlsx"},
        **{"sheet": "Results", "cell": "D" + row, "u_cell": "E" + row, "date_cell": "F" + row},
    )


def warnings_of(table: pd.DataFrame, **more: Any) -> list[str]:
    problems = Problems()
    warn_of_mistakes(table, settings(**more), problems)
    return [str(problem) for problem in problems]


def main() -> None:
    designs = list(product([2, 3, 4, 6, 10, 20], [0, 1, 3, 10, 1e6], range(10)))
    for dark in (0, 2):
        tables = (simulate(i, labs, size, dark=dark) for i, (labs, size, _) in enumerate(designs))
        alarms = sum(bool(warnings_of(table)) for table in tables)
        print(f"unstated scatter of {dark} u: a warning in {alarms} of {len(designs)} studies")
    for points in (50, 500):
        table = simulate(labs=40, points=points)
        start = time.process_time()
        warnings_of(table)
        print(f"{len(table)} rows: {time.process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    main()
