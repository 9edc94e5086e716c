"""Draw a study's figures."""

from keycomp.core.layout import Study
from keycomp.pipeline.kinds import kind_of
from keycomp.report.figure_files import write_figures


def run(study: Study) -> None:
    kind = kind_of(study)
    source = kind.open_source(study)
    write_figures(source, *kind.draw(source))
