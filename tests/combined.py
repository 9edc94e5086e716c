"""Studies without noise that combine any of the settings for designs, and their true result."""

import numpy as np
import pandas as pd

BIAS = {"P": 0.0, "A": 0.4, "B": -0.7, "C": 1.1, "D": -0.2}
ROOM = {"P": 22.0, "A": 23.0, "B": 20.0, "C": 25.5, "D": 21.0}
OVERSHOOT = {"P": 1.0, "A": 1.06, "B": 0.95, "C": 1.0, "D": 1.1}
FLOWS = (10, 20, 40, 80)
ROUTES = {
    "petals": {"T1": "P A B P C D P"},
    "box": {"T1": "P A B P C D P", "T2": "P A B P C D P"},
    "loops": {"T1": "P A P B P", "T2": "P B P C D P"},
    "co-pilot": {"T1": "P A P B C P", "T2": "C D C"},
    "star": {f"T{n}": f"P {lab} P" for n, lab in enumerate("ABCD", start=1)},
    "owners": {f"T{n}": f"{lab} P {lab}" for n, lab in enumerate("ABCD", start=1)},
    "no pilot": {"T1": "A B A C D A"},
}
PLAIN_SETTINGS = {
    "pooled": ("standard", "pooled", True),
    "tied by the pilot": ("standard", "loops", "pilot"),
    "half-range": ("standard", "travel_rule", "half-range"),
    "quadrature": ("uncertainty", "propagation", "quadrature"),
    "median": ("reference", "method", "median"),
    "assigned by B": ("reference", "lab", "B"),
    "ratio": ("measurand", "compare", "ratio"),
    "angle": ("measurand", "compare", "angle"),
}
OPTIONS = [
    *PLAIN_SETTINGS,
    *("level", "units", "stated", "fitted", "curve", "linear", "controls", "directions", "sensors"),
    *("lost artefact", "lost sensor", "lost run", "assigned by a file", "link", "shared"),
]


def combined(design, options):
    """The submissions, further files and settings. Every d is BIAS less one number."""
    on, routes = set(options), dict(ROUTES[design])
    settings = {
        "format": 2,
        "participants": {lab: {} for lab in BIAS},
        "measurand": {"name": "result", "unit": _unit(on)},
        "points": {"flow": "m3/h", **({"analyte": ""} if "units" in on else {})},
        "standard": {"corrections": {}},
        "uncertainty": {},
        "reference": {},
        "withdrawn": [],
    }
    for name in on & PLAIN_SETTINGS.keys():
        section, key, value = PLAIN_SETTINGS[name]
        settings[section][key] = value
    if "lost artefact" in on:
        home = routes["T1"][0]
        routes["T9"] = f"{home} D {home}"
        settings["withdrawn"].append(_lost("D", artefact="T9"))
    homes = {name: route[0] for name, route in routes.items() if route[0] != "P"}
    settings["standard"]["artefacts"] = {name: {"pilot": lab} for name, lab in homes.items()}
    rows = _readings(routes, on)
    files = {}
    _disturb(rows, on, settings)
    points = rows[[*settings["points"]]].drop_duplicates()
    if "fitted" in on:
        series = points.merge(pd.DataFrame({"humidity": [30, 50, 70]}), how="cross")
        series = series.assign(run=series["humidity"], value=0.25 * series["humidity"])
        files["standard/humidity.csv"] = _on_scale(series, on)
    if "assigned by a file" in on:
        known = rows.groupby([*points, "artefact"], as_index=False)["true"].mean()
        files["assigned.csv"] = _on_scale(known.rename(columns={"true": "value"}).assign(u=0.3), on)
        settings["reference"]["file"] = "assigned.csv"
    if on & {"assigned by a file", "assigned by B"}:
        settings["reference"]["method"] = "assigned"
    if "link" in on:
        earlier = points.merge(pd.DataFrame({"lab": ["A", "B"]}), how="cross")
        d = size(on) * earlier["lab"].map(BIAS)
        files["earlier.csv"] = earlier.assign(d=np.expm1(d) if "ratio" in on else d, u=size(on))
        settings["link"] = {"to": "TEST-K0", "results": "earlier.csv"}
    if "shared" in on:
        settings["uncertainty"]["shared"] = {"source": {"labs": ["A", "C"], "u_rel": 1e-3}}
    return _on_scale(rows.drop(columns=["true", "stay"]), on), files, settings


def size(options):
    """Of one unit of BIAS, on the scale on which results are compared."""
    return 0.01 if "ratio" in options else 1.0


def _unit(on):
    if "units" in on:
        return {"x": "°", "y": "arcsec"} if "angle" in on else {"x": "mg/kg", "y": "µg/kg"}
    return "dBm" if "level" in on else "°" if "angle" in on else "Pa"


def _lost(lab, **at):
    return {"lab": lab, "reason": "Damaged.", "at": at}


def _readings(routes, on):
    stays = [
        (lab, name, stay, "yes")
        for name, route in routes.items()
        for stay, lab in enumerate(route.split())
    ]
    if "controls" in on:
        quick = [(lab, name, stay, "no") for lab, name, stay, _ in stays if lab == routes[name][0]]
        own = [(route[0], name, 0.5, "yes") for name, route in routes.items()]
        stays = [row for row in stays if row[0] != routes[row[1]][0]] + quick + own
    if "lost run" in on:
        stays += [(lab, name, 1.5, "yes") for lab, name, stay, _ in stays[:3] if stay == 1][:1]
    rows = pd.DataFrame(stays, columns=["lab", "artefact", "stay", "included"])
    axes = {"flow": FLOWS}
    axes |= {"analyte": ["x", "y"]} if "units" in on else {}
    axes |= {"sensor": ["s1", "s2"]} if on & {"sensors", "lost sensor"} else {}
    axes |= {"direction": ["up", "down"]} if "directions" in on else {}
    for name, values in axes.items():
        rows = rows.merge(pd.DataFrame({name: values}), how="cross")
    days = pd.to_timedelta(30 * rows["stay"], "D")
    true = 7.0 * rows["artefact"].str[1].astype(int) + _curve(rows["flow"])
    rows = rows.assign(date=(pd.Timestamp("2020-01-01") + days).astype(str), true=true)
    quick = 3.0 * (rows["included"] == "no")
    return rows.assign(value=true + rows["lab"].map(BIAS) + quick, u=1.0)


def _curve(flow):
    return 5 * np.log10(flow / 10) ** 2


def _disturb(rows, on, settings):
    """Add to the values what each option is there to take out."""
    standard = settings["standard"]
    if "stated" in on:
        rows["temperature"] = rows["lab"].map(ROOM)
        rows["value"] += 2 * (rows["temperature"] - 23)
        slope = {"coefficient": 2 * size(on), "u": 0.1 * size(on)}
        standard["corrections"]["temperature"] = {"to": 23, **slope}
    if "fitted" in on:
        rows["humidity"] = 2 * rows["lab"].map(ROOM)
        rows["value"] += 0.25 * (rows["humidity"] - 45)
        standard["corrections"]["humidity"] = {"to": 45}
    if "curve" in on:
        rows["actual_flow"] = rows["flow"] * rows["lab"].map(OVERSHOOT)
        rows["value"] += _curve(rows["actual_flow"]) - _curve(rows["flow"])
        standard["curve"] = {"axis": "flow"}
    if "linear" in on:
        rows["value"] += 1.5 * rows["stay"]
        standard["drift"] = "linear"
    if "directions" in on:
        rows["value"] += np.where(rows["direction"] == "up", -2, 2)
    if "sensor" in rows:
        rows["value"] += np.where(rows["sensor"] == "s1", -4, 4)
    if "lost sensor" in on:
        rows["value"] += 50 * ((rows["lab"] == "D") & (rows["sensor"] == "s2"))
        settings["withdrawn"].append(_lost("D", sensor="s2"))
    if "lost artefact" in on:
        rows["value"] += 50 * (rows["artefact"] == "T9") * (rows["stay"] > 0.5)
    if "lost run" in on:
        extra = rows["stay"] == 1.5
        rows["value"] += 50 * extra
        settings["withdrawn"].append(_lost(rows.loc[extra, "lab"].iloc[0], run="2020-02-15"))


def _on_scale(table, on):
    value = table["value"] + 172
    if "ratio" in on:
        value = np.exp(value / 100)
        table = table.assign(u=table["u"] * value / 100) if "u" in table else table
    return table.assign(value=(value + 180) % 360 - 180 if "angle" in on else value)
