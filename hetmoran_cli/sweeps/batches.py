"""Many cells of one mutant on small graphs, solved together before each writes its row as usual."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hetmoran_cli.engines.batch import MOST_NODES, fits_a_batch, solved_engines
from hetmoran_cli.errors import HetmoranError
from hetmoran_cli.sweeps.cells import Cell, points_of
from hetmoran_cli.sweeps.points import Points

# Fewer cells take less time one by one than the batch's kernel takes to compile.
FEWEST_CELLS = 1000
BATCH_CELLS = 250  # a tenth of a second, so that progress, saving and Ctrl-C do not wait


def is_worth_batching(cells: Sequence[Cell]) -> bool:
    """Ask this of the whole sweep, so that the rounding of a cell does not depend on what was saved."""
    return sum(map(_asks_for_one_exact_fp, cells)) >= FEWEST_CELLS


def solved_together(cells: Sequence[Cell]) -> dict[Cell, Points]:
    """Those that a batch can serve."""
    fitting = {}
    for cell in filter(_asks_for_one_exact_fp, cells):
        with suppress(HetmoranError):  # It will fail by itself, and say why.
            if fits_a_batch((points := points_of(cell)).scenario.process):
                fitting[cell] = points
    jobs = [(points.scenario.process, points.settings) for points in fitting.values()]
    engines = solved_engines(jobs, cells[0].engine_config.threads)
    return {
        cell: replace(fitting[cell], solved=engine) for cell, engine in zip(fitting, engines, strict=True)
    }


def _asks_for_one_exact_fp(cell: Cell) -> bool:
    config = cell.engine_config
    is_exact = (
        config.method in ("auto", "exact") and not config.runs and cell.scenario.graph.nodes <= MOST_NODES
    )
    return is_exact and bool(cell.start) and not (cell.times or cell.weak_selection or cell.deadline)
