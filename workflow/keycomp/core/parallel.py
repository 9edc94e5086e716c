"""Shares a job's work with a copy of its process, where the system can fork.

It is only a short cut: whatever the copy fails to deliver is done here, and so raises here.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TypeVar

from keycomp.core.terminal import with_progress

S = TypeVar("S")
T = TypeVar("T")

_WORTH_A_COPY = 10  # items


def can_fork() -> bool:
    # Elsewhere, system libraries do not survive a fork.
    return sys.platform == "linux" and hasattr(os, "fork")


@contextmanager
def meanwhile(task: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start a task that changes nothing. The block gets a function that gives its result."""
    if not _has_second_core():
        yield task
        return
    # Not a pool: its workers would outlive a killed job, and hold that job's lock for ever.
    receiving, sending = os.pipe()
    copy = 0

    def result() -> T:
        with suppress(EOFError, pickle.UnpicklingError):
            return pickle.load(answer)
        return task()

    try:
        with os.fdopen(receiving, "rb") as answer:
            with os.fdopen(sending, "wb") as stream, suppress(OSError):
                if not (copy := os.fork()):
                    try:
                        answer.close()
                        pickle.dump(task(), stream)
                        stream.flush()
                    finally:
                        os._exit(0)
            yield result
    finally:
        if copy:
            os.waitpid(copy, 0)


def on_two_cores(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """The results of up to 256 tasks that change nothing, in their order."""
    queue, filling = os.pipe()
    os.write(filling, bytes(range(len(tasks))))
    os.close(filling)

    def work() -> Iterator[tuple[int, T]]:
        while number := os.read(queue, 1):
            yield number[0], tasks[number[0]]()

    done: dict[int, T] = {}
    try:
        if _has_second_core():
            with meanwhile(lambda: dict(work())) as of_the_copy:
                done = dict(work()) | of_the_copy()
    finally:
        os.close(queue)
    return [done[number] if number in done else task() for number, task in enumerate(tasks)]


def map_in_turns(work: Callable[[S], T], items: Sequence[S], what: str) -> list[T]:
    """Work that changes nothing, on each item. Progress is shown as `what 37 of 100`."""
    counted = with_progress(items, what)
    if len(items) < _WORTH_A_COPY or not _has_second_core():
        return list(map(work, counted))
    with meanwhile(lambda: list(map(work, items[1::2]))) as of_the_copy:
        turns = list(map(work, islice(counted, 0, None, 2))), of_the_copy()
    return [turns[number % 2][number // 2] for number in range(len(items))]


def _has_second_core() -> bool:
    return can_fork() and len(os.sched_getaffinity(0)) > 1
