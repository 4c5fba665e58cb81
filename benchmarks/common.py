"""The workloads and the output that the benchmarks share."""

import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import starmap
from typing import Any, NamedTuple

from scipy.stats import binom

from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import Chooser
from hetmoran_cli.solve.plan import Plan

REAL_GRAPHS = ["facebook", "colocation", "mammalia", "polblogs"]
FALSE_ALARM = 1e-4  # the chance that a correct program fails any one check
failures: list[str] = []


class Experiment(NamedTuple):
    """The fitnesses and rule of a committed sweep."""

    name: str
    m_min: float = 1
    m_max: float = 1.1
    update: str = "birth-death"


FIGURE6 = Experiment("m ~ U(1, 1.1)")
MIXED = Experiment("m ~ U(0.8, 1.3)", 0.8, 1.3)
DEATH_BIRTH = Experiment("death-Birth, m ~ U(1, 1.1)", update="death-birth")
EXPERIMENTS = [FIGURE6, MIXED, DEATH_BIRTH]


def scenario_of(name: str, experiment: Experiment = FIGURE6) -> Scenario:
    """With no rates built yet."""
    return _plain_scenario(name, experiment.update).with_drawn_fitness(
        experiment.m_max, 2024, 0, experiment.m_min
    )


@cache
def _plain_scenario(name: str, update: str) -> Scenario:
    return load_scenario(ScenarioConfig(graph=name, update=update))


def chooser_for(scenario: Scenario, settings: Settings, strategy: str = "greedy") -> Chooser:
    engine, graph = Plan(scenario.process, "backward", settings).engine, scenario.graph
    return Chooser(strategy, engine, graph, Constraints.from_labels(graph.labels), time_limit=60)


@cache
def greedy_seeds(name: str, experiment: Experiment = FIGURE6) -> Seeds:
    return chooser_for(scenario_of(name, experiment), Settings(rng=0, se=0.005)).choose(20).seeds


def often_enough(held: Sequence[bool]) -> bool:
    return sum(held) >= binom.ppf(FALSE_ALARM, len(held), 0.95)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def print_checks(
    header: Sequence[str], check: Callable[[Any], tuple[Sequence[object], bool]], cases: Sequence[Any]
) -> None:
    """Run the cases side by side. `check` gives a row, and whether it passes."""

    def with_verdict(row: Sequence[object], passed: bool) -> Sequence[object]:
        failures.extend([] if passed else [f"{row[0]}, {row[1]}"])
        return *row, "pass" if passed else "**FAIL**"

    with ProcessPoolExecutor() as pool:
        print_table([*header, "Verdict"], starmap(with_verdict, pool.map(check, cases)))


def run_sections(sections: Sequence[Callable[[], None]]) -> None:
    """All of them, or those named on the command line."""
    by_name = {section.__name__: section for section in sections}
    if unknown := set(sys.argv[1:]) - by_name.keys():
        sys.exit(f"There is no section {min(unknown)!r}. Choose from {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        print(f"### {by_name[name].__doc__}\n", flush=True)
        by_name[name]()
    if failures:
        sys.exit(f"Failed: {'; '.join(failures)}")
