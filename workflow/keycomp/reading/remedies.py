"""What the pilot can do about a laboratory's file, which is evidence and is never edited.

A message has a `fix` for a table of the pilot's own, and a `Remedy` for a submission.
"""

from typing import Any

from keycomp.core.problems import Remedy

FILL_IN = "FILL-IN"
"""Stands in the lines to paste, where only the pilot knows what to write."""
WHOLE_FILE = "*"
RESULT_COLUMNS = frozenset(
    {"value", "standard", "reading", "u", "U", "u_rel", "U_rel", "u_repeat", "u_repeat_rel"}
)
"""The columns whose numbers only the laboratory can give."""
ASK = "Ask the laboratory for a corrected file."
OR_ANOTHER_LABEL = "Use sensor, run or direction in place of artefact, if that is what differs."


def settle(advice: str, **keys: Any) -> Remedy:
    """Return a remedy: whole sentences of advice, and the keys of `files` that follow it."""
    return Remedy(advice, keys)


def ask_again(wish: str = "to send it again as .xlsx or CSV") -> Remedy:
    """Return the remedy for a file that cannot be read at all."""
    advice = f"If it holds results, ask the laboratory {wish}. If it holds none, ignore it."
    return settle(advice, ignore=[WHOLE_FILE])
