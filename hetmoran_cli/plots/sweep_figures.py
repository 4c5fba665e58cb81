"""A sweep's figures, in the form that suits its question and its number of graphs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from hetmoran_cli.plots.census import draw_census
from hetmoran_cli.plots.charts import draw_chart
from hetmoran_cli.plots.families import LEAST_SIZES, families
from hetmoran_cli.plots.panel_rows import spread_over
from hetmoran_cli.plots.slope_ranking import draw_slope_ranking
from hetmoran_cli.plots.strategy_dots import draw_strategy_dots
from hetmoran_cli.plots.style import add_footnote, canvas
from hetmoran_cli.results.sweep_files import FIGURE_SUFFIXES, MOST_PANELS, Chart, FigureSlice, SweepLayout
from hetmoran_cli.results.sweep_means import times_in
from hetmoran_cli.results.sweep_tables import rows_of

_Special: TypeAlias = Callable[[Figure, pd.DataFrame, FigureSlice, SweepLayout], None]

# As many panels as fit across a page.
_MOST_FITNESSES = 6
_MOST_FAMILIES = _MOST_SLICES = 4


def draw_figures(table: pd.DataFrame, layout: SweepLayout, folder: Path, note: str = "") -> list[Path]:
    written = []
    for view in layout.figures:
        paths = [folder / (view.name + suffix) for suffix in FIGURE_SUFFIXES]
        draw_figure(table, view, layout, paths, note)
        written += paths
    return written


def draw_figure(
    table: pd.DataFrame, view: FigureSlice, layout: SweepLayout, paths: list[Path], note: str = ""
) -> None:
    with canvas((5.6, 3.4), *paths) as figure:
        rows = rows_of(table, view)
        footnote = (
            "The table has no rows for this figure" if rows.empty else _draw(figure, rows, view, layout)
        )
        add_footnote(figure, "; ".join(filter(None, [note, footnote])))


def _draw(figure: Figure, rows: pd.DataFrame, view: FigureSlice, layout: SweepLayout) -> str:
    """A view with both an x and a chart is the stock figure on the chart's scales."""
    chart = view.chart
    if view.x:
        rows, stock = (_of_one_mutant if layout.one_mutant else _of_strategies)(rows, view.x, layout)
        if isinstance(stock, Chart):
            chart = replace(stock, xscale=chart.xscale, yscale=chart.yscale) if chart else stock
        elif not chart:
            stock(figure, rows, view, layout)
            return ""
    return draw_chart(figure, rows, chart or Chart(), layout)


def _of_strategies(rows: pd.DataFrame, x: str, layout: SweepLayout) -> tuple[pd.DataFrame, Chart | _Special]:
    if not layout.scatter:  # as the paper's Figures 6 and 7
        return rows, Chart(x, [], ["strategy"], ["dataset"])
    sizes = [len(family) for family in families(layout.nodes).values()]
    if 0 < len(sizes) <= _MOST_FAMILIES and min(sizes) >= LEAST_SIZES:
        return pd.concat(spread_over(rows, x, _MOST_SLICES)), Chart("nodes", [], ["strategy"], ["family", x])
    return rows, draw_strategy_dots


def _of_one_mutant(rows: pd.DataFrame, x: str, layout: SweepLayout) -> tuple[pd.DataFrame, Chart | _Special]:
    if "slope" in rows:
        return rows, draw_slope_ranking
    ratio = ["ratio"] if (rows["complete_graph_fp"] > 0).any() else []
    measures = ["fp", *ratio, *(time for time in times_in(rows) if rows[time].notna().any())]
    panels = [axis for axis in ("update", "start") if rows[axis].nunique() > 1]
    if _is_about_size(rows, x, layout):
        fitness = [] if x == "dataset" else [x]
        return pd.concat(spread_over(rows, x, _MOST_FITNESSES)), Chart(
            "nodes", measures, ["family"], panels + fitness
        )
    if layout.scatter:
        return rows, draw_census
    return rows, Chart(x, measures, [] if x == "dataset" else ["dataset"], panels)


def _is_about_size(rows: pd.DataFrame, x: str, layout: SweepLayout) -> bool:
    """Whether the graphs make a few families, with more sizes than a figure against fitness would suit."""
    sizes = [
        len(family) for family in families(dict(zip(rows["dataset"], rows["nodes"], strict=True))).values()
    ]
    fitnesses = 0 if layout.scatter or x == "dataset" else rows[x].nunique()
    return len(sizes) <= MOST_PANELS and max(sizes) >= max(LEAST_SIZES, fitnesses + 1)
