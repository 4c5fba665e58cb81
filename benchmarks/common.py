"""The workloads and the output that the benchmarks share."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.interface import Seeds, Settings
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import Chooser

REAL_GRAPHS = ["facebook", "colocation", "mammalia", "polblogs"]


def figure6_scenario(name: str) -> Scenario:
    """The graph and fitnesses of results/figure6, with no rates built yet."""
    return _plain_scenario(name).with_drawn_fitness(1.1, rng=2024, draw=0)


@cache
def _plain_scenario(name: str) -> Scenario:
    return load_scenario(ScenarioConfig(graph=name))


def chooser_for(scenario: Scenario, settings: Settings, strategy: str = "greedy") -> Chooser:
    engine, graph = choose_engine(scenario.process, "backward", settings), scenario.graph
    return Chooser(strategy, engine, graph, Constraints.from_labels(graph.labels), time_limit=60)


@cache
def greedy_seeds(name: str) -> Seeds:
    return chooser_for(figure6_scenario(name), Settings(rng=0)).choose(20).seeds


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def run_sections(sections: Sequence[Callable[[], None]]) -> None:
    """All of them, or those named on the command line."""
    by_name = {section.__name__: section for section in sections}
    if unknown := set(sys.argv[1:]) - by_name.keys():
        sys.exit(f"There is no section {min(unknown)!r}. Choose from {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        print(f"### {by_name[name].__doc__}\n", flush=True)
        by_name[name]()
