"""Problems in a user's input: where they are, what was found and what to do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal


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
    """Collects problems, so that one pass reports them all."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def __iter__(self) -> Iterator[Problem]:
        return iter(self._found)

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
    def collecting(self) -> Iterator[None]:
        """Record an InputError raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self)


def setting_error(key: str, found: str, fix: str, file: str = "comparison.yaml") -> InputError:
    """An error that a change of one setting mends."""
    return InputError(Problem(Place(file, cell=key), found, fix))
