"""Every problem of a study, without writing to its project."""

import io
import shutil
from contextlib import redirect_stderr
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.pipeline import inventory
from keycomp.pipeline.plan import stages


def check_study(study: Study) -> Problems:
    problems = Problems()
    with problems.collecting():
        if study.is_facility:
            from keycomp.facility.check import check_facility

            check_facility(study, problems)
        else:
            _check_comparison(study, problems)
    if study.inputs("text") and not problems.errors:
        with problems.collecting():
            _check_prose(study, problems)
    return problems


def _check_comparison(study: Study, problems: Problems) -> None:
    """Some faults, such as loops that do not meet, show only in the evaluation."""
    from keycomp.comparison.analysis.audit import look_up
    from keycomp.comparison.analysis.evaluation import evaluate_study
    from keycomp.comparison.analysis.notes import warnings_in
    from keycomp.comparison.inputs.load import load_comparison

    config, inputs = load_comparison(study, problems)
    tables = evaluate_study(config, inputs, problems)
    problems.extend(warnings_in(tables))
    if "published" in tables:
        look_up(tables["published"], tables)


def _check_prose(study: Study, problems: Problems) -> None:
    """Prose quotes tables and figures, so a scratch copy is built up to the typesetting."""
    from keycomp.report.assets import Assets
    from keycomp.report.document import compose
    from keycomp.report.kinds import module_for

    with TemporaryDirectory(prefix="keycomp-check-") as folder:
        scratch = Study(Path(folder), study.name)
        for name in study.inputs():
            study.input(name)  # refuses a link out of the study, which copying would follow
        for path in filter(Path.is_file, [*inventory.data(study), *inventory.prose(study)]):
            copy = scratch.project / path.relative_to(study.project)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        with redirect_stderr(io.StringIO()):  # These warnings have been collected already.
            for stage in [*stages(scratch), "draw_figures"]:
                import_module(f"keycomp.stages.{stage}").run(scratch)
        source = module_for(scratch, "source").open_source(scratch)
        compose(source, module_for(scratch, "context").content(source), Assets(), problems)
