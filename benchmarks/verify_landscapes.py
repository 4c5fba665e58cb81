"""The `landscapes` config against the mean over every landscape, from a solver of its own."""

from collections import Counter
from functools import cache
from itertools import combinations, product
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
import pandas as pd
from scipy.stats import t

import hetmoran_cli as hm
from benchmarks.common import FALSE_ALARM, failures, print_table
from hetmoran_cli.results.sweep_means import curve_of

NODES, MEAN, DRAWS, REPEATS = 10, 1.1, 40, 2000
GRAPHS = {"complete:10": nx.complete_graph(NODES), "cycle:10": nx.cycle_graph(NODES)}


@cache
def chain(name: str) -> tuple[np.ndarray, np.ndarray]:
    """The sets of mutants that one can become, and each move: from, to, the parent, and its type."""
    arcs = list(GRAPHS[name].to_directed().edges)
    states, moves = [0, 2**NODES - 1, *(1 << node for node in range(NODES))], []
    places = {state: place for place, state in enumerate(states)}
    for place, state in enumerate(states):
        for parent, child in arcs:
            if (state >> parent ^ state >> child) & 1:
                if (after := state ^ 1 << child) not in places:
                    places[after] = len(states)
                    states.append(after)
                moves.append((place, places[after], parent, state >> parent & 1))
    return np.array(states), np.transpose(moves)


def uniform_fp(name: str, mutant: np.ndarray, resident: np.ndarray) -> float:
    """Both graphs are regular, so each move's rate is its parent's fitness."""
    states, (before, after, parent, is_mutant) = chain(name)
    rates = np.zeros((len(states), len(states)))
    np.add.at(rates, (before, after), np.where(is_mutant, mutant[parent], resident[parent]))
    system = np.diag(rates.sum(axis=1)) - rates
    return np.linalg.solve(system[2:, 2:], rates[2:, 1])[:NODES].mean()


@cache
def landscapes_on(name: str, correlation: int) -> Counter:
    """Each node's two signs, up to the graph's symmetries, and how many landscapes look so."""
    halves = [np.where(np.isin(range(NODES), good), 1, -1) for good in combinations(range(NODES), NODES // 2)]
    pairs = [(half, correlation * half) for half in halves] if correlation else product(halves, halves)
    found = Counter()
    for ours, theirs in pairs:
        signs = [*zip(ours.tolist(), theirs.tolist(), strict=True)]
        turns = (way[turn:] + way[:turn] for way in (signs, signs[::-1]) for turn in range(NODES))
        found[tuple(min(turns) if name.startswith("cycle") else sorted(signs))] += 1
    return found


@cache
def every_fp(name: str, mutant_sd: float, resident_sd: float, correlation: int) -> np.ndarray:
    counts = landscapes_on(name, correlation)
    signs = map(np.transpose, counts)
    fp = [uniform_fp(name, MEAN + mutant_sd * ours, 1 + resident_sd * theirs) for ours, theirs in signs]
    return np.repeat(fp, list(counts.values()))


def coverage(truth: np.ndarray) -> float:
    """Of the summary's interval, over many sweeps of exact cells."""
    point, draw = np.indices((REPEATS, DRAWS)).reshape(2, -1)
    fp = np.random.default_rng(0).choice(truth, len(point))
    rows = pd.DataFrame({"point": point, "draw": draw, "fp": fp, "se": 0.0, "ci_low": fp, "ci_high": fp})
    curve = curve_of(rows, "point")
    return ((curve.low <= truth.mean()) & (truth.mean() <= curve.high)).mean()


def compare(**options: object) -> None:
    with TemporaryDirectory() as folder:
        done = hm.sweep("landscapes", out=folder, **options)
    axes, rows, worst = ["dataset", "mutant_sd", "resident_sd", "correlation"], [], 0.0
    for (key, own), point in zip(
        done.table.groupby(axes, sort=False), done.summary.itertuples(), strict=True
    ):
        truth = every_fp(*key)
        worst = max(worst, abs(own.fp.to_numpy()[:, None] - np.unique(truth)).min(axis=1).max())
        if abs(point.fp - truth.mean()) > t.isf(FALSE_ALARM / 2, DRAWS - 1) * point.se + 1e-9:
            failures.append(f"landscapes {key}")
        covered = f"{coverage(truth):.1%}" if truth.std() > 1e-9 else ""
        errors = f"{(point.fp - truth.mean()) / point.se:+.1f}" if point.se else ""
        numbers = f"{truth.mean():.4f}", f"{point.fp:.4f} ± {point.se:.4f}", errors
        rows.append((*key, *numbers, f"{truth.std():.4f}", f"{point.sd:.4f}", covered))
    print_table([*axes, "Exact mean", "Sweep", "Errors off", "Exact sd", "Sweep's sd", "Coverage"], rows)
    if not done.table.se.any():
        print(f"Each of {len(done.table):,} rows is within {worst:.1g} of some landscape's exact fp.\n")
        failures.extend(["landscapes, a row"] if worst > 1e-9 else [])


def landscapes() -> None:
    """Means over landscapes are the exact ones"""
    compare()
    compare(mutant_sd=0.8, resident_sd=0.8, correlation=[1, -1])
    print("With sampled cells:\n")
    compare(mutant_sd=0.4, resident_sd=0.4, method="forward", se=0.01)
