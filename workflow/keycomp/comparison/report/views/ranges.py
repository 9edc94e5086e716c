"""Many points named by the ranges that they fill, such as `900 nm to 1080 nm`."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from keycomp.report.notation import quantity
from keycomp.report.wording import count, listing, span

_MOST_RANGES = 3


class _Range(NamedTuple):
    words: str
    points: int
    others: str
    """Where the range lies on the other axes, such as `for phase ` or `at 5 MPa `."""


def ranges(points: pd.DataFrame, axes: Mapping[str, str | None], numbers: list[int]) -> str:
    """Name these points by ranges along an axis of numbers. Return "" if they are too scattered.

    Where there are too many ranges, the longest are named and the other points are counted.
    """
    numeric = [axis for axis, unit in axes.items() if unit]
    if not numeric:
        return ""
    along = max(numeric, key=lambda axis: points[axis].nunique())
    found = list(_ranges(points.assign(chosen=points["point_no"].isin(numbers)), axes, along))
    if len(found) > _MOST_RANGES:
        longest = sorted(found, key=lambda each: -each.points)[: _MOST_RANGES - 1]
        found = [each for each in found if each in longest and each.points > 2]
    rest = len(numbers) - sum(each.points for each in found)
    if 2 * rest > len(numbers):
        return ""
    # "From ... to" could be read as the size of a change.
    names = [f"{r.others}{'in the range' if r.points > 1 else 'at'} {r.words}" for r in found]
    if len(axes) == 1 and len(found) > 1 and all(each.points > 1 for each in found):
        names = [f"in the ranges {listing(each.words for each in found)}"]
    names += [f"at {count(rest, 'other point')}"] if rest else []
    return " " + listing(names)


def _ranges(points: pd.DataFrame, axes: Mapping[str, str | None], along: str) -> Iterator[_Range]:
    """Yield each run of neighbouring chosen points, for each value of the other axes."""
    others = [axis for axis in axes if axis != along]
    for _, line in points.groupby(others, sort=False) if others else [((), points)]:
        rows = line.sort_values(along).to_dict("records")
        for is_chosen, neighbours in groupby(rows, key=lambda row: row["chosen"]):
            if is_chosen:
                run = list(neighbours)
                ends = (quantity(row[along], axes[along]) for row in (run[0], run[-1]))
                fixed = (
                    f"{'at' if axes[axis] else 'for'} {quantity(run[0][axis], axes[axis])} "
                    for axis in others
                )
                yield _Range(span(*ends), len(run), "".join(fixed))
