"""A sweep's config, resolved into its panels, cells and figures before any work begins."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, product
from pathlib import Path
from typing import Self

import numpy as np

from hetmoran_cli.config.grid import Grid
from hetmoran_cli.config.schema import EngineConfig, SweepConfig
from hetmoran_cli.engines.weak_selection import require_room_for_slopes
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import plain
from hetmoran_cli.model.update import Update
from hetmoran_cli.results.sweep_files import MOST_PANELS, FigureSlice, SweepLayout
from hetmoran_cli.results.sweep_tables import EXTINCTION
from hetmoran_cli.results.writing import file_stem
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.sweeps.cells import Cell, fingerprint
from hetmoran_cli.sweeps.names import told_apart
from hetmoran_cli.sweeps.panels import Panel, panels_of
from hetmoran_cli.sweeps.points import ResultRow
from hetmoran_cli.sweeps.saved_cells import SavedCells


@dataclass(frozen=True)
class Plan:
    config: SweepConfig
    rng: int
    panels: dict[str, Panel]
    layout: SweepLayout

    @classmethod
    def of(cls, config: SweepConfig, rng: int) -> Self:
        panels = told_apart(list(panels_of(config)))
        tables = {} if config.start else _table_stems(panels)
        titles = {panel.name: panel.title for panel in panels}
        layout = SweepLayout(
            titles,
            _figures(config),
            config.m_min,
            one_mutant=bool(config.start),
            scatter=len(panels) > MOST_PANELS,
            tables=tables,
            verdicts="uniform" in config.grid.start and config.grid.fitness == "mutant",
            nodes={} if config.start else {panel.name: panel.scenario.graph.nodes for panel in panels},
        )
        _require_distinct([panel.name for panel in panels], "graphs")
        _require_distinct([*tables.values(), "results"], "graphs")
        _require_distinct(layout.files(), "figures")
        for panel in panels:
            _require_possible(panel, config)
        return cls(config, rng, {panel.name: panel for panel in panels}, layout)

    @cached_property
    def cells(self) -> list[Cell]:
        return self.cells_on(self.panels, self.config.grid)

    def cells_on(self, datasets: Iterable[str], grid: Grid) -> list[Cell]:
        config = self.config
        engine_config = EngineConfig.model_construct(
            **config.model_dump(include=set(EngineConfig.model_fields))
        )
        varies_mutant = config.grid.fitness == "mutant"
        axes = grid.update, grid.mutant, grid.m_max, grid.delta, grid.draw, grid.start
        return [
            Cell(
                dataset=panel.name,
                scenario=panel.scenario,
                update=Update(update) if len(config.update) > 1 else panel.scenario.update,
                mutant=mutant if varies_mutant else None,
                m_max=m_max,
                delta=delta,
                choose=config.choose,
                draw=draw,
                start=start,
                ks=grid.k,
                strategies=grid.strategies,
                times=config.times,
                rng=self.rng,
                time_limit=config.time_limit,
                engine_config=engine_config,
                m_min=config.m_min,
                weak_selection=config.weak_selection,
            )
            for panel in map(self.panels.__getitem__, datasets)
            for update, mutant, m_max, delta, draw, start in product(*axes)
        ]

    @cached_property
    def experiment(self) -> str:
        return experiment_of(self.cells)

    @property
    def input_files(self) -> set[Path]:
        return {path for panel in self.panels.values() for path in panel.files}

    def table(self, finished: SavedCells) -> Iterator[ResultRow]:
        """Saved rows lack the columns that depend on the rest of the grid, so that a grid can grow."""
        config = self.config
        constant = "mutant" in config.model_fields_set or (config.start and not config.m_max)
        for cell in filter(finished.__contains__, self.cells):
            columns: ResultRow = {"update": cell.update.value}
            if constant:
                mutant = cell.before_the_draw().mutant
                columns["mutant"] = None if np.ptp(mutant) else float(mutant[0])
            if cell.delta is not None:
                columns["delta"] = cell.delta
            if cell.m_min != 1:
                columns["m_min"] = cell.m_min
            saved = finished[cell]
            for row in saved.rows:
                # Before rows had warnings of their own, only the cell had.
                warnings = row.pop("warnings", " ".join(map(plain, saved.warnings)))
                # After the older columns, so that none moves, and blank in a cell saved without them.
                extinction = {name: row.pop(name, None) for name in EXTINCTION if cell.times}
                yield row | columns | extinction | {"warnings": warnings}


def experiment_of(cells: Iterable[Cell]) -> str:
    """The same for two sweeps exactly when they ask the same questions of the same data."""
    return fingerprint([cell.key for cell in cells])


def _require_possible(panel: Panel, config: SweepConfig) -> None:
    """Refuse what cannot run before a folder is made for it."""
    scenario = panel.scenario
    if config.k:
        Constraints.from_labels(scenario.graph.labels).require_room_for(config.k[-1], scenario.graph.name)
    if config.weak_selection:
        require_room_for_slopes(scenario.graph.nodes)
    _ = panel.data  # under the first rule
    for rule in config.update[1:]:
        _ = replace(scenario, update=Update(rule)).process


def _table_stems(panels: list[Panel]) -> dict[str, str]:
    """A file of many graphs gets no tables. Among many graphs, names that would clash get numbers."""
    if len(panels) <= MOST_PANELS:
        return {panel.name: file_stem(panel.name) for panel in panels}
    stems = {panel.name: file_stem(panel.name) for panel in panels if not panel.ending}
    wanted, taken = {stem.casefold() for stem in stems.values()}, {"results"}
    for name, stem in stems.items():
        if stem.casefold() in taken:
            numbered = (f"{stem}_{number}" for number in count(2))
            stems[name] = next(new for new in numbered if new.casefold() not in wanted)
            wanted.add(stems[name].casefold())
        taken.add(stem.casefold())
    return stems


def _figures(config: SweepConfig) -> list[FigureSlice]:
    grid = config.grid
    if config.start:
        varies = grid.fitness and len(getattr(grid, grid.fitness)) > 1
        return [FigureSlice(file_stem(config.name), str(grid.fitness) if varies else "dataset", {})]
    figures = []
    for name, held in _slices(config).items():
        x = str(grid.fitness) if "k" in held else "k"
        for update in grid.update:
            if len(grid.update) == 1:
                figures.append(FigureSlice(name, x, {**held}))
            else:
                figures.append(FigureSlice(f"{name}_{update}", x, {**held, "update": update}))
    return figures


def _slices(config: SweepConfig) -> dict[str, dict[str, float]]:
    """By name, what each figure holds still."""
    if config.figures:
        _require_distinct(map(file_stem, config.figures), "figures")
        return {file_stem(name): held.model_dump(exclude_none=True) for name, held in config.figures.items()}
    name, grid = file_stem(config.name), config.grid
    if not (axis := grid.fitness):
        return {name: {}}
    values = getattr(grid, axis)
    if len(values) == 1:
        return {name: {axis: values[0]}}
    if len(grid.k) == 1:
        return {name: {"k": grid.k[0]}}
    return {f"{name}_{axis}_{value:.10g}": {axis: value} for value in values}


def _require_distinct(names: Iterable[str], key: str) -> None:
    name, uses = Counter(name.casefold() for name in names).most_common(1)[0]
    if uses > 1:
        raise InputError(
            f"two outputs would be called {name!r}.", key, advice="Give one of them another name."
        )
