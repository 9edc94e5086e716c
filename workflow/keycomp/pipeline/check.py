"""Every problem of a study, without writing to its project."""

import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.pipeline import inventory
from keycomp.pipeline.kinds import kind_of


def check_study(study: Study) -> Problems:
    """Those of the inputs and their evaluation."""
    problems = Problems()
    with problems.collecting():
        kind_of(study).check(study, problems, None)
    return problems


def rehearse(study: Study, list_changes: Callable[[Study], None]) -> Problems:
    """Those of the report too: a scratch copy is built up to the typesetting."""
    from keycomp.report.assets import Assets
    from keycomp.report.document import compose
    from keycomp.report.figure_files import write_figures

    kind, problems = kind_of(study), Problems()
    with TemporaryDirectory(prefix="keycomp-check-") as folder, problems.collecting():
        scratch = Study(Path(folder), study.name)
        kind.check(study, problems, scratch)
        problems.raise_errors()
        _copy_inputs(study, scratch)
        if "list_changes" in inventory.stages(study):
            list_changes(scratch)
        write_figures(source := kind.open_source(scratch), *kind.draw(source))
        compose(source, kind.content(source), Assets(), problems)
    return problems


def _copy_inputs(study: Study, scratch: Study) -> None:
    for name in study.inputs():
        study.input(name)  # refuses a link out of the study, which copying would follow
    for path in filter(Path.is_file, [*inventory.data(study), *inventory.prose(study)]):
        copy = scratch.project / path.relative_to(study.project)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
