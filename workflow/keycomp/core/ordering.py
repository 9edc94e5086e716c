"""The order in which people expect names."""

import re


def natural_order(name: str) -> list:
    """Return a key that sorts P2 before P10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [[int(part) if i % 2 else part for i, part in enumerate(parts)], name]
