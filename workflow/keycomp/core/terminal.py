"""Tables for the terminal."""

import re
from collections.abc import Mapping, Sequence

_NUMBER = re.compile(r"([-+]?[\d.]+(e[-+]?\d+)?( %)?|-|)")


def aligned(columns: Mapping[str, Sequence[str]]) -> str:
    """Columns of text under their headers; numbers stand to the right."""
    padded = []
    for header, cells in columns.items():
        width = max(map(len, [header, *cells]))
        pad = str.rjust if all(map(_NUMBER.fullmatch, cells)) else str.ljust
        padded.append([pad(cell, width) for cell in [header, *cells]])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
