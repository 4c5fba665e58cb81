"""A sweep's config, resolved into its panels, cells and figures before any work begins."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Self

import numpy as np

from hetmoran_cli.config.grid import LANDSCAPE_AXES, Grid
from hetmoran_cli.config.schema import EngineConfig, SweepConfig
from hetmoran_cli.data.rankings import Ranking
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.weak_selection import require_room_for_slopes
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.landscape import Landscape
from hetmoran_cli.model.update import Update
from hetmoran_cli.notices import warn
from hetmoran_cli.results.sweep_files import MOST_PANELS, SUMMARY, Chart, FigureSlice, SweepLayout
from hetmoran_cli.results.writing import file_stem
from hetmoran_cli.selection.baselines import ranking, require_enough
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.sweeps.cells import Cell, fingerprint
from hetmoran_cli.sweeps.names import told_apart
from hetmoran_cli.sweeps.panels import Panel, panels_of
from hetmoran_cli.sweeps.points import ResultRow
from hetmoran_cli.sweeps.saved_cells import Planned


@dataclass(frozen=True)
class Plan:
    config: SweepConfig
    rng: int
    panels: dict[str, Panel]
    layout: SweepLayout

    @classmethod
    def of(cls, config: SweepConfig, rng: int) -> Self:
        panels = told_apart(list(panels_of(config)))
        grid, ensembles = config.grid, any(panel.columns for panel in panels)
        figures = _figures(config, ensembles)
        tables = {} if config.start or all(figure.chart for figure in figures) else _table_stems(panels)
        titles = {panel.name: panel.title for panel in panels}
        layout = SweepLayout(
            titles,
            figures,
            config.m_min,
            one_mutant=bool(config.start),
            scatter=len(panels) > MOST_PANELS,
            tables=tables,
            verdicts="uniform" in grid.start
            and grid.fitness == "mutant"
            and not (_has_landscapes(config) or config.deadline),
            nodes={} if config.start else {panel.name: panel.scenario.graph.nodes for panel in panels},
            ensembles=ensembles,
        )
        if ensembles or config.draws > 1:
            layout = _with_summary(layout)
        _require_distinct([panel.name for panel in panels], "graphs")
        _require_distinct([*tables.values(), "results"], "graphs")
        _require_distinct(layout.files(), "figures")
        for panel in panels:
            _require_possible(panel, config)
        plan = cls(config, rng, {panel.name: panel for panel in panels}, layout)
        if _has_landscapes(config):  # The widest landscape must fit the lowest means.
            corner = Grid(*(axis[:1] for axis in grid))  # type: ignore[arg-type]
            widest = Landscape(grid.mutant_sd[-1], grid.resident_sd[-1], 0, config.landscape)
            widest.require_positive(cell.before_the_draw() for cell in plan.cells_on(plan.panels, corner))
        return plan

    @cached_property
    def cells(self) -> list[Cell]:
        return self.cells_on(self.panels, self.config.grid)

    def cells_on(self, datasets: Iterable[str], grid: Grid) -> list[Cell]:
        config = self.config
        engine_config = EngineConfig.model_construct(
            **config.model_dump(include=set(EngineConfig.model_fields))
        )
        # A stored grid has a ranking's name alone.
        with_nodes = {name: name for name in config.grid.strategies}
        varies_mutant = config.grid.fitness == "mutant"
        return [
            Cell(
                dataset=panel.name,
                scenario=panel.scenario,
                update=Update(update) if len(config.update) > 1 else panel.scenario.update,
                mutant=mutant if varies_mutant else None,
                m_max=m_max,
                delta=delta,
                choose=config.choose,
                deadline=deadline,
                draw=draw,
                start=start,
                ks=grid.k,
                strategies=tuple(with_nodes.get(name, name) for name in grid.strategies),
                times=config.times,
                rng=self.rng,
                time_limit=config.time_limit,
                job_limit=config.job_limit,
                engine_config=engine_config,
                m_min=config.m_min,
                weak_selection=config.weak_selection,
                landscape=Landscape(landscape[0], landscape[1], landscape[2], config.landscape),
                graph_seed=panel.columns.get("seed"),
            )
            for panel in map(self.panels.__getitem__, datasets)
            for update, mutant, m_max, delta, *landscape, deadline, draw, start in grid.cells()
        ]

    @cached_property
    def experiment(self) -> str:
        return experiment_of(self.cells)

    @property
    def input_files(self) -> set[Path]:
        rankings = {name.file for name in self.config.strategies if isinstance(name, Ranking) and name.file}
        return rankings | {path for panel in self.panels.values() for path in panel.files}

    @cached_property
    def planned(self) -> list[Planned]:
        """Saved rows lack the columns that depend on the rest of the grid, so that a grid can grow."""
        config = self.config
        constant = "mutant" in config.model_fields_set or (config.start and not config.m_max)
        blanks = dict.fromkeys(column for panel in self.panels.values() for column in panel.columns)
        planned = []
        for cell in self.cells:
            columns: ResultRow = {"update": cell.update.value}
            if constant:
                mutant = cell.before_the_draw().mutant
                columns["mutant"] = None if np.ptp(mutant) else float(mutant[0])
            if cell.delta is not None:
                columns["delta"] = cell.delta
            if cell.deadline:
                columns["deadline"] = cell.deadline
            if cell.m_min != 1:
                columns["m_min"] = cell.m_min
            if _has_landscapes(config):
                columns |= {axis: getattr(cell.landscape, axis) for axis in LANDSCAPE_AXES}
                columns["landscape"] = config.landscape
            planned.append((cell.key, columns | blanks | self.panels[cell.dataset].columns))
        return planned


def experiment_of(cells: Iterable[Cell]) -> str:
    """The same for two sweeps exactly when they ask the same questions of the same data."""
    return fingerprint([cell.key for cell in cells])


def _require_possible(panel: Panel, config: SweepConfig) -> None:
    """Refuse what cannot run before a folder is made for it."""
    scenario = panel.scenario
    if config.k:
        Constraints.from_labels(scenario.graph.labels).require_room_for(config.k[-1], scenario.graph.name)
        for name in filter(lambda name: isinstance(name, Ranking), config.strategies):
            require_enough(
                name, len(ranking(name, scenario.graph, Settings(0))), config.k[-1], scenario.graph
            )
    if config.weak_selection:
        require_room_for_slopes(scenario.graph.nodes)
    _ = panel.data  # under the first rule
    for rule in config.update[1:]:
        _ = replace(scenario, update=Update(rule)).process


def _has_landscapes(config: SweepConfig) -> bool:
    return bool(config.mutant_sd or config.resident_sd)


def _with_summary(layout: SweepLayout) -> SweepLayout:
    if SUMMARY in map(str.casefold, layout.files()):
        warn(
            f"There is no summary, since {SUMMARY} is a graph's table.", advice="Give the graph another name."
        )
        return layout
    return replace(layout, summary=True)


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


def _figures(config: SweepConfig, ensembles: bool) -> list[FigureSlice]:
    """The stock figures have no place for the axes of ensembles, landscapes and deadlines."""
    grid, name = config.grid, file_stem(config.name)
    over_time = len(grid.deadline) > 1 or (config.deadline and config.start)
    default = Chart() if ensembles or _has_landscapes(config) or over_time else None
    if not config.figures and default:
        return [FigureSlice(name, "", {}, default)]
    if not config.figures and config.start:
        varies = grid.fitness and len(getattr(grid, grid.fitness)) > 1
        return [FigureSlice(name, str(grid.fitness) if varies else "dataset", {})]
    charts = {file_stem(name): Chart(**own.chart) for name, own in config.figures.items() if own.chart}
    figures = []
    for name, held in _slices(config).items():
        x = str(grid.fitness) if "k" in held else "k"
        if chart := charts.get(name, default):
            figures.append(FigureSlice(name, "", {**held}, chart))
        elif len(grid.update) == 1:
            figures.append(FigureSlice(name, x, {**held}))
        else:
            figures += [FigureSlice(f"{name}_{rule}", x, {**held, "update": rule}) for rule in grid.update]
    return figures


def _slices(config: SweepConfig) -> dict[str, dict[str, float]]:
    """By name, what each figure holds still."""
    if config.figures:
        _require_distinct(map(file_stem, config.figures), "figures")
        return {file_stem(name): figure.held for name, figure in config.figures.items()}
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
