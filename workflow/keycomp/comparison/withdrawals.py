"""Which numbers belong to withdrawn results that may no longer be given."""

from contextlib import suppress

import pandas as pd

from keycomp.comparison.config.comparison import Comparison, Withdrawal
from keycomp.core.names import name_key
from keycomp.core.problems import InputError


def withheld_entries(config: Comparison) -> list[Withdrawal]:
    """Draft A goes to the participants alone, and shows them all that was submitted."""
    return [entry for entry in config.withdrawn if config.stage != "draft-a" and not entry.show]


def is_withheld(config: Comparison, rows: pd.DataFrame) -> pd.Series:
    """For rows with `lab`. One without an artefact, say, may rest on any, and so counts too."""
    withheld = pd.Series(False, index=rows.index)
    for entry in withheld_entries(config):
        covered = rows["lab"].map(name_key) == name_key(entry.lab)
        for key, wanted in entry.at.items():
            if key in rows:
                names = [wanted] if isinstance(wanted, str) else wanted
                covered &= _among(config, rows, key, names)
        withheld |= covered
    return withheld


def withheld_readings(config: Comparison, set_aside: pd.DataFrame) -> pd.Series:
    """A run is withdrawn by its name or its date, and one that it replaced may have had others."""
    withdrawn = set_aside["status"] == "withdrawn"
    runs = (set_aside[name].where(withdrawn, "") for name in ("run", "date"))
    by_name, by_date = (is_withheld(config, set_aside.assign(run=run)) for run in runs)
    return by_name | by_date


def _among(config: Comparison, rows: pd.DataFrame, key: str, names: list[str]) -> pd.Series:
    if not config.points.get(key):
        return rows[key].map(name_key).isin(["", *map(name_key, names)])
    # Imported late, so that a change of prose needs none of the readers.
    from keycomp.comparison.inputs.points import selected

    found = rows[key].isna()
    for name in names:
        with suppress(InputError):  # None of these rows is at that point.
            found |= selected(config, rows, {key: name}, "withdrawn")
    return found
