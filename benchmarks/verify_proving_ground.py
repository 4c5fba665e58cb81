"""The proving ground: random problems whose fp is known, put to the product as a user puts them."""

import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.common import failures, print_table
from hetmoran_cli.results.writing import write_csv

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # Its modules import each other by plain names.
from proving_ground import FAMILIES, Attempt, attempt, problem

NUMBERS = range(90_000, 90_000 + 45 * len(FAMILIES))  # Thresholds are chosen on others.
LEAST_COVERAGE, MOST_GROSS_MISSES = 0.93, 1 / 200
SMALL, TINY = 1e-3, 1e-12
LEAST_RESOLVED, LEAST_RESOLVED_IF_SMALL = 0.93, 0.6


def proving_ground() -> None:
    """`auto` with default settings, in a minute of CPU"""
    attempts = _mark("auto", 60)
    for least, low, high in ((LEAST_RESOLVED, SMALL, 2), (LEAST_RESOLVED_IF_SMALL, TINY, SMALL)):
        resolved = _resolved(attempts, low, high)
        failures.extend([] if sum(resolved) >= least * len(resolved) else [f"resolved from {low:g}"])


def proving_ground_local() -> None:
    """`--method local --se 0.01`, in 6 s of CPU"""
    _mark("local", 6, se=0.01)


def proving_ground_backward() -> None:
    """`--method backward --se 0.01`, in 15 s of CPU"""
    _mark("backward", 15, se=0.01)


def proving_ground_forward() -> None:
    """`--method forward --runs 2000`, in 5 s of CPU"""
    _mark("forward", 5, runs=2000)


def planner() -> None:
    """The CPU time of `auto` over that of the quickest forced method whose answer is as good"""
    with ProcessPoolExecutor() as pool:
        ratios = np.array(list(pool.map(_over_the_best, NUMBERS[: 10 * len(FAMILIES)])))
    rows = (
        (name, *(f"{ratio:.1f}×" for ratio in np.quantile(own, [0.5, 0.95])))
        for name, own in zip(["Exact, if `auto`'s was", "Resolved, if `auto`'s was"], ratios.T, strict=True)
    )
    print_table(["The other answer must be", "Median", "95th percentile"], rows)


def _over_the_best(number: int) -> tuple[float, float]:
    """A forced method gets no longer than `auto` took, so no ratio is below 1."""
    drawn = problem(number)
    auto = attempt(drawn, 1, "auto", 20)
    forced = [attempt(drawn, 1, method, auto.seconds) for method in ("exact", "local", "backward", "forward")]
    good = [auto, *(own for own in forced if own.fp and own.is_resolved >= auto.is_resolved)]
    as_exact = [own for own in good if not auto.fp or auto.fp.se or not (own.fp and own.fp.se)]
    return auto.seconds / min(own.seconds for own in as_exact), auto.seconds / min(
        own.seconds for own in good
    )


def _mark(method: str, cpu_seconds: float, **settings: Any) -> list[Attempt]:
    """Prints the table, and leaves each problem's answer in build/."""
    with ProcessPoolExecutor() as pool:
        attempts = list(pool.map(partial(_attempt, method, cpu_seconds, settings), NUMBERS))
    Path("build").mkdir(exist_ok=True)
    write_csv(Path(f"build/proving-ground-{method}.csv"), map(_record, NUMBERS, attempts))
    rows = [_row(name, attempts[place :: len(FAMILIES)]) for place, name in enumerate(FAMILIES)]
    header = ["Family", "Answered", "Covered", "Gross misses", "Resolved, fp ≥ 1e-3", "Smaller fp"]
    print_table([*header, "Median CPU"], [*rows, _row("All", attempts)])
    answered = [marked for marked in attempts if marked.fp]
    if (
        sum(marked.holds() for marked in answered) < LEAST_COVERAGE * len(answered)
        or sum(marked.is_gross_miss for marked in answered) > MOST_GROSS_MISSES * len(attempts)
        or any(marked.is_far_too_low for marked in answered)
    ):
        failures.append(f"the intervals of {method}")
    return attempts


def _attempt(method: str, cpu_seconds: float, settings: dict[str, Any], number: int) -> Attempt:
    drawn = problem(number)
    return attempt(drawn, drawn.true_fp(), method, cpu_seconds, **settings)


def _record(number: int, marked: Attempt) -> dict[str, Any]:
    answer = {name: getattr(marked.fp, name, None) for name in ("value", "se", "ci_low", "ci_high", "method")}
    return {"problem": number, "truth": marked.truth, **answer, "seconds": marked.seconds}


def _resolved(attempts: Sequence[Attempt], low: float, high: float) -> list[bool]:
    return [marked.is_resolved for marked in attempts if low <= marked.truth < high]


def _row(name: str, attempts: Sequence[Attempt]) -> Sequence[object]:
    held = [marked.holds() for marked in attempts if marked.fp]
    resolved = _resolved(attempts, SMALL, 2), _resolved(attempts, TINY, SMALL)
    return (
        name,
        f"{len(held)} of {len(attempts)}",
        f"{sum(held) / max(1, len(held)):.1%}",
        sum(marked.is_gross_miss for marked in attempts),
        *(f"{sum(marks)} of {len(marks)}" if marks else "" for marks in resolved),
        f"{median(marked.seconds for marked in attempts):.1f} s",
    )
