"""Sets a study's tables, figures and prose as report.pdf and report.html."""

import sys

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.document import compose
from keycomp.report.kinds import module_for
from keycomp.report.packing import pack_tables
from keycomp.report.pdf import write_pdf
from keycomp.report.styling import STYLESHEET


def run(study: Study) -> None:
    source = module_for(study, "source").open_source(study)
    content = module_for(study, "context").content(source)
    assets, problems = Assets(), Problems()
    html = compose(source, content, assets, problems)
    printed = html if STYLESHEET in study.inputs("text") else pack_tables(html)
    pdf = write_pdf(printed, assets, source.attachments(), problems)
    write_file(study.reports / "report.pdf", pdf)
    write_file(study.reports / "report.html", assets.embed(html))
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
