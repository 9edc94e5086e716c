"""Locks that die with their process, so that a killed build leaves none behind."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline.environment import exported
from keycomp.pipeline.paths import STATE, state_file

# Where the system has no locks, filelock warns, and goes by whether the holder's process lives.
with warnings.catch_warnings(action="ignore"):
    from filelock import FileLock, Timeout

# This variable of the environment names the project whose build has started a process.
_BUILDING = "KEYCOMP_BUILDING"


@contextmanager
def project_lock(project: Path) -> Iterator[None]:
    """Keep other builds out of the project. A process that has the lock already may ask again."""
    path, holder = project / STATE / "build.lock", "another build in this project"
    with _locked(path, holder, may_wait=not is_inside_build(project)), inside_build(project):
        # The jobs of a killed build run on, and must not write among those of this one.
        for path in project.glob(state_file("*.lock", "*")):
            with _locked(path, "the jobs of an interrupted build"):
                pass
        yield


def job_lock(study: Study, stage: str) -> AbstractContextManager[None]:
    """Keep the next build waiting while this job runs."""
    return _locked(study.project / state_file(f"{stage}.lock", study.name), "the start of a build")


def release_lock(project: Path) -> AbstractContextManager[None]:
    """Let one release be written at a time. A build does not hold it, so a rule may release."""
    return _locked(project / STATE / "release.lock", "another release")


def inside_build(project: Path) -> AbstractContextManager[None]:
    """Tell the processes that start within the block that the project's build waits for them."""
    return exported(_BUILDING, str(project.resolve()))


def is_inside_build(project: Path) -> bool:
    return os.environ.get(_BUILDING) == str(project.resolve())


@contextmanager
def _locked(path: Path, holder: str, may_wait: bool = True) -> Iterator[None]:
    lock = FileLock(path.resolve(), is_singleton=True, thread_local=False)
    try:
        held = lock.acquire(blocking=False)
    except Timeout:
        if not may_wait:
            found = "A rule has started a build of its own project. Each would wait for the other."
            fix = "Take that command out of the rule, and name the report as the rule's input."
            raise InputError(Problem(Place("Snakefile"), found, fix)) from None
        print(f"Waiting for {holder} to finish.", file=sys.stderr)
        held = lock.acquire()
    with held:
        yield
