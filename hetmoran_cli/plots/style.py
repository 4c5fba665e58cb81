"""The look that all our plots share, and how they are saved."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple, Self

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from hetmoran_cli.messages import Message
from hetmoran_cli.model.update import Update
from hetmoran_cli.notices import warn
from hetmoran_cli.plots.labels import literal
from hetmoran_cli.plots.scales import LIMIT_LABEL, LIMIT_STYLE
from hetmoran_cli.storage import write_atomically

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markeredgewidth": 0.9,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "savefig.dpi": 200,
    "svg.hashsalt": "hetmoran",
    "text.usetex": False,
}
_FONTS: list[Any] = ["font.family", "font.sans-serif", "font.serif"]
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_COLOURS = ["#1f4fd8", "#d62728", "#11945a", "#e69500", "#8e3bb5", "#8c5a2b", "#17a2b8", "#e377c2"]
_OTHER_COLOURS = ["#e377c2", "#7f7f7f", "#9aa000"]
_MARKERS = "soD^v<>p"
DASHES = ["-", "--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)), (0, (11, 3)), (0, (1, 5)), (0, (3, 2, 3, 7))]


class CurveStyle(NamedTuple):
    label: str
    color: str
    marker: str
    linestyle: Any = "-"

    def variant(self, number: int) -> Self:
        laps, place = divmod(number, len(DASHES))
        return self._replace(linestyle=DASHES[place], marker="+x"[laps % 2] if laps else self.marker)


# The first five are the paper's. A variant keeps the colour of its measure.
CURVE_STYLES = {
    "greedy": CurveStyle("Greedy", "#1f4fd8", "s"),
    "closeness": CurveStyle("Smallest closeness", "#8c5a2b", "o"),
    "degree": CurveStyle("Smallest degree", "#d62728", "D"),
    "pagerank": CurveStyle("Smallest PageRank", "#8e3bb5", "^"),
    "random": CurveStyle("Random", "black", "|"),
    "optimal": CurveStyle("Optimal", "#11945a", "x", "--"),
    "max-closeness": CurveStyle("Largest closeness", "#8c5a2b", ".", ":"),
    "max-degree": CurveStyle("Largest degree", "#d62728", "d", ":"),
    "max-pagerank": CurveStyle("Largest PageRank", "#8e3bb5", "2", ":"),
    "weighted-degree": CurveStyle("Smallest weighted degree", "#d62728", "P", "--"),
    "weighted-pagerank": CurveStyle("Smallest weighted PageRank", "#8e3bb5", "v", "--"),
    "temperature": CurveStyle("Lowest temperature", "#e69500", "*", "--"),
    "max-temperature": CurveStyle("Highest temperature", "#e69500", "*", ":"),
    "auto": CurveStyle("Auto", "#17a2b8", "o"),
    "slope": CurveStyle("Largest slopes", "#1f4fd8", "^"),
    "vertex-cover": CurveStyle("Vertex cover", "#11945a", "v"),
}
_RULE_STYLES = {
    Update.BIRTH_DEATH: ("#1f4fd8", "s"),
    Update.DEATH_BIRTH: ("#d62728", "o"),
    Update.LINK: ("#11945a", "D"),
    Update.SELECTIVE_DEATH: ("#e69500", "^"),
    Update.POSITIONAL_VOTER: ("#8e3bb5", "v"),
}
COMPLETE_GRAPH: dict[str, Any] = {
    "label": "Complete graph",
    "color": "0.15",
    "linestyle": "--",
    "linewidth": 0.9,
    "zorder": 1,
}
INTERVAL_LABEL = "95% interval"
_INTERVAL_KEY: dict[str, Any] = {
    "linestyle": "none",
    "marker": "|",
    "markersize": 9,
    "markeredgewidth": 3,
    "alpha": 0.35,
}
_WIDE = 20  # Values that differ by a larger factor crowd one end of a linear x axis.
_LEFT = 1 / 3  # That end, if half of the values are in it. Evenly spaced ones are not.
_LEAST_SHADES = 4  # Fewer numbers are easier to tell apart by hue than by shade.


@contextmanager
def canvas(size: tuple[float, float], *paths: Path) -> Iterator[Figure]:
    """A figure that is saved when the block ends. Pass `parse_math=False` with any text of the user's."""
    with mpl.rc_context(), _reporting_warnings(paths[0].name):
        # Only the font of a matplotlibrc file gets in, since labels may need it.
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE | {key: mpl.rcParamsOrig[key] for key in _FONTS})
        figure = Figure(size, layout="constrained")
        yield figure
        for path in paths:
            suffix, content = path.suffix.lower(), io.BytesIO()
            figure.savefig(content, format=suffix[1:], metadata=_UNDATED.get(suffix))
            write_atomically(path, content.getvalue())


@contextmanager
def _reporting_warnings(name: str) -> Iterator[None]:
    """What Matplotlib says of the figure is a warning of the run. Other warnings stay Python's."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for warning in caught:
        if warning.category is not UserWarning:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    for message in dict.fromkeys(_about(name, found) for found in caught if found.category is UserWarning):
        warn(message)


def _about(name: str, warning: warnings.WarningMessage) -> Message:
    if str(warning.message).startswith("Glyph"):
        return Message(f"The font lacks some letters in {name}.", "Set font.family in a matplotlibrc file.")
    return Message(str(warning.message), where=f"Matplotlib, drawing {name}")


def add_legend(figure: Figure, **style: Any) -> None:
    named = _legend_entries(figure)
    if named or "title" in style:
        figure.legend(list(named.values()), list(named), **style)


def add_legend_above(figure: Figure) -> None:
    """In as few rows as the figure's width allows. The figure grows by their height."""
    if not (named := _legend_entries(figure)):
        return
    width, height = figure.get_size_inches()
    for rows in range(1, len(named) + 1):
        legend = figure.legend(
            list(named.values()),
            list(named),
            loc="outside upper center",
            ncols=ceil(len(named) / rows),
            handlelength=2.6,
            columnspacing=1.4,
        )
        needed = np.divide(legend.get_window_extent().size, figure.dpi)
        if needed[0] <= width or rows == len(named):
            break
        legend.remove()
    figure.set_size_inches(max(width, needed[0]), height + needed[1] + 0.1)


def _legend_entries(figure: Figure) -> dict[str, Artist]:
    """One for each label. References follow the data, and then limits and intervals, in no line's colour."""
    marks = [mark for axes in figure.axes for mark in (*axes.get_lines(), *axes.collections)]
    marks.sort(key=lambda mark: mark.get_zorder() == COMPLETE_GRAPH["zorder"])
    named: dict[str, Artist] = {str(mark.get_label()): mark for mark in marks}
    named = {label: mark for label, mark in named.items() if label and not label.startswith("_child")}
    for label, look in ((INTERVAL_LABEL, _INTERVAL_KEY), (LIMIT_LABEL, LIMIT_STYLE)):
        if named.pop(label, None):
            named[label] = Line2D([], [], color="0.3", **look)
    return named


def add_footnote(figure: Figure, text: str) -> None:
    """Each part gets a line, if one line is too short for all."""
    if text:
        width, height = figure.get_size_inches()
        note = figure.supxlabel(text, fontsize=8, color="0.3")
        if note.get_window_extent().width > width * figure.dpi:
            note.set_text(text.replace("; ", ";\n"))
        needed = np.divide(note.get_window_extent().size, figure.dpi)
        figure.set_size_inches(max(width, needed[0] + 0.1), height + needed[1] + 0.05)


def fit_x_axis(axes: Axes, values: "pd.Series[float]", scale: str | None = None) -> None:
    """By default it is a log axis if the values spread widely, and would crowd the left of a linear one."""
    low, high, middle = values.min(), values.max(), values.drop_duplicates().median()
    is_wide = high > _WIDE * low > 0 and middle - low < _LEFT * (high - low)
    if scale == "log" or (is_wide and not scale):
        axes.set_xscale("log")
    else:
        whole = bool((values % 1 == 0).all())
        axes.xaxis.set_major_locator(
            MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=min(3, values.nunique()))
        )
    axes.autoscale_view()


def probability_axes(axes: Axes) -> None:
    axes.set_ylim(0, 1)
    axes.grid(axis="y", linestyle="--", linewidth=0.5, color="0.75")
    axes.set_axisbelow(True)


def style_of(strategy: str) -> CurveStyle:
    return CURVE_STYLES.get(strategy, CurveStyle(literal(strategy), "0.4", "."))


def line_style(column: str, value: Any, rank: int, count: int) -> CurveStyle:
    """For the value of that `rank` among a column's `count`. A strategy or rule has its own look."""
    if column == "strategy" and value in CURVE_STYLES:
        return CURVE_STYLES[value]
    if column == "update" and value in _RULE_STYLES:
        return CurveStyle("", *_RULE_STYLES[value])
    laps, place = divmod(rank, len(_COLOURS))
    colour = _COLOURS[place]
    if column == "strategy":  # the user's own, which must not pass for one of ours
        colour = _OTHER_COLOURS[rank % len(_OTHER_COLOURS)]
    elif not isinstance(value, str) and count >= _LEAST_SHADES:
        colour = to_hex(mpl.colormaps["viridis"](0.85 * rank / (count - 1)))
    return CurveStyle("", colour, _MARKERS[(place + laps) % len(_MARKERS)])


def draw_curve(axes: Axes, look: CurveStyle, x: Any, fp: Any, low: Any, high: Any) -> None:
    """A strategy's, with its interval as a band. The best are drawn on top."""
    axes.fill_between(x, low, high, color=look.color, alpha=0.2, linewidth=0)
    layer = {"Optimal": 4, "Greedy": 3.5}.get(look.label, 3)
    size = 7 if look.marker in "|*2o" else 4.2  # Large circles still show where curves coincide.
    axes.plot(x, fp, **look._asdict(), markersize=size, markerfacecolor="none", clip_on=False, zorder=layer)
