"""Strategies on many graphs: a dot for each graph, in a column for each strategy at each x."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hetmoran_cli.plots.labels import axis_label
from hetmoran_cli.plots.scales import draw_limits, log_probability_axis, outgrows_0_to_1, shown
from hetmoran_cli.plots.style import add_legend_above, probability_axes, style_of
from hetmoran_cli.results.sweep_files import FigureSlice, SweepLayout, measure_of
from hetmoran_cli.results.sweep_means import curve_of


def draw_strategy_dots(figure: Figure, table: pd.DataFrame, view: FigureSlice, layout: SweepLayout) -> None:
    axes = figure.add_subplot()
    xs, strategies = np.unique(table[view.x]), table["strategy"].unique()
    figure.set_size_inches(min(max(6.4, 0.08 * len(xs) * len(strategies)), 20), 3.4)
    places = table.assign(place=table.groupby([view.x, "dataset"]).ngroup())
    column_of = np.searchsorted(xs, places.groupby("place")[view.x].first())
    dots = {str(name): curve_of(rows, "place") for name, rows in places.groupby("strategy", sort=False)}
    probability_axes(axes)
    if is_log := outgrows_0_to_1(heights := pd.concat(map(shown, dots.values()))):
        log_probability_axis(axes, heights)
    for number, (strategy, own) in enumerate(dots.items()):
        x = column_of[own.index] + 0.8 * ((number + 0.5) / len(strategies) - 0.5)
        look, is_limit = style_of(strategy)._replace(linestyle="none"), own["is_limit"].to_numpy() & is_log
        draw_limits(axes, x[is_limit], own["high"][is_limit], look.color)
        fp = own["mean"].mask(is_limit)
        axes.plot(x, fp, **look._asdict(), markersize=4, markerfacecolor="none", alpha=0.6, clip_on=False)
    axes.set_xticks(range(len(xs)), [f"{x:g}" for x in xs])
    rules = table["update"].unique() if "update" in table else []
    label = axis_label(
        view.x, {"m_min": layout.m_min, **view.held} | ({"update": rules[0]} if len(rules) == 1 else {})
    )
    axes.set_xlabel(label.replace("Seeds", "Active nodes") if "active" in table else label)
    axes.set(
        title=f"{table['dataset'].nunique():,} graphs, a dot for each", ylabel=axis_label(measure_of(table))
    )
    add_legend_above(figure)
