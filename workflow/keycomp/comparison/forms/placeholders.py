"""Simulated submissions from invented laboratories, so that a new study builds at once."""

import datetime as dt
import math
import random
from collections.abc import Iterator

from keycomp.comparison.forms.designs import ExampleDesign

_START, _STAY = dt.date(2025, 1, 13), dt.timedelta(weeks=4)

Row = dict[str, str]


def placeholders(design: ExampleDesign) -> dict[str, str]:
    """Return the text of each simulated file, by its path in the study."""
    files: dict[str, list[Row]] = {}
    for row in _rows(design):
        files.setdefault(f"submissions/simulated-{row['lab']}.csv", []).append(row)
    if design.assigned:
        files["simulated-assigned.csv"] = [
            {"artefact": name, **_result(value, design.u / 2)}
            for name, value in design.levels.items()
        ]
    return {
        name: "".join(",".join(line) + "\n" for line in (rows[0], *map(dict.values, rows)))
        for name, rows in files.items()
    }


def _rows(design: ExampleDesign) -> Iterator[Row]:
    noise = random.Random(1)
    for number, stay in enumerate(design.stays.split()):
        letter, _, artefacts = stay.partition(":")
        own = random.Random(lab := f"LAB-{letter}")
        systematic, claim = own.gauss(), own.uniform(0.8, 1.6)
        for place, name in enumerate(artefacts.split("+") if artefacts else design.levels):
            row = {"lab": lab, "date": str(_START + number * _STAY)}
            value = design.levels[name]
            growth = 1 + place / 4 if design.axis else 1
            u = design.u * claim * (value if design.relative else growth)
            if name:
                row[design.axis or "artefact"] = name
            if design.axis == "flow":
                row["actual_flow"] = f"{float(name) * noise.uniform(0.97, 1.03):.2f}"
            if design.rooms:
                row["temperature"] = str(design.rooms[letter])
                value += design.u * (design.rooms[letter] - design.rooms["A"])
            if design.controls:
                row["included"] = "no" if number in design.controls else "yes"
            yield row | _result(value + u * (0.96 * systematic + 0.28 * noise.gauss()), u)


def _result(value: float, u: float) -> Row:
    places = max(0, 1 - math.floor(math.log10(u)))
    return {"value": f"{value:.{places}f}", "u": f"{u:.{places}f}"}
