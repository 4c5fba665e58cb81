"""Where a sweep's cells run: in this process, or on a Dask cluster."""

from collections.abc import Generator, Sequence
from typing import TypeAlias

from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.errors import InputError
from hetmoran_cli.sweeps.batches import BATCH_CELLS, solved_together
from hetmoran_cli.sweeps.cells import Cell, CellResult, run_cell

Outcomes: TypeAlias = Generator[tuple[Cell, CellResult | Exception], None, None]


def run_here(cells: Sequence[Cell], progress: Progress | None, in_batches: bool = False) -> Outcomes:
    for first in range(0, len(cells), BATCH_CELLS):
        batch = cells[first : first + BATCH_CELLS]
        solved = solved_together(batch) if in_batches else {}
        for cell in batch:
            try:
                outcome: CellResult | Exception = (
                    run_cell(cell, points=solved[cell]) if cell in solved else run_cell(cell, progress)
                )
            except Exception as error:
                outcome = error
            yield cell, outcome


def run_on_cluster(cells: Sequence[Cell], address: str) -> Outcomes:
    try:
        from hetmoran_cli.sweeps.cluster import connected
    except ImportError:
        raise InputError(
            "this needs Dask.", "scheduler", advice='In the project folder: pip install ".[cluster]"'
        ) from None
    with connected(address) as cluster:
        yield from cluster.run(cells)
