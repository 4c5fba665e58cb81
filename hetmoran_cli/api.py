"""The commands as functions. Keyword arguments are the config keys, and None leaves a key unset."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hetmoran_cli.config.keywords import in_keywords
from hetmoran_cli.config.loading import configured
from hetmoran_cli.config.schema import SelectConfig, SimulateConfig, SweepConfig
from hetmoran_cli.config.signatures import taking_settings
from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.notices import keep_verbatim, reworded
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.runs.select import run_selection
from hetmoran_cli.runs.simulate import run_simulation

if TYPE_CHECKING:
    from hetmoran_cli.results.sweep_tables import Sweep


@taking_settings(SimulateConfig)
def simulate(
    graph: object = None,
    seeds: object = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Simulation:
    """The fixation probability of mutants that start on the seeds."""
    options |= {"graph": graph, "seeds": seeds}
    with reworded(in_keywords) as warnings, configured(SimulateConfig, config, options) as resolved:
        return replace(run_simulation(resolved, progress), warnings=warnings)


@taking_settings(SelectConfig)
def select(
    graph: object = None,
    k: object = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Selection:
    """Choose k seeds, or with `target` as few as reach that fixation probability."""
    options |= {"graph": graph, "k": k}
    with reworded(in_keywords) as warnings, configured(SelectConfig, config, options) as resolved:
        return replace(run_selection(resolved, progress), warnings=warnings)


@taking_settings(SweepConfig)
def sweep(
    config: str | Path | None = None,
    *,
    force: bool = False,
    progress: Progress | None = None,
    **options: object,
) -> Sweep:
    """Run, resume or extend a grid of graphs, fitnesses and update rules; write its tables and figures."""
    from hetmoran_cli.sweeps.sweep import run_sweep

    with reworded(in_keywords) as warnings, configured(SweepConfig, config, options) as resolved:
        return replace(run_sweep(resolved, force, progress), warnings=warnings)


def plot(folder: str | Path) -> list[Path]:
    """Draw a sweep's figures again from its tables, and return their files."""
    from hetmoran_cli.sweeps.sweep import redraw

    with reworded(in_keywords):
        keep_verbatim(str(Path(folder)))
        return redraw(Path(folder))
