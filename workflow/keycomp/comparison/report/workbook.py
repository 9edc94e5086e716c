"""What a comparison's workbook has beyond its tables."""

import pandas as pd

from keycomp.report.source import Sheet, Source, with_unit

# The first sheets, in their order.
RESULTS = (
    *("equivalence", "pairwise", "summary", "cmc", "reference", "link", "link_labs", "results"),
    *("deviations", "stability", "youden", "precision", "mandel", "audit", "changes"),
    "measurements",
)


def database_sheet(source: Source) -> Sheet:
    """A row for each laboratory, and D and U side by side for each point, as the KCDB has them."""
    results = source["equivalence"].set_index("lab")
    labs = [lab for lab in source.order("lab") if lab in results.index]
    columns = {"Laboratory": pd.Series(labs, index=labs)}
    for _, at_point in results.groupby("point_no"):
        label = at_point["point"].iloc[0].replace("\u00a0", " ")
        for symbol, name in (("D", "d"), ("U", "U")):
            title = f"{symbol} at {label}" if label else symbol
            columns[with_unit(title, source.config.measurand.unit)] = at_point[name]
    about = "Degrees of equivalence D and their expanded uncertainties U, laid out for the KCDB."
    return Sheet("KCDB", pd.DataFrame(columns, index=labs), about)
