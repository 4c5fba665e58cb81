"""Many graphs, a dot for each, with the extreme ones named and drawn."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hetmoran_cli.plots.labels import axis_label, caption, literal
from hetmoran_cli.plots.panel_rows import by_rule_and_start, fitness_of, spread_over
from hetmoran_cli.plots.scales import (
    TIE,
    draw_limits,
    fit_linear_axis,
    fit_ratios,
    log_probability_axis,
    shown,
    spans_decades,
)
from hetmoran_cli.plots.style import COMPLETE_GRAPH, add_legend, fit_x_axis
from hetmoran_cli.results.sweep_files import FigureSlice, SweepLayout, WeightedArcs
from hetmoran_cli.results.sweep_means import curve_of

# The rarer verdicts come later, and so are drawn on top.
VERDICT_STYLES = {
    "": ("No verdict", "0.4"),
    "amplifies": ("Amplifies", "#1f4fd8"),
    "suppresses": ("Suppresses", "#d62728"),
    "below": ("Below the complete graph", "#8e3bb5"),
    "above": ("Above the complete graph", "#11945a"),
    "unresolved": ("Unresolved", "#e69500"),
    "neither": ("Neither", "black"),
}
_COLUMNS, _MOST_FITNESSES = 5, 10
_CROWD = 1000  # dots, which are then small, and pixels even in a PDF file


def draw_census(figure: Figure, table: pd.DataFrame, view: FigureSlice, layout: SweepLayout) -> None:
    """A panel for each fitness, and under those of each rule and start, their extreme graphs."""
    settings = [(held, spread_over(rows, view.x, _MOST_FITNESSES)) for held, rows in by_rule_and_start(table)]
    columns = min(max((len(panels) for _, panels in settings), default=1), _COLUMNS)
    width, heights = max(2.9 * columns + 0.3, 6.4), []
    cells: list[tuple[list[pd.DataFrame], dict[str, Any], dict[str, str]]] = []
    for held, panels in settings:
        for first in range(0, len(panels), columns):
            cells.append((panels[first : first + columns], held, {}))
            heights.append(2.9 if columns > 1 else 3.6)
        if drawn := _drawn(panels, layout, most=int(width / 1.55)):
            cells.append(([], held, drawn))
            heights.append(1.7)
    figure.set_size_inches(width, sum(heights) + 0.8)
    parts = figure.subfigures(len(cells), height_ratios=heights, squeeze=False).flat if cells else ()
    for part, (panels, held, drawn) in zip(parts, cells, strict=True):
        for place, rows in enumerate(panels):
            axes = part.add_subplot(1, columns, place + 1)
            axes.set_ylabel("" if place else axis_label(_measure(rows)))
            _draw_dots(axes, rows)
            axes.set_title(f"{caption(held)}\n{caption(fitness_of(rows, layout))}".strip(), fontsize=9)
        for place, (name, title) in enumerate(drawn.items()):
            _draw_graph(part.add_subplot(1, len(drawn), place + 1), layout.drawings[name], title)
    title = f"{table['dataset'].nunique():,} graphs, a dot for each"
    add_legend(figure, loc="outside upper center", ncols=3 if columns < 3 else columns + 2, title=title)


def extreme_graphs(table: pd.DataFrame, view: FigureSlice) -> Iterator[str]:
    """Those that `draw_census` would name."""
    for _, rows in by_rule_and_start(table):
        for panel in spread_over(rows, view.x, _MOST_FITNESSES):
            yield from _extremes(_dots(panel)).values()


def _measure(rows: pd.DataFrame) -> str:
    """Graphs of several sizes are each compared with their own complete graph."""
    references = rows["complete_graph_fp"]
    return "ratio" if rows["nodes"].nunique() > 1 and (references > 0).all() else "fp"


def _dots(rows: pd.DataFrame) -> pd.DataFrame:
    dots = curve_of(rows, "dataset", _measure(rows))
    return dots.assign(y=shown(dots))


def _extremes(dots: pd.DataFrame) -> dict[str, str]:
    """An upper limit has no rank, and may hide the lowest value."""
    known = dots.loc[~dots["is_limit"], "y"]
    if not known.max() > known.min() * (1 + TIE):
        return {}
    lowest = {} if dots["is_limit"].any() else {"lowest": str(known.idxmin())}
    return {"highest": str(known.idxmax()), **lowest}


def _verdicts(rows: pd.DataFrame) -> "pd.Series[str]":
    """Only the uniform start has them. Any other can still be above or below the complete graph."""
    reference = rows["complete_graph_fp"]
    sides = {
        "": reference.isna(),
        "above": rows["ci_low"] > reference * (1 + TIE),
        "below": rows["ci_high"] < reference * (1 - TIE),
        "unresolved": rows["se"] > 0,
    }
    return rows["verdict"].where(
        rows["start"] == "uniform", np.select([*sides.values()], [*sides], "neither")
    )


def _draw_dots(axes: Axes, rows: pd.DataFrame) -> None:
    timed = "fixation_steps" in rows and rows["fixation_steps"].notna().all()
    x = "fixation_steps" if timed else "nodes" if rows["nodes"].nunique() > 1 else "degree"
    by_graph = rows.assign(degree=rows["arcs"] / rows["nodes"], verdict=_verdicts(rows)).groupby("dataset")
    dots = _dots(rows).assign(x=by_graph[x].mean(), verdict=by_graph["verdict"].first())
    dots = _fit_y_axis(axes, rows, dots)
    crowded = len(dots) > _CROWD
    for verdict, (label, colour) in VERDICT_STYLES.items():
        chosen = dots[dots["verdict"] == verdict]
        known, limits = chosen[~chosen["is_limit"]], chosen[chosen["is_limit"]].dropna(subset="high")
        style: dict[str, Any] = {"markersize": 4 if crowded else 7, "markeredgewidth": 0, "alpha": 0.75}
        if len(chosen):
            axes.plot(known["x"], known["y"], ".", color=colour, label=label, rasterized=crowded, **style)
        draw_limits(axes, limits["x"], limits["high"], colour)
    fit_x_axis(axes, dots["x"])
    for end, name in _extremes(dots).items():
        _name_dot(axes, name, (dots["x"][name], dots["y"][name]), above=end == "highest")
    axes.set_xlabel("Mean degree" if x == "degree" else axis_label(x))


def _fit_y_axis(axes: Axes, rows: pd.DataFrame, dots: pd.DataFrame) -> pd.DataFrame:
    """Returns the dots as they can be drawn on it."""
    if _measure(rows) == "ratio":
        axes.axhline(1, **COMPLETE_GRAPH)
        return fit_ratios(axes, dots)
    heights = dots["y"]
    if rows["complete_graph_fp"].nunique() == 1 and (fp := rows["complete_graph_fp"].max()):
        axes.axhline(fp, **COMPLETE_GRAPH)
        heights = pd.concat([heights, pd.Series([fp])])
    if spans_decades(heights):
        log_probability_axis(axes, heights)
    else:
        fit_linear_axis(axes, heights, room=0.12)
    return dots


def _name_dot(axes: Axes, name: str, place: tuple[float, float], above: bool) -> None:
    axes.plot(*place, "o", color="black", fillstyle="none", markersize=7, label="Highest and lowest")
    across = (axes.transScale + axes.transLimits).transform(place)[0]
    label = axes.annotate(
        literal(name),
        place,
        (0, 5 if above else -6),
        textcoords="offset points",
        ha="left" if across < 0.3 else "right" if across > 0.7 else "center",
        va="bottom" if above else "top",
        fontsize=8,
    )
    label.set_in_layout(False)


def _drawn(panels: list[pd.DataFrame], layout: SweepLayout, most: int) -> dict[str, str]:
    """The graphs that are extreme most often, with captions that say where."""
    places: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for rows in panels:
        fitness = caption(fitness_of(rows, layout) | {"m_min": 1})
        for end, name in _extremes(_dots(rows)).items():
            if name in layout.drawings:
                places[name][end] += [fitness] if len(panels) > 1 else []
    ranked = sorted(places, key=lambda name: -sum(map(len, places[name].values())))
    return {name: "\n".join([literal(name), *map(_where, places[name].items())]) for name in ranked[:most]}


def _where(extreme: tuple[str, list[str]]) -> str:
    end, fitnesses = extreme
    listed = ", ".join([*fitnesses[:1], *(fitness.partition(" = ")[2] for fitness in fitnesses[1:])])
    return (
        f"{end} in {len(fitnesses)} panels"
        if len(fitnesses) > 3
        else f"{end} at {listed}".removesuffix(" at ")
    )


def _draw_graph(axes: Axes, arcs: WeightedArcs, title: str) -> None:
    """A link is as thick as it is heavy, and has an arrow unless it is the same both ways."""
    weights = {(tail, head): weight for tail, head, weight in arcs if tail != head}
    places: dict[int, Any] = nx.spring_layout(nx.Graph(list(weights)), iterations=500, seed=0)
    heaviest = max(weights.values())
    for (tail, head), weight in weights.items():
        mutual = weights.get((head, tail)) == weight
        if tail < head or not mutual:
            arrow = {"arrowstyle": "-" if mutual else "-|>", "linewidth": 0.2 + 0.7 * weight / heaviest}
            arrow |= {"color": "0.45", "connectionstyle": f"arc3,rad={0 if mutual else 0.15}"}
            axes.annotate("", places[head], places[tail], arrowprops=arrow, zorder=1).set_in_layout(False)
    axes.plot(*np.transpose(list(places.values())), "o", color="0.15", markersize=4, clip_on=False)
    axes.set_title(title, fontsize=8)
    axes.set(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    axes.set_axis_off()
