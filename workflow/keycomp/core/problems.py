"""Problems in a user's input: where they are, what was found and what to do."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

SERIOUS, ORDINARY, MINOR = range(3)
"""The ranks of warnings: a result is probably wrong; something was assumed; it was passed over."""

_ERRORS_ALIKE = 10
_PLACES_NAMED = 8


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
class Remedy:
    """How the pilot settles a problem in a laboratory's file without editing the file."""

    advice: str
    keys: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The settings to paste into the file's entry under `files`."""
    otherwise: "Remedy | None" = None
    """The other way to settle it, where the file can mean two things."""

    def or_else(self, other: "Remedy") -> "Remedy":
        """Return this remedy, followed by another for the pilot to choose."""
        return replace(self, otherwise=self.otherwise.or_else(other) if self.otherwise else other)

    def choices(self) -> list["Remedy"]:
        return [self, *(self.otherwise.choices() if self.otherwise else ())]


@dataclass(frozen=True)
class Problem:
    """One error, which stops the build, or one warning, which does not."""

    place: Place
    found: str
    fix: str
    severity: Literal["error", "warning"] = "error"
    rank: int = ORDINARY
    cause: str = ""
    """Warnings with one cause are shown as one. By default those with the same words are."""
    subject: str = ""
    """What sets it apart from the others of its cause, such as a column's header."""
    remedy: Remedy | None = None
    """It takes the place of `fix` if the file is a submission."""

    def __str__(self) -> str:
        return f"{self.severity}: {self.place}: {self.found} {self.fix}"


class InputError(ValueError):
    """The input cannot be evaluated. Shown to the user without a traceback."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


class Problems:
    """Collects problems, so that one pass reports them all.

    Errors come first: of those with one fix in one file the first few, and a count of the rest.
    Then come the warnings, the most serious first, one for each cause.
    """

    def __init__(self) -> None:
        self._errors: dict[tuple[str, str], dict[Problem, None]] = {}
        self._warnings: dict[str, dict[Problem, None]] = {}
        self._raised: tuple[Problem, ...] | None = None

    def __iter__(self) -> Iterator[Problem]:
        return iter(self.errors + self.warnings)

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems.each() if isinstance(problems, Problems) else problems:
            if problem.severity == "error":
                self._errors.setdefault((problem.place.file, problem.fix), {})[problem] = None
            else:
                cause = problem.cause or problem.found + problem.fix
                self._warnings.setdefault(cause, {})[problem] = None

    def error(self, place: Place, found: str, fix: str, remedy: Remedy | None = None) -> None:
        self.extend([Problem(place, found, fix, remedy=remedy)])

    def warn(
        self,
        place: Place,
        found: str,
        fix: str,
        rank: int = ORDINARY,
        cause: str = "",
        subject: str = "",
        remedy: Remedy | None = None,
    ) -> None:
        self.extend([Problem(place, found, fix, "warning", rank, cause, subject, remedy)])

    @property
    def errors(self) -> list[Problem]:
        return [problem for alike in self._errors.values() for problem in _first_few(list(alike))]

    @property
    def warnings(self) -> list[Problem]:
        merged = (_merged(list(alike)) for alike in self._warnings.values())
        return sorted(merged, key=lambda warning: warning.rank)

    def each(self) -> list[Problem]:
        """Return every problem, with none merged or left out."""
        return [p for alike in (*self._errors.values(), *self._warnings.values()) for p in alike]

    @contextmanager
    def collecting(self) -> Iterator["Problems"]:
        """Record an InputError raised in the block, and carry on after it."""
        try:
            yield self
        except InputError as error:
            # Its own problems come back merged, and would then be listed twice.
            if error.problems is not self._raised:
                self.extend(error.problems)

    def raise_errors(self) -> None:
        if self._errors:
            error = InputError(*self)
            self._raised = error.problems
            raise error


def _first_few(alike: list[Problem]) -> list[Problem]:
    rest, last = len(alike) - _ERRORS_ALIKE, alike[-1]
    if rest < 2:
        return alike
    found = f"{last.found} It is the last of {rest} more like those above."
    return [*alike[:_ERRORS_ALIKE], replace(last, found=found)]


def _merged(alike: list[Problem]) -> Problem:
    """Return the most serious warning, with a count of the others and the places of some."""
    first = min(alike, key=lambda warning: warning.rank)
    others = [warning for warning in alike if warning is not first]
    if not others:
        return first
    # Each subject is worth naming before a further file is, and each file before a further cell.
    by_subject, by_file = {first.subject: first}, {first.place.file: first}
    for warning in others:
        by_subject.setdefault(warning.subject, warning)
        by_file.setdefault(warning.place.file, warning)
    telling = dict.fromkeys([*by_subject.values(), *by_file.values()])
    filler = others if len(by_subject) == 1 else []
    named = set(list(telling | dict.fromkeys(filler))[1 : _PLACES_NAMED + 1])
    places, last = [], first.place
    for warning in filter(named.__contains__, others):
        place = warning.place
        is_near = place.cell and (place.file, place.sheet) == (last.file, last.sheet)
        subject = f" ({warning.subject})" if warning.subject not in ("", first.subject) else ""
        places.append(f"{place.cell if is_near else place}{subject}")
        last = place
    such = " such as" if len(named) < len(others) else ":"
    found = f"{first.found} Likewise {len(others)} more{such} {'; '.join(places)}."
    return replace(first, found=found)


def setting_error(key: str, found: str, fix: str, file: str = "comparison.yaml") -> InputError:
    """Return an error that a change of one setting mends."""
    return InputError(Problem(Place(file, cell=key), found, fix))
