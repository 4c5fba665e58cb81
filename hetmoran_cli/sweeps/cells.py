"""A sweep's unit of work: all that it asks about one graph, fitness and update rule."""

import hashlib
import json
import platform
from dataclasses import astuple, dataclass, field, replace
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hetmoran_cli.clock import timed
from hetmoran_cli.config.grid import LANDSCAPE_AXES
from hetmoran_cli.config.schema import EngineConfig
from hetmoran_cli.data.rankings import Ranking
from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.messages import Message
from hetmoran_cli.model.landscape import Landscape
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.model.update import Update
from hetmoran_cli.notices import collecting_warnings
from hetmoran_cli.sweeps.points import Points, ResultRow
from hetmoran_cli.version import __version__

Versions: TypeAlias = dict[str, str]

# Any other setting enters a key only when it is changed, so that adding one loses no saved cell.
_ALWAYS_IN_KEY = {"method", "se", "runs", "max_steps"}


class CellResult(NamedTuple):
    """A cell's rows, what was said while computing them, and the software that did it."""

    rows: list[ResultRow]
    warnings: list[Message]
    versions: Versions


@cache
def installed_versions() -> Versions:
    packages = {package: version(package) for package in ("numba", "numpy", "scipy", "networkx")}
    return {"hetmoran": __version__, "python": platform.python_version(), **packages}


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True, eq=False, kw_only=True)
class Cell:
    """Holds its graph, so that a worker on another machine needs no files.

    The cells of a graph share one `scenario`, which `update`, `mutant`, `m_max` and `delta` vary.
    A cell has either a `start`, or `ks` and `strategies`.
    """

    dataset: str
    scenario: Scenario
    update: Update
    mutant: float | None
    m_max: float | None
    draw: int
    start: str | None
    ks: tuple[int, ...]
    strategies: tuple[str, ...]
    times: bool
    rng: int
    time_limit: float
    engine_config: EngineConfig
    m_min: float
    weak_selection: bool = False
    delta: float | None = None
    deadline: float | None = None
    choose: str = "seeds"
    landscape: Landscape = field(default_factory=Landscape)
    graph_seed: int | None = None  # in an ensemble of random graphs
    job_limit: float | None = None  # `time_limit`, if it was given
    version: str = __version__

    def __str__(self) -> str:
        parts = [self.dataset]
        parts += [] if self.update == Update.BIRTH_DEATH else [self.update]
        parts += [] if self.mutant is None else [f"mutant {self.mutant:.10g}"]
        parts += [] if self.m_max is None else [f"m_max {self.m_max:.10g}"]
        parts += [] if self.delta is None else [f"delta {self.delta:.10g}"]
        parts += [
            f"{axis} {value:.10g}" for axis in LANDSCAPE_AXES if (value := getattr(self.landscape, axis))
        ]
        parts += [f"deadline {self.deadline:.10g}"] if self.deadline else []
        parts += [f"draw {self.draw}"] if self.draw else []
        parts += [] if self.start in (None, "uniform") else [f"start {self.start}"]
        return ", ".join(parts)

    def before_the_draw(self) -> Scenario:
        """Not kept, so that the rates of a whole grid never fill the memory at once."""
        scenario = self.scenario
        mutant = scenario.mutant if self.mutant is None else np.full(scenario.graph.nodes, self.mutant)
        mutant = mutant if self.delta is None else 1 + self.delta * (mutant - 1)
        return replace(
            scenario, mutant=mutant, update=self.update, deadlines=(self.deadline,) if self.deadline else ()
        )

    @property
    def replicate(self) -> list[int]:
        """Empty for the kinds of cell that have always sampled with the sweep's own rng."""
        if self.graph_seed is not None:
            return [self.draw, self.graph_seed]
        return [] if self.landscape.is_flat else [self.draw]

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the rows."""
        scenario = self.before_the_draw()
        settings = self.engine_config.model_dump(include=_ALWAYS_IN_KEY)
        settings |= self.engine_config.model_dump(exclude={"threads", "rng"}, exclude_defaults=True)
        settings |= {} if self.m_min == 1 else {"m_min": self.m_min}
        settings |= {"times": True} if self.times else {}
        settings |= {"weak_selection": True} if self.weak_selection else {}
        settings |= {"active_delta": self.delta} if self.choose == "active" else {}
        settings |= {"start": self.start, "advantage": scenario.advantage()} if self.start else {}
        settings |= {"replicate": self.replicate} if self.replicate else {}
        settings |= {"deadline": self.deadline} if self.deadline else {}
        settings |= {
            f"nodes of {name}": name.by_graph for name in self.strategies if isinstance(name, Ranking)
        }
        if not self.landscape.is_flat:  # Under death-Birth, means in the same ratio can give the same rates.
            settings["landscape"] = [*astuple(self.landscape), scenario.resident.max()]
        inputs = [self.dataset, scenario.graph.digest, scenario.process.digest, self.m_max, self.draw]
        return fingerprint([*inputs, self.rng, self.ks, self.strategies, self.time_limit, settings])


def run_cell(cell: Cell, progress: Progress | None = None, points: Points | None = None) -> CellResult:
    if cell.version != __version__:
        raise HetmoranError(
            f"a worker has hetmoran {__version__}.", advice=f"Install {cell.version} there too."
        )
    with collecting_warnings(str(cell)) as warnings:
        points = points or points_of(cell, progress)
        with timed(cell.job_limit):
            rows = _rows(cell, points)
        return CellResult(rows, warnings, installed_versions())


def points_of(cell: Cell, progress: Progress | None = None) -> Points:
    scenario = cell.landscape.drawn_on(cell.before_the_draw(), cell.rng, cell.draw)
    scenario = scenario.with_drawn_fitness(cell.m_max, cell.rng, cell.draw, cell.m_min)
    place = {"dataset": cell.dataset, "m_max": cell.m_max, "draw": cell.draw}
    settings = cell.engine_config.settings(cell.rng, progress, cell.replicate)
    return Points(scenario, cell.engine_config.method, settings, cell.times, cell.time_limit, place)


def _rows(cell: Cell, points: Points) -> list[ResultRow]:
    if cell.start:
        slope = points.slope_columns(cell.start) if cell.weak_selection else {}
        return [points.of_one_mutant(cell.start) | slope]
    if cell.choose == "active":
        assert cell.delta
        return points.of_active_nodes(cell.delta, cell.strategies, cell.ks)
    return points.of_strategies(cell.strategies, cell.ks)
