"""What a link takes from outside: earlier results, and meters that show the pilot's shift."""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.core.layout import Study
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import Place, Problems
from keycomp.reading.columns import Column, place, read_columns


def read_earlier(
    study: Study, config: Comparison, labs: set[str], points: pd.DataFrame, problems: Problems
) -> pd.DataFrame:
    """The link laboratories' degrees of equivalence in the earlier comparison."""
    assert config.link
    file, unit = config.link.results, config.measurand.unit
    columns = [
        Column("lab", "text", required=True),
        *axis_columns(config, required=False),
        Column("d", unit=unit, required=True, difference=True),
        Column("u", unit=unit, required=True, difference=True, positive=True),
    ]
    table = read_columns(study, file, columns, config.reading, problems)
    if table.empty:
        if not problems.errors:
            problems.error(Place(file), "It holds no results.", "Add the link laboratories'.")
        return pd.DataFrame(columns=["point_no", "lab", "d", "u"])
    names = lab_names(config, labs)
    for _, row in table[~table["lab"].map(name_key).isin(names)].drop_duplicates("lab").iterrows():
        found = f"'{row['lab']}' has no results in this comparison, so it cannot link it."
        fix = f"{suggestion(row['lab'], labs)} Or remove its rows."
        problems.error(place(row, table, "lab"), found, fix)
    table["lab"] = table["lab"].map(name_key).map(names)
    keys = ["lab", *(axis for axis in config.axes if axis in table)]
    for _, row in table[table.duplicated(keys) & table["lab"].notna()].iterrows():
        found = f"{row['lab']} has a second earlier result for this point."
        problems.error(place(row, table, "d"), found, "Keep one, or add a column for each axis.")
    if config.link.method == "chain" and config.pilot not in set(table["lab"]):
        found = f"A chain link goes through the pilot, and {config.pilot} has no result here."
        problems.error(Place(file), found, "Add it, or choose another link.method.")
    return at_points(config, table.dropna(subset="lab"), points, problems)


def read_meters(
    study: Study, config: Comparison, file: str, points: pd.DataFrame, problems: Problems
) -> pd.DataFrame:
    """Meters that the pilot calibrated before and after its own shift."""
    columns = [
        Column("meter", "text", required=True),
        *axis_columns(config, required=False),
        *(Column(name, unit=config.measurand.unit, required=True) for name in ("before", "after")),
    ]
    table = read_columns(study, file, columns, config.reading, problems)
    if not table.empty:
        table = at_points(config, table, points, problems)
    meters = table.reindex(columns=["point_no", "meter"]).groupby("point_no")["meter"].nunique()
    short = points.loc[points["point_no"].map(meters).fillna(0) < 2, "label"]
    if len(short) and not problems.errors:
        where = f" at {short.iloc[0]}" if short.iloc[0] else ""
        found = f"The pilot's shift needs two meters or more{where}, to give an uncertainty."
        problems.error(Place(file), found, "Add meters, or state link.shift as value and u.")
    return table
