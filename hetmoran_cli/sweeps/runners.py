"""Where a sweep's cells run: in this process, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.errors import HetmoranError, InputError
from hetmoran_cli.notices import warn
from hetmoran_cli.sweeps.cells import Cell, Computed, run_cell

Outcomes: TypeAlias = Iterator[tuple[Cell, Computed | Exception]]


def run_here(cells: Sequence[Cell], progress: Progress | None) -> Outcomes:
    for cell in cells:
        try:
            outcome: Computed | Exception = run_cell(cell, progress)
        except Exception as error:
            outcome = error
        yield cell, outcome


def run_on_cluster(cells: Sequence[Cell], address: str) -> Outcomes:
    """The scheduler gives the cells of a worker that dies to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            'this needs Dask. In the project folder: pip install ".[cluster]"', "scheduler"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{error}. An address looks like tcp://host:8786.", "scheduler") from None
    except OSError:
        raise HetmoranError(
            f"no Dask scheduler answers at {address}. Start one with `dask scheduler`."
        ) from None
    with client:
        if not client.nthreads():
            warn(f"The scheduler has no workers yet. Start some with `dask worker {address} --nthreads 1`.")
        cell_of = {client.submit(run_cell, cell, pure=False): cell for cell in cells}
        for future in as_completed(cell_of, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = error
            yield cell_of.pop(future), outcome
