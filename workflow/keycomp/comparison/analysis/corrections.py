"""Corrections to reference conditions: x' = x − c·(t − to), with c stated or fitted."""

from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.analysis.effects import series_on_scale
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import CORRECTION
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.problems import InputError, Place, Problem, setting_error
from keycomp.core.processed import Tables
from keycomp.stats.drift import fit_line

# The coefficient of these names serves the channel. Channels that it serves share its error.
_SERVED_BY = {"from_artefact": "artefact", "from_sensor": "sensor"}
_FIT = ["coefficient", "u", "n", *_SERVED_BY]
_INSTEAD = "Or state its coefficient and u under standard.corrections."


def corrections(
    config: Comparison, rows: pd.DataFrame, tables: Tables, notes: list[Note]
) -> Iterator[tuple[str, pd.DataFrame, pd.Series, pd.DataFrame]]:
    """For each: its name, its coefficients, and each reading's shift and error."""
    series = tables["series"]
    channels = rows[CHANNEL].drop_duplicates().sort_values(CHANNEL, ignore_index=True)
    for name, stated in config.standard.corrections.items():
        if stated.coefficient is None:
            own = series[(series["effect"] == name) & series["value"].notna()]
            table = _fitted(name, channels, series_on_scale(tables["points"], own))
        else:
            found = {"coefficient": stated.coefficient, "u": stated.u or 0.0}
            found |= dict.fromkeys(_SERVED_BY, "")
            table = channels.assign(**found, n=float("nan"), origin="stated")
            if stated.u is None:
                text = f"The coefficient of {name} is taken as exact."
                notes.append(Note(text, key=f"standard.corrections.{name}", fix="Give its u."))
        each = rows[CHANNEL].join(table.set_index(CHANNEL), on=CHANNEL)
        away = rows[name].astype(float) - stated.to
        errors = each[list(_SERVED_BY)].rename(columns=_SERVED_BY)
        errors = errors.assign(source=CORRECTION, detail=name, term=0, size=-each["u"] * away)
        table = table.drop(columns=list(_SERVED_BY)).assign(name=name, to=stated.to)
        yield name, table, -each["coefficient"] * away, errors


def _fitted(name: str, channels: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """A series that names no artefact or sensor serves all, and they share its error."""
    fits = {channel: _slope(name, rows) for channel, rows in series.groupby(CHANNEL)}
    found = []
    for point_no, artefact, sensor in channels.to_numpy():
        keys = [(point_no, a, s) for a in (artefact, "") for s in (sensor, "")]
        if not artefact:
            # Submissions that name no artefact are on the one that the series names.
            named = [key for key in fits if key[0] == point_no and key[2] in (sensor, "")]
            keys += named * (len(named) == 1)
        key = next((key for key in keys if key in fits), None)
        if key is None:
            what = " ".join(filter(None, [artefact, sensor])) or "the standard"
            raise setting_error(
                f"standard.corrections.{name}",
                f"No series gives the coefficient of {name} for {what} at every point.",
                f"Put one into standard/{name}.csv. {_INSTEAD}",
            )
        found.append((*fits[key], *key[1:]))
    return channels.join(pd.DataFrame(found, columns=_FIT)).assign(origin="fitted")


def _slope(name: str, rows: pd.DataFrame) -> tuple[float, float, int]:
    """Through the means of the runs, or through the readings where those are too few."""
    run = ["date", "run", "room"]
    runs = rows.groupby([*run, "direction"])["value"].mean().groupby(run).mean().reset_index()
    runs = runs if len(runs) > 2 else rows
    if len(runs) < 3 or runs["room"].nunique() < 2:
        found = f"A coefficient and its u need three readings, at two values of {name} or more."
        raise InputError(Problem(Place(rows["file"].iloc[0]), found, f"Add some. {_INSTEAD}"))
    line = fit_line(runs["room"].to_numpy(), runs["value"].to_numpy())
    return line.slope, line.u_slope, len(runs)
