"""Tasks shared with a copy of the process."""

import os
import signal
from functools import partial

import pytest

from keycomp.core.parallel import can_fork, map_in_turns, meanwhile, on_two_cores

pytestmark = pytest.mark.skipif(not can_fork(), reason="This system does not fork.")


@pytest.fixture
def one_each(monkeypatch):
    """Two tasks that wait for each other, so that the copy is sure to take one."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    parent, (started, starting) = os.getpid(), os.pipe()
    taken, taking = os.pipe()
    waits = [True]

    def tasks(in_the_copy):
        def task(number):
            if os.getpid() != parent:
                os.write(starting, b"x")
                os.read(taken, 1)
                return in_the_copy(number)
            if waits and waits.pop():
                os.read(started, 1)
                os.write(taking, b"x")
            return number, "here"

        return [partial(task, 0), partial(task, 1)]

    yield tasks
    for descriptor in (started, starting, taken, taking):
        os.close(descriptor)


def test_results_come_in_order_whoever_made_them(one_each):
    results = on_two_cores(one_each(lambda number: (number, "copy " * 100_000)))
    assert [number for number, _ in results] == [0, 1]
    assert any("copy" in where for _, where in results)


@pytest.mark.parametrize("end", [lambda _: 1 / 0, lambda _: signal.raise_signal(signal.SIGKILL)])
def test_what_the_copy_fails_to_deliver_is_done_here(one_each, end):
    assert on_two_cores(one_each(end)) == [(0, "here"), (1, "here")]


@pytest.mark.parametrize(("cores", "elsewhere"), [({0}, False), ({0, 1}, True)])
def test_a_task_runs_meanwhile_if_there_is_a_core_for_it(monkeypatch, cores, elsewhere):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: cores)
    with meanwhile(os.getpid) as result:
        assert (result() != os.getpid()) == elsewhere


def test_a_block_that_fails_leaves_no_copy_waiting_to_deliver(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    with pytest.raises(KeyError), meanwhile(lambda: "more than a pipe holds" * 100_000):
        raise KeyError


def test_an_error_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        on_two_cores([int, lambda: 1 / 0, int])


@pytest.mark.parametrize(("count", "processes"), [(3, 1), (10, 2), (11, 2)])
def test_many_items_are_shared_and_keep_their_order(monkeypatch, count, processes):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    done = map_in_turns(lambda item: (item**2, os.getpid()), range(count), "item")
    assert [square for square, _ in done] == [item**2 for item in range(count)]
    assert len({process for _, process in done}) == processes
