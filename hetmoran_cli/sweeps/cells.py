"""A sweep's unit of work: every strategy and k for one graph and fitness, from one sample."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from hetmoran_cli.config.schema import EngineConfig
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.interface import Needs, Progress, Query, RandomSeeds
from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import estimate_fields
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import Choice, Chooser, has_guarantee
from hetmoran_cli.version import __version__

Row: TypeAlias = dict[str, Any]


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class Cell:
    """Holds its graph, so that a worker on another machine needs no files."""

    dataset: str
    scenario: Scenario
    m_max: float | None
    draw: int
    rng: int
    ks: tuple[int, ...]
    strategies: tuple[str, ...]
    time_limit: float
    engine_config: EngineConfig
    version: str = __version__

    def __str__(self) -> str:
        m_max = "" if self.m_max is None else f", m_max {self.m_max:g}"
        return f"{self.dataset}{m_max}" + (f", draw {self.draw}" if self.draw else "")

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the rows."""
        settings = self.engine_config.model_dump(exclude={"version", "threads", "rng"})
        inputs = [
            self.dataset,
            self.scenario.graph.digest,
            self.scenario.process.digest,
            self.m_max,
            self.draw,
        ]
        return fingerprint([*inputs, self.rng, self.ks, self.strategies, self.time_limit, settings])


def run_cell(cell: Cell, progress: Progress | None = None) -> list[Row]:
    if cell.version != __version__:
        raise HetmoranError(f"a worker has hetmoran {__version__}; install {cell.version} there too.")
    graph = cell.scenario.graph
    process = cell.scenario.with_drawn_fitness(cell.m_max, cell.rng, cell.draw).process
    settings = cell.engine_config.settings(cell.rng, progress)
    needs = Needs(optimal="optimal" in cell.strategies)
    engine = choose_engine(process, cell.engine_config.method, settings, needs)
    anywhere = Constraints.from_labels(graph.labels)
    choices: dict[tuple[str, int], Choice] = {}
    for strategy in cell.strategies:
        chooser = Chooser(strategy, engine, graph, anywhere, cell.time_limit)
        # Random stands for the mean over all sets, so it has no seeds of its own.
        choices |= {(strategy, k): Choice(()) if strategy == "random" else chooser.choose(k) for k in cell.ks}
    queries: list[Query] = [choice.seeds or RandomSeeds(k) for (_, k), choice in choices.items()]
    return [
        {
            "dataset": cell.dataset,
            "strategy": strategy,
            "k": k,
            "m_max": cell.m_max,
            **estimate_fields(fp),
            "method": fp.method,
            "seeds": json.dumps([graph.labels[node] for node in choice.seeds], ensure_ascii=False),
            "draw": cell.draw,
            "regime": process.regime.value,
            "guarantee": has_guarantee(strategy, process.regime),
            "undecided": fp.undecided,
            "timed_out": choice.timed_out,
        }
        for ((strategy, k), choice), fp in zip(choices.items(), engine.price(queries), strict=True)
    ]
