"""Imports the stages once for all the jobs of a build, which saves about a second in each.

A server process imports the stages, and forks a worker for each job that asks. It is only a short
cut: a job that finds no server does the same work in its own process. The fork server of
`multiprocessing` is slower here, and docs/workflow.md says why.
"""

import gc
import io
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir, contextmanager, nullcontext, redirect_stdout, suppress
from pathlib import Path
from typing import NamedTuple, NoReturn

from keycomp.pipeline.environment import exported
from keycomp.pipeline.forkclient import ADDRESS, SWITCH

Job = Callable[[str, str], bool]
"""A function that runs a stage of a study, and tells whether it succeeded."""

# Snakemake sets these for a job that has one thread, as all of ours have.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class Outlook(NamedTuple):
    """The imports that the jobs will need, in their order, and whether only one job will come."""

    imports: Sequence[Callable[[], object]]
    lone_job: bool = False


@contextmanager
def serving(project: Path, names: Sequence[str]) -> Iterator[None]:
    """Keep a server for the jobs that start within the block. It prepares for these studies."""
    is_served = os.environ.get(SWITCH) == str(project.resolve())
    server = None if is_served else _start(project, names)
    if not server:
        yield
        return
    try:
        with exported(SWITCH, str(project.resolve())):
            yield
    finally:
        (project / ADDRESS).unlink(missing_ok=True)
        server.communicate()


def serve(descriptor: int, outlook: Outlook, run_job: Job) -> NoReturn:
    """Start the jobs, and import while none waits. End when the build closes standard input."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it and its workers silently.
    listener, started = socket.socket(fileno=descriptor), False
    listener.setblocking(False)  # A stand-in may take the job first.
    if imports := list(outlook.imports):
        _load(imports.pop(0))  # The first job would have to wait for this anyway.
    while True:
        ready, _, _ = select.select([sys.stdin, listener], [], [], 0 if imports else None)
        if sys.stdin in ready:
            _end(listener)
        if ready:
            _fork_job(listener, run_job)
            started = True
            if outlook.lone_job:
                imports.clear()
            continue
        # The later jobs should not wait for the report's imports.
        with _stand_in(listener, run_job) if started else nullcontext():
            _load(imports.pop(0))


def _load(imports: Callable[[], object]) -> None:
    # The job that needs the module will say why it fails.
    with suppress(Exception), redirect_stdout(io.StringIO()):
        imports()
    gc.freeze()  # The workers then leave these pages of memory shared.


@contextmanager
def _stand_in(listener: socket.socket, run_job: Job) -> Iterator[None]:
    """Have a copy of the server, as it is now, start the jobs that come during the block."""
    ended, lasting = os.pipe()
    with suppress(OSError):
        if not os.fork():
            try:
                os.close(lasting)
                while ended not in select.select([ended, listener.fileno()], [], [])[0]:
                    _fork_job(listener, run_job)
            finally:
                _end(listener)
    try:
        yield
    finally:
        os.close(ended)
        os.close(lasting)


def _end(listener: socket.socket) -> NoReturn:
    listener.close()
    with suppress(ChildProcessError):
        while True:
            os.wait()
    os._exit(0)  # The build need not wait while Python tidies up.


def can_fork() -> bool:
    """Tell whether a process may fork here. Outside Linux, system libraries do not survive it."""
    return sys.platform == "linux" and hasattr(os, "fork")


def _start(project: Path, names: Sequence[str]) -> subprocess.Popen[bytes] | None:
    if not (can_fork() and hasattr(socket, "AF_UNIX")):
        return None
    with chdir(project), socket.socket(socket.AF_UNIX) as listener:
        try:
            Path(ADDRESS).unlink(missing_ok=True)
            listener.bind(ADDRESS)
            Path(ADDRESS).chmod(0o600)
            listener.listen()
        except OSError:  # Some disks hold no sockets.
            return None
        serve = ["-P", "-m", "keycomp.stages", "--serve", str(listener.fileno()), *names]
        return subprocess.Popen(
            [sys.executable, *serve],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
        )


def _fork_job(listener: socket.socket, run_job: Job) -> None:
    """Start a worker for the job that is waiting."""
    # If the fork fails, the unread request resets the connection, and the job runs by itself.
    with suppress(OSError), listener.accept()[0] as connection:
        if os.fork():
            return
        try:
            listener.close()
            request = os.fsdecode(connection.makefile("rb").readline())
            threading.Thread(target=_die_with_job, args=[connection], daemon=True).start()
            connection.sendall(b"y" if run_job(*request[:-1].split("/", 1)) else b"n")
        finally:
            os._exit(0)


def _die_with_job(connection: socket.socket) -> NoReturn:
    """End this worker when its job's process ends, however that process was killed.

    Snakemake then undoes the job's files, and the worker must not go on writing them.
    """
    with suppress(OSError):
        connection.recv(1)  # The job sends nothing more, so this returns when it is gone.
    os._exit(1)
