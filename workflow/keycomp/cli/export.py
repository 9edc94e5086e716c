"""Write a study's report as reports/ID/report.docx, for co-authors."""

import argparse
import sys
from itertools import count
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import find_study
from keycomp.core.problems import InputError, Place, Problem, Problems


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("--to", choices=["docx"], default="docx", help="the format")


def run(options: argparse.Namespace) -> int:
    from keycomp.pipeline.freshness import refuse_if, why_stale

    study = find_study(Path.cwd(), options.id)
    try:
        from keycomp.report.word.docx import is_edited, to_docx
    except ModuleNotFoundError as error:
        found = f"The export to Word needs the package {error.name}."
        fix = 'Install the extra keycomp[word]: in keycomp\'s folder, run `pip install ".[word]"`.'
        raise InputError(Problem(Place("report.docx"), found, fix)) from None
    refuse_if(why_stale(study), study)
    problems, path = Problems(), study.reports / "report.docx"
    docx = to_docx((study.reports / "report.html").read_text("utf-8"), problems)
    if path.exists() and is_edited(path):
        names = (path.with_stem(f"report-edited-{n}") for n in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        print(f"The report.docx that was there has been edited. It is now {kept.name}.")
    write_file(path, docx)
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
    print(path.relative_to(study.project).as_posix())
    return 0
