"""`plot`: figures from a sweep's folder alone, however far the sweep got."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd

from hetmoran_cli.config.schema import PlotConfig
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.notices import warn
from hetmoran_cli.plots.sweep_figures import draw_figure, draw_figures
from hetmoran_cli.results.sweep_files import RESULTS, Chart, FigureSlice, SweepLayout, measure_of
from hetmoran_cli.results.sweep_tables import RUN_AGAIN, parse_results, read_results
from hetmoran_cli.results.writing import as_csv, file_stem, require_plot_file
from hetmoran_cli.sweeps.folder import SweepFolder
from hetmoran_cli.sweeps.provenance import Provenance, read_provenance

_OF_ONE_MUTANT = "update", "start", "nodes", "arcs", "complete_graph_fp", "verdict"


def redraw(path: Path, config: PlotConfig) -> list[Path]:
    if path.is_file() and path.name != RESULTS:
        cause = f"{path} is a file, and figures are drawn from a sweep's folder."
        raise InputError(cause, advice=f"Name the folder that holds its {RESULTS}.")
    if config.out:
        require_plot_file(config.out, "out")
    folder = path.parent if path.name == RESULTS and not path.is_dir() else path
    stored = read_provenance(folder)
    table = _table(folder, stored)
    note = _note_on_missing_rows(table, folder, stored, replaces_figures=not config.out)
    layout = _layout(stored.layout, config, measure_of(table))
    if not config.out:
        return draw_figures(table, layout, folder, note)
    draw_figure(table, layout.figures[0], layout, [config.out], note)
    return [config.out]


def _layout(stored: SweepLayout, config: PlotConfig, measure: str) -> SweepLayout:
    """The sweep's figures, or one that is asked for, under a name that none of those has."""
    given = config.model_dump(exclude={"out"}, exclude_none=True)
    if not given and not (config.out and len(stored.figures) > 1):
        return stored
    name = file_stem("-by-".join(["-".join(config.y or [measure]), *filter(None, [config.x])]))
    while name.casefold() in {figure.name.casefold() for figure in stored.figures}:
        name = f"my-{name}"
    figure = FigureSlice(name, "", {}, Chart(**given))
    if given.keys() <= {"xscale", "yscale"} and len(stored.figures) == 1:
        (own,) = stored.figures
        figure = replace(own, name=name, chart=replace(own.chart or Chart(), **given))
    return replace(stored, figures=[figure])


def _table(path: Path, stored: Provenance) -> pd.DataFrame:
    folder = SweepFolder(path)
    if not stored.complete and (content := as_csv(folder.saved_cells(stored).rows(folder.planned()))):
        return parse_results(content)
    return read_results(
        path, _OF_ONE_MUTANT if stored.layout.one_mutant and not stored.grid.deadline[0] else ()
    )


def _note_on_missing_rows(
    table: pd.DataFrame, folder: Path, stored: Provenance, replaces_figures: bool
) -> str:
    """A finished table that has only its first rows was cut short. One that lacks others was edited."""
    grid = stored.grid
    whole = [
        (dataset, *point)
        for dataset, _ in product(stored.layout.titles, grid.cells())
        for point in product(grid.strategies or [""], grid.k or [1])
    ]
    if len(table) >= len(whole):
        return ""
    share = f"{len(table):,} of its {len(whole):,} rows"
    if not stored.complete:
        warn(f"The sweep is unfinished, and has {share}.", advice=RUN_AGAIN)
        return f"Unfinished: the sweep has {share}"
    rows = [*table[["dataset", "strategy", "k"]].itertuples(index=False, name=None)]
    if replaces_figures and rows == whole[: len(rows)]:
        raise InputError(
            f"{folder / RESULTS} is cut short, after {share}.",
            advice=RUN_AGAIN + " To draw only these rows, name a file with " + option("out") + ".",
        )
    warn(f"{folder / RESULTS} has only {share}.", advice="To restore the others, run the same sweep again.")
    return ""
