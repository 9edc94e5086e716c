"""One job: a stage of a study, with its lock, its log and its messages."""

import io
import sys
import traceback
from contextlib import redirect_stderr
from functools import partial
from importlib import import_module
from importlib.resources import files
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError
from keycomp.pipeline import freshness, inventory, software
from keycomp.pipeline.forkserver import Outlook
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.locks import job_lock
from keycomp.pipeline.paths import log_file
from keycomp.pipeline.recording import recorded


def foresee(names: list[str]) -> Outlook:
    """Return what the build of these studies will ask of the fork server."""
    software.numbers_digest()  # This keeps the code's checksum from before any stage is loaded.
    early, late, packages = [], [], set()
    stale = 0
    for study in (Study(Path.cwd(), name) for name in names):
        tables = freshness.why_tables_stale(study)
        if not (tables or freshness.why_report_stale(study)):
            continue
        stale += 1
        packages.add(report := f"keycomp.{kind_of(study).NAME}.report")
        if tables:
            stages = [*inventory.stages(study), "draw_figures", "write_workbook"]
            early += [*(f"keycomp.stages.{stage}" for stage in stages), f"{report}.figures"]
        late += ["keycomp.stages.render_report", f"{report}.context", "keycomp.report.pdf"]
    imports = [partial(import_module, name) for name in dict.fromkeys(early + late)]
    templates = [partial(_compile_templates, package) for package in sorted(packages)]
    return Outlook([*imports, *templates], lone_job=stale == 1 and not early)


def _compile_templates(package: str) -> None:
    from keycomp.report.templating import compile_templates

    compile_templates(Path(str(files(package) / "templates")))


def run_job(stage: str, name: str) -> bool:
    """Run a stage in this project and tell whether it succeeded. A traceback goes to the log."""
    study = Study(Path.cwd(), name)
    log = log_file(stage, study.name)
    said = io.StringIO()
    details = ""
    succeeded = False
    _show(f"{study.name}: {stage}\n")
    with job_lock(study, stage), redirect_stderr(said):
        try:
            with recorded(study, stage):
                import_module(f"keycomp.stages.{stage}").run(study)
            succeeded = True
        except InputError as error:
            print(error, file=said)
        except PermissionError as error:
            fix = "Close it in any other program, and check that it is not read-only."
            print(f"error: {error.filename}: {error.strerror}. {fix}", file=said)
        except Exception as error:
            details = traceback.format_exc()
            cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(".")
            print(f"error: keycomp could not go on ({cause}). See {log}.", file=said)
    if said.getvalue():
        outcome = "has warnings" if succeeded else "failed"
        _show(f"{study.name}: {stage} {outcome}\n{said.getvalue()}")
    write_file(study.project / log, (said.getvalue() + details).encode(errors="replace"))
    return succeeded


def _show(text: str) -> None:
    # The text goes out in one piece, so that the lines of jobs that run together do not mix.
    sys.stderr.write(text)
    sys.stderr.flush()
