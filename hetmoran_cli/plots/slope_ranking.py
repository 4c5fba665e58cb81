"""A sweep's graphs, ranked by their weak-selection slope."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hetmoran_cli.plots.census import VERDICT_STYLES
from hetmoran_cli.plots.labels import axis_label, caption, literal
from hetmoran_cli.plots.panel_rows import by_rule_and_start
from hetmoran_cli.plots.style import COMPLETE_GRAPH, add_legend
from hetmoran_cli.results.sweep_files import FigureSlice, SweepLayout

_MOST_NAMED = 30  # Of more graphs, only the highest and the lowest are named.


def draw_slope_ranking(figure: Figure, table: pd.DataFrame, view: FigureSlice, layout: SweepLayout) -> None:
    """A panel for each rule and start."""
    settings = list(by_rule_and_start(table))
    figure.set_size_inches(6.4, 3 * len(settings) + 0.6)
    for place, (held, unranked) in enumerate(settings, 1):
        axes = figure.add_subplot(len(settings), 1, place)
        rows = unranked.sort_values("slope", ascending=False, kind="stable", ignore_index=True)
        ranks, few = np.arange(1, len(rows) + 1), len(rows) <= _MOST_NAMED
        for verdict, (label, colour) in VERDICT_STYLES.items():
            if (chosen := (rows["verdict"] == verdict).to_numpy()).any():
                axes.plot(
                    ranks[chosen], rows["slope"][chosen], "o" if few else ".", color=colour, label=label
                )
        steps: dict[str, Any] = {"drawstyle": "steps-mid", **COMPLETE_GRAPH}
        axes.plot([0.5, *ranks, len(rows) + 0.5], np.pad(rows["complete_graph_slope"], 1, "edge"), **steps)
        names = [literal(layout.titles.get(dataset, dataset)) for dataset in rows["dataset"]]
        if few:
            axes.set_xticks(ranks, names, rotation=30, ha="right", rotation_mode="anchor")
        else:
            axes.set_xlabel(f"Rank, from {names[0]} to {names[-1]}")
        axes.set(title=caption(held), ylabel=axis_label("slope"))
    add_legend(figure, loc="outside upper center", ncols=4)
