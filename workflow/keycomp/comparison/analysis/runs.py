"""The mean of each run, with its stated uncertainty split into independent parts."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.dates import to_date, to_days
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.core.processed import Tables

CHANNEL = ["point_no", "artefact", "sensor"]
"""One sensor of one artefact at one point: what a laboratory and the pilot have in common."""

# A stated u and a shared source of the same size may differ in the last bit after conversion.
_SLACK = 1e-9


def average_runs(config: Comparison, tables: Tables) -> pd.DataFrame:
    """One row for each laboratory, run and channel. Averaging shrinks only the random part."""
    rows = tables["measurements"].copy()
    if "shifts" in tables:
        shifts = tables["shifts"].set_index("reading_no")["shift"]
        rows["value"] += rows["reading_no"].map(shifts).astype(float).fillna(0)
    rows["u_own"], rows["u_systematic"], u_random = _split(config, rows, tables["points"])
    rows["random_variance"] = u_random**2 / rows["readings"]
    rows["day"] = to_days(rows["date"])
    if "temperature" in config.axes:
        rows["temperature"] = np.nan
    groups = rows.groupby([*CHANNEL, "lab", "run"])
    runs = groups[["day", "temperature", "value", "u", "u_own", "u_systematic"]].mean()
    runs["n"] = groups.size()
    runs["u_random"] = np.sqrt(groups["random_variance"].sum()) / runs["n"]
    runs = runs.reset_index().sort_values([*CHANNEL, "day", "lab", "run"], ignore_index=True)
    runs["date"] = runs["day"].map(to_date)
    runs["used"] = _uses_sensor(config, runs)
    return runs.rename(columns={"temperature": "room"})


def shared_sources(config: Comparison, points: pd.DataFrame) -> pd.DataFrame:
    """The u of each shared source of traceability, a column each, by point."""
    scale = points.set_index("point_no")["scale"].abs()
    sizes = pd.DataFrame(index=scale.index)
    for name, source in config.uncertainty.shared.items():
        sizes[name] = source.u or scale * source.u_rel
        if sizes[name].isna().any():
            found = "There is nothing for u_rel to refer to at some points."
            raise setting_error(
                f"uncertainty.shared.{name}", found, "Give u, or set measurand.relative_to."
            )
    return sizes


def temperature_groups(temperatures: pd.Series, tolerance: float) -> np.ndarray:
    """Number the temperatures from 0, so that neighbours within the tolerance share a number.

    Unknown ones belong to the rest if that is all alike, and else to a group of their own.
    """
    values = temperatures.to_numpy(float)
    ordered = np.unique(values[~np.isnan(values)])
    starts = ordered[1:][np.diff(ordered) > tolerance]
    groups = np.searchsorted(starts, values, side="right")
    return np.where(np.isnan(values) & (len(starts) > 0), len(starts) + 1, groups)


def _split(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Each row's u without shared sources, and the systematic and random parts of that."""
    problems = Problems()
    own = rows["u"] ** 2
    slack = own * _SLACK
    for name, size in shared_sources(config, points).items():
        labs = config.uncertainty.shared[name].labs
        own -= rows["lab"].isin(labs) * rows["point_no"].map(size) ** 2
        for row in rows[own < -slack].drop_duplicates("lab").query("lab in @labs").itertuples():
            problems.error(
                Place(row.file, row.sheet, row.cell),
                f"{row.lab} states u = {row.u:.4g}, too small to include the source '{name}' "
                f"(u = {size[row.point_no]:.4g}) that {' and '.join(labs)} share.",
                f"Correct the submission, or uncertainty.shared.{name} in comparison.yaml.",
            )
    problems.raise_errors()
    own = own.clip(lower=0)
    random = (rows["u_repeat"] ** 2).fillna((1 - config.uncertainty.within_lab_correlation) * own)
    for row in rows[random > own + slack].drop_duplicates("lab").itertuples():
        problems.error(
            Place(row.file, row.sheet, row.cell),
            f"The repeatability {row.u_repeat:.4g} exceeds what is the laboratory's own in "
            f"u = {row.u:.4g}.",
            "Give as u the whole uncertainty, which includes u_repeat and any shared source.",
        )
    problems.raise_errors()
    return np.sqrt(own), np.sqrt((own - random).clip(lower=0)), np.sqrt(random)


def _uses_sensor(config: Comparison, runs: pd.DataFrame) -> pd.Series:
    standard = config.standard
    own_choice = {name: a.sensor for name, a in standard.artefacts.items() if a.sensor}
    chosen = runs["artefact"].map(lambda name: own_choice.get(name, standard.sensor))
    return chosen.isna() | (chosen == runs["sensor"])
