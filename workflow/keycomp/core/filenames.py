"""File names that work on every system, for names that people choose."""

import re
from collections.abc import Iterable

MAX_LENGTH = 60
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)")  # reserved by Windows


def safe_name(name: str) -> str:
    """Reduce a name to letters and digits, with dots, hyphens or underscores between them."""
    plain = re.sub(r"[^\w.-]+", "-", name)[:MAX_LENGTH].strip("._-")
    device = _DEVICE.match(plain)
    return f"{device[0]}-1{plain[device.end() :]}" if device else plain


def file_names(labs: Iterable[str], suffix: str) -> dict[str, str]:
    """Return a file name for each laboratory. They differ even where case does not count."""
    names: dict[str, str] = {}
    taken = set()
    for lab in dict.fromkeys(labs):
        stem = name = safe_name(lab) or "laboratory"
        count = 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem}-{count}"
        taken.add(name.casefold())
        names[lab] = name + suffix
    return names
