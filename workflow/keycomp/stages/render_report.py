"""Typeset a study's tables, figures and prose as report.pdf and report.html."""

import sys

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Problems
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.leftovers import html_without_pdf
from keycomp.pipeline.summary import attachment_note
from keycomp.report.output import write_report


def run(study: Study) -> None:
    kind, problems = kind_of(study), Problems()
    source = kind.open_source(study)
    try:
        note = write_report(source, kind.content(source), problems)
    except InputError as error:
        if [problem.place.file for problem in error.problems] == ["report.pdf"]:
            write_file(html_without_pdf(study), (study.reports / "report.html").read_bytes())
            print("The tables, results.xlsx and report.html are written.", file=sys.stderr)
        raise
    write_file(attachment_note(study), note)
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
