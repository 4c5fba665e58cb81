"""Running kernels on several threads, in a way that Ctrl-C can stop."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba
import numpy as np

Task = TypeVar("Task")
Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    return threads or int(numba.config.NUMBA_NUM_THREADS)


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
        results = []
        for future in [pool.submit(work, task, stop) for task in tasks]:
            results.append(future.result())
            progress(len(results) / len(tasks))
        return results
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def run_alone(work: Callable[[Any], Result]) -> Result:
    return run_tasks(lambda _, stop: work(stop), [None], threads=1)[0]
