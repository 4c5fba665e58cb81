"""A sweep's unit of work: every strategy and k for one graph and fitness, from one sample."""

import hashlib
import json
import platform
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any, NamedTuple, TypeAlias

from hetmoran_cli.config.schema import EngineConfig
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.interface import Engine, Needs, Progress, Query, RandomSeeds
from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import collecting_warnings
from hetmoran_cli.results.answers import estimate_fields
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.strategies import Choice, Chooser, has_guarantee
from hetmoran_cli.version import __version__

Row: TypeAlias = dict[str, Any]
Versions: TypeAlias = dict[str, str]

# Any other setting enters a key only when it is changed, so that adding one loses no saved cell.
_ALWAYS_IN_KEY = {"method", "se", "runs", "max_steps"}


class Computed(NamedTuple):
    """A cell's rows, what was said while computing them, and the software that did it."""

    rows: list[Row]
    warnings: list[str]
    versions: Versions


@cache
def installed_versions() -> Versions:
    packages = {package: version(package) for package in ("numba", "numpy", "scipy", "networkx")}
    return {"hetmoran": __version__, "python": platform.python_version(), **packages}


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
    m_min: float = 1
    version: str = __version__

    def __str__(self) -> str:
        m_max = "" if self.m_max is None else f", m_max {self.m_max:.10g}"
        return f"{self.dataset}{m_max}" + (f", draw {self.draw}" if self.draw else "")

    @property
    def added_columns(self) -> Row:
        return {} if self.m_min == 1 else {"m_min": self.m_min}

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the rows."""
        settings = self.engine_config.model_dump(include=_ALWAYS_IN_KEY)
        settings |= self.engine_config.model_dump(exclude={"threads", "rng"}, exclude_defaults=True)
        settings |= self.added_columns
        inputs = [
            self.dataset,
            self.scenario.graph.digest,
            self.scenario.process.digest,
            self.m_max,
            self.draw,
        ]
        return fingerprint([*inputs, self.rng, self.ks, self.strategies, self.time_limit, settings])


def run_cell(cell: Cell, progress: Progress | None = None) -> Computed:
    if cell.version != __version__:
        raise HetmoranError(f"a worker has hetmoran {__version__}; install {cell.version} there too.")
    with collecting_warnings(f"{cell}: ") as warnings:
        return Computed(_rows(cell, progress), warnings, installed_versions())


def _rows(cell: Cell, progress: Progress | None) -> list[Row]:
    process = cell.scenario.with_drawn_fitness(cell.m_max, cell.rng, cell.draw, cell.m_min).process
    settings = cell.engine_config.settings(cell.rng, progress)
    # A strategy gets the method that `select` would give it. Those with one method share its sample.
    engines = {
        optimal: choose_engine(process, cell.engine_config.method, settings, Needs(optimal=optimal))
        for optimal in sorted({strategy == "optimal" for strategy in cell.strategies})
    }
    methods = {strategy: engines[strategy == "optimal"].method for strategy in cell.strategies}
    rows = []
    for method, engine in {engine.method: engine for engine in engines.values()}.items():
        rows += _rows_from(engine, cell, [strategy for strategy in methods if methods[strategy] == method])
    return sorted(rows, key=lambda row: cell.strategies.index(row["strategy"]))


def _rows_from(engine: Engine, cell: Cell, strategies: list[str]) -> list[Row]:
    graph, process = cell.scenario.graph, engine.process
    anywhere = Constraints.from_labels(graph.labels)
    choices: dict[tuple[str, int], Choice] = {}
    for strategy in strategies:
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
            **cell.added_columns,
        }
        for ((strategy, k), choice), fp in zip(choices.items(), engine.price(queries), strict=True)
    ]
