"""Simulated studies with known truth. Each trial is one point, and every true deviation is zero."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems

STAY = 30
"""The days from one laboratory to the next."""
BATCH = 250
SUBMISSIONS = "submissions/all.csv"

Motion = Callable[[str, int], np.ndarray]
"""From an artefact and its number of stays, its true value at each: a row for each trial."""


def circulate(
    routes: Mapping[str, str], u: Mapping[str, float], motion: Motion, random: np.random.Generator
) -> pd.DataFrame:
    """The results along each artefact's route, such as "P A B P". A laboratory has one error."""
    values = {name: motion(name, len(route.split())) for name, route in routes.items()}
    count = len(next(iter(values.values())))
    errors = {lab: random.normal(0, size, count) for lab, size in u.items()}
    return pd.concat(
        [
            results(lab, values[name][:, stay] + errors[lab], u[lab]).assign(
                artefact=name, date=np.datetime64("2024-01-01") + STAY * stay
            )
            for name, route in routes.items()
            for stay, lab in enumerate(route.split())
        ],
        ignore_index=True,
    )


def results(lab: str, values: np.ndarray, u: float) -> pd.DataFrame:
    return pd.DataFrame({"lab": lab, "trial": np.arange(len(values)), "value": values, "u": u})


def evaluated(settings: dict, files: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """From its files through the whole evaluation, with the defaults of format 2.

    The trials go in batches, since a study's points are limited.
    """
    batches = files[SUBMISSIONS]["trial"] // BATCH
    parts = [
        _study(settings, {name: _of_batch(table, batch) for name, table in files.items()})
        for batch in batches.unique()
    ]
    return {name: pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]}


def _of_batch(table: pd.DataFrame, batch: int) -> pd.DataFrame:
    return table[table["trial"] // BATCH == batch] if "trial" in table else table


def _study(settings: dict, files: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    basics = {"format": 2, "id": "SIM-K1", "title": "Simulated", "pilot": "P", "simulated": True}
    basics |= {"measurand": {"name": "error", "unit": "Pa"}, "points": {"trial": "s"}}
    # Only d and U count here, and where all pass no time goes on the search for u_min.
    basics["verdicts"] = {"pass_limit": 100, "warning_limit": 100}
    with tempfile.TemporaryDirectory() as folder:
        study = Study(Path(folder), "simulated")
        contents = {name: table.to_csv(index=False) for name, table in files.items()}
        contents["comparison.yaml"] = yaml.safe_dump(basics | settings, sort_keys=False)
        for name, text in contents.items():
            (study.raw / name).parent.mkdir(parents=True, exist_ok=True)
            (study.raw / name).write_text(text, encoding="utf-8")
        return evaluate_study(*load_comparison(study, Problems()))


def covered(table: pd.DataFrame) -> float:
    """How often U holds d, in %."""
    return 100 * float((table["d"].abs() <= table["U"]).mean())
