"""Which rows of the earlier results serve at which point, under `link.interpolate`."""

import re

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.gasflow import reynolds
from keycomp.core.names import name_key
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.reading.record.column import InputColumn
from keycomp.stats.link import linear_shares
from keycomp.stats.reynolds import reynolds_number

REYNOLDS = InputColumn("reynolds", unit="1", positive=True, aliases=("Re", "Reynolds number"))
MASS_FLOW = InputColumn("mass_flow", unit="kg/s", positive=True, aliases=("mass flow rate", "q_m"))
_OF_FLOW = {"reynolds": REYNOLDS, "reynoldsnumber": REYNOLDS, "massflow": MASS_FLOW}


def flow_columns(config: Comparison) -> list[InputColumn]:
    """Return the columns that may stand for the flow in the earlier results.

    There are none unless the interpolation runs over the mass flow or the Reynolds number.
    """
    along = config.link.interpolate if config.link else None
    if not along or config.points.get(along):
        return []
    if config.flow and re.sub("[ _-]", "", along.casefold()) in _OF_FLOW:
        return [column for column in (REYNOLDS, MASS_FLOW) if column.name not in config.axes]
    axes = [axis for axis, unit in config.points.items() if unit]
    choices = ", ".join([*axes, "mass_flow", "reynolds"] if config.flow else axes)
    fix = f"Use one of: {choices}." if choices else "Remove it: this study has no such axis."
    if not config.flow and re.sub("[ _-]", "", along.casefold()) in _OF_FLOW:
        fix = "Add the section flow, from which the mass flow and the Reynolds number follow."
    raise setting_error("link.interpolate", f"'{along}' is no axis with a unit.", fix)


def carried(
    config: Comparison, frames: list[pd.DataFrame], points: pd.DataFrame, problems: Problems
) -> list[pd.DataFrame]:
    """Return the rows of each frame once for each point at which they serve, with their `share`.

    Each laboratory is interpolated by itself, among the rows that have the point's values on the
    other axes. A point beyond its first or last row gets none.
    """
    if not frames:
        return []
    assert config.link and config.link.interpolate
    by_flow = bool(flow_columns(config))
    along = config.flow.axis if by_flow and config.flow else config.link.interpolate
    located = [f.assign(abscissa=_abscissa(config, f, along, by_flow, problems)) for f in frames]
    rows = pd.concat(located, keys=range(len(frames)), names=["frame", None]).reset_index(level=0)
    rows = rows.dropna(subset="abscissa").reset_index(drop=True)
    axes = [axis for axis in config.axes if axis in rows]
    rows["origin"] = rows.groupby([*axes, "abscissa"], dropna=False).ngroup()
    others = [axis for axis in axes if axis != along]
    # The Reynolds number carries a result from one pressure to another.
    pressure = config.flow.pressure if by_flow and config.flow else None
    choices = [others, [axis for axis in others if axis != pressure]]
    own_rows = list(rows.groupby("linking", sort=False).indices.values())
    abscissa, found = rows["abscissa"].to_numpy(float), []
    for point in points.to_dict("records"):
        target = point["reynolds" if by_flow else along]
        alike = [_has_values_of(rows, point, names) for names in choices]
        for own in own_rows:
            for chosen in (own[matches[own]] for matches in alike):
                shares = linear_shares(abscissa[chosen], target)
                if (used := shares > 0).any():
                    is_between = len(set(abscissa[chosen[used]])) > 1
                    pairs = zip(chosen[used], shares[used], strict=True)
                    found += [(n, point["point_no"], share, is_between) for n, share in pairs]
                    break
    types = {"n": int, "point_no": int, "share": float, "interpolated": bool}
    placed = pd.DataFrame(found, columns=list(types)).astype(types).join(rows, on="n")
    placed = placed.drop(columns=["n", "abscissa"])
    return [placed[placed["frame"] == n].drop(columns="frame") for n in range(len(frames))]


def _abscissa(
    config: Comparison, frame: pd.DataFrame, along: str, by_flow: bool, problems: Problems
) -> pd.Series | float:
    """Return where each row lies along the axis.

    In today's meter the mass flow is proportional to the Reynolds number, so the latter serves for
    both. Where the table has both, the one that the setting names is taken.
    """
    assert config.link and config.link.interpolate
    needed = [along]
    if by_flow and (flow := config.flow):
        is_by_mass = name_key(config.link.interpolate).startswith("mass")
        has_mass_flow = MASS_FLOW.name in frame and MASS_FLOW.name not in config.axes
        if has_mass_flow and (is_by_mass or REYNOLDS.name not in frame):
            return reynolds_number(frame[MASS_FLOW.name], flow.diameter, flow.viscosity)
        if REYNOLDS.name in frame and not (is_by_mass and along in frame):
            return frame[REYNOLDS.name]
        needed += [flow.pressure] if flow.pressure else []
    if frame.empty:
        return np.nan
    if lacking := [axis for axis in needed if axis not in frame]:
        place = Place(frame["file"].iloc[0], frame["sheet"].iloc[0])
        found = f"The earlier results cannot be interpolated without a column '{lacking[0]}'."
        others = " or a column mass_flow or reynolds" if by_flow else ""
        problems.error(place, found, f"Add it{others}, or remove link.interpolate.")
        return np.nan
    return reynolds(frame, config) if by_flow else frame[along]


def _has_values_of(rows: pd.DataFrame, point: dict, axes: list[str]) -> np.ndarray:
    """Tell which rows have the point's values on these axes. A row without an axis has them all."""
    matches = np.ones(len(rows), bool)
    for axis in axes:
        cells, wanted = rows[axis], point[axis]
        if isinstance(wanted, str):
            same = cells.fillna("").map(name_key) == name_key(wanted)
        else:
            same = np.isclose(cells, wanted, rtol=1e-11, atol=0)
        matches &= np.asarray(same) | cells.isna().to_numpy()
    return matches
