"""Our engines against the baseline, in one process, with compilation left out."""

import heapq
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np

import hetmoran_cli as hm
from benchmarks.baseline import Baseline
from benchmarks.common import (
    EXPERIMENTS,
    FIGURE6,
    MIXED,
    REAL_GRAPHS,
    Experiment,
    chooser_for,
    greedy_seeds,
    print_table,
    scenario_of,
)
from hetmoran_cli.engines.interface import Engine, Seeds, Settings
from hetmoran_cli.engines.kernels.relaxation import coverage_bound
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.solve.plan import Plan

PAPER_RUNS = 5000
REPEATS = 4


def timed(work: Callable[[], Any], clock: Callable[[], float] = time.process_time) -> tuple[Any, float]:
    began = clock()
    return work(), clock() - began


def backward(name: str, experiment: Experiment, settings: Settings) -> Engine:
    return Plan(scenario_of(name, experiment).process, "backward", settings).engine


def warm_baseline(name: str, experiment: Experiment = FIGURE6) -> Baseline:
    baseline = Baseline(scenario_of(name, experiment))
    baseline.run((0,), runs=1, rng=0)
    return baseline


def select_20(
    name: str, rng: int, se: float = 0.005, threads: int = 1, experiment: Experiment = FIGURE6
) -> Seeds:
    """Everything from the graph on: rates, tables, both samples, greedy and its curve."""
    chooser = chooser_for(scenario_of(name, experiment), Settings(rng, se, threads=threads))
    seeds = chooser.choose(20).seeds
    chooser.curve(seeds)
    return seeds


def estimate_5(
    name: str, rng: int, se: float = 0.001, threads: int = 1, experiment: Experiment = FIGURE6
) -> float:
    seeds = greedy_seeds(name, experiment)[:5]
    return backward(name, experiment, Settings(rng, se, threads=threads)).estimate([seeds])[0].value


def lazy_evaluations(name: str, experiment: Experiment) -> list[int]:
    """How many candidates lazy greedy estimates in each round, if its estimates are consistent."""
    engine = backward(name, experiment, Settings(rng=0))
    stale = sorted((-gain, node) for node, gain in enumerate(engine.gains(())))
    counts, seeds = [len(stale)], (heapq.heappop(stale)[1],)
    while len(seeds) < 20:
        gains, fresh = engine.gains(seeds), set()
        while (node := stale[0][1]) not in fresh:
            heapq.heapreplace(stale, (-gains[node], node))
            fresh.add(node)
        counts.append(len(fresh))
        seeds = (*seeds, heapq.heappop(stale)[1])
    return counts


def run_times_by_round(baseline: Baseline, seeds: Seeds, nodes: int, rng: int) -> list[float]:
    """Seconds per baseline run from each greedy prefix and a random candidate."""
    generator, seconds = np.random.default_rng(rng), []
    for size in range(20):
        others = np.setdiff1d(range(nodes), seeds[:size])
        # Most runs of the first round die at once, so it takes more of them.
        candidates = generator.choice(others, 1 if size else 20)
        trials = [partial(baseline.run, (*seeds[:size], node), 10, generator) for node in candidates]
        seconds.append(np.mean([timed(trial)[1] for trial in trials]) / 10)
    return seconds


def selection() -> None:
    """Greedy to k = 20 and its fresh evaluation, se ≤ 0.005"""

    def row(experiment: Experiment, name: str) -> Sequence[object]:
        scenario, baseline = scenario_of(name, experiment), warm_baseline(name, experiment)
        seeds, nodes = greedy_seeds(name, experiment), scenario.graph.nodes
        select = partial(select_20, name, experiment=experiment)
        select(rng=0, se=0.2)
        repeats = [
            (*timed(partial(select, rng)), run_times_by_round(baseline, seeds, nodes, rng))
            for rng in range(REPEATS)
        ]
        chosen, seconds, run_times = zip(*repeats, strict=True)
        ours, per_estimate = np.mean(seconds), PAPER_RUNS * np.mean(run_times, axis=0)
        paper = per_estimate @ (nodes - np.arange(20))
        # Lazy greedy needs diminishing returns.
        lazy = (
            "" if experiment is MIXED else f"{per_estimate @ lazy_evaluations(name, experiment) / ours:,.0f}×"
        )
        reference = chooser_for(scenario, Settings(REPEATS, 0.005 / 10**0.5)).choose(20).seeds
        best, *own = backward(name, experiment, Settings(REPEATS, 0.0005)).estimate([reference, *chosen])
        loss = best.value - np.mean([fp.value for fp in own])
        times = f"{ours:.2f} s", f"{paper / 3600:,.1f} h"
        return experiment.name, name, *times, f"{paper / ours:,.0f}×", lazy, f"{loss:.4f}"

    header = ["Process", "Graph", "Ours", "The paper's method", "Ratio", "Ratio to lazy greedy"]
    print_table(
        [*header, "fp lost to a 10× sample"], (row(*case) for case in product(EXPERIMENTS, REAL_GRAPHS))
    )


def estimating() -> None:
    """fp of the greedy 5-set, se = 0.001"""

    def row(experiment: Experiment, name: str) -> Sequence[object]:
        baseline, seeds = warm_baseline(name, experiment), greedy_seeds(name, experiment)[:5]
        estimate = partial(estimate_5, name, experiment=experiment)
        estimate(rng=0, se=0.2)
        repeats = [
            (*timed(partial(estimate, rng)), timed(partial(baseline.run, seeds, 100, rng))[1] / 100)
            for rng in range(2)
        ]
        fp, ours, per_run = np.mean(repeats, axis=0)
        plain = per_run * fp * (1 - fp) / 0.001**2
        return experiment.name, name, f"{fp:.3f}", f"{ours:.2f} s", f"{plain:,.0f} s", f"{plain / ours:,.0f}×"

    rows = (row(*case) for case in product(EXPERIMENTS, REAL_GRAPHS))
    print_table(["Process", "Graph", "fp", "Ours", "Baseline", "Ratio"], rows)


def bound() -> None:
    """CPU time of `select -k 20 --m-max 1.1`, and of the linear relaxation within it"""

    def row(name: str) -> Sequence[object]:
        spent = [0.0]

        def timed_relaxation(*arguments: Any) -> float:
            limit, spent[0] = timed(partial(coverage_bound, *arguments))
            return limit

        with patch("hetmoran_cli.engines.backward.ancestor_estimates.coverage_bound", timed_relaxation):
            for _ in range(2):  # The first may compile.
                _, whole = timed(partial(hm.select, name, 20, m_max=1.1, rng=2024))
        return name, f"{whole:.1f} s", f"{spent[0]:.2f} s"

    print_table(["Graph", "Whole job", "Relaxation"], map(row, REAL_GRAPHS))


def forward() -> None:
    """Forward runs, in nanoseconds per step of the process"""

    def row(name: str) -> Sequence[object]:
        process, baseline, seeds = scenario_of(name).process, warm_baseline(name), greedy_seeds(name)[:5]
        runs = max(20, round(1e8 / (baseline.run(seeds, 20, rng=0)[1] / 20)))

        def plain_runs(rng: int) -> tuple[float, float]:
            return timed(lambda: baseline.run(seeds, runs, rng)[1])

        def our_runs(rng: int) -> tuple[float, float]:
            """The steps are counted off the clock, since that also makes trial runs."""
            engine = Plan(process, "forward", Settings(rng, runs=runs, threads=1)).engine
            _, seconds = timed(partial(engine.estimate, [seeds]))
            return engine.mean_times(seeds).absorption.value * runs, seconds

        _, *repeats = ([plain_runs(rng), our_runs(rng)] for rng in range(3))  # The first compiles.
        steps, seconds = np.sum(repeats, axis=0).T
        plain, ours = 1e9 * seconds / steps
        return name, f"{plain:.1f}", f"{ours:.1f}", f"{plain / ours:.1f}×"

    print_table(["Graph", "Baseline", "Ours", "Ratio"], map(row, [*REAL_GRAPHS, "cycle:200"]))


def threads() -> None:
    """Two threads against one, in wall time"""

    def row(name: str) -> Sequence[object]:
        baseline, seeds = warm_baseline(name), greedy_seeds(name)[:5]
        runs = max(1, round(1.5e6 / (baseline.run(seeds, 20, rng=0)[1] / 20)))

        def control(rng: int, threads: int) -> None:
            """Nothing here is serial, so this shows what the machine allows."""
            run_tasks(lambda _task, _stop: baseline.run(seeds, runs, rng), range(32), threads)

        def run_forward(rng: int, threads: int) -> None:
            settings = Settings(rng, runs=64 * runs, threads=threads)
            Plan(scenario_of(name).process, "forward", settings).engine.estimate([seeds])

        def speed_up(work: Callable[..., Any], rng: int) -> float:
            one, two = (timed(partial(work, rng=rng, threads=n), time.perf_counter)[1] for n in (1, 2))
            return one / two

        works = partial(estimate_5, name, se=0.002), partial(select_20, name), run_forward, control
        ratios = [[speed_up(work, rng) for work in works] for rng in range(3)]
        return name, *(f"{ratio:.2f}×" for ratio in np.median(ratios, axis=0))

    header = ["fp of the 5-set, se = 0.002", "Greedy to k = 20, se = 0.005", "Forward runs"]
    print_table(["Graph", *header, "Control: the baseline, split in two"], map(row, REAL_GRAPHS))
