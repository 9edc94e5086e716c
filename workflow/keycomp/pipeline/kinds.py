"""The kinds of study. Shared code asks a study's kind for what it needs.

Only `find_comparison` asks which kind a study is, for the commands that serve comparisons alone.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from keycomp.comparison import kind as comparison
from keycomp.core.layout import Study, find_study
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.facility import kind as facility

if TYPE_CHECKING:
    from keycomp.core.declarations import Catalogue
    from keycomp.core.settings import StudySettings
    from keycomp.core.watch import Watch
    from keycomp.report.content import Content
    from keycomp.report.drawing import Drawing
    from keycomp.report.source import ReportSource


class Kind(Protocol):
    """What a kind's module kind.py offers. The Snakefile reads it, so its functions import late."""

    NAME: str
    SETTINGS_FILE: str
    TABLES: "Catalogue"

    def model(self) -> "type[StudySettings]":
        """Return the model of the settings."""

    def check(self, study: Study, problems: Problems, scratch: Study | None) -> None:
        """Evaluate in memory. With `scratch`, write there all the tables that a report needs."""

    def open_source(self, study: Study) -> "ReportSource":
        """Return the tables and settings, as they may be circulated."""

    def content(self, source: Any) -> "Content":
        """Return the sections of the report."""

    def draw(self, source: Any) -> "Iterable[Iterator[Drawing]]":
        """Return the figures in series, each of which draws as it is iterated."""

    def watch(self, study: Study) -> "Watch":
        """Return what counts as a change since a release, and the words for it."""

    def summary(self, study: Study) -> Iterator[str]:
        """Give the lines that the terminal shows for a finished build."""


KINDS: tuple[Kind, ...] = (comparison, facility)


def kind_of(study: Study) -> Kind:
    return next(kind for kind in KINDS if study.settings_file.name == kind.SETTINGS_FILE)


def find_comparison(project: Path, name: str, needed: str) -> Study:
    """Return the study of that name. Refuse any other kind, which lacks what is `needed`."""
    study = find_study(project, name)
    if (kind := kind_of(study)) is not comparison:
        found = f"A {kind.NAME} has no {needed}."
        raise InputError(Problem(Place(kind.SETTINGS_FILE), found, "Name a comparison."))
    return study
