"""Tables and progress for the terminal."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from time import monotonic
from typing import TypeVar

T = TypeVar("T")

_NUMBER = re.compile(r"([-+]?[\d.]+(e[-+]?\d+)?( %)?|-|)")


def aligned(columns: Mapping[str, Sequence[str]]) -> str:
    """Set columns of text under their headers, with the numbers aligned to the right."""
    padded = []
    for header, cells in columns.items():
        width = max(map(len, [header, *cells]))
        pad = str.rjust if all(map(_NUMBER.fullmatch, cells)) else str.ljust
        padded.append([pad(cell, width) for cell in [header, *cells]])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def with_progress(items: Sequence[T], what: str, seconds: float = 5.0) -> Iterator[T]:
    """Give the items one by one. Every few `seconds`, print a line like `what 37 of 100`."""
    last = monotonic()
    for number, item in enumerate(items, start=1):
        if monotonic() - last >= seconds:
            # A job collects sys.stderr, and shows it as warnings when it has ended.
            print(f"{what} {number} of {len(items)}", file=sys.__stderr__, flush=True)
            last = monotonic()
        yield item
