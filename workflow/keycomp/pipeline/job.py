"""One job: a stage of a study, with its lock, its log and its messages."""

import io
import sys
import traceback
from contextlib import nullcontext, redirect_stderr
from importlib import import_module
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError
from keycomp.pipeline import receipt
from keycomp.pipeline.locks import job_lock
from keycomp.pipeline.plan import log_file

_AROUND = {
    "ingest_inputs": receipt.opening,
    "ingest_facility": receipt.opening,
    "render_report": receipt.signing,
}


def run_job(stage: str, name: str) -> bool:
    """Run a stage in this project and tell whether it succeeded. A traceback goes to the log."""
    study = Study(Path.cwd(), name)
    log = log_file(stage, study.name)
    said = io.StringIO()
    details = ""
    succeeded = False
    _show(f"{study.name}: {stage}\n")
    with job_lock(study.project), redirect_stderr(said):
        try:
            with _AROUND.get(stage, nullcontext)(study):
                import_module(f"keycomp.stages.{stage}").run(study)
            succeeded = True
        except InputError as error:
            print(error, file=said)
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
    # In one piece, so that the lines of jobs that run together do not mix.
    sys.stderr.write(text)
    sys.stderr.flush()
