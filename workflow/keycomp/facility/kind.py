"""Gives shared code what it needs of a facility. `pipeline.kinds.Kind` describes each entry."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from keycomp.core.files import csv_rows
from keycomp.core.layout import FACILITY_FILE, Study
from keycomp.core.problems import Problems
from keycomp.facility.tables import TABLES as TABLES

if TYPE_CHECKING:
    from keycomp.core.settings import StudySettings
    from keycomp.core.watch import Watch
    from keycomp.report.content import Content
    from keycomp.report.drawing import Drawing
    from keycomp.report.source import ReportSource

NAME = "facility"
SETTINGS_FILE = FACILITY_FILE


def model() -> "type[StudySettings]":
    from keycomp.facility.config.facility import Facility

    return Facility


def check(study: Study, problems: Problems, scratch: Study | None) -> None:
    from keycomp.facility.check import check_facility

    check_facility(study, problems, scratch)


def open_source(study: Study) -> "ReportSource":
    from keycomp.facility.report.source import open_source

    return open_source(study)


def content(source: Any) -> "Content":
    from keycomp.facility.report.context import content

    return content(source)


def draw(source: Any) -> "Iterable[Iterator[Drawing]]":
    from keycomp.facility.report.figures import draw

    return draw(source)


def watch(study: Study) -> "Watch":
    from keycomp.facility.watch import FacilityWatch

    return FacilityWatch(study)


def summary(study: Study) -> Iterator[str]:
    for table, flag, what in [
        ("curves", "consistent", "consistent curves"),
        ("evidence", "agrees", "kinds of evidence that agree with the budget"),
    ]:
        if rows := csv_rows(study.processed / f"{table}.csv"):
            yield f"{what}: {sum(row[flag] == 'true' for row in rows)} of {len(rows)}"
