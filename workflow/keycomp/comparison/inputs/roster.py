"""Who took part, and under which code."""

import hashlib
from collections.abc import Mapping
from itertools import count

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.ordering import natural_order
from keycomp.core.problems import setting_error


def list_labs(
    config: Comparison,
    measurements: pd.DataFrame,
    link_labs: set[str],
    laboratories: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """List the laboratories in the order of `participants`, and else the pilot first, then by date.

    `laboratories` gives the laboratory of each entry. A laboratory with several entries has a row
    that is not evaluated, and after it a row for each entry.
    """
    of_entry = laboratories or {}
    first = measurements["date"].groupby(measurements["lab"].replace(of_entry)).min()
    pilot = of_entry.get(config.pilot, config.pilot)
    named = [item.lab for item in config.withdrawn] + [visit.lab for visit in config.schedule]
    rest = sorted(
        {pilot, *first.index, *(of_entry.get(lab, lab) for lab in named)},
        key=lambda lab: (lab != pilot, lab not in first, first.get(lab, ""), natural_order(lab)),
    )
    order = list(dict.fromkeys([*config.participants, *rest]))
    codes, rows = _codes(config, order), []
    for lab in order:
        rows.append((lab, codes[lab], lab))
        entries = [name for name, own in of_entry.items() if own == lab]
        # The name of a method could tell who used it, so a code only numbers the entries.
        rows += [(name, f"{codes[lab]} ({n})", lab) for n, name in enumerate(entries, start=1)]
    labs = pd.DataFrame(rows, columns=["lab", "code", "laboratory"])
    return labs.assign(
        pilot=labs["lab"] == config.pilot,
        link=labs["lab"].isin(link_labs),
        evaluated=labs["lab"].isin(measurements["lab"]),
    )


def laboratory_of(labs: pd.DataFrame) -> dict[str, str]:
    """Return the laboratory of each name in the table `labs`. A laboratory is its own."""
    return dict(zip(labs["lab"], labs["laboratory"], strict=True))


def _codes(config: Comparison, labs: list[str]) -> dict[str, str]:
    """Return the codes that are set, and for each other laboratory a number made from its name.

    So a laboratory keeps its code when others join or leave.
    """
    codes = {lab: entry.code for lab, entry in config.participants.items() if entry.code}
    if len(set(codes.values())) < len(codes):
        raise setting_error("participants", "Two laboratories have the same code.", "Change one.")
    for lab in sorted(lab for lab in labs if lab not in codes):
        digest = hashlib.sha256(f"{config.id}|{config.code_key or ''}|{lab}".encode()).digest()
        numbers = (f"Lab {number}" for number in count(100 + int.from_bytes(digest) % 900))
        codes[lab] = next(code for code in numbers if code not in (*codes.values(), *labs))
    return codes
