"""Stopping kernels from a thread that signals do not reach."""

import threading

import pytest

from hetmoran_cli.engines.kernels.threads import run_alone, run_tasks, stoppable

from support import wait_until


def test_a_checkpoint_stops_work_that_has_begun():
    began, stopped = threading.Event(), threading.Event()

    def work(stop):
        began.set()
        wait_until(lambda: stop[0], seconds=20)
        stopped.set()

    def checkpoint():
        if began.is_set():
            raise InterruptedError

    with stoppable(checkpoint), pytest.raises(InterruptedError):
        run_alone(work)
    assert stopped.wait(10)
    assert run_alone(lambda _stop: "not stopped") == "not stopped"


@pytest.mark.parametrize("threads", [1, 3])
def test_results_come_in_the_order_of_the_tasks(threads):
    shares = []
    assert run_tasks(lambda task, _stop: -task, range(500), threads, shares.append) == list(
        range(0, -500, -1)
    )
    assert shares[-1] == 1


def test_a_failure_stops_the_other_tasks():
    begun = []

    def work(task, stop):
        begun.append(task)
        if task == 1:
            raise ZeroDivisionError
        wait_until(lambda: stop[0], seconds=20)

    with pytest.raises(ZeroDivisionError):
        run_tasks(work, range(100), threads=2)
    assert sorted(begun) == [0, 1]
