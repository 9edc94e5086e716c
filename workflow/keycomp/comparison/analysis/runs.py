"""The mean of each run, with its stated uncertainty split into independent parts."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.dates import to_date, to_days
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL, rooms
from keycomp.comparison.inputs.submissions.scale import relative_basis
from keycomp.core.ordering import natural_order
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.core.processed import Tables

RUN = [*CHANNEL, "lab", "run", "control"]

# A stated u and a shared source of the same size may differ in the last bit after conversion.
_SLACK = 1e-9

# Artefacts this close in value are of one nominal size, and a relative u is the same for all.
_SAME_NOMINAL = 0.01

_ARTEFACT = ["point_no", "artefact"]


def on_scale(config: Comparison, tables: Tables) -> pd.DataFrame:
    """Return the readings on their point's scale, after any moves, with the column `run_no`."""
    rows = tables["measurements"]
    scale = Scale.of_rows(tables["points"], rows)
    rows = rows.assign(control=rows.get("control", False), brackets=rows.get("brackets", False))
    divisor = np.where(scale.ratio, rows["value"], 1.0)
    rows[["u", "u_repeat"]] = rows[["u", "u_repeat"]].div(divisor, axis=0)
    rows["value"] = scale.of_readings(rows)
    for name in (name for name in ("shifts", "moves") if name in tables):
        shifts = tables[name].groupby("reading_no")["shift"].sum()
        rows["value"] += rows["reading_no"].map(shifts).astype(float).fillna(0)
    # Directions can count equally only in a run whose readings all name one.
    rows["run_no"] = rows.groupby(RUN).ngroup() + 1
    named = (rows["direction"] != "").groupby(rows["run_no"]).transform("all")
    return rows.assign(direction=rows["direction"].where(named, ""))


def average_runs(config: Comparison, tables: Tables) -> pd.DataFrame:
    """Return a row for each laboratory, run and channel. Only the random part of u shrinks."""
    rows = on_scale(config, tables)
    rows["u_own"], rows["u_systematic"], u_random = _split(config, rows, tables)
    rows["random_variance"] = (reading_weights(rows) * u_random) ** 2 / rows["readings"]
    rows["day"], rows["room"] = to_days(rows["date"]), rooms(config, rows)
    groups = rows.groupby("run_no")
    means = ["day", "room", "value", "u", "u_own", "u_systematic"]
    runs = groups[[*RUN, "brackets"]].first()
    runs[means] = rows.groupby(["run_no", "direction"])[means].mean().groupby("run_no").mean()
    runs["n"], runs["u_random"] = groups.size(), np.sqrt(groups["random_variance"].sum())
    runs["has_repeatability"] = groups["u_repeat"].count() == runs["n"]
    runs = _in_order(runs.reset_index())
    runs["date"] = runs["day"].map(to_date)
    runs["used"] = _uses_sensor(config, runs) & ~_is_left_alone(config, runs, tables)
    scale = Scale.of_rows(tables["points"], runs)
    return runs.assign(compared=runs["value"], value=scale.value(runs["value"]))


def reading_weights(rows: pd.DataFrame) -> pd.Series:
    """Return each reading's weight in its run. Directions count equally, so hysteresis cancels."""
    directions = rows.groupby("run_no")["direction"].transform("nunique")
    return 1 / (directions * rows.groupby(["run_no", "direction"])["value"].transform("size"))


def shared_sources(config: Comparison, tables: Tables) -> pd.DataFrame:
    """Return a column for each shared source, with its u at each point and on each artefact.

    One that is relative to the value is the error of a scale factor, and so has the value's sign.
    """
    own = tables["measurements"].groupby(_ARTEFACT)["value"].median()
    points = tables["points"].set_index("point_no").reindex(own.index, level="point_no")
    scale = points["scale"].abs()
    if relative_basis(config) == "value":
        # Artefacts of opposite sign can leave the point with a median of 0, and so no scale.
        scale = np.copysign(scale, own).fillna(own[own != 0])
        scale = scale.mask((own - scale).abs() > _SAME_NOMINAL * scale.abs(), own)
    scale = scale.mask(points["compare"] == "ratio", 1.0)
    sizes = pd.DataFrame(index=scale.index)
    for name, source in config.uncertainty.shared.items():
        sizes[name] = source.u or scale * source.u_rel
        if sizes[name].isna().any():
            found = "There is nothing for u_rel to refer to at some points."
            raise setting_error(
                f"uncertainty.shared.{name}", found, "Give u, or set measurand.relative_to."
            )
    return sizes


def _in_order(runs: pd.DataFrame) -> pd.DataFrame:
    """Sort the runs of each channel by date. Those without one are ordered as numbers."""
    names = sorted(set(runs["run"]), key=natural_order)
    rank = runs["run"].map({name: index for index, name in enumerate(names)})
    ranked = runs.assign(rank=rank.where(runs["day"].isna(), 0))
    order = [*CHANNEL, "day", "lab", "rank", "run"]
    return ranked.sort_values(order, ignore_index=True).drop(columns="rank")


def _split(
    config: Comparison, rows: pd.DataFrame, tables: Tables
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Return each row's u without shared sources, and the systematic and random parts of it."""
    problems = Problems()
    own = rows["u"] ** 2
    slack = own * _SLACK
    sizes = shared_sources(config, tables).reindex(pd.MultiIndex.from_frame(rows[_ARTEFACT]))
    for name, size in sizes.abs().set_axis(rows.index).items():
        labs = config.uncertainty.shared[name].labs
        own -= size.where(rows["lab"].isin(labs), 0.0) ** 2
        for row in rows[own < -slack].drop_duplicates("lab").query("lab in @labs").itertuples():
            problems.error(
                Place(row.file, row.sheet, row.cell),
                f"{row.lab} states u = {row.u:.4g}, too small to include the source '{name}' "
                f"(u = {size[row.Index]:.4g}) that {' and '.join(labs)} share.",
                f"Check uncertainty.shared.{name} in comparison.yaml. If it is right, ask "
                f"{row.lab} for a revised submission.",
            )
    problems.raise_errors()
    own = own.clip(lower=0)
    random = (rows["u_repeat"] ** 2).fillna((1 - config.uncertainty.within_lab_correlation) * own)
    for row in rows[random > own + slack].drop_duplicates("lab").itertuples():
        problems.error(
            Place(row.file, row.sheet, row.cell),
            f"The repeatability {row.u_repeat:.4g} exceeds what is the laboratory's own in "
            f"u = {row.u:.4g}.",
            "Ask the laboratory for its whole u, which includes u_repeat and any shared source.",
        )
    problems.raise_errors()
    return np.sqrt(own), np.sqrt((own - random).clip(lower=0)), np.sqrt(random)


def _uses_sensor(config: Comparison, runs: pd.DataFrame) -> pd.Series:
    standard = config.standard
    own_choice = {name: a.sensor for name, a in standard.artefacts.items() if a.sensor}
    chosen = runs["artefact"].map(lambda name: own_choice.get(name, standard.sensor))
    return chosen.isna() | (chosen == runs["sensor"])


def _is_left_alone(config: Comparison, runs: pd.DataFrame, tables: Tables) -> pd.Series:
    """Mark the runs on a withdrawn artefact that no other laboratory's run is left for."""
    if not any("artefact" in entry.at for entry in config.withdrawn):
        return pd.Series(False, index=runs.index)
    aside = tables["set_aside"]
    withdrawn = runs["artefact"].isin(aside.loc[aside["status"] == "withdrawn", "artefact"])
    artefacts = runs.groupby("artefact")
    alone = (artefacts["lab"].transform("nunique") == 1) & artefacts["brackets"].transform("any")
    return withdrawn & alone
