"""Write a study's tables as results.xlsx."""

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.pipeline.kinds import kind_of
from keycomp.report.workbook import workbook


def run(study: Study) -> None:
    source = kind_of(study).open_source(study)
    write_file(study.reports / "results.xlsx", workbook(source))
