"""The `--plot` of `simulate` and `select`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import SupportsFloat

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.model.graph import Graph, counted
from hetmoran_cli.plots.node_positions import backbone, nodes_to_draw, positions
from hetmoran_cli.plots.scales import draw_limits, log_probability_axis, outgrows_0_to_1, shown
from hetmoran_cli.plots.style import canvas, draw_curve, probability_axes, style_of
from hetmoran_cli.results.answers import Selection, Simulation

_NUMBERED_SEEDS = 30
_SEED_COLOR = "#d62728"


def draw_selection(
    result: Selection,
    colours: Mapping[int, SupportsFloat],
    bounds: dict[int, float],
    path: Path,
    meaning: str = "",
) -> None:
    """The colours are each node's own fp, unless they have another `meaning`."""
    with canvas((11, 5.8), path) as figure:
        network, axes = figure.subplots(1, 2, width_ratios=(1.45, 1))
        _draw_network(
            network, result.graph, colours, meaning or _own_fp_label(colours.values()), result.seeds
        )
        sizes = np.arange(1, len(result.seeds) + 1)
        points = [(fp.value, fp.ci_low, fp.ci_high, fp.is_upper_limit) for fp in result.curve]
        _draw_picks(axes, result.strategy, pd.DataFrame(points, sizes, ["mean", "low", "high", "is_limit"]))
        if bounds:
            label = "Upper bound on the best set"
            axes.plot(list(bounds), list(bounds.values()), "_--", color="0.3", label=label, clip_on=False)
            axes.set_ylim(top=max(axes.get_ylim()[1], *bounds.values()))
        if result.target:
            axes.axhline(result.target, color=_SEED_COLOR, linewidth=0.8, label="Target")
        if len(sizes) <= _NUMBERED_SEEDS:
            ticks = [f"{size}: {label:.16}" for size, label in zip(sizes, result.seeds, strict=True)]
            axes.set_xticks(sizes, ticks, rotation=60, ha="right", rotation_mode="anchor", parse_math=False)
        axes.set(
            xlabel="Pick: node" if len(sizes) <= _NUMBERED_SEEDS else "Pick", ylabel="Fixation probability"
        )
        axes.set_title(f"{_fp_in_title(result.fp)} with {counted(len(sizes), 'seed')}")
        axes.legend(loc="lower right" if result.fp.value > 0.4 else "upper left")


def _draw_picks(axes: Axes, strategy: str, curve: pd.DataFrame) -> None:
    """Upper limits get marks of their own on a log axis, which would make their noise look like a value."""
    look = style_of(strategy)
    probability_axes(axes)
    if outgrows_0_to_1(heights := shown(curve)):
        log_probability_axis(axes, heights)
        limits = curve[curve["is_limit"]]
        draw_limits(axes, limits.index, limits["high"], look.color)
        curve = curve.mask(curve["is_limit"])
    draw_curve(axes, look, curve.index, curve["mean"], curve["low"], curve["high"])


def draw_active(result: Selection, scores: Sequence[float], meaning: str, path: Path) -> None:
    with canvas((7, 5.8), path) as figure:
        _draw_all_nodes(figure.subplots(), result.graph, scores, meaning, result.active)
        figure.supxlabel(
            f"{_fp_in_title(result.fp)} with the {counted(len(result.active), 'ringed node')} active"
        )


def draw_simulation(result: Simulation, path: Path) -> None:
    with canvas((7, 4) if result.trajectories else (7, 5.8), path) as figure:
        axes = figure.subplots()
        if result.each_node:
            own_fp = list(result.each_node.fp.values())
            _draw_all_nodes(axes, result.graph, own_fp, _own_fp_label(own_fp), result.seeds)
        elif result.weak_selection:
            meaning = f"Share of the slope, which is {result.weak_selection.slope:.4g}"
            _draw_all_nodes(axes, result.graph, list(result.weak_selection.nodes.values()), meaning, ())
        else:
            _draw_trajectories(axes, result.graph, result.trajectories or [])


def _fp_in_title(fp: Estimate) -> str:
    return f"fp < {fp.ci_high:.2g}" if fp.is_upper_limit else f"fp = {fp.value:.3g}"


def _own_fp_label(own_fp: Iterable[SupportsFloat]) -> str:
    worst = max((fp.se for fp in own_fp if isinstance(fp, Estimate)), default=None)
    if worst is None:
        return "fp of the node alone, by an approximation"
    return "fp of the node alone" + (f" (se up to {worst:.1g})" if worst else "")


def _draw_all_nodes(
    axes: Axes, graph: Graph, values: Sequence[SupportsFloat], meaning: str, seeds: Sequence[str]
) -> None:
    """Or, if they are too many, those around the seeds and the highest values."""
    best = np.argsort([-float(value) for value in values], kind="stable")[:_NUMBERED_SEEDS].tolist()
    shown = nodes_to_draw(graph, [*map(graph.labels.index, seeds), *best])
    _draw_network(axes, graph, {node: values[node] for node in shown.tolist()}, meaning, seeds)


def _draw_trajectories(axes: Axes, graph: Graph, trajectories: list[list[tuple[int, int]]]) -> None:
    endings: dict[tuple[str, str], list[list[tuple[int, int]]]] = {}
    looks = {graph.nodes: ("Fixed", "#1f4fd8"), 0: ("Extinct", _SEED_COLOR)}
    for points in trajectories:
        endings.setdefault(looks.get(points[-1][1], ("Undecided", "0.5")), []).append(points)
    for (name, color), runs in sorted(endings.items()):
        axes.add_collection(
            LineCollection(runs, color=color, alpha=0.6, lw=0.8, label=f"{name} ({len(runs)})")
        )
    axes.autoscale()
    axes.set(xlim=(0, None), ylim=(0, graph.nodes), xlabel="Step", ylabel="Mutants")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title(graph.name, parse_math=False)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_network(
    axes: Axes, whole: Graph, shown: Mapping[int, SupportsFloat], meaning: str, seeds: Sequence[str]
) -> None:
    nodes = list(shown)
    graph = replace(
        whole, labels=tuple(whole.labels[node] for node in nodes), weights=whole.weights[nodes][:, nodes]
    )
    links, thinned = backbone(graph)
    points = positions(graph, links)
    values = np.array([*map(float, shown.values())])
    faintness = float(np.clip(12 / np.sqrt(len(links)), 0.05, 0.7))
    axes.add_collection(LineCollection(list(points[links]), color="0.45", alpha=faintness, lw=0.5, zorder=1))

    best_on_top = np.argsort(values, kind="stable")
    area = float(np.clip(11_000 / graph.nodes, 2, 130))
    scale = PowerNorm(0.6, 0, values.max() or 1)  # Most nodes are far below the best.
    x, y = points[best_on_top].T
    dots = axes.scatter(x, y, area, values[best_on_top], cmap="viridis_r", norm=scale, ec="white", lw=0.2)
    axes.figure.colorbar(dots, ax=axes, label=meaning, location="left", shrink=0.6, pad=0.01)

    seed_points = points[[graph.labels.index(label) for label in seeds]]
    axes.scatter(seed_points[:, 0], seed_points[:, 1], area + 45, fc="none", ec=_SEED_COLOR, lw=1.3, zorder=3)
    taken = list(seed_points)
    around = 0.05 * np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(1, 13) * np.pi / 6])
    for number, point in enumerate(seed_points[:_NUMBERED_SEEDS], 1):
        spots = point + around
        clearance = np.linalg.norm(spots[:, None] - np.array(taken), axis=2).min(axis=1)
        taken.append(spots[np.argmax(clearance.round(6))])
        axes.annotate(
            str(number),
            tuple(point),
            tuple(taken[-1]),
            ha="center",
            va="center",
            fontsize=8,
            fontweight="bold",
            bbox={"boxstyle": "round,pad=0.18", "fc": "white", "ec": _SEED_COLOR, "lw": 0.7},
            arrowprops={"arrowstyle": "-", "color": _SEED_COLOR, "lw": 0.7, "shrinkA": 0, "shrinkB": 4},
        )
    axes.set(xlim=(-0.07, 1.07), ylim=(-0.07, 1.07))
    left_out = [
        f"the {graph.nodes:,} of {whole.nodes:,} nodes nearest the {'seeds' if seeds else 'best'}"
    ] * (graph.nodes < whole.nodes)
    left_out += ["each node's strongest links"] * thinned
    axes.set_title(graph.name + (f" ({'; '.join(left_out)})" if left_out else ""), parse_math=False)
    axes.set_axis_off()
