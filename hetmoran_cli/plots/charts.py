"""One column of a sweep's table against another, with lines and panels for the rest.

Seaborn would work out each interval from the values alone. Ours rest on the rows' own errors, and some are
only upper limits, so the marks are drawn here.
"""

from collections.abc import Iterator
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hetmoran_cli.config.grid import FITNESS_AXES
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.plots.arrangement import Arrangement, arranged, count_of, measured, ranks_of
from hetmoran_cli.plots.chart_words import Words
from hetmoran_cli.plots.labels import axis_label
from hetmoran_cli.plots.references import draw_references
from hetmoran_cli.plots.scales import (
    draw_limits,
    fit_linear_axis,
    fit_ratios,
    hides_crossings,
    log_probability_axis,
    outgrows_0_to_1,
    shown,
    spans_decades,
)
from hetmoran_cli.plots.style import (
    INTERVAL_LABEL,
    CurveStyle,
    add_legend_above,
    draw_curve,
    fit_x_axis,
    line_style,
    probability_axes,
)
from hetmoran_cli.results.sweep_files import MEASURES, Chart, SweepLayout

_WRAP, _MOST_ACROSS = 4, 6  # panels in a row: of a list that is wrapped, and of a table of panels
_MOST_TICK_LABELS = 40  # that fit under a panel
_CROWD = 1000  # points, which are then pixels even in a PDF file


class _Panel(NamedTuple):
    """`curve` has each point's `x`, `line` and `part` of it, and its mean and interval."""

    measure: str
    scale: str | None
    curve: pd.DataFrame


def draw_chart(figure: Figure, table: pd.DataFrame, chart: Chart, layout: SweepLayout) -> str:
    """Returns a footnote."""
    placed = arranged(table, chart, layout)
    words, points = Words(placed, layout), placed.points
    grid = _grid(placed, chart.yscale, layout)
    columns = max(map(len, grid))
    categories = count_of(points, [placed.x]) if placed.x_is_text else 0
    width = max(2.75, 0.22 * min(categories, _MOST_TICK_LABELS))
    height = (2.5 if columns > 1 else 3) + 0.6 * bool(categories)
    figure.set_size_inches(max(width * columns + 0.3, 5), height * len(grid))
    styles = list(_styles(placed, words))
    for row, panels in enumerate(grid):
        for column, panel in enumerate(panels):
            axes = figure.add_subplot(len(grid), columns, row * columns + column + 1)
            if not column or panel.measure != panels[column - 1].measure:
                axes.set_ylabel(axis_label(panel.measure))
            title = words.name(points.loc[panel.curve.index].iloc[0], placed.panels)
            axes.set_title(title if len(title) < 12 * width else title.replace(", ", ",\n", 1))
            _draw_panel(axes, panel, placed, styles, layout)
            _finish_x_axis(axes, panel.curve["x"], chart.xscale, placed, words)
    add_legend_above(figure)
    return words.footnote


def _grid(placed: Arrangement, scale: str | None, layout: SweepLayout) -> list[list[_Panel]]:
    """The measures go across, unless the last column of the panels has more values."""
    views = list(_views(placed, scale, layout))
    cells = [
        [view._replace(curve=view.curve.loc[own.index]) for view in views]
        for _, own in placed.points.groupby(ranks_of(placed.points, placed.panels))
    ]
    across = count_of(placed.points, placed.panels[-1:])
    if len(views) > 1 and not len(views) < across <= _MOST_ACROSS:
        return cells
    if across > _MOST_ACROSS or len(cells) % across or (across == 1 and len(views) == 1):
        across = ceil(len(cells) / ceil(len(cells) / _WRAP))
    return [
        [cell[place] for cell in cells[first : first + across]]
        for first in range(0, len(cells), across)
        for place in range(len(views))
    ]


def _views(placed: Arrangement, scale: str | None, layout: SweepLayout) -> Iterator[_Panel]:
    """Each measure over all the points. It comes on both scales where neither would show everything."""
    points = placed.points
    line, part = ranks_of(points, placed.lines), ranks_of(points, placed.unnamed)
    x = ranks_of(points, [placed.x]) if placed.x_is_text else points[placed.x]
    for measure in placed.measures:
        curve = measured(placed.rows, measure).assign(x=x, line=line, part=part)
        is_compared = line.nunique() > 1 and placed.x in FITNESS_AXES and measure in MEASURES
        both = (
            not scale
            and is_compared
            and any(
                _wants_log(own, measure, layout) and hides_crossings(own)
                for _, own in curve.groupby(ranks_of(points, placed.panels))
            )
        )
        yield from (_Panel(measure, each, curve) for each in (("linear", "log") if both else (scale,)))


def _styles(placed: Arrangement, words: Words) -> Iterator[CurveStyle]:
    """The first column of the lines gives the colour, and the others the dashes."""
    firsts = placed.points.groupby(ranks_of(placed.points, placed.lines)).head(1)
    firsts = firsts.iloc[np.argsort(ranks_of(placed.points, placed.lines)[firsts.index])]
    column = "".join(placed.lines[:1])
    for rank, own in firsts.groupby(colours := ranks_of(firsts, placed.lines[:1])):
        for variant, (_, point) in enumerate(own.iterrows()):
            style = line_style(column, point.get(column), int(str(rank)), colours.nunique())
            style = style.variant(variant) if len(placed.lines) > 1 else style
            yield style._replace(label=words.name(point, placed.lines))


def _draw_panel(
    axes: Axes, panel: _Panel, placed: Arrangement, styles: list[CurveStyle], layout: SweepLayout
) -> None:
    measure, scale, curve = panel
    points = placed.points.loc[curve.index].assign(x=curve["x"])
    references = draw_references(axes, measure, points, placed)
    axes.grid(axis="y", linewidth=0.5, color="0.9")
    axes.set_axisbelow(True)
    if measure == "ratio":
        curve = fit_ratios(axes, curve, scale)
    elif scale == "log" or (not scale and _wants_log(curve, measure, layout, references)):
        heights = pd.concat([shown(curve), references]).dropna()
        _require_positive(heights, measure, "yscale")
        axes.set_yscale("log")
        if measure in MEASURES and len(heights):
            log_probability_axis(axes, heights)
    elif not scale and _is_of_seeds(measure, layout) and "active" not in placed.rows:
        probability_axes(axes)
        curve = curve.assign(is_limit=False)
    else:
        fit_linear_axis(axes, pd.concat([shown(curve), curve["low"], curve["high"], references]))
    for line, own in curve.groupby("line"):
        style = styles[int(str(line))]
        if placed.x_is_text:  # side by side
            own = own.assign(
                x=own["x"] + min(0.15, 0.7 / len(styles)) * (own["line"] - (len(styles) - 1) / 2)
            )
        _draw_line(axes, own, style if placed.is_joined else style._replace(linestyle="none"), placed)


def _is_of_seeds(measure: str, layout: SweepLayout) -> bool:
    """Then the axis is from 0 to 1, as in the paper."""
    return measure == "fp" and not layout.one_mutant


def _wants_log(curve: pd.DataFrame, measure: str, layout: SweepLayout, references: Any = None) -> bool:
    if _is_of_seeds(measure, layout) and (references is None or references.empty):
        return outgrows_0_to_1(shown(curve).set_axis(curve["x"]))
    heights = pd.concat([shown(curve), references])
    return bool(heights.min() > 0) and spans_decades(heights)


def _draw_line(axes: Axes, curve: pd.DataFrame, style: CurveStyle, placed: Arrangement) -> None:
    if placed.is_joined:  # A graph that lacks the argument has one value all along it.
        for _, point in curve[curve["x"].isna() & ~curve["is_limit"]].dropna(subset="mean").iterrows():
            axes.axhline(point["mean"], color=style.color, linestyle=style.linestyle, label=style.label)
            axes.axhspan(point["low"], point["high"], color=style.color, alpha=0.15, linewidth=0)
    curve = curve.dropna(subset="x").sort_values(["part", "x"])
    if curve.empty:
        return
    limits = curve[curve["is_limit"]].dropna(subset="high")
    draw_limits(axes, limits["x"], limits["high"], style.color)
    x, known = curve["x"], curve[["mean", "low", "high"]].mask(curve["is_limit"], axis=0)
    if placed.lines[:1] == ["strategy"] and placed.is_joined and not placed.unnamed:
        draw_curve(axes, style, x, known["mean"], known["low"], known["high"])
        return
    if (known["low"] < known["high"]).any():
        axes.vlines(
            x,
            known["low"],
            known["high"],
            style.color,
            linewidth=1 if placed.unnamed else 3,
            alpha=0.35,
            label=INTERVAL_LABEL,
        )
    look: dict[str, Any] = style._asdict() | {"markersize": 4.2, "fillstyle": "none", "clip_on": False}
    if placed.unnamed:
        look |= {"marker": ".", "markersize": 3, "fillstyle": "full", "linewidth": 0.5, "alpha": 0.5}
    breaks = np.flatnonzero(np.diff(curve["part"])) + 1
    across, up = (np.insert(values.to_numpy(float), breaks, np.nan) for values in (x, known["mean"]))
    axes.plot(across, up, rasterized=len(curve) > _CROWD, **look)


def _finish_x_axis(
    axes: Axes, x: "pd.Series[float]", scale: str | None, placed: Arrangement, words: Words
) -> None:
    axes.set_xlabel(words.x_label)
    if not placed.x_is_text:
        if scale == "log":
            _require_positive(x, placed.x, "xscale")
        x = (x if x.notna().any() else placed.points[placed.x]).dropna()
        axes.update_datalim(np.column_stack([x, x]), updatey=False)  # Some may have no mark.
        fit_x_axis(axes, x, scale)
        return
    if scale == "log":
        raise InputError(f"{placed.x} is text, and has no scale.", "xscale", advice="Drop this.")
    firsts = placed.points.drop_duplicates(placed.x)
    axes.set_xlim(-0.5, len(firsts) - 0.5)
    if len(firsts) > _MOST_TICK_LABELS:
        axes.set(xticks=[], xlabel=f"{words.x_label}, in the order of the table")
        return
    names = [words.name(point, [placed.x]) for _, point in firsts.iterrows()]
    axes.set_xticks(range(len(names)), names, rotation=30, ha="right", rotation_mode="anchor")


def _require_positive(values: "pd.Series[float]", column: str, key: str) -> None:
    if values.min() <= 0:
        cause = f"{column} goes down to {values.min():g}, which a log axis would leave out."
        raise InputError(cause, key, advice="Use " + option(**{key: "linear"}) + ".")
