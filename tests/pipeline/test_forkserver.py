"""The server that imports once for all jobs."""

import os
import socket
import subprocess
import sys

import pytest

from keycomp.pipeline.forkserver import can_fork

# Its last import starts after the first job, and lasts until the second has run.
SERVER = """
import os, sys
from keycomp.pipeline.forkserver import Outlook, serve

ran, running = os.pipe()
def slow():
    print("importing", flush=True)
    os.read(ran, 1)
def job(stage, name):
    return stage == "first" or bool(os.write(running, b"x"))
serve(int(sys.argv[1]), Outlook([int, slow]), job)
"""


@pytest.mark.skipif(not can_fork(), reason="This system does not fork.")
def test_a_job_does_not_wait_for_an_import(tmp_path, monkeypatch):
    def ask(stage):
        connection = socket.socket(socket.AF_UNIX)
        connection.settimeout(60)
        connection.connect("socket")
        connection.sendall(os.fsencode(f"{stage}/demo\n"))
        return connection

    monkeypatch.chdir(tmp_path)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("socket")
        listener.listen()
        first = ask("first")
        command = [sys.executable, "-c", SERVER, str(listener.fileno())]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        server = subprocess.Popen(command, pass_fds=[listener.fileno()], **pipes)
    try:
        assert server.stdout.readline() == b"importing\n"
        with first, ask("second") as second:
            assert first.recv(1) + second.recv(1) == b"yy"
        server.communicate(timeout=60)
        assert server.returncode == 0
    finally:
        server.kill()
