"""The label of a release, which is also the name of its file."""

import re
from argparse import ArgumentTypeError

_RULE = "Use up to 60 letters, digits, dots and hyphens, such as draft-a or final-2."


def is_label(text: str) -> bool:
    return bool(re.fullmatch(r"\w[\w.-]{0,59}", text))


def checked_label(text: str) -> str:
    """Return a release's label as a command was given it, or refuse it."""
    if not is_label(text):
        raise ArgumentTypeError(f"{text!r} cannot name a file. {_RULE}")
    return text
