"""Who took part, and under which code."""

import hashlib
from itertools import count

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.ordering import natural_order
from keycomp.core.problems import setting_error


def list_labs(config: Comparison, measurements: pd.DataFrame, link_labs: set[str]) -> pd.DataFrame:
    """In the order of `participants`; else the pilot, then the others by date and name."""
    first = measurements.groupby("lab")["date"].min()
    named = [entry.lab for entry in config.withdrawn] + [visit.lab for visit in config.schedule]
    rest = sorted(
        {config.pilot, *first.index, *named},
        key=lambda lab: (
            lab != config.pilot,
            lab not in first,
            first.get(lab, ""),
            natural_order(lab),
        ),
    )
    labs = pd.DataFrame({"lab": list(dict.fromkeys([*config.participants, *rest]))})
    return labs.assign(
        code=labs["lab"].map(_codes(config, list(labs["lab"]))),
        pilot=labs["lab"] == config.pilot,
        link=labs["lab"].isin(link_labs),
        evaluated=labs["lab"].isin(first.index),
    )


def _codes(config: Comparison, labs: list[str]) -> dict[str, str]:
    """The codes that are set, and for the rest a number that follows from the name and the key.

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
