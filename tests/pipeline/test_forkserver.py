"""The server that imports once for all jobs."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from keycomp.pipeline.forkserver import can_fork

pytestmark = pytest.mark.skipif(not can_fork(), reason="This system does not fork.")

# Its last import starts after the first job, and lasts until the second has run.
SLOW_IMPORT = """
ran, running = os.pipe()
def slow():
    os.write(1, b"importing\\n")
    os.read(ran, 1)
def job(stage, name):
    return stage == "first" or bool(os.write(running, b"x"))
imports = [int, slow]
"""
LONG_JOB = """
def job(stage, name):
    os.write(1, b"working\\n")
    time.sleep(30)
    os.write(1, b"written after the job was killed\\n")
imports = []
"""


def ask(stage):
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(60)
    connection.connect("socket")
    connection.sendall(os.fsencode(f"{stage}/demo\n"))
    return connection


@contextmanager
def server_of(code):
    """Start a server in this folder, and give it with the connection of its first job."""
    script = (
        f"import os, sys, time\nfrom keycomp.pipeline.forkserver import Outlook, serve\n{code}\n"
        "serve(int(sys.argv[1]), Outlook(imports), job)"
    )
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("socket")
        listener.listen()
        first = ask("first")
        command = [sys.executable, "-c", script, str(listener.fileno())]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        server = subprocess.Popen(command, pass_fds=[listener.fileno()], **pipes)
    try:
        with first:
            yield server, first
    finally:
        server.kill()


def test_a_job_does_not_wait_for_an_import(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with server_of(SLOW_IMPORT) as (server, first):
        assert server.stdout.readline() == b"importing\n"
        with ask("second") as second:
            assert first.recv(1) + second.recv(1) == b"yy"
        server.communicate(timeout=60)
        assert server.returncode == 0


def test_a_worker_dies_with_its_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with server_of(LONG_JOB) as (server, job):
        assert server.stdout.readline() == b"working\n"
        job.close()  # The system does this for a process that is killed.
        assert server.communicate(timeout=60)[0] == b""
