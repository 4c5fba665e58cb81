"""Builders and assertions that the tests share."""

import json
import logging
import signal
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from contextvars import copy_context
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.sparse import csr_array

from hetmoran_cli import cli
from hetmoran_cli.engines.exact import reach
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.process import Process
from hetmoran_cli.model.set_cover import SetCover
from hetmoran_cli.model.twins import Twins
from hetmoran_cli.model.update import Update
from hetmoran_cli.solve.plan import Plan

# The suite makes a few thousand statistical comparisons. At five standard errors, a correct
# program fails one of them with a chance of about one in a hundred, whatever the seeds.
Z = 5

CASES = Path(__file__).parent / "data" / "cases"
HETMORAN = [sys.executable, "-m", "hetmoran_cli"]


def graph_of(weights):
    matrix = nx.to_scipy_sparse_array(weights, sorted(weights)) if isinstance(weights, nx.Graph) else weights
    return Graph.from_matrix("test", [str(node) for node in range(len(weights))], csr_array(matrix), True)


def process_on(weights, mutant=1.0, resident=1.0, update="birth-death"):
    return Process.on(graph_of(weights), np.array(mutant), np.array(resident), update=Update(update))


def islands(sizes, links):
    """Cliques, with the weight links[i][j] on each arc from island i to island j."""
    island = np.repeat(range(len(sizes)), sizes)
    return np.array(links, float)[island][:, island] * (1 - np.eye(len(island)))


def with_chord(graph):
    """A ring or a line that the exact method cannot tell for one, with the same fp and times."""
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_edge(0, len(graph) // 2, weight=1e-40)
    return graph


def barbell_process(size, link, mutant, update="birth-death"):
    """On two cliques of that size, joined by one edge of the weight `link`."""
    graph = nx.barbell_graph(size, 0)
    graph[size - 1][size]["weight"] = link
    return process_on(graph, mutant, update=update)


def cover_process(sets, x, y):
    cover = SetCover({f"S{i}": frozenset(map(str, members)) for i, members in enumerate(sets)}, x, y)
    return Process.on(cover.graph, cover.mutant_fitness)


def engine_for(process, method, needs=None, **settings):
    return Plan(process, method, Settings(**{"rng": 0, "se": 0.005} | settings), needs).engine


def on_all_states(process):
    """The exact engine, blind to all structure."""
    with patch.object(reach, "_structure", lambda _: (Twins.none(process), np.zeros((2, 0), int))):
        return engine_for(process, "exact")


def fp_and_times(engine, query):
    return engine.estimate([query])[0], engine.mean_times(query)


def exact_table(process):
    """fp of every seed set, by the bit mask of its members."""
    estimates = engine_for(process, "exact").estimate([members(state) for state in range(2**process.nodes)])
    return np.array([fp.value for fp in estimates])


def members(state):
    return tuple(node for node in range(state.bit_length()) if state >> node & 1)


def assert_agrees(estimate, truth, truth_se=0.0):
    assert estimate.value == pytest.approx(truth, rel=1e-9, abs=Z * np.hypot(estimate.se, truth_se) + 1e-12)


@st.composite
def small_cases(draw, regime):
    """Weights of a strongly connected digraph, perhaps with self-loops, and both fitnesses."""
    n = draw(st.integers(2, 7))

    def numbers(values, count):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)))

    weights = numbers(st.just(0.0) | st.floats(0.1, 5), n * n).reshape(n, n)
    ring = draw(st.permutations(range(n)))
    weights[ring, np.roll(ring, 1)] += 0.5
    resident = numbers(st.floats(0.5, 2), n)
    low, high = {"neutral": (1, 1), "mutant": (1, 3), "resident": (0.4, 1), "any": (0.4, 3)}[regime]
    return weights, resident * numbers(st.floats(low, high), n), resident


@st.composite
def processes_with_twins(draw):
    """Two-Graphs processes on up to three shuffled classes, perhaps with one weight that spoils a class."""
    classes = np.array(draw(st.lists(st.integers(0, 2), min_size=2, max_size=7)))
    nodes = len(classes)

    def numbers(values, count):
        return np.array(draw(st.lists(st.sampled_from(values), min_size=count, max_size=count)))

    def graph():
        between = numbers([0.0, 0.3, 1.0], 9).reshape(3, 3)
        used = np.unique(classes)
        between[used, np.roll(used, 1)] += 0.1
        weights = between[classes][:, classes]
        np.fill_diagonal(weights, numbers([0, 0.7], 3)[classes])
        weights[tuple(numbers(range(nodes), 2))] += draw(st.sampled_from([0, 0, 0.5]))
        return graph_of(weights)

    mutant, resident = (numbers([1, 0.6, 2.5], 3)[classes] for _ in range(2))
    return Process.on(graph(), mutant, resident, graph() if draw(st.booleans()) else None)


def run(*arguments, cwd="."):
    """The command, within this process, which spares the seconds of starting another."""
    log = logging.getLogger("hetmoran_cli")
    stdout, stderr, status = StringIO(), StringIO(), 0
    with pytest.MonkeyPatch.context() as patch, chdir(cwd), redirect_stdout(stdout), redirect_stderr(stderr):
        patch.setattr(sys, "argv", ["hetmoran", *map(str, arguments)])
        patch.setattr(log, "handlers", [])
        level, on_interrupt = log.level, signal.getsignal(signal.SIGINT)
        try:
            copy_context().run(cli.run)
        except SystemExit as exit:
            status = exit.code
        finally:
            log.setLevel(level)
            signal.signal(signal.SIGINT, on_interrupt)
    return subprocess.CompletedProcess(arguments, status, stdout.getvalue(), stderr.getvalue())


def run_process(*arguments, **keywords):
    return subprocess.run([*HETMORAN, *map(str, arguments)], capture_output=True, text=True, **keywords)


def run_json(*arguments, **keywords):
    finished = run(*arguments, "--json", **keywords)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def start(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*HETMORAN, *map(str, arguments)], text=True, **pipes)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def marks(axes, label):
    points = [line.get_xydata() for line in axes.get_lines() if line.get_label() == label]
    return [tuple(point) for line in points for point in line.tolist() if not np.isnan(point[1])]


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def tables_in(folder):
    tables = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    assert "results.csv" in tables
    return tables


def saved_cells(folder):
    """The whole lines of the file of cells."""
    text = "".join(file.read_text() for file in folder.glob(".sweep/cells.jsonl"))
    return [line for line in text.splitlines() if line.endswith("}}")]
