"""`sweep`: run a grid cell by cell, saving each, and write the tables and figures."""

import logging
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, nullcontext
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from hetmoran_cli.config.schema import SweepConfig
from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.errors import HetmoranError, InputError
from hetmoran_cli.messages import joined, option
from hetmoran_cli.notices import warn
from hetmoran_cli.plots.census import extreme_graphs
from hetmoran_cli.plots.sweep_figures import draw_figures
from hetmoran_cli.randomness import new_rng
from hetmoran_cli.results.sweep_files import MOST_PANELS, RESULTS, SUMMARY, VERDICTS, WeightedArcs
from hetmoran_cli.results.sweep_means import summary_of
from hetmoran_cli.results.sweep_tables import Sweep, read_results, write_panel_tables, write_table
from hetmoran_cli.results.sweep_verdicts import verdicts_of
from hetmoran_cli.results.writing import file_stem, require_no_input_among, require_writable, write_csv
from hetmoran_cli.runs.scenarios import note_death_birth_positional
from hetmoran_cli.sweeps.batches import is_worth_batching
from hetmoran_cli.sweeps.cells import Cell, CellResult
from hetmoran_cli.sweeps.folder import SweepFolder
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.sweeps.runners import run_here, run_on_cluster
from hetmoran_cli.sweeps.saved_cells import SavedCells
from hetmoran_cli.version import __version__

log = logging.getLogger(__name__)

_MOST_ARCS_DRAWN = 200  # More make a blot of a drawing an inch wide.
_FEW_CELLS = 100  # With more cells than this, progress is reported every two seconds, and not for each.


def run_sweep(config: SweepConfig, force: bool = False, progress: Progress | None = None) -> Sweep:
    path = config.out or Path("results", file_stem(config.name))
    require_writable(path, "out", folder=True)
    folder = SweepFolder(path, force)
    note_death_birth_positional(config.delta, config.update)
    plan = Plan.of(config, new_rng() if config.rng is None else config.rng)
    with nullcontext() if config.dry_run else folder.locked():
        plan = _continuing(plan, folder)
        files = [path / name for name in plan.layout.files()]
        require_no_input_among(files, plan.input_files)
        if config.dry_run:
            survey = folder.survey(plan)
            if survey.refusal:
                warn(survey.refusal.within("This sweep would be refused"))
            return Sweep(
                path, plan.rng, pd.DataFrame(), files, dry_run=True, **_overview(plan, survey.finished)
            )
        finished = folder.claim(plan)
        overview = _overview(plan, finished)
        failures = _run_the_rest(plan, finished, progress)
        if not any(cell in finished for cell in plan.cells):
            folder.finish(plan, finished, len(failures))
            raise _failure(failures, plan, path)
        tables = _write_tables(plan, finished, path)
        table = tables["table"]
        plan.layout.drawings.update(_drawings(plan, table))
        folder.finish(plan, finished, len(failures))
        _draw(table, plan, path, len(failures))
    _name_releases(finished[cell] for cell in plan.cells if cell in finished)
    if failures:
        raise _failure(failures, plan, path)
    for column, problem, limit in (
        ("undecided", "undecided runs", option("max_steps")),
        ("timed_out", "work cut short", option("time_limit")),
    ):
        if count := table[column].astype(bool).sum():
            warn(f"{count} points have {problem}.", advice="Raise " + limit + f". See the column {column!r}.")
    return Sweep(path, plan.rng, files=files, **tables, **overview)


def _write_tables(plan: Plan, finished: SavedCells, path: Path) -> dict[str, Any]:
    """Returns them by their names in a `Sweep`."""
    write_csv(path / RESULTS, finished.rows(plan.planned))
    tables = {"table": (table := read_results(path))}
    write_panel_tables(table, plan.layout, path)
    if plan.layout.verdicts:
        tables["verdicts"] = verdicts_of(table, plan.config.grid.mutant)
        write_table(path / VERDICTS, tables["verdicts"])
    if plan.layout.summary:
        tables["summary"] = summary_of(table)
        write_table(path / SUMMARY, tables["summary"])
    return tables


def _draw(table: pd.DataFrame, plan: Plan, path: Path, failures: int) -> None:
    note = f"Unfinished: {failures:,} of {len(plan.cells):,} cells failed" if failures else ""
    try:
        draw_figures(table, plan.layout, path, note)
    except InputError as error:
        advice = error.advice + " Mend the figure and run the sweep again. Its cells and tables are saved."
        raise InputError(error.cause, "figures", advice=advice) from None


def _drawings(plan: Plan, table: pd.DataFrame) -> Iterator[tuple[str, WeightedArcs]]:
    layout = plan.layout
    for view in layout.figures if layout.one_mutant and layout.scatter else ():
        for name in () if view.chart else extreme_graphs(table, view):
            if (graph := plan.panels[name].scenario.graph).arcs <= _MOST_ARCS_DRAWN:
                arcs = graph.weights.tocoo()
                yield name, list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True))


def _continuing(plan: Plan, folder: SweepFolder) -> Plan:
    # Without a number of its own, the same command must go on with the one that it began with.
    stored = folder.stored()
    rng = stored.rng if stored else folder.last_rng()
    if rng is not None and plan.config.rng is None:
        plan = replace(plan, rng=rng)
    # Release 0.1.0 gave any number of graphs a panel each, and resuming must not take those away.
    had_many_panels = stored and not stored.layout.scatter and len(stored.layout.titles) > MOST_PANELS
    if stored and had_many_panels and stored.cells_within(plan):
        plan = replace(plan, layout=replace(plan.layout, scatter=False))
    # The user may have written a summary.csv before the sweep had one.
    if stored and plan.layout.summary and not stored.layout.summary and (folder.path / SUMMARY).exists():
        warn(
            f"There is no summary, since {folder.path / SUMMARY} is not the sweep's.",
            advice="Rename that file.",
        )
        plan = replace(plan, layout=replace(plan.layout, summary=False))
    return plan


def _overview(plan: Plan, finished: SavedCells) -> dict[str, Any]:
    return {
        "graphs_read": [
            panel.scenario.graph.describe() for panel in islice(plan.panels.values(), MOST_PANELS)
        ],
        "graph_count": len(plan.panels),
        "saved": [str(cell) for cell in plan.cells if cell in finished],
        "new": [str(cell) for cell in plan.cells if cell not in finished],
    }


def _run_the_rest(plan: Plan, finished: SavedCells, progress: Progress | None) -> dict[Cell, Exception]:
    """Add to `finished`, and return the failures."""
    for cell in filter(finished.__contains__, plan.cells):
        _pass_on_warnings(cell, finished[cell])
    waiting = [cell for cell in plan.cells if cell not in finished]
    log.info(
        "rng %d; cells: %d saved earlier, %d to run", plan.rng, len(plan.cells) - len(waiting), len(waiting)
    )
    scheduler = plan.config.scheduler
    if scheduler and waiting:
        outcomes = run_on_cluster(waiting, scheduler)
    else:
        outcomes = run_here(waiting, progress, is_worth_batching(plan.cells))
    failures = {}
    began = reported = time.monotonic()
    with closing(outcomes):  # Leaving a cluster stops its workers, so that must not wait for the collector.
        for done, (cell, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, Exception):
                failures[cell], report = outcome, "failed"
            else:
                finished.add(cell, outcome)
                _pass_on_warnings(cell, outcome)
                report = "{regime}, {method} method".format_map(outcome.rows[0])
            now = time.monotonic()
            if len(waiting) <= _FEW_CELLS or now >= reported + 2 or done == len(waiting):
                reported, left = now, timedelta(seconds=round((now - began) / done * (len(waiting) - done)))
                log.info("[%d/%d] %s: %s; about %s left", done, len(waiting), cell, report, left)
    return failures


def _pass_on_warnings(cell: Cell, computed: CellResult) -> None:
    for message in computed.warnings:
        warn(message.within(str(cell)))


def _name_releases(finished: Iterable[CellResult]) -> None:
    releases = Counter(computed.versions["hetmoran"] for computed in finished)
    shares = ", ".join(f"{count} by hetmoran {release}" for release, count in sorted(releases.items()))
    if len(releases) > 1:
        warn(f"The cells were computed by different releases: {shares}. provenance.json says which.")
    elif releases.keys() - {__version__}:
        log.info("All cells were computed by another release: %s", shares)


def _failure(failures: dict[Cell, Exception], plan: Plan, path: Path) -> HetmoranError:
    lines = [f"{len(failures)} of {len(plan.cells)} cells failed."]
    if len(failures) < len(plan.cells):
        lines[0] += f" The others are saved in {path}."
    for cell, error in list(failures.items())[:10]:
        lines.append(f"  {cell}: " + (error.message if isinstance(error, HetmoranError) else repr(error)))
    bad_input = all(isinstance(error, InputError) for error in failures.values())
    return (InputError if bad_input else HetmoranError)(joined(lines, "\n"))
