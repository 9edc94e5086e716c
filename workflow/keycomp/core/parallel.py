"""Shares a job's tasks with a copy of its process, where the system can fork."""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")


def can_fork() -> bool:
    # Elsewhere, system libraries do not survive a fork.
    return sys.platform == "linux" and hasattr(os, "fork")


def on_two_cores(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """The results of up to 256 tasks that change nothing, in their order.

    It is only a short cut: whatever the copy fails to deliver is done here, and so raises here.
    """
    done: dict[int, T] = {}
    if can_fork() and len(os.sched_getaffinity(0)) > 1:
        done = _shared(tasks)
    return [done[number] if number in done else task() for number, task in enumerate(tasks)]


def _shared(tasks: Sequence[Callable[[], T]]) -> dict[int, T]:
    # Not a pool: its workers would outlive a killed job, and hold that job's lock for ever.
    queue, filling = os.pipe()
    os.write(filling, bytes(range(len(tasks))))
    os.close(filling)

    def work() -> Iterator[tuple[int, T]]:
        while number := os.read(queue, 1):
            yield number[0], tasks[number[0]]()

    receiving, sending = os.pipe()
    copy = 0
    try:
        with os.fdopen(receiving, "rb") as answer:
            with os.fdopen(sending, "wb") as stream, suppress(OSError):
                if not (copy := os.fork()):
                    try:
                        answer.close()
                        pickle.dump(dict(work()), stream)
                        stream.flush()
                    finally:
                        os._exit(0)
            done = dict(work())
            with suppress(EOFError, pickle.UnpicklingError):
                done |= pickle.load(answer)
            return done
    finally:
        os.close(queue)
        if copy:
            os.waitpid(copy, 0)
