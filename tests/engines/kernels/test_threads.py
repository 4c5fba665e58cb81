"""Stopping kernels from a thread that signals do not reach."""

import threading

import pytest

from hetmoran_cli.engines.kernels.threads import run_alone, stoppable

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
