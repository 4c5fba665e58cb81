"""A sweep's config, resolved into its panels, cells and figures before any work begins."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from hetmoran_cli.config.schema import RIVALS, EngineConfig, PanelConfig, ScenarioConfig, SweepConfig
from hetmoran_cli.data.catalogue.datasets import catalogue
from hetmoran_cli.data.graphs import is_named_graph
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.sweep_files import FigureSlice, Layout
from hetmoran_cli.results.writing import file_stem
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.sweeps.cells import Cell, fingerprint

_BUILT_IN_TITLES = {"karate": "Karate club", "les-miserables": "Les Misérables"}


@dataclass(frozen=True)
class Plan:
    config: SweepConfig
    rng: int
    scenarios: dict[str, Scenario]
    input_files: dict[str, list[Path]]
    layout: Layout
    cells: list[Cell]

    @classmethod
    def of(cls, config: SweepConfig, rng: int) -> Self:
        panels = [_with_defaults(panel, config) for panel in config.graphs or [PanelConfig()]]
        loaded = [load_scenario(panel) for panel in panels]
        names, titles = zip(*map(_name_and_title, panels, loaded), strict=True)
        layout = Layout(dict(zip(names, titles, strict=True)), _figures(config), config.m_min)
        _require_distinct([*map(file_stem, names), "results"], "graphs")
        _require_distinct(layout.files(), "figures")

        scenarios = dict(zip(names, loaded, strict=True))
        engine_config = EngineConfig.model_construct(
            **config.model_dump(include=set(EngineConfig.model_fields))
        )
        grid = tuple(config.k), tuple(config.strategies), config.time_limit, engine_config, config.m_min
        cells = [
            Cell(name, scenario, m_max, draw, rng, *grid)
            for name, scenario in scenarios.items()
            for m_max in config.m_max_axis
            for draw in range(config.draws)
        ]
        for scenario in loaded:
            Constraints.from_labels(scenario.graph.labels).require_room_for(config.k[-1], scenario.graph.name)
        input_files = dict(zip(names, map(_input_files, panels), strict=True))
        return cls(config, rng, scenarios, input_files, layout, cells)

    @cached_property
    def file_checksums(self) -> dict[str, list[str]]:
        return {name: sorted(map(_checksum, files)) for name, files in self.input_files.items()}

    def with_rng(self, rng: int) -> Self:
        return replace(self, rng=rng, cells=[replace(cell, rng=rng) for cell in self.cells])

    @property
    def experiment(self) -> str:
        """The same for two sweeps exactly when they ask the same questions of the same data."""
        return fingerprint([cell.key for cell in self.cells])


def _with_defaults(panel: PanelConfig, config: SweepConfig) -> PanelConfig:
    own = {key: getattr(panel, key) for key in panel.model_fields_set}
    overridden = {key for group in RIVALS if own.keys() & group for key in group}
    if config.m_max and "m_max" in overridden:
        raise InputError("a graph sets its own mutant fitness, which m_max would replace. Drop one.", "m_max")
    shared = config.model_fields_set & ScenarioConfig.model_fields.keys() - overridden
    values = {key: getattr(config, key) for key in shared} | own
    return PanelConfig.model_construct(**values)


def _input_files(panel: PanelConfig) -> list[Path]:
    names = [source for source in panel.sources if isinstance(source, str) and not is_named_graph(source)]
    paths = [source for source in panel.sources if isinstance(source, Path)]
    return [path for path in (*map(Path, names), *paths) if path.is_file()]


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _name_and_title(panel: PanelConfig, scenario: Scenario) -> tuple[str, str]:
    name = panel.name or scenario.graph.name
    titles = _BUILT_IN_TITLES | {dataset.name: dataset.title for dataset in catalogue().values()}
    if not panel.name and name in titles:
        return name, titles[name]
    if not panel.name and isinstance(panel.graph, (str, Path)) and Path(panel.graph).is_file():
        name = Path(name.removesuffix(".gz")).stem
    return name, name


def _figures(config: SweepConfig) -> list[FigureSlice]:
    if config.figures:
        return [FigureSlice(file_stem(name), held.k, held.m_max) for name, held in config.figures.items()]
    name = file_stem(config.name)
    if not config.m_max or len(config.m_max) == 1:
        return [FigureSlice(name, None, config.m_max_axis[0])]
    if len(config.k) == 1:
        return [FigureSlice(name, config.k[0], None)]
    return [FigureSlice(f"{name}_m_max_{m_max:.10g}", None, m_max) for m_max in config.m_max]


def _require_distinct(names: Iterable[str], key: str) -> None:
    name, count = Counter(name.casefold() for name in names).most_common(1)[0]
    if count > 1:
        raise InputError(f"two outputs would be called {name!r}. Give one of them another name.", key)
