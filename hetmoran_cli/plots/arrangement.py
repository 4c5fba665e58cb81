"""Which columns of a sweep's table go across, up, to lines and to panels.

Only a graph's seeds and the fitness draws are averaged. Every other axis that varies gets a place.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from hetmoran_cli.config.grid import FITNESS_AXES, LANDSCAPE_AXES
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import nearest, option
from hetmoran_cli.plots.families import families
from hetmoran_cli.results.sweep_files import Chart, SweepLayout, measure_of
from hetmoran_cli.results.sweep_means import GRAPH_AXES, axes_in, curve_of, with_seeds_merged

POINT = "_point"
MOST_NAMED_LINES = 24  # A longer legend would outgrow its figure.
MOST_PANELS_UNASKED = 12  # They fill a page.
MOST_PANELS_ASKED = 100  # More take minutes to lay out.
_REPLICATES = "seed", "draw"
_SIZES = "nodes", "arcs"
_ARGUMENTS = GRAPH_AXES[1:-1]
# Among axes with equally many values, the first is drawn across.
_ACROSS = [*LANDSCAPE_AXES[:2], *_ARGUMENTS, "nodes", *FITNESS_AXES, "k", "deadline"]


@dataclass(frozen=True)
class Arrangement:
    """`points` has a row for each mean, and the column POINT of `rows` says which one each belongs to.

    The `unnamed` columns split lines as `lines` do, but have too many values for a legend.
    """

    rows: pd.DataFrame
    points: pd.DataFrame
    x: str
    measures: list[str]
    lines: list[str]
    unnamed: list[str]
    panels: list[str]

    @property
    def x_is_text(self) -> bool:
        return _is_text(self.points[self.x])

    @property
    def is_joined(self) -> bool:
        """Points are joined along what the sweep varied, and not along what it measured."""
        return not self.x_is_text and self.x in (*axes_in(self.rows), *_SIZES)

    @property
    def constants(self) -> dict[str, Any]:
        """The axes that have no place, since they have one value."""
        placed = {self.x, *self.lines, *self.panels}
        axes = [axis for axis in axes_in(self.rows) if axis not in placed]
        return {axis: self.points[axis].iloc[0] for axis in axes if count_of(self.points, [axis]) == 1}


def arranged(table: pd.DataFrame, chart: Chart, layout: SweepLayout) -> Arrangement:
    rows = _with_graph_columns(table, layout)
    measures, lines, panels = (
        list(chart.y or ["slope" if "slope" in rows else measure_of(rows)]),
        [*chart.lines],
        [*chart.panels],
    )
    for key, columns in ("x", filter(None, [chart.x])), ("y", measures), ("lines", lines), ("panels", panels):
        for column in columns:
            _require_column(rows, column, key)
    x = chart.x or _default_x(rows, [*lines, *panels])
    is_measured = x in ("ratio", "sd") or not (_is_text(rows[x]) or x in (*axes_in(rows), *_REPLICATES))
    keys = list(dict.fromkeys([*axes_in(rows), *lines, *panels, *([] if is_measured else [x])]))
    rows[POINT] = rows.groupby(keys, sort=False, dropna=False).ngroup()
    points = rows.drop_duplicates(POINT).set_index(POINT)
    if is_measured:
        across = measured(rows, x)
        points[x] = across["mean"].mask(across["is_limit"])
    if (count := count_of(points, panels) * len(measures)) > MOST_PANELS_ASKED:
        cause = f"this makes {count:,} panels, and the limit is {MOST_PANELS_ASKED}."
        raise InputError(cause, "panels", advice="Give a column of many values to " + option("lines") + ".")

    for columns in _unplaced(points, x, [*lines, *panels]):
        has_room = count_of(points, [*panels, *columns]) <= MOST_PANELS_UNASKED
        (panels if has_room and lines and (chart.lines or not chart.panels) else lines).extend(columns)
    named: list[str] = []
    for column in lines:
        named += [column] if count_of(points, [*named, column]) <= MOST_NAMED_LINES else []
    unnamed = [column for column in lines if column not in named]
    return Arrangement(rows, points, x, measures, named, unnamed, panels)


def measured(rows: pd.DataFrame, measure: str) -> pd.DataFrame:
    """By point, as `curve_of` gives it."""
    if measure != "sd":
        return curve_of(rows, POINT, measure)
    sd = curve_of(rows, POINT)["sd"]
    return pd.DataFrame({"mean": sd, "low": sd, "high": sd, "is_limit": False})


def count_of(points: pd.DataFrame, columns: Sequence[str]) -> int:
    return len(points[list(dict.fromkeys(columns))].drop_duplicates()) if columns else 1


def ranks_of(points: pd.DataFrame, columns: Sequence[str]) -> "pd.Series[int]":
    """Numbers the combinations of the columns. Numbers go in order, and text as it first appears."""
    codes = [
        pd.factorize(points[column], sort=not _is_text(points[column]), use_na_sentinel=False)[0]
        for column in columns
    ]
    return points.groupby(codes).ngroup() if codes else pd.Series(0, points.index)


def _is_text(values: "pd.Series[Any]") -> bool:
    return is_bool_dtype(values) or not is_numeric_dtype(values)


def _with_graph_columns(table: pd.DataFrame, layout: SweepLayout) -> pd.DataFrame:
    """Every graph gets its nodes and a family, which outside an ensemble is told by its name."""
    rows = table.copy()
    if "nodes" not in rows and layout.nodes:
        rows["nodes"] = rows["dataset"].map(layout.nodes)
    given = rows.get("family", pd.Series("", rows.index))
    others = rows[given == ""].drop_duplicates("dataset")
    found = families(dict(zip(others["dataset"], others.get("nodes", ()), strict=False)))
    labels = {name: label for label, names in found.items() for name in names}
    rows["family"] = given.where(given != "", rows["dataset"].map(lambda name: labels.get(name, name)))
    return with_seeds_merged(rows)


def _require_column(rows: pd.DataFrame, column: str, key: str) -> None:
    offered = [name for name in rows.columns if rows[name].replace("", None).notna().any()]
    if key in ("x", "y"):
        offered += ["ratio"] if "complete_graph_fp" in offered else []
        offered += ["sd"] if any(name in rows and rows[name].nunique() > 1 for name in _REPLICATES) else []
    if key == "y":
        offered = [name for name in offered if name not in rows or not _is_text(rows[name])]
    if column not in offered:
        causes = {
            "ratio": "a ratio needs a start and constant fitness, and can only be x or y.",
            "sd": "an sd needs several draws or seeds, and can only be x or y.",
        }
        cause = causes.get(
            column, f"the table has no {'numbers' if key == 'y' else 'values'} in a column {column!r}."
        )
        guess = "" if column in (*causes, *rows.columns) else nearest(column, offered) + " "
        raise InputError(cause, key, advice=f"{guess}Choose from {', '.join(offered)}.")


def _default_x(rows: pd.DataFrame, placed: list[str]) -> str:
    """The axis with the most values. That may be an argument only if every family that varies has it."""
    graphs = rows.groupby("family")["dataset"].transform("nunique")
    varied = rows[graphs > 1]
    counts = {axis: rows[axis].nunique() for axis in _ACROSS if axis in axes_in(rows)}
    counts |= {axis: 0 for axis in _ARGUMENTS if axis in counts and varied[axis].isna().any()}
    if "nodes" in rows and len(varied) and not any(counts.get(axis, 0) > 1 for axis in _ARGUMENTS):
        counts["nodes"] = varied.drop_duplicates("dataset").groupby("family")["nodes"].nunique().max()
    best = max((axis for axis in _ACROSS if axis not in placed), key=lambda axis: counts.get(axis, 0))
    if counts.get(best, 0) > 1:
        return best
    texts = [
        axis for axis in ("dataset", "strategy", "update") if axis in axes_in(rows) and axis not in placed
    ]
    return max(texts, key=lambda axis: rows[axis].nunique(), default="dataset")


def _unplaced(points: pd.DataFrame, x: str, placed: list[str]) -> list[list[str]]:
    """The columns that still tell points apart, in groups that belong together."""
    known, axes = [*placed, *([x] if _is_text(points[x]) else [])], axes_in(points)

    def needed(columns: Sequence[str], given: list[str]) -> list[str]:
        found: list[str] = []
        for column in (column for column in columns if column in axes and column != x):
            if count_of(points, [*given, *found, column]) > count_of(points, [*given, *found]):
                found.append(column)
        return found

    groups = [needed(["strategy"], known)]
    graph = needed(["family"], known)  # A line never runs from one family to another.
    along = [x] if x in (*_ARGUMENTS, *_SIZES) else []
    graph += needed(_ARGUMENTS, [*known, *along, *graph])
    groups.append(["dataset"] if needed(["dataset"], [*known, *along, *graph]) else graph)
    for axis in (axis for axis in axes if axis not in ("strategy", *GRAPH_AXES)):
        groups.append(needed([axis], [*known, *(column for group in groups for column in group)]))
    return [group for group in groups if group]
