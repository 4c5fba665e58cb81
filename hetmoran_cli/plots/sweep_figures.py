"""A sweep's figures, in the form of the paper's Figures 6 and 7."""

from math import ceil
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from hetmoran_cli.plots.style import canvas, draw_curve, probability_axes
from hetmoran_cli.results.sweep_files import FIGURE_SUFFIXES, FigureSlice, Layout
from hetmoran_cli.results.sweep_tables import panel_curves

_COLUMNS = 4


def draw_figures(table: pd.DataFrame, layout: Layout, folder: Path) -> list[Path]:
    columns, rows = min(len(layout.titles), _COLUMNS), ceil(len(layout.titles) / _COLUMNS)
    size = (max(2.6 * columns + 0.4, 5.6), min(2.4 * rows + 0.5, 100))
    written = []
    for view in layout.figures:
        paths = [folder / (view.name + suffix) for suffix in FIGURE_SUFFIXES]
        with canvas(size, *paths) as figure:
            _draw_panels(figure, (rows, columns), table, view, layout)
        written += paths
    return written


def _x_label(view: FigureSlice, m_min: float) -> str:
    held = [] if view.k is None else [f"$k$ = {view.k}"]
    held += [] if m_min == 1 else [rf"$m_\mathrm{{min}}$ = {m_min:g}"]
    held += [] if view.m_max is None else [rf"$m_\mathrm{{max}}$ = {view.m_max:g}"]
    axis = "Seeds $k$" if view.k is None else r"Fitness $m_\mathrm{max}$"
    return f"{axis}  ({', '.join(held)})" if held else axis


def _draw_panels(
    figure: Figure, shape: tuple[int, int], table: pd.DataFrame, view: FigureSlice, layout: Layout
) -> None:
    lines: dict[str, Line2D] = {}
    for position, (dataset, title) in enumerate(layout.titles.items()):
        axes = figure.add_subplot(*shape, position + 1)
        probability_axes(axes)
        for strategy, curve in panel_curves(table, view, dataset).items():
            draw_curve(axes, strategy, curve.index, curve["fp"], curve["ci_low"], curve["ci_high"])
        axes.set_title(title, parse_math=False)
        axes.set_xlabel(_x_label(view, layout.m_min))
        axes.xaxis.set_major_locator(
            MaxNLocator(5, steps=[1, 2, 5, 10], integer=view.k is None, min_n_ticks=3)
        )
        if position % shape[1] == 0:
            axes.set_ylabel("Fixation probability")
        lines |= {str(line.get_label()): line for line in axes.get_lines()}
    if lines:
        per_row = min(len(lines), 6 if shape[1] == _COLUMNS else 5 if len(lines) <= 5 else 3)
        figure.legend(handles=list(lines.values()), loc="outside upper center", ncols=per_row)
