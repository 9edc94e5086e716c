"""Imports once for all the jobs of a build, and not for a second in each.

A server process imports the stages, and forks a copy of itself for each job that asks. It is
only a short cut: a job that finds no server does the same work in its own process.
"""

import gc
import os
import select
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from importlib import import_module
from pathlib import Path

SWITCH = "KEYCOMP_WARM_START"

# From the project's folder, since a socket's path may have only some hundred bytes.
_ADDRESS = Path(".snakemake/keycomp/warm.socket")
# In the order in which the jobs need them.
_MODULES = (
    *(f"keycomp.stages.{name}" for name in ("ingest_inputs", "assess_stability")),
    *(f"keycomp.stages.compute_{name}" for name in ("deviations", "link", "reference")),
    *(f"keycomp.stages.{name}" for name in ("compare_methods", "compute_equivalence")),
    *(f"keycomp.stages.{name}" for name in ("draw_figures", "write_workbook", "render_report")),
    *(f"keycomp.comparison.report.{name}" for name in ("figures", "context")),
    "ziamath",
)
# What Snakemake sets for a job of its own.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def tune_collector() -> None:
    """A job is short and keeps most of what it makes, so collecting often only costs time."""
    gc.set_threshold(200_000, 5, 5)


@contextmanager
def warm_start(project: Path) -> Iterator[None]:
    """Keep a server for the jobs that start within the block."""
    server = _start_server(project)
    if server:
        os.environ[SWITCH] = "1"
    try:
        yield
    finally:
        os.environ.pop(SWITCH, None)
        (project / _ADDRESS).unlink(missing_ok=True)
        if server:
            server.communicate()


def run_warm(stage: str, name: str) -> bool | None:
    """Have the server run a job, and tell whether it succeeded; None if there is no server."""
    if SWITCH not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(str(_ADDRESS))
            connection.sendall(f"{stage}/{name}\n".encode())
            answer = connection.recv(1)
        except OSError:
            return None
    if not answer:
        print(
            f"{name}: {stage} was ended from outside, perhaps for lack of memory.", file=sys.stderr
        )
    return answer == b"y"


def _start_server(project: Path) -> subprocess.Popen[bytes] | None:
    if sys.platform != "linux":  # Elsewhere, system libraries do not survive a fork.
        return None
    with chdir(project), socket.socket(socket.AF_UNIX) as listener:
        try:
            _ADDRESS.unlink(missing_ok=True)
            listener.bind(str(_ADDRESS))
            _ADDRESS.chmod(0o600)
            listener.listen()
        except OSError:  # a disk that holds no sockets
            return None
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
        )


def _serve(listener: socket.socket) -> None:
    """Import while no job waits. End with the build, whose death closes standard input."""
    from keycomp.pipeline.software import numbers_digest

    numbers_digest()  # of the code as it is before any stage is loaded
    modules = ["keycomp.pipeline.job", *_MODULES]
    while True:
        ready, _, _ = select.select([sys.stdin, listener], [], [], 0 if modules else None)
        if sys.stdin in ready:
            break
        if ready:
            _fork_job(listener)
        else:
            with suppress(Exception):  # The job that needs the module will say what is wrong.
                import_module(modules.pop(0))
            gc.freeze()  # so that the copies leave these pages shared
    listener.close()
    with suppress(ChildProcessError):
        while True:
            os.wait()


def _fork_job(listener: socket.socket) -> None:
    from keycomp.pipeline.job import run_job

    with listener.accept()[0] as connection:
        if os.fork():
            return
        try:
            listener.close()
            request = connection.makefile("rb").readline().decode()
            connection.sendall(b"y" if run_job(*request[:-1].split("/", 1)) else b"n")
        finally:
            os._exit(0)


if __name__ == "__main__":
    tune_collector()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it and its jobs without a word
    _serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)  # spares the build the wait while Python tidies up
