"""Write a study's report as reports/ID/report.docx, for co-authors."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from keycomp.core.files import csv_rows, write_file
from keycomp.core.layout import Study, find_study
from keycomp.core.problems import InputError, Place, Problem, Problems

if TYPE_CHECKING:
    from keycomp.report.word.exports import Export


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("--to", choices=["docx"], default="docx", help="the format")


def run(options: argparse.Namespace) -> int:
    study = find_study(Path.cwd(), options.id)
    with word_extra():
        from keycomp.report.word.docx import to_docx
        from keycomp.report.word.exports import is_as_exported
    export = todays_export(study)
    problems, path = Problems(), study.reports / "report.docx"
    docx = to_docx((study.reports / "report.html").read_text("utf-8"), problems)
    if path.exists() and (old := path.read_bytes()) != docx and not is_as_exported(study, old):
        names = (path.with_stem(f"report-edited-{n}") for n in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        print(f"The report.docx that was there may have been edited. It is now {kept.name}.")
        shown = kept.relative_to(study.project).as_posix()
        print(f"`keycomp import {study.name} {shown}` brings its edits into text/.")
    export.save(study, docx)
    write_file(path, docx)
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
    print(path.relative_to(study.project).as_posix())
    return 0


def todays_export(study: Study) -> "Export":
    """Return the record of what the current build would export. Refuse a build that is stale."""
    from keycomp.pipeline.freshness import refuse_if, why_stale
    from keycomp.pipeline.kinds import kind_of
    from keycomp.report.word.exports import Export

    refuse_if(why_stale(study), study)
    kind = kind_of(study)
    source = kind.open_source(study)
    codes = {row["lab"]: row["code"] for row in csv_rows(study.processed / "labs.csv")}
    return Export.of(source, kind.content(source), codes)


@contextmanager
def word_extra() -> Iterator[None]:
    """Say what to install if a module within the block cannot be imported."""
    try:
        yield
    except ModuleNotFoundError as error:
        found = f"Word files need the package {error.name}."
        fix = 'Install the extra keycomp[word]: in keycomp\'s folder, run `pip install ".[word]"`.'
        raise InputError(Problem(Place("report.docx"), found, fix)) from None
