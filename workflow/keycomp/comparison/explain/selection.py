"""The laboratory and point that the command line names."""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import selected
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import InputError, Place, Problem


def find_result(
    config: Comparison,
    equivalence: pd.DataFrame,
    points: pd.DataFrame,
    lab: str,
    at: dict[str, str],
) -> tuple[str, int]:
    """Return the laboratory and the point. An axis may be left out if the others tell the point."""
    labs = set(equivalence["lab"])
    name = lab_names(config, labs).get(name_key(lab))
    if name is None or name not in labs:
        found = f"There is no degree of equivalence of '{lab}'."
        raise InputError(Problem(Place("--lab"), found, suggestion(lab, labs)))
    try:
        points = points[selected(config, points, dict(at), "")]
    except InputError as error:
        raise InputError(
            *(Problem(Place("--at"), p.found, p.fix) for p in error.problems)
        ) from None
    if len(points) > 1:
        axis = next(axis for axis in config.axes if points[axis].nunique() > 1)
        fix = f"Add --at {axis}=VALUE, such as --at {axis}={points[axis].iloc[0]}."
        raise InputError(Problem(Place("--at"), f"That leaves {len(points)} points.", fix))
    own = equivalence[
        (equivalence["lab"] == name) & equivalence["point_no"].isin(points["point_no"])
    ]
    if own.empty:
        found = f"{name} has no degree of equivalence at that point."
        raise InputError(Problem(Place("--at"), found, "Choose a point that it measured."))
    return name, int(own["point_no"].item())
