"""Writes a study's tables as results.xlsx."""

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.report.kinds import module_for
from keycomp.report.workbook import workbook


def run(study: Study) -> None:
    source = module_for(study, "source").open_source(study)
    write_file(study.reports / "results.xlsx", workbook(source))
