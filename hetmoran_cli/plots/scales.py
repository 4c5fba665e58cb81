"""Axes for values that span decades, and the marks of those that are only upper limits."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from hetmoran_cli.arrays import Floats
from hetmoran_cli.model.graph import counted

DECADES = 100  # On a linear axis, a value that many times smaller than the largest looks like 0.
# A poor strategy may lie on the floor of a linear axis, as in the paper, unless it is as low as this.
_TINY = 1e-6
_TOP = 10  # Values within this factor of the largest are plain to see on a linear axis.
TIE = 1e-8  # Tables have ten digits, so values that differ by a smaller share may be equal.
LIMIT_LABEL = "Upper limit"
# A bar at the limit, and an arrow down from it.
_ARROW = Path(
    [(-0.35, 0), (0.35, 0), (0, 0), (0, -1), (-0.25, -0.65), (0, -1), (0.25, -0.65)],
    [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO],
)
LIMIT_STYLE: dict[str, Any] = {"linestyle": "none", "marker": _ARROW, "markersize": 16, "fillstyle": "none"}
_LEAST_POWER = -320  # of ten, that a float holds
_WIDE_RATIO = 5  # Past this factor either way, a linear axis would hide the ratios near 1.
_NEAR_ONE = 0.2  # the logarithm of a ratio, within which its axis is about linear
_RATIO_TICKS = {1: "1", 0.8: "0.8", 1.25: "1.25", 0.5: "0.5", 2: "2", 0.1: "0.1", 10: "10"} | {
    10.0**power: f"$10^{{{power}}}$" for size in (3, 10, 30, 100) for power in (size, -size)
}


def spans_decades(values: "pd.Series[float]") -> bool:
    return bool(values.max() > DECADES * values[values > 0].min())


def outgrows_0_to_1(heights: "pd.Series[float]") -> bool:
    """Whether a log axis would show more than the paper's. The strategies at one x share an index."""
    return bool(heights.groupby(level=0).max().min() < 1 / DECADES or heights.min() < _TINY)


def hides_crossings(curve: pd.DataFrame) -> bool:
    """Whether the lines run on through the top decade, which a log axis presses flat."""
    known = curve[~curve["is_limit"]]
    return bool(known["x"][known["mean"] > known["mean"].max() / _TOP].nunique() > 1)


def shown(curve: pd.DataFrame) -> "pd.Series[float]":
    """The height at which each point is drawn."""
    return curve["mean"].mask(curve["is_limit"], curve["high"])


def draw_limits(axes: Axes, x: Any, high: Any, colour: str) -> None:
    if len(high):
        axes.plot(x, high, color=colour, label=LIMIT_LABEL, clip_on=False, **LIMIT_STYLE)


def log_probability_axis(axes: Axes, heights: "pd.Series[float]") -> None:
    """It fits the points, so a band that reaches down to 0 leaves by the bottom."""
    low, high = np.log10([heights.min(), heights.max()])
    margin = max(0.07 * (high - low), 0.1)
    bottom, top = max(np.floor(low - margin), _LEAST_POWER), min(np.ceil(high + margin), 0)
    powers = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(bottom, top)
    axes.set_yscale("log")
    axes.set_yticks(10 ** np.array([power for power in powers if power >= bottom]))
    axes.tick_params(axis="y", which="minor", labelleft=False, left=bool(top - bottom <= 6))
    axes.set_ylim(10.0**bottom, 10.0**top)


def fit_linear_axis(axes: Axes, heights: "pd.Series[float]", room: float = 0.06) -> None:
    """With `room` above and below, as a share of the span. Rounding errors are not blown up to fill it."""
    low, high = heights.min(), heights.max()
    if np.isfinite(high):
        size = max(abs(low), abs(high)) or 1
        margin = room * (high - low if high - low > TIE * size else size)
        axes.set_ylim(max(low - margin, 0) if low >= 0 else low - margin, high + margin)
        axes.ticklabel_format(axis="y", useOffset=False)


def fit_ratios(axes: Axes, curve: pd.DataFrame, scale: str | None = None) -> pd.DataFrame:
    """The axis does not stretch for upper limits. Returns the curve with them as they can be drawn.

    A limit below the axis is raised to its foot, which is still true. One above it is only counted.
    """
    known = curve[~curve["is_limit"]]
    ends = pd.concat([known["low"], known["high"]])
    ratio_axis(
        axes, pd.concat([known["mean"], ends[ends.between(1 / _WIDE_RATIO, _WIDE_RATIO, "neither")]]), scale
    )
    top = axes.get_ylim()[1]
    foot = (axes.transScale + axes.transLimits).inverted().transform((0.5, 0.07))[1]
    limits = curve["high"][curve["is_limit"]]
    if above := int((limits > top).sum()):
        note = f"{counted(above, 'upper limit')} above the axis"
        axes.text(0.02, 0.99, note, transform=axes.transAxes, va="top", fontsize=7, color="0.3")
    return curve.assign(
        high=curve["high"].mask(curve["is_limit"], limits.clip(lower=foot).mask(limits > top))
    )


def ratio_axis(axes: Axes, ratios: "pd.Series[float]", scale: str | None = None) -> None:
    """It always shows 1. A wide one is compressed away from 1, so that 1.05 and 1e-20 can both be read."""
    low, high = np.fmin(ratios.min(), 1), np.fmax(ratios.max(), 1)
    if scale == "log":
        margin = max(high / low, 1.1) ** 0.06
        axes.set(yscale="log", ylim=(low / margin, high * margin))
        return
    if scale or (low > 1 / _WIDE_RATIO and high < _WIDE_RATIO):
        fit_linear_axis(axes, pd.Series([low, high]), room=0.12)
        return
    axes.set_ylabel(axes.get_ylabel() + "\n(compressed away from 1)" if axes.get_ylabel() else "")
    axes.set_yscale("function", functions=(_compressed, _expanded))
    axes.set_yticks(list(_RATIO_TICKS), list(_RATIO_TICKS.values()))
    bottom, top = _expanded(_compressed(np.array([low, high])) + np.array([-0.45, 0.3]))
    axes.set_ylim(bottom, top)


def _compressed(ratios: Floats) -> Floats:
    return np.arcsinh(np.log(np.maximum(ratios, np.finfo(float).tiny)) / _NEAR_ONE)


def _expanded(heights: Floats) -> Floats:
    return np.asarray(np.exp((_NEAR_ONE * np.sinh(np.clip(heights, -10, 10))).clip(-700, 700)))
