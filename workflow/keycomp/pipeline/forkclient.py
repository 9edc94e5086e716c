"""A job's side of the fork server. Every job starts with this, so it imports next to nothing."""

import os
import socket
import sys

# This variable of the environment names the project that has a server.
SWITCH = "KEYCOMP_FORK_SERVER"
# This path is relative to the project, because a socket's path may have only about 100 bytes.
ADDRESS = ".snakemake/keycomp/server.socket"


def submit(stage: str, name: str) -> bool | None:
    """Have the server run a job, and tell whether it succeeded. Return None if there is no server.

    The worker lives only as long as this connection does.
    """
    if SWITCH not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as connection:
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
