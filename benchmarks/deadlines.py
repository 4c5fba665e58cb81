"""The share at a deadline: its speed, against SPoNet too, and the coverage of its intervals."""

import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import hypot, sqrt
from pathlib import Path

import networkx as nx
import numpy as np

import hetmoran_cli as hm
from benchmarks.common import REAL_GRAPHS, failures, print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # Its modules import each other by plain names.
from known_shares import REGIMES, RULES, share_problem

NUMBERS = range(80_000, 80_400)
LEAST_COVERAGE = 0.93
MUTANT, DEADLINE, SPONET_RUNS = 1.1, 10, 4000


def deadline_speed() -> None:
    """20 seeds at T = 30 with m ~ U(1, 1.1), in CPU time with the graph's reading, and what they gain"""
    hm.select("karate", 2, m_max=1.1, deadline=1, rng=0)

    def row(name: str) -> Sequence[object]:
        question = {"graph": name, "m_max": 1.1, "rng": 2024}
        began = time.process_time()
        best = hm.select(k=20, deadline=30, threads=1, **question)
        seconds = time.process_time() - began
        long_run = hm.simulate(
            seeds=hm.select(k=20, se=0.005, **question).seeds, deadline=30, **question
        ).share
        shares = (f"{share.value:.4f} ({share.se:.1g})" for share in (best.share, long_run))
        return name, f"{seconds:.1f} s", *shares, f"{best.share_of_best:.0%}"

    header = ["Graph", "CPU", "Share (se)", "That of fp's 20 seeds", "Of the best, at least"]
    print_table(header, map(row, [*REAL_GRAPHS, "enron"]))


def sponet() -> None:
    """The share of the five largest degrees at T = 10 under selective death, against SPoNet at equal error"""
    print_table(
        ["Graph", "Ours", "SPoNet", "Difference, in se", "Less CPU"],
        map(_against_sponet, ["facebook", "lastfm"]),
    )


def _against_sponet(name: str) -> Sequence[object]:
    from sponet import CNVM, CNVMParameters

    weights = hm.simulate(name, start="uniform").graph.without_weights().weights
    seeds = np.argsort(-np.diff(weights.indptr), kind="stable")[:5]
    question = {"mutant": MUTANT, "update": "selective-death", "deadline": DEADLINE, "threads": 1, "rng": 0}
    for method in ("backward", "forward"):
        hm.simulate(weights, seeds.tolist(), method=method, **question)
    began = time.process_time()
    ours = hm.simulate(weights, seeds.tolist(), rse=0.005, **question).share
    our_seconds = time.process_time() - began

    rates = np.array([[0, 1], [1 / MUTANT, 0]])
    network, start = (
        nx.from_scipy_sparse_array(weights),
        np.isin(range(weights.shape[0]), seeds).astype(np.uint8),
    )
    model = CNVM(CNVMParameters(num_opinions=2, network=network, alpha=1, r=rates, r_tilde=np.zeros((2, 2))))
    run = partial(model.simulate, DEADLINE, start, 2, np.random.default_rng(0))
    run()
    began = time.process_time()
    shares = np.array([run()[1][-1].mean() for _ in range(SPONET_RUNS)])
    seconds, se = time.process_time() - began, shares.std(ddof=1) / sqrt(SPONET_RUNS)

    errors_apart = (ours.value - shares.mean()) / hypot(ours.se, se)
    failures.extend([f"SPoNet on {name}"] if abs(errors_apart) > 4 else [])
    ratio = seconds * se**2 / (our_seconds * ours.se**2)
    return (
        name,
        f"{ours.value:.4f} ({ours.se:.1g})",
        f"{shares.mean():.4f} ({se:.1g})",
        f"{errors_apart:+.1f}",
        f"{ratio:.0f}×",
    )


def deadline_coverage() -> None:
    """Intervals of the share, on random problems of every rule and regime"""
    with ProcessPoolExecutor() as pool:
        held = np.array(list(pool.map(_holds, NUMBERS, chunksize=10)))
    numbers = np.array(NUMBERS)
    groups = {
        name: numbers % len(names) == place for names in (RULES, REGIMES) for place, name in enumerate(names)
    }
    groups["All"] = numbers > 0
    rows = [
        (name, own.sum(), *(f"{share:.1%}" for share in held[own].mean(axis=0)))
        for name, own in groups.items()
    ]
    print_table(["Problems", "Count", "Exact", "Backward", "Forward"], rows)
    failures.extend([] if held.mean(axis=0).min() >= LEAST_COVERAGE else ["the intervals of shares"])


def _holds(number: int) -> list[bool]:
    problem = share_problem(number)
    truth, question = problem.true_share(), problem.question() | {"rng": number, "threads": 1}
    found = (hm.simulate(method=method, **question).share for method in ("exact", "backward", "forward"))
    return [share.ci_low - 1e-9 * truth <= truth <= share.ci_high + 1e-9 * truth for share in found]
