"""Finds every problem of a study, without writing to its project."""

import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.pipeline import inventory
from keycomp.pipeline.kinds import kind_of


def check_study(study: Study, scratch: Study | None = None) -> Problems:
    """Return the problems of the inputs and their evaluation. Write the tables to any `scratch`."""
    problems = Problems()
    with problems.collecting():
        kind_of(study).check(study, problems, scratch)
    return problems


def rehearse(study: Study, list_changes: Callable[[Study], None]) -> Problems:
    """Build a scratch copy, and return all that a build would find before the typesetting."""
    with TemporaryDirectory(prefix="keycomp-check-") as folder:
        problems = check_study(study, scratch := Study(Path(folder), study.name))
        if not problems.errors:
            with problems.collecting():
                _copy_inputs(study, scratch)
                if "list_changes" in inventory.stages(study):
                    list_changes(scratch)
                _check_report(scratch, problems)
    return problems


def _check_report(study: Study, problems: Problems) -> None:
    from keycomp.report.assets import Assets
    from keycomp.report.document import compose
    from keycomp.report.figure_files import write_figures
    from keycomp.report.fonts import TEXT_FACES, advances, is_visible

    kind = kind_of(study)
    source = kind.open_source(study)
    text = "".join(path.read_text(encoding="utf-8") for path in study.processed.iterdir())
    rare = filter(is_visible, set(text) - advances(TEXT_FACES[0].path).keys())
    # The page takes seconds, and adds only what is wrong with the prose or lacks a glyph.
    if inventory.prose(study) or any(rare):
        write_figures(source, *kind.draw(source))
        compose(source, kind.content(source), Assets(), problems)
    else:
        source.warn_of_text(problems)


def _copy_inputs(study: Study, scratch: Study) -> None:
    for name in study.inputs():
        study.input(name)  # This refuses a link out of the study, which a copy would follow.
    for path in filter(Path.is_file, [*inventory.data(study), *inventory.prose(study)]):
        copy = scratch.project / path.relative_to(study.project)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
