"""What a comparison's workbook has beyond its tables."""

import pandas as pd

from keycomp.report.source import Sheet, Source, with_unit

# The sheets in their order. A table that is not named here follows them.
ABOUT = {
    "equivalence": "Degrees of equivalence d, with standard (u) and expanded (U) uncertainty.",
    "pairwise": "Degrees of equivalence between two laboratories: lab minus other.",
    "summary": "The verdicts of each laboratory, counted over the points.",
    "reference": "The reference value at each point, and the consistency of the results.",
    "link": "The offset to the reference value of the earlier comparison.",
    "link_labs": "Each link laboratory's share in the offset.",
    "earlier": "The link laboratories' results in the earlier comparison.",
    "results": "Each laboratory's result on the common scale.",
    "deviations": "Each laboratory's deviation from the pilot.",
    "sensor_deviations": "The deviations from the pilot, sensor by sensor.",
    "between_labs": "The markers of the Youden plot between laboratories.",
    "between_labs_spread": "The scatter between and within laboratories in that plot.",
    "baselines": "Each run against the pilot's value for it.",
    "runs": "The mean of each run.",
    "stability": "The uncertainty of the transfer standard, effect by effect.",
    "series": "The pilot's series on the transfer standard.",
    "differences": "The differences within those series.",
    "drift": "The lines fitted to the pilot's runs; u is that of the slope.",
    "steps": "Steps between the pilot's runs that are larger than their limit.",
    "youden": "The pilot's scatter, split into facility and meters.",
    "youden_groups": "That split for each group of readings.",
    "youden_fits": "The coefficients of the meters' curves.",
    "youden_curves": "Points on those curves.",
    "youden_residuals": "Each pair of readings, with its residuals from the curves.",
    "shifts": "What is added to a reading to move it to its nominal point.",
    "sensitivity_summary": "How far other methods and choices move the results.",
    "sensitivity": "The reference value by other methods and choices.",
    "sensitivity_labs": "The degrees of equivalence by other methods and choices.",
    "audit": "Published numbers against computed ones.",
    "changes": "What changed since the earlier release.",
    "measurements": "The submitted readings, in the units of the comparison.",
    "set_aside": "Readings that were withdrawn or replaced.",
    "points": "The points of the comparison.",
    "labs": "The laboratories.",
    "schedule": "The circulation of the transfer standard.",
}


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
