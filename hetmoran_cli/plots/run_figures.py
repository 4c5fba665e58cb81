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
from hetmoran_cli.plots.labels import axis_label
from hetmoran_cli.plots.node_positions import backbone, nodes_to_draw, positions
from hetmoran_cli.plots.scales import draw_limits, log_probability_axis, outgrows_0_to_1, shown
from hetmoran_cli.plots.style import canvas, draw_curve, fit_x_axis, probability_axes, style_of
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.results.deadline import SHARE, Spread

_NUMBERED_SEEDS = 30
_SEED_COLOR = "#d62728"


def draw_selection(
    result: Selection | Spread,
    colours: Mapping[int, SupportsFloat],
    bounds: dict[int, float],
    path: Path,
    meaning: str = "",
) -> None:
    """The colours are each node's own fp or share, unless they have another `meaning`."""
    curve, name, axis = (
        (result.picks, SHARE, f"{axis_label(SHARE)} at time {result.deadline:g}")
        if isinstance(result, Spread)
        else (result.curve, "fp", axis_label("fp"))
    )
    over_time = isinstance(result, Spread) and len(result.curve) > 1
    with canvas((11 + 4 * over_time, 5.8), path) as figure:
        network, axes, *third = figure.subplots(1, 2 + over_time, width_ratios=(1.45, 1, 1)[: 2 + over_time])
        meaning = meaning or _own_fp_label(colours.values(), name)
        _draw_network(network, result.graph, colours, meaning, result.seeds)
        sizes = np.arange(1, len(result.seeds) + 1)
        points = [(fp.value, fp.ci_low, fp.ci_high, fp.is_upper_limit) for fp in curve]
        _draw_picks(
            axes, str(result.strategy), pd.DataFrame(points, sizes, ["mean", "low", "high", "is_limit"])
        )
        if bounds:
            label = "Upper bound on the best set"
            axes.plot(list(bounds), list(bounds.values()), "_--", color="0.3", label=label, clip_on=False)
            axes.set_ylim(top=max(axes.get_ylim()[1], *bounds.values()))
        if result.target:
            axes.axhline(result.target, color=_SEED_COLOR, linewidth=0.8, label="Target")
        if isinstance(result, Spread) and axes.get_yscale() == "linear":
            axes.set_ylim(top=min(1, 1.15 * max(curve[-1].ci_high, *bounds.values(), result.target or 0)))
        if len(sizes) <= _NUMBERED_SEEDS:
            ticks = [f"{size}: {label:.16}" for size, label in zip(sizes, result.seeds, strict=True)]
            axes.set_xticks(sizes, ticks, rotation=60, ha="right", rotation_mode="anchor", parse_math=False)
        axes.set(xlabel="Pick: node" if len(sizes) <= _NUMBERED_SEEDS else "Pick", ylabel=axis)
        axes.set_title(f"{_fp_in_title(curve[-1], name)} with {counted(len(sizes), 'seed')}")
        axes.legend(loc="lower right" if curve[-1].value > 0.4 * axes.get_ylim()[1] else "upper left")
        if isinstance(result, Spread) and third:
            _draw_share_over_time(third[0], result)


def _draw_share_over_time(axes: Axes, result: Spread) -> None:
    value, low, high = np.array(
        [(share.value, share.ci_low, share.ci_high) for share in result.curve.values()]
    ).T
    draw_curve(axes, style_of("greedy"), list(result.curve), value, low, high)
    probability_axes(axes)
    fit_x_axis(axes, pd.Series(list(result.curve)))
    axes.set(
        xlabel="Time, in generations", ylabel=axis_label(SHARE), ylim=(0, min(1, 1.15 * high.max()) or 1)
    )
    start = counted(len(result.seeds), "seed") if result.seeds else "one mutant placed at random"
    axes.set_title(f"From {start}" + ", with a 95% band" * bool(result.share.se))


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


def draw_simulation(result: Simulation | Spread, path: Path) -> None:
    if isinstance(result, Spread):
        _draw_spread(result, path)
        return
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


def _draw_spread(result: Spread, path: Path) -> None:
    with canvas((7, 5.8) if result.each_node else (6, 3.8), path) as figure:
        if result.each_node:
            shares = list(result.each_node.values())
            meaning = _own_fp_label(shares, f"Share at time {result.deadline:g}")
            _draw_all_nodes(figure.subplots(), result.graph, shares, meaning, result.seeds)
        else:
            _draw_share_over_time(figure.subplots(), result)


def _fp_in_title(fp: Estimate, name: str = "fp") -> str:
    if fp.gap == 1:
        return f"{name} unknown"
    return f"{name} < {fp.ci_high:.2g}" if fp.is_upper_limit else f"{name} = {fp.value:.3g}"


def _own_fp_label(own_fp: Iterable[SupportsFloat], name: str = "fp") -> str:
    worst = max((fp.se for fp in own_fp if isinstance(fp, Estimate)), default=None)
    if worst is None:
        return f"{name} of the node alone, by an approximation"
    return f"{name} of the node alone" + (f" (se up to {worst:.1g})" if worst else "")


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
