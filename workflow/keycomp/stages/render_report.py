"""Sets a study's tables, figures and prose as report.pdf and report.html."""

import shutil
import sys

from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Problems
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.leftovers import html_without_pdf
from keycomp.report.output import write_report


def run(study: Study) -> None:
    kind, problems = kind_of(study), Problems()
    source = kind.open_source(study)
    try:
        write_report(source, kind.content(source), problems)
    except InputError as error:
        if [problem.place.file for problem in error.problems] == ["report.pdf"]:
            html_without_pdf(study).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(study.reports / "report.html", html_without_pdf(study))
            print("The tables, results.xlsx and report.html are written.", file=sys.stderr)
        raise
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
