"""Running kernels on several threads, in a way that Ctrl-C and the time limit can stop."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np

from hetmoran_cli.clock import OutOfTimeError, check
from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.machine import allowed_cores
from hetmoran_cli.messages import option

Task = TypeVar("Task")
Result = TypeVar("Result")

_WAKE_SECONDS = 0.1
_checkpoint: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)


def thread_count(threads: int | None) -> int:
    return threads or _usable_cores()


@cache
def _usable_cores() -> int:
    pinned = int(numba.config.NUMBA_NUM_THREADS)
    return min(pinned, allowed_cores() or pinned)


@contextmanager
def stoppable(checkpoint: Callable[[], None]) -> Iterator[None]:
    """Where Ctrl-C cannot reach: `checkpoint` is called as kernels run, and raises to stop them."""
    token = _checkpoint.set(checkpoint)
    try:
        yield
    finally:
        _checkpoint.reset(token)


def slices(count: int, threads: int | None, per_thread: int = 32) -> list[slice]:
    """Split range(count) finely enough that the threads finish together."""
    size = max(1, count // (per_thread * thread_count(threads)))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def run_tasks(
    work: Callable[[Task, Any], Result],
    tasks: Sequence[Task],
    threads: int | None,
    progress: Callable[[float], None] = lambda _share: None,
) -> list[Result]:
    """Call `work(task, stop)` for each task. Kernels poll `stop`, which is set when we give up.

    The calling thread only waits, even for a single task, so that it is free to take a signal. It does not
    wake for each task, since that would cost as much as the shortest ones do.
    """
    stop = np.zeros(1, np.uint8)
    waiting = deque(enumerate(tasks))
    results: dict[int, Result] = {}

    def take_tasks() -> None:
        while not stop[0]:
            try:
                position, task = waiting.popleft()
            except IndexError:
                return
            results[position] = work(task, stop)

    pool = ThreadPoolExecutor(thread_count(threads))
    try:
        try:
            workers = [pool.submit(take_tasks) for _ in range(min(thread_count(threads), len(tasks)))]
        except RuntimeError as error:
            advice = "Use fewer " + option("threads") + ", or raise ulimit -u or -v."
            raise HetmoranError(f"{error}.", advice=advice) from None
        _wait_for(workers, lambda: progress(len(results) / len(tasks)))
        return [results[position] for position in range(len(tasks))]
    except OutOfTimeError:  # The job goes on, and may use what the workers are writing.
        stop[0] = 1
        pool.shutdown()
        raise
    finally:
        stop[0] = 1
        pool.shutdown(wait=False)


def _wait_for(workers: Collection[Future[None]], report: Callable[[], None]) -> None:
    """Wait in short spells, since on Windows no signal ends a wait."""
    checkpoint = _checkpoint.get()
    while workers:
        checkpoint()
        check()
        finished, workers = wait(workers, _WAKE_SECONDS, FIRST_EXCEPTION)
        for worker in finished:
            worker.result()
        report()


def run_alone(work: Callable[[Any], Result]) -> Result:
    return run_tasks(lambda _, stop: work(stop), [None], threads=1)[0]
