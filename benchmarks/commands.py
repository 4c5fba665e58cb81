"""Whole commands, from the shell to the answer."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.common import REAL_GRAPHS, print_table
from benchmarks.ratios import timed

HETMORAN = [sys.executable, "-m", "hetmoran_cli"]
# A child's peak memory includes its parent's, so a small process stands between.
STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
output = subprocess.run(sys.argv[1:], capture_output=True, check=True, text=True).stdout
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, output or "-")
"""
SELECT = "select --graph facebook --m-max 1.1 --rng 0"


def start(command: str, **environment: str) -> subprocess.Popen[bytes]:
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([*HETMORAN, *command.split()], env=os.environ | environment, **quiet)


class Usage(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float
    output: str


def measure(command: str, folder: str | None = None, **environment: str) -> Usage:
    return usage_of([*HETMORAN, *command.split()], folder, **environment)


def usage_of(program: list[str], folder: str | None = None, **environment: str) -> Usage:
    arguments = [sys.executable, "-c", STOPWATCH, *program]
    *numbers, output = subprocess.check_output(
        arguments, env=os.environ | environment, cwd=folder, text=True
    ).split(maxsplit=3)
    seconds, cpu, peak = map(float, numbers)
    return Usage(seconds, cpu, peak / 1e6 * (1 if sys.platform == "darwin" else 1024), output)


def warm(command: str) -> float:
    return median(measure(command).seconds for _ in range(3))  # The first may compile.


def time_to_stop(command: str, after: float, **environment: str) -> float:
    process = start(command, **environment)
    time.sleep(after)
    process.send_signal(signal.SIGINT)
    return timed(process.wait, time.perf_counter)[1]


def commands() -> None:
    """Commands, in wall time on all cores"""

    def rows() -> Iterator[tuple[str, float]]:
        yield "`select -k 5` on Facebook, warm", (compiled := warm(f"{SELECT} -k 5"))
        yield "`select -k 20` on Facebook, warm", warm(f"{SELECT} -k 20")
        for name in REAL_GRAPHS:
            mixed = f"select --graph {name} -k 5 --m-min 0.8 --m-max 1.3 --rng 2024"
            yield f"`select -k 5` on {name}, m ~ U(0.8, 1.3), warm", warm(mixed)
        exact = "simulate --method exact --seeds 0 --m-max 1.5 --rng 0 --graph barabasi-albert:"
        yield "Exact fp on 18 nodes, warm", warm(f"{exact}18,2")
        yield "Exact fp on 22 nodes, warm", measure(f"{exact}22,2").seconds
        with TemporaryDirectory() as folder:
            yield (
                "Both figures' sweeps",
                sum(measure(f"sweep figure{n} --out {folder}/{n}").seconds for n in (6, 7)),
            )
            yield (
                "Compiling for `select`, once",
                measure(f"{SELECT} -k 5", NUMBA_CACHE_DIR=f"{folder}/a").seconds - compiled,
            )
            stops = [time_to_stop(f"{SELECT} -k 5", 3, NUMBA_CACHE_DIR=f"{folder}/b")]
        endless = [
            f"{SELECT} -k 5 --se 0.0003",
            f"{SELECT} -k 5 --method forward",
            f"{exact}22,2",
            "select --graph enron -k 5 --m-min 0.8 --m-max 1.3",
        ]
        stops += [time_to_stop(command, 4) for command in endless]
        yield "Slowest stop after Ctrl-C: compiling, backward, forward, exact, replay", max(stops)

    print_table(["Work", "Seconds"], ((work, f"{seconds:.1f}") for work, seconds in rows()))
