"""Deviations from the pilot, and the tables that show how each came about."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis import own_agreement, travel_steps
from keycomp.comparison.analysis.assigned_values import assigned_values
from keycomp.comparison.analysis.baselines import BaselineRules, Run
from keycomp.comparison.analysis.columns import with_en, with_relative
from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.point import COVERAGE, STANDARD, TERMS, Point, term_rows
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.analysis.ties import Ties, lab_of, require_ties
from keycomp.comparison.analysis.travel_steps import TravelRecord
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array, Results
from keycomp.stats.loops import Misfit

_KEY = ["point_no", "lab"]
_SENSOR = [*_KEY, "other", "artefact", "sensor", "used"]
_BASELINE = [*_SENSOR, "run", "date", "rule", "runs", "value", "pilot_value", "d", "u"]
_OPTIONAL = {
    "baseline_runs": [*_KEY, "artefact", "sensor", "run", "pilot_run"],
    "own_agreement": own_agreement.COLUMNS,
    "step_terms": TERMS,
    "tying_labs": _KEY,
    "loop_ties": ["point_no", *Misfit._fields],
    "tie_results": ["through", *_KEY, "compared"],
    "tie_terms": ["through", *TERMS],
}

_Rows = dict[str, list]
"""The rows of each table, as they are collected from one point after another."""


def compute_deviations(config: Comparison, tables: Tables) -> Tables:
    """Bring the runs onto a common scale, and test whatever was measured twice."""
    found, points = _at_all_points(config, tables), tables["points"]
    results = pd.DataFrame(found["results"], columns=[*_KEY, "compared", "u", "u_standard"])
    results.insert(2, "value", Scale.of_rows(points, results).value(results["compared"]))
    claims = _claims(tables).merge(results[[*_KEY, "u_standard"]])
    spread = claims.groupby("point_no")["u_lab"].agg(["min", "median", "max"])
    deviations = _expanded(found["deviations"], _KEY, points).merge(claims)
    baselines = pd.DataFrame(found["baselines"], columns=_BASELINE).astype({"used": bool})
    scale = Scale.of_rows(points, baselines)
    pilot_value, d = baselines["pilot_value"].astype(float), baselines["d"].astype(float)
    travel = pd.DataFrame(found["travel"], columns=travel_steps.COLUMNS)
    return {
        "baselines": baselines.assign(pilot_value=scale.value(pilot_value), d=scale.difference(d)),
        "sensor_deviations": _expanded(found["sensors"], _SENSOR, points).astype({"used": bool}),
        "deviations": with_relative(deviations, points, "d", "u"),
        "results": results.drop(columns="u_standard").merge(claims),
        "stated": spread.add_prefix("u_").reset_index(),
        "terms": pd.DataFrame(found["terms"], columns=TERMS),
        "travel": travel.astype({"n": "Int64"}),
        "deviation_notes": notes_table(found["notes"]),
        **{
            name: pd.DataFrame(found[name], columns=columns)
            for name, columns in _OPTIONAL.items()
            if found[name]
        },
    }


def _at_all_points(config: Comparison, tables: Tables) -> _Rows:
    rules, model = BaselineRules.of(config, tables), ErrorModel(config, tables)
    travel = TravelRecord(model, tables)
    order = {lab: index for index, lab in enumerate(tables["labs"]["lab"])}
    labels = tables["points"].set_index("point_no")["label"]
    pilot_measures = (tables["runs"]["lab"] == config.pilot).any()
    runs_at: dict[int, list[Run]] = defaultdict(list)
    for run in sorted(tables["runs"].itertuples(), key=lambda run: (run.point_no, order[run.lab])):
        runs_at[run.point_no].append(run)
    problems = Problems()
    found: _Rows = defaultdict(list)
    for number, runs in runs_at.items():
        with problems.collecting():
            common = CommonScale(rules, model, runs)
            found["notes"] += common.notes()
            if config.reference.file and common.labs:
                _add_point(found, common, travel, assigned_values(config, tables, runs))
            else:
                require_ties(common, labels[number])
                _add_point(found, common, travel, None)
                _add_ties(found, common)
            if pilot_measures and config.pilot not in common.labs:
                found["notes"].append(Note("The pilot has no result here.", number))
    problems.raise_errors()
    return found


def _add_point(
    found: _Rows,
    common: CommonScale,
    travel: TravelRecord,
    assigned: tuple[list[str], Results] | None,
) -> None:
    if assigned:
        names, values = assigned
        results = common.against_values(common.inputs, names, values)
        steps = common.against_values(travel.steps(common), names, values.only(lambda _: False))
    else:
        results = common.results(common.deviations)
        steps = common.propagated(travel.steps(common), common.deviations)
    point = Point(common.point_no, common.labs, results)
    found["results"] += _listed(point, results, _u_standard(common, results))
    if origin := point.origin(common.config):
        found["deviations"] += _listed(point, results - origin)
    found["terms"] += term_rows(point)
    found["step_terms"] += term_rows(Point(point.number, point.labs, steps))
    found["travel"] += travel.rows(common, steps.u)
    found["own_agreement"] += own_agreement.own_agreement(common, results, assigned)
    found["baselines"] += _baselines(common)
    found["baseline_runs"] += _baseline_runs(common)
    found["sensors"] += _sensors(common)


def _add_ties(found: _Rows, common: CommonScale) -> None:
    ties, number = Ties(common), common.point_no
    found["tying_labs"] += [(number, lab) for lab in ties.labs]
    if ties.test is None:
        return
    found["loop_ties"].append((number, *ties.test))
    if ties.test.consistent:
        return
    for lab, name in {lab_of(name): name for name in ties.tying}.items():
        point = Point(number, common.labs, common.results(ties.through(name)))
        values = zip(point.labs, point.results.values, strict=True)
        found["tie_results"] += [(lab, number, *value) for value in values]
        found["tie_terms"] += [(lab, *row) for row in term_rows(point)]


def _listed(point: Point, results: Results, *more: Array) -> list[tuple]:
    rows = zip(point.labs, results.values, results.u, *more, strict=True)
    return [(point.number, *row) for row in rows]


def _u_standard(common: CommonScale, results: Results) -> Array:
    """Return what each result carries of u_TS. An origin without any gets the others' least."""
    if common.config.standard.pooled:
        return np.full(len(results), common.model.u_standard(common.point_no, ""))
    u = results.only(lambda source: source.kind == STANDARD).u
    compared = np.array([lab != common.origin for lab in common.labs], dtype=bool)
    return np.where(compared | (u > 0), u, min(u[compared], default=0.0))


def _baselines(common: CommonScale) -> Iterator[tuple]:
    pilot = common.inputs.weighted(common.pilot_values)
    d = common.inputs - pilot
    u = d.u
    for i, baseline in common.baselines.items():
        run, others = common.runs[i], common.baseline_runs(i)
        names = "; ".join(other.run for other in others)
        where = (run.point_no, run.lab, others[0].lab, run.artefact, run.sensor, run.used)
        how = (run.run, run.date, baseline.rule, names)
        yield *where, *how, run.value, pilot.values[i], d.values[i], u[i]


def _baseline_runs(common: CommonScale) -> Iterator[tuple]:
    for index in common.baselines:
        run = common.runs[index]
        for other in common.baseline_runs(index):
            yield run.point_no, run.lab, run.artefact, run.sensor, run.run, other.run


def _sensors(common: CommonScale) -> Iterator[tuple]:
    """Yield each sensor's deviation from the origin: on that sensor, or else through the loops."""
    origin, channels = common.origin, defaultdict[tuple, dict](dict)
    for (lab, *channel), weights in common.by_sensor.by_name().items():
        if tuple(channel[:2]) in common.home:
            channels[tuple(channel)][lab] = weights
    rows: dict[tuple, Array] = {}
    for key, found in channels.items():
        against = common.design.against(key[0])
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
    """Return what each laboratory states at each point."""
    runs, rows = tables["runs"], tables["measurements"]
    runs = runs[runs["used"] & ~runs["control"]]
    stated = runs.groupby(_KEY).agg(u_lab=("u", "mean"), u_own=("u_own", "mean"))
    marks = rows[~rows["control"]].groupby(_KEY)
    marks = marks.agg(dof=("dof", "min"), included=("included", "all"), reason=("reason", "first"))
    return stated.join(marks).reset_index()
