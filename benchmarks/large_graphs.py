"""Large graphs, real ones and ones with hubs and leaves, against release 0.2.0."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import Usage, measure
from benchmarks.common import DEATH_BIRTH, FIGURE6, MIXED, Experiment, print_table, scenario_of
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.model.graph import tails_of
from hetmoran_cli.model.labels import find_nodes
from hetmoran_cli.solve.plan import Plan

RELEASE = "cf18bfb"
CHECKOUT = str(Path(__file__).parents[1])
OPTIONS = "--se 0.005 --rng 2024 --threads 1 --json"
MILLION, TREE = "barabasi-albert:1000000,3", "barabasi-albert:10000,1"
COMPARED = [
    ("enron", FIGURE6),
    (TREE, FIGURE6),
    ("lastfm", MIXED),
    ("lastfm", DEATH_BIRTH),
    ("enron", DEATH_BIRTH),
]
# The release takes an hour for the last of these, and has not been tried on the mixed one.
NOT_COMPARED = [
    ("lastfm", FIGURE6),
    ("enron", MIXED),
    ("barabasi-albert:100000,3", FIGURE6),
    (MILLION, FIGURE6),
]


@contextmanager
def release() -> Iterator[str]:
    """A folder with its code, taken from git."""
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield folder


def _select(name: str, experiment: Experiment) -> str:
    fitness = f"--m-min {experiment.m_min} --m-max {experiment.m_max} --update {experiment.update}"
    return f"select -k 20 --graph {name} {fitness} {OPTIONS}"


def _measure_all(commands: Sequence[str], tree: str) -> list[Usage]:
    """After small jobs that compile their kernels."""
    methods = ["backward"] + ["local"] * (tree == CHECKOUT)
    for experiment in (FIGURE6, MIXED, DEATH_BIRTH):
        for method in methods:
            measure(f"{_select('karate', experiment)} --method {method}", tree)
    return [measure(command, tree) for command in commands]


def scaling() -> None:
    """Large graphs at se = 0.005, from the shell, on one thread"""
    jobs = {f"20 seeds on `{name}`, {kind.name}": _select(name, kind) for name, kind in COMPARED}
    with release() as old:
        file, arcs = Path(old, "edges.txt"), load_graph(MILLION).weights
        once = tails_of(arcs) < arcs.indices
        edges = map("{} {}\n".format, tails_of(arcs)[once].tolist(), arcs.indices[once].tolist())
        file.write_text("".join(edges))
        jobs[f"A uniform start on `{MILLION}`, read from a file"] = (
            f"simulate --graph {file} --start uniform --m-max 1.1 {OPTIONS}"
        )
        before = _measure_all(list(jobs.values()), old)
        jobs |= {f"20 seeds on `{name}`, {kind.name}": _select(name, kind) for name, kind in NOT_COMPARED}
        now = _measure_all(list(jobs.values()), CHECKOUT)

    def row(place: int, job: str) -> Sequence[object]:
        new, old = now[place], before[place : place + 1]
        compared = (
            [f"{old[0].cpu:.1f} s, {old[0].megabytes:,.0f} MB", f"{old[0].cpu / new.cpu:.1f}×"]
            if old
            else ["", ""]
        )
        return job, json.loads(new.output)["method"], f"{new.cpu:.1f} s, {new.megabytes:,.0f} MB", *compared

    print_table(
        ["Job", "Method", "CPU, peak memory", "0.2.0", "Less CPU"], (row(*job) for job in enumerate(jobs))
    )
    print("fp of our seeds, and then of 0.2.0's, from fresh samples with se ≤ 0.004:\n")
    print_table(["Job", "k = 1", "k = 5", "k = 20"], map(_quality, COMPARED[:3], now, before))


def _quality(job: tuple[str, Experiment], *usages: Usage) -> Sequence[object]:
    scenario = scenario_of(*job)
    chosen = [
        find_nodes(scenario.graph.labels, json.loads(usage.output)["seeds"], "seeds") for usage in usages
    ]
    engine = Plan(scenario.process, "local", Settings(1, 0.004)).engine
    found = [f"{fp.value:.3f}" for fp in engine.estimate([seeds[:k] for k in (1, 5, 20) for seeds in chosen])]
    return f"`{job[0]}`, {job[1].name}", *map(", ".join, zip(found[::2], found[1::2], strict=True))
