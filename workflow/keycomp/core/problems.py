"""Problems in a user's input: where they are, what was found and what to do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

SHOWN_ALIKE = 10


@dataclass(frozen=True)
class Place:
    """A file, relative to its study, and a cell ("B7"), row ("row 7") or key in it."""

    file: str
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        sheet = f"sheet '{self.sheet}'" if self.sheet else ""
        return ", ".join(part for part in (self.file, sheet, self.cell) if part)


@dataclass(frozen=True)
class Problem:
    """One error, which stops the build, or one warning, which does not."""

    place: Place
    found: str
    fix: str
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return f"{self.severity}: {self.place}: {self.found} {self.fix}"


class InputError(ValueError):
    """The input cannot be evaluated. Shown to the user without a traceback."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


class Problems:
    """Collects problems, so that one pass reports them all.

    One mistake in every row is worth a few messages: of those with one fix in one file, the first
    are kept and the rest counted.
    """

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def __iter__(self) -> Iterator[Problem]:
        alike: dict[tuple[str, str], list[Problem]] = {}
        for problem in self._found:
            same = alike.setdefault((problem.place.file, problem.fix), [])
            same.append(problem)
            if len(same) <= SHOWN_ALIKE:
                yield problem
        for *_, last in (same for same in alike.values() if len(same) > SHOWN_ALIKE):
            rest = len(alike[last.place.file, last.fix]) - SHOWN_ALIKE
            more = f" It is the last of {rest} more like those above." if rest > 1 else ""
            yield replace(last, found=last.found + more)

    def extend(self, problems: Iterable[Problem]) -> None:
        self._found.update(dict.fromkeys(problems))

    def error(self, place: Place, found: str, fix: str) -> None:
        self.extend([Problem(place, found, fix)])

    def warn(self, place: Place, found: str, fix: str) -> None:
        self.extend([Problem(place, found, fix, "warning")])

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self if problem.severity == "error"]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self if problem.severity == "warning"]

    @contextmanager
    def collecting(self) -> Iterator["Problems"]:
        """Record an InputError raised in the block, and carry on after it."""
        try:
            yield self
        except InputError as error:
            self.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self)


def setting_error(key: str, found: str, fix: str, file: str = "comparison.yaml") -> InputError:
    """An error that a change of one setting mends."""
    return InputError(Problem(Place(file, cell=key), found, fix))
