"""Our engines against the baseline, in one process, with compilation left out."""

import heapq
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from hetmoran_cli.engines.forward.step_kernels import STEPS, arc_table, skip_idle_steps

from benchmarks.baseline import Baseline
from benchmarks.common import REAL_GRAPHS, chooser_for, figure6_scenario, greedy_seeds, print_table
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.forward.single_runs import states_from
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks

PAPER_RUNS = 5000
REPEATS = 10


def timed(work: Callable[[], Any], clock: Callable[[], float] = time.process_time) -> tuple[Any, float]:
    began = clock()
    return work(), clock() - began


def warm_baseline(name: str) -> Baseline:
    baseline = Baseline(figure6_scenario(name))
    baseline.run((0,), runs=1, rng=0)
    return baseline


def select_20(name: str, rng: int, se: float = 0.005, threads: int | None = 1) -> Seeds:
    """Everything from the graph on: rates, tables, both samples, greedy and its curve."""
    chooser = chooser_for(figure6_scenario(name), Settings(rng, se, threads=threads))
    seeds = chooser.choose(20).seeds
    chooser.curve(seeds)
    return seeds


def price_5(name: str, rng: int, threads: int = 1) -> float:
    engine = choose_engine(
        figure6_scenario(name).process, "backward", Settings(rng, se=0.001, threads=threads)
    )
    return engine.price([greedy_seeds(name)[:5]])[0].value


def lazy_evaluations(name: str) -> list[int]:
    """How many candidates lazy greedy prices in each round, if its estimates are consistent."""
    engine = choose_engine(figure6_scenario(name).process, "backward", Settings(rng=0))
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


def run_times_by_round(name: str, baseline: Baseline, rng: int) -> list[float]:
    """Seconds per baseline run from each greedy prefix and a random candidate."""
    generator, seconds = np.random.default_rng(rng), []
    for size in range(20):
        prefix = greedy_seeds(name)[:size]
        others = np.setdiff1d(range(figure6_scenario(name).graph.nodes), prefix)
        # Most runs of the first round die at once, so it takes more of them.
        trials = [
            partial(baseline.run, (*prefix, node), 6, generator)
            for node in generator.choice(others, 1 if size else 20)
        ]
        seconds.append(np.mean([timed(trial)[1] for trial in trials]) / 6)
    return seconds


def selection() -> None:
    """Greedy to k = 20 and its fresh evaluation, se ≤ 0.005"""

    def row(name: str) -> Sequence[object]:
        scenario, baseline = figure6_scenario(name), warm_baseline(name)
        select_20(name, rng=0, se=0.2)
        repeats = [
            (*timed(partial(select_20, name, rng)), run_times_by_round(name, baseline, rng))
            for rng in range(REPEATS)
        ]
        chosen, seconds, run_times = zip(*repeats, strict=True)
        ours, per_estimate = np.mean(seconds), PAPER_RUNS * np.mean(run_times, axis=0)
        paper = per_estimate @ (scenario.graph.nodes - np.arange(20))
        lazy = per_estimate @ lazy_evaluations(name)
        reference = chooser_for(scenario, Settings(REPEATS, 0.005 / 20**0.5)).choose(20).seeds
        best, *own = choose_engine(scenario.process, "backward", Settings(REPEATS, 0.0005)).price(
            [reference, *chosen]
        )
        loss = best.value - np.mean([fp.value for fp in own])
        return (
            name,
            f"{ours:.2f} s",
            f"{paper / 3600:,.1f} h",
            f"{paper / ours:,.0f}×",
            f"{lazy / ours:,.0f}×",
            f"{loss:.4f}",
        )

    header = [
        "Graph",
        "Ours",
        "The paper's method (extrapolated)",
        "Ratio",
        "Ratio to lazy greedy (extrapolated)",
    ]
    print_table([*header, "fp lost to a 20× sample"], map(row, REAL_GRAPHS))


def pricing() -> None:
    """fp of the greedy 5-set, se = 0.001"""

    def row(name: str) -> Sequence[object]:
        baseline, seeds = warm_baseline(name), greedy_seeds(name)[:5]
        price_5(name, rng=REPEATS)
        repeats = [
            (*timed(partial(price_5, name, rng)), timed(partial(baseline.run, seeds, 50, rng))[1] / 50)
            for rng in range(REPEATS)
        ]
        fp, ours, per_run = np.mean(repeats, axis=0)
        plain = per_run * fp * (1 - fp) / 0.001**2
        return (
            name,
            f"{fp:.3f}",
            f"{ours:.2f} s",
            f"{per_run * 1e3:.2f} ms",
            f"{plain:,.0f} s",
            f"{plain / ours:,.0f}×",
        )

    print_table(
        ["Graph", "fp", "Ours", "One baseline run", "Baseline (extrapolated)", "Ratio"], map(row, REAL_GRAPHS)
    )


def forward() -> None:
    """Forward runs, in nanoseconds per step of the process"""

    def row(name: str) -> Sequence[object]:
        process, baseline, seeds = figure6_scenario(name).process, warm_baseline(name), greedy_seeds(name)[:5]
        runs = max(20, round(2e8 / (baseline.run(seeds, 20, rng=0)[1] / 20)))
        table = arc_table(process)

        def engine(rng: int) -> float:
            _, times = choose_engine(
                process, "forward", Settings(rng, runs=runs, threads=1)
            ).price_with_times(seeds)
            return times.absorption.value * runs

        def skipping(rng: int) -> float:
            states, tallies = states_from(seeds, process.nodes, max(2, runs // 100)), np.zeros((runs, 4))
            streams = counters(np.random.default_rng(rng), len(states))
            skip_idle_steps(table, states, streams, np.inf, 0, np.zeros(1, np.uint8), tallies)
            return tallies[:, STEPS].sum()

        ways = (lambda rng: baseline.run(seeds, runs, rng)[1], engine, skipping)
        _, *repeats = ([timed(partial(way, rng)) for way in ways] for rng in range(4))  # The first compiles.
        steps, seconds = np.sum(repeats, axis=0).T
        plain, ours, skipped = 1e9 * seconds / steps
        return name, f"{plain:.1f}", f"{ours:.2f}", f"{plain / ours:.1f}×", f"{skipped:.2f}"

    print_table(
        ["Graph", "Baseline", "Ours", "Ratio", "Always skipping idle steps"],
        map(row, [*REAL_GRAPHS, "cycle:200"]),
    )


def threads() -> None:
    """Two threads against one, in wall time"""

    def row(name: str) -> Sequence[object]:
        baseline, seeds = warm_baseline(name), greedy_seeds(name)[:5]
        runs = max(1, round(3e6 / (baseline.run(seeds, 20, rng=0)[1] / 20)))

        def control(rng: int, threads: int) -> None:
            """Nothing here is serial, so this shows what the machine allows."""
            run_tasks(lambda _task, _stop: baseline.run(seeds, runs, rng), range(32), threads)

        def run_forward(rng: int, threads: int) -> None:
            settings = Settings(rng, runs=128 * runs, threads=threads)
            choose_engine(figure6_scenario(name).process, "forward", settings).price([seeds])

        def speed_up(work: Callable[..., Any], rng: int) -> float:
            one, two = (timed(partial(work, rng=rng, threads=n), time.perf_counter)[1] for n in (1, 2))
            return one / two

        works = partial(price_5, name), partial(select_20, name), run_forward, control
        ratios = [[speed_up(work, rng) for work in works] for rng in range(REPEATS)]
        return name, *(f"{ratio:.2f}×" for ratio in np.median(ratios, axis=0))

    header = ["fp of the 5-set, se = 0.001", "Greedy to k = 20, se = 0.005", "Forward runs"]
    print_table(["Graph", *header, "Control: the baseline, split in two"], map(row, REAL_GRAPHS))
