"""Locks that die with their process, so that a killed build leaves none behind."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.pipeline.paths import STATE, state_file

# Without the system's locks it warns, and goes by whether the holder's process lives.
with warnings.catch_warnings(action="ignore"):
    from filelock import FileLock, Timeout


@contextmanager
def project_lock(project: Path) -> Iterator[None]:
    """Have the project to oneself. A process that has it already may ask again."""
    with _locked(project / STATE / "build.lock", "another build in this project"):
        # The jobs of a killed build run on, and must not write among those of this one.
        for path in project.glob(state_file("*.lock", "*")):
            with _locked(path, "the jobs of an interrupted build"):
                pass
        yield


def job_lock(study: Study, stage: str) -> AbstractContextManager[None]:
    """Keep the next build waiting while this job runs."""
    return _locked(study.project / state_file(f"{stage}.lock", study.name), "the start of a build")


@contextmanager
def _locked(path: Path, holder: str) -> Iterator[None]:
    lock = FileLock(path.resolve(), is_singleton=True, thread_local=False)
    try:
        held = lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for {holder} to finish.", file=sys.stderr)
        held = lock.acquire()
    with held:
        yield
