"""Five simulated studies whose reports have every table of results between them."""

import numpy as np
import pandas as pd

from tests.comparison.report.printed import printed

LABS = ["P", "Ash", "P", "Bay", "Cob", "P", "Elm", "P"]
BIAS = {"P": 0, "Ash": 0.4, "Bay": -0.7, "Cob": 6.5, "Elm": 1.1}


def circulated(seed, artefacts=("G1",), loads=(10, 20), base=0.0):
    """Simulated: eight visits a month apart, with drift, scatter and a bias for each laboratory."""
    rng = np.random.default_rng(seed)
    stated = {lab: rng.uniform(0.3, 0.9) for lab in BIAS}
    rows = [
        (lab, artefact, load, f"2020-0{month}-15", BIAS[lab] + 0.2 * month, stated[lab] + load / 99)
        for month, lab in enumerate(LABS, start=1)
        for artefact in artefacts
        for load in loads
    ]
    rows = pd.DataFrame(rows, columns=["lab", "artefact", "load", "date", "value", "u"])
    return rows.assign(value=base + rows["value"] + rng.normal(0, 0.15, len(rows)))


def with_everything(project):
    rows = circulated(1, ("G1", "G2"))
    rows = rows.assign(dof=8, temperature=np.where(rows["lab"] == "Ash", 21.0, 23.0))
    standard = {"drift": "linear", "effects": {"time": {"u": 0.07}}}
    standard["corrections"] = {"temperature": {"to": 23, "coefficient": 0.11, "u": 0.013}}
    files = {"claims.csv": "lab,load,U\nAsh,10,2.3\nBay,10,0.2\nCob,20,3.1"}
    return printed(
        project,
        rows,
        files | {"text/standard.after.md": "See {table:stability}."},
        points={"load": "kPa"},
        standard=standard,
        reference={"method": "mandel-paule"},
        cmc="claims.csv",
    )


def linked(project):
    earlier = "lab,load,d,u\nP,10,0.3,0.5\nP,20,0.1,0.6\nAsh,10,0.9,0.7\nAsh,20,5.2,0.8"
    link = {"to": "K0", "results": "earlier.csv"}
    return printed(
        project, circulated(2), {"earlier.csv": earlier}, points={"load": "kPa"}, link=link
    )


def of_ratios(project):
    rows = circulated(3, loads=(10,), base=1000).drop(columns="load")
    return printed(project, rows, measurand={"name": "flux", "unit": "lm", "compare": "ratio"})


def bilateral(project):
    rng = np.random.default_rng(4)
    rows = [
        (lab, sensor, load, cycle, bias + rng.normal(0, 0.1), 0.3 + load / 99)
        for lab, bias in (("P", 0), ("Ash", 1.2))
        for sensor in ("S1", "S2")
        for load in (10, 20)
        for cycle in ("a", "b", "c")
    ]
    rows = pd.DataFrame(rows, columns=["lab", "sensor", "load", "cycle", "value", "u"])
    return printed(project, rows, points={"load": "kPa"}, youden={"sensors": ["S1", "S2"]})


def with_repeats(project):
    rng = np.random.default_rng(5)
    rows = [
        (lab, load, cycle, bias + rng.normal(0, 0.2), 0.5 + len(lab) / 9)
        for lab, bias in BIAS.items()
        for load in (10, 20)
        for cycle in "abc"
    ]
    rows = pd.DataFrame(rows, columns=["lab", "load", "cycle", "value", "u"])
    return printed(project, rows, points={"load": "kPa"}, reference={"method": "decision-tree"})


STUDIES = [with_everything, linked, of_ratios, bilateral, with_repeats]
