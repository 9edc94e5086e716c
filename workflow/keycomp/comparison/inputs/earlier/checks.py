"""Holds the rows of the earlier results against each other and against the settings."""

from itertools import product

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import Place, Problems
from keycomp.stats.link import own_uncertainty, rest_variance, weight_in_reference

_EARLIER_POINT = ["point_no", "origin"]


def checked(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems, is_typed: bool
) -> pd.DataFrame:
    """Return the rows under the study's names, with u_ref filled in where a point states it once.

    The figures of keycomp's own outputs are not typed, so nothing in them could be corrected.
    """
    assert config.link
    rows, found = rows.assign(lab=rows["linking"]), Problems()
    if config.link.method == "chain" and config.pilot not in set(rows["lab"]):
        text = f"A chain link goes through the pilot, and {config.pilot} has no result here."
        found.error(Place(config.link.results), text, "Add it, or choose another link.method.")
    is_ratio = rows["point_no"].isin(points.loc[points["compare"] == "ratio", "point_no"])
    sizes = abs(config.link.scale) * rows[["d", "u"]].abs().max(axis=1)
    for row in rows[(sizes >= 1) & is_ratio][:1].itertuples():
        text = "Results are compared as ratios, and this row has 100 % or more."
        fix = "Put the unit in the headers, as in d (%) and u (%)."
        found.error(Place(row.file, row.sheet, row.cell), text, fix)
    for row in rows[rows.duplicated(["lab", *_EARLIER_POINT])].itertuples():
        text = f"{row.lab} has a second earlier result for this point."
        fix = f"Keep one, or tell them apart by {', '.join(['lab', *config.axes])}."
        found.error(Place(row.file, row.sheet, row.cell), text, fix)
    shared = ["u_ref", "u_ref_step", "u_ref_cell"]
    stated = rows[shared].where(rows["u_ref"].notna())
    rows[shared] = stated.fillna(
        stated.groupby([rows[c] for c in _EARLIER_POINT]).transform("first")
    )
    is_reference = (rows["d"] == 0) & (rows["u_ref"] > 0)
    for row in rows[(rows["u"] == 0) & ~is_reference][:1].itertuples():
        text = "An uncertainty of 0 fits only a result that was itself the reference value."
        fix = "If so, give d = 0, and the u of that value in a column u_ref. If not, correct it."
        found.error(Place(row.file, row.sheet, row.u_cell), text, fix)
    if is_typed and not found.errors:
        for _, alike in rows.dropna(subset="u_ref").groupby(_EARLIER_POINT):
            _check_reference(alike, found)
    problems.extend(found)
    return rows


def _check_reference(rows: pd.DataFrame, problems: Problems) -> None:
    """Refuse figures of one earlier point that no reference value can have given."""
    u_ref, half = rows["u_ref"].to_numpy(), rows["u_ref_step"].to_numpy() / 2
    first = rows.iloc[0]
    # A relative u_ref refers to a value that each laboratory gives a little differently.
    if (u_ref - half).max() > 1.05 * (u_ref + half).min():
        cells = ", ".join(dict.fromkeys(rows["u_ref_cell"]))
        found = "These cells give different values of u_ref for one point."
        fix = "Give the standard uncertainty of the earlier reference value, alike in each row."
        problems.error(Place(first["file"], first["sheet"], cells), found, fix)
    elif _largest_rest_variance(rows) < -1e-9 * u_ref.max() ** 2:
        named = rows[["u_cell", "u_lab_cell", "u_ref_cell"]].to_numpy().ravel()
        cells = ", ".join(dict.fromkeys(filter(None, named)))
        found = (
            "These uncertainties contradict each other. By them, the link laboratories alone gave "
            "the earlier reference value a larger uncertainty than u_ref."
        )
        fix = "Check that u_ref and u_lab are standard uncertainties, and that u is that of d."
        if rows["u_lab"].isna().any():
            fix = "Add a column u_lab, with the u with which each laboratory's result entered then."
        problems.error(Place(first["file"], first["sheet"], cells), found, fix)


def _largest_rest_variance(rows: pd.DataFrame) -> float:
    """Return the largest u²(ε_rest) that the figures allow, each within half its last digit."""
    u, u_lab = rows["u"].to_numpy(), rows["u_lab"].to_numpy()
    half_u, half_lab = rows["u_step"].to_numpy() / 2, rows["u_lab_step"].to_numpy() / 2
    largest = -np.inf
    for shift in np.linspace(-0.5, 0.5, 5):
        u_ref = rows["u_ref"].mean() + shift * rows["u_ref_step"].max()
        shares = []
        for a, b in product((-1, 0, 1), repeat=2):
            own = own_uncertainty(u + a * half_u, u_lab + b * half_lab, u_ref)
            shares.append(weight_in_reference(u + a * half_u, own, u_ref) * own)
        # Each laboratory's share w·u_lab is taken as near to zero as its rounding allows.
        least = np.clip(0.0, np.min(shares, axis=0), np.max(shares, axis=0))
        largest = max(largest, rest_variance(least, np.ones(len(u)), u_ref))
    return largest
