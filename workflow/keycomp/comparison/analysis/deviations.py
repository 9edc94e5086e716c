"""Deviations from the pilot, and the tables that show how each came about."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.assigned_values import assigned_values
from keycomp.comparison.analysis.baselines import Run, with_run_names
from keycomp.comparison.analysis.columns import with_en, with_relative
from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.history import drift_rule
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.point import COVERAGE, STANDARD, TERMS, Point, term_rows
from keycomp.comparison.analysis.runs import worded_for
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results

_KEY = ["point_no", "lab"]
_SENSOR = [*_KEY, "other", "artefact", "sensor", "used"]
_BASELINE = [*_SENSOR, "run", "date", "rule", "runs", "value", "pilot_value", "d", "u"]


def compute_deviations(config: Comparison, tables: Tables) -> Tables:
    found, points = _at_all_points(config, tables), tables["points"]
    results = pd.DataFrame(found["results"], columns=[*_KEY, "compared", "u", "u_standard"])
    results.insert(2, "value", Scale.of_rows(points, results).value(results["compared"]))
    claims = _claims(tables).merge(results[[*_KEY, "u_standard"]])
    spread = claims.groupby("point_no")["u_lab"].agg(["min", "median", "max"])
    deviations = _expanded(found["deviations"], _KEY, points).merge(claims)
    baselines = pd.DataFrame(found["baselines"], columns=_BASELINE).astype({"used": bool})
    scale = Scale.of_rows(points, baselines)
    pilot_value, d = baselines["pilot_value"].astype(float), baselines["d"].astype(float)
    return {
        "baselines": baselines.assign(pilot_value=scale.value(pilot_value), d=scale.difference(d)),
        "sensor_deviations": _expanded(found["sensors"], _SENSOR, points).astype({"used": bool}),
        "deviations": with_relative(deviations, tables["points"], "d", "u"),
        "results": results.drop(columns="u_standard").merge(claims),
        "stated": spread.add_prefix("u_").reset_index(),
        "terms": pd.DataFrame(found["terms"], columns=TERMS),
        "deviation_notes": notes_table(worded_for(config, tables["runs"], found["notes"])),
    }


def _at_all_points(config: Comparison, tables: Tables) -> dict[str, list]:
    config = with_run_names(config, tables["measurements"])
    model, drift = ErrorModel(config, tables), drift_rule(config, tables["runs"])
    order = {lab: index for index, lab in enumerate(tables["labs"]["lab"])}
    labels = tables["points"].set_index("point_no")["label"]
    measures = (tables["runs"]["lab"] == config.pilot).any()
    runs_at: dict[int, list[Run]] = defaultdict(list)
    for run in sorted(tables["runs"].itertuples(), key=lambda run: (run.point_no, order[run.lab])):
        runs_at[run.point_no].append(run)
    problems = Problems()
    found: dict[str, list] = defaultdict(list)
    for number, runs in runs_at.items():
        with problems.collecting():
            common = CommonScale(config, drift, runs, model)
            if config.reference.file and common.labs:
                results = common.results_by_values(*assigned_values(config, tables, runs))
            else:
                results = common.results(labels[number])
            point = Point(number, common.labs, results)
            found["results"] += _listed(point, results, _u_standard(common, results))
            if origin := point.origin(config):
                found["deviations"] += _listed(point, results - origin)
            elif measures:
                common.notes.append(Note("The pilot has no result here.", number))
            found["terms"] += term_rows(point)
            found["baselines"] += _baselines(common)
            found["sensors"] += _sensors(common)
            found["notes"] += common.notes
    problems.raise_errors()
    return found


def _listed(point: Point, results: Results, *more: Array) -> list[tuple]:
    rows = zip(point.labs, results.values, results.u, *more, strict=True)
    return [(point.number, *row) for row in rows]


def _u_standard(common: CommonScale, results: Results) -> Array:
    """What each result carries of u_TS. One that carries none is tested against the least."""
    if common.config.standard.pooled:
        return np.full(len(results), common.model.u_standard(common.point_no, ""))
    u = results.only(lambda source: source.kind == STANDARD).u
    compared = np.array([lab != common.origin for lab in common.labs], dtype=bool)
    return np.where(compared | (u > 0), u, min(u[compared], default=0.0))


def _baselines(common: CommonScale) -> Iterator[tuple]:
    pilot = common.inputs.weighted(common.pilot_weights)
    d = common.inputs - pilot
    u = d.u
    for i, baseline in common.baselines.items():
        run, others = common.runs[i], common.pilot_runs(common.runs[i])
        weighted = zip(others, baseline.weights, strict=True)
        names = "; ".join(other.run for other, weight in weighted if weight)
        where = (run.point_no, run.lab, others[0].lab, run.artefact, run.sensor, run.used)
        how = (run.run, run.date, baseline.rule, names)
        yield *where, *how, run.value, pilot.values[i], d.values[i], u[i]


def _sensors(common: CommonScale) -> Iterator[tuple]:
    """Each sensor's deviation from the origin: on the same sensor if it can be, else by loops."""
    origin, channels = common.origin, defaultdict[tuple, dict](dict)
    for (lab, *channel), weights in common.by_sensor.items():
        if tuple(channel[:2]) in common.pilot:
            channels[tuple(channel)][lab] = weights
    rows: dict[tuple, Array] = {}
    for key, found in channels.items():
        against = common.against[key[0]]
        found[against] = np.zeros(len(common.runs))
        if origin in common.labs and (origin in found or against in common.deviations):
            zero = found[origin] if origin in found else -common.deviations[against]
            labs = (lab for lab in found if lab != origin and isinstance(lab, str))
            rows |= {(lab, origin, *key): found[lab] - zero for lab in labs}
    rank = {run.lab: index for index, run in enumerate(common.runs)}
    keys = sorted(rows, key=lambda key: (rank[key[0]], key))
    d = common.inputs.weighted(np.reshape([rows[key] for key in keys], (-1, len(common.runs))))
    for key, value, u in zip(keys, d.values, d.u, strict=True):
        yield common.point_no, *key, value, u


def _expanded(rows: list[tuple], keys: list[str], points: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*keys, "d", "u"])
    table = table.astype({"point_no": int, "lab": str, "d": float, "u": float})
    # Under ratio, En is that of the logarithms, so that it does not depend on the direction.
    table = with_en(table.assign(U=COVERAGE * table["u"]))
    return table.assign(d=Scale.of_rows(points, table).difference(table["d"]))


def _claims(tables: Tables) -> pd.DataFrame:
    """What each laboratory states at each point."""
    runs, rows = tables["runs"], tables["measurements"]
    runs = runs[runs["used"] & ~runs["control"]]
    stated = runs.groupby(_KEY).agg(u_lab=("u", "mean"), u_own=("u_own", "mean"))
    marks = rows[~rows["control"]].groupby(_KEY)
    marks = marks.agg(dof=("dof", "min"), included=("included", "all"), reason=("reason", "first"))
    return stated.join(marks).reset_index()
