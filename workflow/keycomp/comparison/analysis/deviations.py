"""Deviations from the pilot, and the tables that show how each came about."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.baselines import with_run_names
from keycomp.comparison.analysis.columns import with_en, with_relative
from keycomp.comparison.analysis.common_scale import CommonScale
from keycomp.comparison.analysis.error_model import ErrorModel
from keycomp.comparison.analysis.history import drift_rule
from keycomp.comparison.analysis.notes import notes_table
from keycomp.comparison.analysis.point import COVERAGE, Point, terms_table
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Results

_KEY = ["point_no", "lab"]
_SENSOR = [*_KEY, "artefact", "sensor", "used"]
_BASELINE = [*_SENSOR, "run", "date", "rule", "runs", "value", "pilot_value", "d", "u"]


def compute_deviations(config: Comparison, tables: Tables) -> Tables:
    config = with_run_names(config, tables["measurements"])
    model, drift = ErrorModel(config, tables), drift_rule(config, tables["runs"])
    order = {lab: index for index, lab in enumerate(tables["labs"]["lab"])}
    labels = tables["points"].set_index("point_no")["label"]
    problems = Problems()
    found: dict[str, list] = defaultdict(list)
    for number, table in tables["runs"].groupby("point_no"):
        runs = sorted(table.itertuples(), key=lambda run: order[run.lab])
        with problems.collecting():
            scale = CommonScale(config, drift, runs, model.results(runs), labels[number])
            labs, results = scale.results(model.u_standard[number])
            rows = np.argsort([order[lab] for lab in labs])
            point = Point(number, [labs[row] for row in rows], results[rows])
            found["results"] += _listed(point, point.results)
            if origin := point.origin(config):
                found["deviations"] += _listed(point, point.results - origin)
            found["terms"].append(terms_table(point))
            found["baselines"] += _baselines(scale)
            found["sensors"] += _sensors(scale)
            found["notes"] += scale.notes
    problems.raise_errors()

    claims = _claims(tables, model)
    spread = claims.groupby("point_no")["u_lab"].agg(["min", "median", "max"])
    deviations = _expanded(found["deviations"], _KEY)
    return {
        "baselines": pd.DataFrame(found["baselines"], columns=_BASELINE),
        "sensor_deviations": _expanded(found["sensors"], _SENSOR),
        "deviations": with_relative(deviations.merge(claims), tables["points"], "d", "u"),
        "results": pd.DataFrame(found["results"], columns=[*_KEY, "value", "u"]).merge(claims),
        "stated": spread.add_prefix("u_").reset_index(),
        "terms": pd.concat(found["terms"], ignore_index=True),
        "deviation_notes": notes_table(found["notes"]),
    }


def _listed(point: Point, results: Results) -> list[tuple]:
    return [(point.number, *row) for row in zip(point.labs, results.values, results.u, strict=True)]


def _baselines(scale: CommonScale) -> Iterator[tuple]:
    pilot = scale.inputs.weighted(scale.pilot_weights)
    d = scale.inputs - pilot
    u = d.u
    for i, baseline in scale.baselines.items():
        run = scale.runs[i]
        weighted = zip(scale.pilot_runs(run), baseline.weights, strict=True)
        names = "; ".join(other.run for other, weight in weighted if weight)
        what = (run.point_no, run.lab, run.artefact, run.sensor, run.used, run.run, run.date)
        yield *what, baseline.rule, names, run.value, pilot.values[i], d.values[i], u[i]


def _sensors(scale: CommonScale) -> Iterator[tuple]:
    for (lab, artefact, sensor, used), weights in scale.by_sensor().items():
        if (artefact, sensor) in scale.pilot:
            d = scale.inputs.weighted(weights)
            yield scale.runs[0].point_no, lab, artefact, sensor, used, d.values[0], d.u[0]


def _expanded(rows: list[tuple], keys: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*keys, "d", "u"])
    return with_en(table.assign(U=COVERAGE * table["u"]))


def _claims(tables: Tables, model: ErrorModel) -> pd.DataFrame:
    """What each laboratory states at each point, beside the standard's uncertainty."""
    runs = tables["runs"][tables["runs"]["used"]]
    stated = runs.groupby(_KEY).agg(u_lab=("u", "mean"), u_own=("u_own", "mean"))
    marks = tables["measurements"].groupby(_KEY)
    marks = marks.agg(dof=("dof", "min"), included=("included", "all"), reason=("reason", "first"))
    claims = stated.join(marks).reset_index()
    return claims.assign(u_standard=claims["point_no"].map(model.u_standard))
