"""Whole commands, from the shell to the answer."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.common import print_table
from benchmarks.ratios import timed
from hetmoran_cli.data.graphs import load_graph
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.model.graph import tails_of
from hetmoran_cli.selection.baselines import ranking

HETMORAN = [sys.executable, "-m", "hetmoran_cli"]
# A child's peak memory includes its parent's, so a small process stands between.
STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], capture_output=True, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
SELECT = "select --graph facebook --m-max 1.1 --rng 0"


def start(command: str, **environment: str) -> subprocess.Popen[bytes]:
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([*HETMORAN, *command.split()], env=os.environ | environment, **quiet)


def measure(command: str, **environment: str) -> tuple[float, float]:
    """Wall seconds, and peak memory in MB."""
    arguments = [sys.executable, "-c", STOPWATCH, *HETMORAN, *command.split()]
    seconds, peak = map(float, subprocess.check_output(arguments, env=os.environ | environment).split())
    return seconds, peak / 1e6 * (1 if sys.platform == "darwin" else 1024)


def warm(command: str) -> float:
    measure(command)
    return median(measure(command)[0] for _ in range(5))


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
        exact = "simulate --method exact --seeds 0 --m-max 1.5 --rng 0 --graph barabasi-albert:"
        yield "Exact fp on 18 nodes, warm", warm(f"{exact}18,2")
        yield "Exact fp on 22 nodes, warm", measure(f"{exact}22,2")[0]
        with TemporaryDirectory() as folder:
            yield (
                "Both figures' sweeps",
                sum(measure(f"sweep figure{n} --out {folder}/{n}")[0] for n in (6, 7)),
            )
            yield (
                "Compiling for `select`, once",
                measure(f"{SELECT} -k 5", NUMBA_CACHE_DIR=f"{folder}/a")[0] - compiled,
            )
            stops = [time_to_stop(f"{SELECT} -k 5", 3, NUMBA_CACHE_DIR=f"{folder}/b")]
        endless = [f"{SELECT} -k 5 --se 0.0003", f"{SELECT} -k 5 --method forward", f"{exact}22,2"]
        stops += [time_to_stop(command, 4) for command in endless]
        yield "Slowest stop after Ctrl-C: compiling, backward, forward, exact", max(stops)

    print_table(["Work", "Seconds"], ((work, f"{seconds:.1f}") for work, seconds in rows()))


def scaling() -> None:
    """`select -k 20 --se 0.005 --m-max 1.1` on larger graphs, in wall time on all cores"""

    def row(name: str) -> Sequence[object]:
        graph = load_graph(name)
        seconds, megabytes = measure(f"select --graph {name} -k 20 --se 0.005 --m-max 1.1 --rng 0")
        closeness = timed(lambda: ranking("closeness", graph, Settings(0)), time.perf_counter)[1]
        with TemporaryDirectory() as folder:
            file = Path(folder, "edges.txt")
            file.write_text("".join(map("{} {}\n".format, tails_of(graph.weights), graph.weights.indices)))
            reading = timed(lambda: load_graph(file), time.perf_counter)[1]
        sizes = f"{graph.nodes:,}", f"{graph.arcs:,}"
        return (
            name,
            *sizes,
            f"{seconds:.1f} s",
            f"{megabytes:,.0f} MB",
            f"{closeness:.2f} s",
            f"{reading:.2f} s",
        )

    ranking("closeness", load_graph("karate"), Settings(0))
    names = [
        "facebook",
        "facebook-1k",
        "facebook-4k",
        *(f"barabasi-albert:{n},3" for n in (5000, 10_000, 20_000)),
    ]
    print_table(
        ["Graph", "Nodes", "Arcs", "Time", "Peak memory", "Closeness", "Reading an edge list"],
        map(row, names),
    )
