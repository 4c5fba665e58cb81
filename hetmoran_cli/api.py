"""The commands as functions. Keyword arguments are the config keys; see docs/python.md."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hetmoran_cli.config.loading import configured
from hetmoran_cli.config.schema import SelectConfig, SimulateConfig, SweepConfig
from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.runs.select import run_selection
from hetmoran_cli.runs.simulate import run_simulation

if TYPE_CHECKING:
    from hetmoran_cli.data.graphs import GraphSource
    from hetmoran_cli.results.sweep_tables import Sweep


def simulate(
    graph: "GraphSource | None" = None,
    seeds: Iterable[Hashable] | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Simulation:
    """The fixation probability of mutants that start on the seeds."""
    with configured(SimulateConfig, config, {"graph": graph, "seeds": seeds, **options}) as resolved:
        return run_simulation(resolved, progress)


def select(
    graph: "GraphSource | None" = None,
    k: int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Selection:
    """Choose k seeds, or with `target` as few as reach that fixation probability."""
    with configured(SelectConfig, config, {"graph": graph, "k": k, **options}) as resolved:
        return run_selection(resolved, progress)


def sweep(
    config: str | Path | None = None,
    *,
    force: bool = False,
    progress: Progress | None = None,
    **options: object,
) -> "Sweep":
    """Run or resume a grid of graphs × m_max × k × strategies, and write its tables and figures."""
    from hetmoran_cli.sweeps.sweep import run_sweep

    with configured(SweepConfig, config, options) as resolved:
        return run_sweep(resolved, force, progress)


def plot(folder: str | Path) -> list[Path]:
    """Draw a sweep's figures again from its tables, and return their files."""
    from hetmoran_cli.sweeps.sweep import redraw

    return redraw(Path(folder))
