"""Corrections to reference conditions: x' = x − c·(t − to), with c stated or fitted."""

from collections.abc import Iterator
from functools import cache

import pandas as pd

from keycomp.comparison.analysis.effects import series_on_scale
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import CORRECTION
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.problems import InputError, Place, Problem, setting_error
from keycomp.core.processed import Tables
from keycomp.stats.drift import fit_line

# These name the coefficient that serves a channel. All channels that it serves share its error.
_SERVED_BY = {"from_artefact": "artefact", "from_sensor": "sensor"}
_FIT = ["coefficient", "u", "n", *_SERVED_BY]
_INSTEAD = "Or state its coefficient and u under standard.corrections."


def corrections(
    config: Comparison, rows: pd.DataFrame, tables: Tables, notes: list[Note]
) -> Iterator[tuple[str, pd.DataFrame, pd.Series, pd.DataFrame]]:
    """Yield for each condition its name, its coefficients, and each reading's shift and error."""
    for name in config.standard.corrected:
        each_setting = list(_coefficients(config, name, rows, tables, notes))
        if not each_setting:
            continue
        table = pd.concat(each_setting).sort_values(CHANNEL, ignore_index=True)
        each = rows[CHANNEL].join(table.set_index(CHANNEL), on=CHANNEL, how="inner")
        away = rows.loc[each.index, name].astype(float) - each["to"]
        errors = each[list(_SERVED_BY)].rename(columns=_SERVED_BY)
        errors = errors.assign(source=CORRECTION, detail=name, term=0, size=-each["u"] * away)
        shift = (-each["coefficient"] * away).reindex(rows.index, fill_value=0.0)
        yield name, table.drop(columns=list(_SERVED_BY)), shift, errors


def _coefficients(
    config: Comparison, name: str, rows: pd.DataFrame, tables: Tables, notes: list[Note]
) -> Iterator[pd.DataFrame]:
    """Yield the coefficient of each channel, for the study's setting and each artefact's own."""
    series = tables["series"]
    series = series[(series["effect"] == name) & series["value"].notna()]
    channels = rows[CHANNEL].drop_duplicates()
    for key, stated, artefacts in config.standard.uses_of(name, set(rows["artefact"])):
        own = channels[channels["artefact"].isin(artefacts)].reset_index(drop=True)
        if stated.coefficient is None:
            table = _fitted(name, key, own, series_on_scale(tables["points"], series))
        else:
            is_common = stated is config.standard.corrections.get(name)
            table = own.assign(coefficient=stated.coefficient, u=stated.u or 0.0, n=float("nan"))
            table = table.assign(from_artefact="" if is_common else artefacts[0], from_sensor="")
            table["origin"] = "stated"
            if stated.u is None:
                text = f"The coefficient of {name} is taken as exact."
                artefact = "" if is_common else artefacts[0]
                notes.append(Note(text, artefact=artefact, key=key, fix="Give its u."))
        yield table.assign(name=name, to=stated.to)


def _fitted(name: str, key: str, channels: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Fit the coefficient of each channel. A series that names no artefact or sensor serves all."""
    runs = dict(list(series.groupby(CHANNEL)))
    slope = cache(lambda channel: _slope(name, runs[channel]))
    found = []
    for point_no, artefact, sensor in channels.to_numpy():
        serving = [(point_no, a, s) for a in (artefact, "") for s in (sensor, "")]
        named = [own for own in runs if own[0] == point_no and own[2] in (sensor, "")]
        if not artefact and len(named) == 1:
            # Submissions that name no artefact are on the one that the series names.
            serving += named
        channel = next((own for own in serving if own in runs), None)
        if channel is None:
            what = " ".join(filter(None, [artefact, sensor])) or "the standard"
            problem = f"No series gives the coefficient of {name} for {what} at every point."
            raise setting_error(key, problem, f"Put one into standard/{name}.csv. {_INSTEAD}")
        found.append((*slope(channel), *channel[1:]))
    return channels.join(pd.DataFrame(found, columns=_FIT)).assign(origin="fitted")


def _slope(name: str, rows: pd.DataFrame) -> tuple[float, float, int]:
    """Fit a line through the means of the runs, or through the readings if the runs are too few."""
    run = ["date", "run", "room"]
    runs = rows.groupby([*run, "direction"])["value"].mean().groupby(run).mean().reset_index()
    runs = runs if len(runs) > 2 else rows
    if len(runs) < 3 or runs["room"].nunique() < 2:
        found = f"A coefficient and its u need three readings, at two values of {name} or more."
        raise InputError(Problem(Place(rows["file"].iloc[0]), found, f"Add some. {_INSTEAD}"))
    line = fit_line(runs["room"].to_numpy(), runs["value"].to_numpy())
    return line.slope, line.u_slope, len(runs)
