"""A comparison, as the code that all kinds of study share sees it (`pipeline.kinds.Kind`)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from keycomp.comparison.tables import TABLES as TABLES
from keycomp.core.files import csv_rows
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import Problems

if TYPE_CHECKING:
    from keycomp.core.settings import StudySettings
    from keycomp.core.watch import Watch
    from keycomp.report.content import Content
    from keycomp.report.drawing import Drawing
    from keycomp.report.source import ReportSource

NAME = "comparison"
SETTINGS_FILE = COMPARISON_FILE

_FINDINGS = ("supported", "inconclusive", "untested", "doubtful", "not-supported")


def model() -> "type[StudySettings]":
    from keycomp.comparison.config.comparison import Comparison

    return Comparison


def check(study: Study, problems: Problems, scratch: Study | None) -> None:
    from keycomp.comparison.check import check_comparison

    check_comparison(study, problems, scratch)


def open_source(study: Study) -> "ReportSource":
    from keycomp.comparison.report.source import open_source

    return open_source(study)


def content(source: Any) -> "Content":
    from keycomp.comparison.report.context import content

    return content(source)


def draw(source: Any) -> "Iterable[Iterator[Drawing]]":
    from keycomp.comparison.report.figures import draw

    return draw(source)


def watch(study: Study) -> "Watch":
    from keycomp.comparison.watch import ComparisonWatch

    return ComparisonWatch(study)


def summary(study: Study) -> Iterator[str]:
    """Yield the line that the terminal shows after a build."""
    counts = Counter(row["finding"] for row in csv_rows(study.processed / "equivalence.csv"))
    found = (finding for finding in _FINDINGS if counts[finding])
    # Beside a regional reference value, the pilot must see which of the two is meant.
    title = "findings by the link" if (study.processed / "regional.csv").exists() else "findings"
    yield f"{title}: " + ", ".join(f"{counts[f]} {f.replace('-', ' ')}" for f in found)
