"""Each laboratory's verdicts and findings, counted over the points, and its overall finding."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.evaluation import Verdicts
from keycomp.stats.consequences import LabResults, overall_finding
from keycomp.stats.findings import BY_NAME, FINDINGS


def summary_table(results: pd.DataFrame, labs: pd.DataFrame, limits: Verdicts) -> pd.DataFrame:
    """`results` has the columns of the tables `unilateral` and `equivalence`."""
    verdicts = {"passes": "pass", "warnings": "warning", "fails": "fail"}
    counted = {name: results["verdict"] == verdict for name, verdict in verdicts.items()}
    counted |= {name.replace("-", "_"): results["finding"] == name for name in FINDINGS}
    beyond_help = ~counted["passes"] & results["u_min"].isna()
    marked = results.assign(
        **counted,
        size=results["En"].abs(),
        factor=(results["u_min"] / results["u_lab"]).mask(beyond_help, np.inf),
    )
    by_lab = marked.groupby("lab")
    summary = by_lab.agg(
        points=("d", "size"),
        **{name: (name, "sum") for name in counted},
        worst_En=("size", "max"),
        factor=("factor", "max"),
    )
    overall = pd.DataFrame({"lab": lab, **_overall(rows, limits)} for lab, rows in by_lab)
    summary = summary.replace({"factor": {np.inf: np.nan}}).reset_index()
    return labs[["lab"]].merge(summary).merge(overall)


def _overall(rows: pd.DataFrame, limits: Verdicts) -> dict[str, str | bool]:
    """Return one laboratory's finding. If it is inconclusive, the commonest reason is given."""
    columns = (rows[name].to_numpy() for name in ("finding", "En", "En_least", "En_most", "p_own"))
    finding = overall_finding(LabResults(*columns), limits.pass_limit)
    reasons = rows["explanation"].tolist()
    name = max(BY_NAME, key=reasons.count) if finding == "inconclusive" else ""
    if name and name not in reasons:
        # No result is inconclusive, so the doubt comes from the test of its own results.
        name = "own-results"
    return {
        "finding": finding,
        "because": BY_NAME[name].because if name else "",
        "explanation": name,
        "anomalous": bool(rows["anomalous"].any()),
    }
