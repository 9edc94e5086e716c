"""Columns that several tables derive from d and U in the same way."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import Verdicts
from keycomp.core.processed import Tables
from keycomp.stats.verdicts import normalised_error, verdict


def with_en(table: pd.DataFrame) -> pd.DataFrame:
    """Add En. This goes point by point, since what counts as zero depends on the point's scale."""
    d, expanded = table["d"].to_numpy(float), table["U"].to_numpy(float)
    en = np.empty(len(table))
    for rows in table.groupby("point_no").indices.values():
        en[rows] = normalised_error(d[rows], expanded[rows])
    return table.assign(En=en)


def with_verdicts(table: pd.DataFrame, limits: Verdicts) -> pd.DataFrame:
    return table.assign(verdict=verdict(table["En"], limits.pass_limit, limits.warning_limit))


def with_relative(table: pd.DataFrame, points: pd.DataFrame, *names: str) -> pd.DataFrame:
    """Add `<name>_rel`, as a plain fraction of the point's scale."""
    scale = table["point_no"].map(points.set_index("point_no")["scale"]).astype(float)
    return with_relative_to(table, scale, *names)


def with_relative_to(table: pd.DataFrame, bases: pd.Series, *names: str) -> pd.DataFrame:
    """Add `<name>_rel`, as a plain fraction of each row's base. An uncertainty stays positive."""
    return table.assign(
        **{f"{n}_rel": table[n] / (bases.abs() if n.lower() == "u" else bases) for n in names}
    )


def relative_bases(config: Comparison, differences: pd.DataFrame, tables: Tables) -> pd.Series:
    """Return what each degree of equivalence refers to when it is given as a relative figure.

    Where relative figures refer to the value, that is the reference value. Otherwise it is the
    point's scale, such as the nominal pressure. It is NaN where relative figures mean nothing.
    """
    points, keys = tables["points"].set_index("point_no"), ["point_no", "lab"]
    rows = differences[[*keys, "d"]].join(points[["scale", "basis"]], on="point_no")
    # A link gives no reference value, but any result less its degree of equivalence does.
    reference = rows.join(tables["results"].set_index(keys)["value"], on=keys).eval("value - d")
    if config.reference.file and not config.link and (tables["assigned"]["artefact"] != "").any():
        measured = tables["runs"].query("used and not control")[[*keys, "artefact"]]
        assigned = measured.drop_duplicates().merge(tables["assigned"], on=["point_no", "artefact"])
        own = rows.join(assigned.groupby(keys)["value"].mean(), on=keys)["value"]
        reference = own.fillna(reference)
    scale = rows["scale"].astype(float)
    return scale.mask((rows["basis"] == "value") & scale.notna(), reference.where(reference != 0))


def with_parts_of_u(config: Comparison, table: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Add `u_result` and `u_ref`, which a later comparison needs to link to this table."""
    keys = ["point_no", "lab"]
    u_result = table[keys].join(tables["results"].set_index(keys)["u"], on=keys)["u"]
    if config.link:
        return table.assign(u_result=u_result, u_ref=np.nan)
    reference = table[keys].join(tables["reference"].set_index("point_no"), on="point_no")
    tau = reference["tau"].astype(float).fillna(0.0) if config.reference.with_tau else 0.0
    return table.assign(u_result=np.hypot(u_result, tau), u_ref=reference["u"])
