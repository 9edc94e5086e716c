"""Changes as lines for the terminal."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from keycomp.archive.changes.change import Change
from keycomp.core.watch import Watch
from keycomp.report.wording import capfirst

_CONCLUSIVE = ("verdict", "conclusive")


def lines(changes: Sequence[Change], watch: Watch) -> Iterator[str]:
    for part, words in watch.words["titles"].items():
        title = capfirst(words.removeprefix("the "))
        # The finding says all that `conclusive` does.
        listed = [c for c in changes if c.kind == part and (part, c.key) != _CONCLUSIVE]
        yield f"{title}:" if listed else f"{title}: no change"
        for subject, group in groupby(listed, _subject):
            moves = [_move(change, watch) for change in group]
            for line in [f"{subject}: {'; '.join(moves)}"] if subject else moves:
                # Text from a file must not steer the terminal.
                yield "    " + "".join(c if c.isprintable() else " " for c in line)


def _subject(change: Change) -> str:
    if change.kind == "setting":
        return ", ".join(filter(None, [change.what, change.lab])) + f" ({change.key})"
    who = " at ".join(filter(None, [change.lab, change.label]))
    return f"{who} ({change.place})" if who and change.place else who or change.place


def _move(change: Change, watch: Watch) -> str:
    if change.key == "file":
        return change.new
    texts = [change.old, change.new]
    if change.kind in ("reference", "equivalence"):
        texts = _rounded(texts, change.U)
    if change.kind != "input":
        texts = [watch.worded(change.key, text) for text in texts]
    unit = {"": "", "1": ""}.get(change.unit, f" {change.unit}".replace(" 1e", " × 1e"))
    old, new = (text + unit if text else "none" for text in texts)
    is_named = change.kind == "setting" or change.key == "finding"
    return f"{old} → {new}" if is_named else f"{change.described or change.key} {old} → {new}"


def _rounded(texts: list[str], uncertainty: float) -> list[str]:
    """Round the numbers to two digits of the uncertainty, or further until they differ."""
    try:
        numbers = [float(text) for text in texts if text]
    except ValueError:  # a method or a flag
        return texts
    steps = [uncertainty / 10 if uncertainty > 0 else 0.01, abs(numbers[0] - numbers[-1])]
    place = math.floor(math.log10(min(step for step in steps if step > 0)))
    return [text and f"{round(float(text), -place) + 0.0:.{max(-place, 0)}f}" for text in texts]
