"""Running kernels on several threads, in a way that Ctrl-C can stop."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np

from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.machine import allowed_cores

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

    The calling thread only waits, even for a single task, so that it is free to take a signal.
    """
    stop = np.zeros(1, np.uint8)
    pool = ThreadPoolExecutor(thread_count(threads))
    try:
        try:
            futures = [pool.submit(work, task, stop) for task in tasks]
        except RuntimeError as error:
            raise HetmoranError(f"{error}. Use fewer --threads, or raise ulimit -u or -v.") from None
        results: list[Result] = []
        for future in futures:
            results.append(_result_of(future, lambda: progress(len(results) / len(tasks))))
            progress(len(results) / len(tasks))
        return results
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def _result_of(future: Future[Result], report: Callable[[], None]) -> Result:
    """Wait in short spells, since on Windows no signal ends a wait."""
    checkpoint = _checkpoint.get()
    checkpoint()
    while not future.done():
        if wait([future], _WAKE_SECONDS).not_done:
            report()
        checkpoint()
    return future.result()


def run_alone(work: Callable[[Any], Result]) -> Result:
    return run_tasks(lambda _, stop: work(stop), [None], threads=1)[0]
