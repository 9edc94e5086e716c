"""A job's side of the fork server. Every job starts with this, so it imports next to nothing."""

import _socket  # `socket` would take a quarter of this process's time
import os
import sys
from contextlib import closing

SWITCH = "KEYCOMP_FORK_SERVER"
# From the project's folder, since a socket's path may have only some hundred bytes.
ADDRESS = ".snakemake/keycomp/server.socket"


def submit(stage: str, name: str) -> bool | None:
    """Have the server run a job, and tell whether it succeeded; None if there is no server."""
    if SWITCH not in os.environ:
        return None
    with closing(_socket.socket(_socket.AF_UNIX)) as connection:
        try:
            connection.connect(ADDRESS)
            connection.sendall(os.fsencode(f"{stage}/{name}\n"))
            answer = connection.recv(1)
        except OSError:
            return None
    if not answer:
        print(
            f"{name}: {stage} was ended from outside, perhaps for lack of memory.", file=sys.stderr
        )
    return answer == b"y"
