"""Draw most figures of a comparison while its methods are still being compared."""

import json

from keycomp.comparison.report.figures import draw_results
from keycomp.comparison.report.source import open_source
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.pipeline.paths import drawn_file
from keycomp.report.figure_files import drawn_figures


def run(study: Study) -> None:
    source = open_source(study)
    drawn = drawn_figures(source, *draw_results(source))
    write_file(study.project / drawn_file(study.name), json.dumps(drawn))
