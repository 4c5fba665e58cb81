"""The dashed lines that a chart's values are to be compared with."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from hetmoran_cli.plots.arrangement import POINT, Arrangement, count_of
from hetmoran_cli.plots.style import COMPLETE_GRAPH, DASHES

_OF_COMPLETE_GRAPH = {"fp": "complete_graph_fp", "slope": "complete_graph_slope"}


def draw_references(
    axes: Axes, measure: str, points: pd.DataFrame, placed: Arrangement
) -> "pd.Series[float]":
    """For a panel's points, which have their `x`. Returns the heights that were drawn."""
    column, heights = _OF_COMPLETE_GRAPH.get(measure, ""), []
    has_landscapes = any(points[sd].any() for sd in ("mutant_sd", "resident_sd") if sd in points)
    if measure != "ratio" and _mixes_sizes(placed):
        return pd.Series(dtype=float)
    if measure == "ratio":
        axes.axhline(1, color="0.6", linewidth=0.8, zorder=1, label="Ratio of 1")
    elif measure == "fp" and "active" in points and points["nodes"].nunique() == 1:
        heights = [1 / points["nodes"].iloc[0]]
        axes.axhline(
            heights[0], color="0.4", linestyle="--", linewidth=0.9, zorder=1, label="None active: $1/n$"
        )
    elif column in points and not has_landscapes and (placed.is_joined or placed.x_is_text):
        known = points.dropna(subset=[column, "x"])
        known = known[known[column] > 0].assign(y=known[column])
        for line, style in _complete_graphs(known, placed):
            _draw(axes, line.drop_duplicates("x").sort_values("x"), style, placed.x_is_text)
            heights += line["y"].tolist()
    return pd.Series(heights, dtype=float)


def _mixes_sizes(placed: Arrangement) -> bool:
    """As a mean over the largest components of random graphs does, which then has no one reference."""
    return "nodes" in placed.rows and bool(placed.rows.groupby(POINT)["nodes"].nunique().max() > 1)


def _complete_graphs(points: pd.DataFrame, placed: Arrangement) -> list[tuple[pd.DataFrame, dict[str, Any]]]:
    """One line, or one for each size. None if the points' references differ in other ways too."""
    xs, sizes = count_of(points, ["x"]), sorted(placed.points["nodes"].unique())
    if count_of(points, ["x", "nodes", "y"]) > count_of(points, ["x", "nodes"]) or points.empty:
        return []
    if count_of(points, ["x", "nodes"]) == xs:
        return [(points, COMPLETE_GRAPH)]
    dashes = dict(zip(sizes, [*DASHES[1:], DASHES[0]], strict=False))
    return [
        (own, COMPLETE_GRAPH | {"linestyle": dashes[nodes], "label": f"Complete, {nodes:,} nodes"})
        for nodes, own in points.groupby("nodes")
        if len(sizes) <= len(DASHES)
    ]


def _draw(axes: Axes, line: pd.DataFrame, style: dict[str, Any], side_by_side: bool) -> None:
    if side_by_side:
        for x, y in zip(line["x"], line["y"], strict=True):
            axes.plot([x - 0.35, x + 0.35], [y, y], **style)
    else:
        axes.plot(line["x"], line["y"], marker="_" if len(line) == 1 else "", **style)
