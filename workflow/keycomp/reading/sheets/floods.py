"""One mistake in every row of a file is worth a few messages, not thousands."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from keycomp.core.problems import Problem, Problems

SHOWN_ALIKE = 10


class _FirstFew(Problems):
    """Keeps the first problems that share a fix, and counts the rest."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: set[int] = set()
        self._counts: Counter[str] = Counter()
        self._last: dict[str, Problem] = {}

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            if (mark := hash(problem)) not in self._seen:
                self._seen.add(mark)
                self._counts[problem.fix] += 1
                self._last[problem.fix] = problem
                if self._counts[problem.fix] <= SHOWN_ALIKE:
                    super().extend([problem])

    def summaries(self) -> Iterator[Problem]:
        for fix, last in self._last.items():
            if (rest := self._counts[fix] - SHOWN_ALIKE) > 0:
                more = f" It is the last of {rest} more like those above." if rest > 1 else ""
                yield replace(last, found=last.found + more)


@contextmanager
def without_floods(problems: Problems) -> Iterator[Problems]:
    """Collect the problems of a block, an InputError included, and pass on a few of each kind."""
    few = _FirstFew()
    with few.collecting():
        yield few
    problems.extend([*few, *few.summaries()])
