"""Draw the figures that `draw_results` has not drawn, and write all figures of a study."""

import json
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.paths import drawn_file
from keycomp.report.figure_files import DrawnFigure, write_figures


def run(study: Study) -> None:
    if (path := study.project / drawn_file(study.name)).exists():
        _complete(study, path)
    else:
        kind = kind_of(study)
        source = kind.open_source(study)
        write_figures(source, *kind.draw(source))


def _complete(study: Study, path: Path) -> None:
    # These are imported late, because a facility needs neither.
    from keycomp.comparison.report.figures import draw_methods
    from keycomp.comparison.report.source import open_source

    source = open_source(study)
    drawn = map(DrawnFigure._make, json.loads(path.read_bytes()))
    write_figures(source, *draw_methods(source), after=drawn)
