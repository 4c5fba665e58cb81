"""A sweep's results as a table, and the slices of it that the panels show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from hetmoran_cli.engines.estimate import ERRORS_TO_RESOLVE
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, Text, flag, plain
from hetmoran_cli.model.graph import counted
from hetmoran_cli.results.base import JSON_VERSION, ROWS_PRINTED, Readable
from hetmoran_cli.results.display import Block, Line, TextTable
from hetmoran_cli.results.sweep_files import RESULTS, FigureSlice, SweepLayout
from hetmoran_cli.results.sweep_verdicts import about_classes, verdict_fields
from hetmoran_cli.results.writing import from_cell, write_csv

_NUMBERS = ["k", "m_max", "fp", "se", "ci_low", "ci_high"]
TIMES = ["absorption_steps", "fixation_steps"]
EXTINCTION = ["extinction_steps", "extinction_steps_se"]
_OPTIONAL_NUMBERS = [
    "mutant",
    "delta",
    "complete_graph_fp",
    "slope",
    "complete_graph_slope",
    *TIMES,
    *(f"{time}_se" for time in TIMES),
    *EXTINCTION,
]
_LEAST_LIMIT = 1e-300  # An fp of 0 may be one that is too small for a float.


@dataclass(frozen=True, repr=False)
class Sweep(Readable):
    """The answer of `sweep`.

    Attributes
    ----------
    folder : Path
        Where the tables, figures and saved cells are.
    rng : int
        The random seed that repeats the sweep.
    table : DataFrame
        Its results.csv: a row for each point and draw. Empty after a dry run.
    files : list of Path
        The tables and figures.
    warnings : list of str
        Each has a `where`, `cause` and `advice`, as an error has.
    saved, new : list of str
        The cells that were found in the folder, and the others.
    dry_run : bool
        Whether the new cells were left undone, and nothing was written.
    graphs_read : list of str
        A line on each of the first few graphs, to check how it was read.
    graph_count : int
        How many graphs there are in all.
    verdicts : DataFrame or None
        Its verdicts.csv, if it has a uniform start and several values of
        `mutant`: each graph's class under each rule, over those fitnesses.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> plan = hm.sweep(graphs="star:3", mutant=[1, 2], k=1, dry_run=True)
    >>> plan.new
    ['star:3, mutant 1', 'star:3, mutant 2']
    """

    folder: Path
    rng: int
    table: pd.DataFrame = field(repr=False)
    files: list[Path] = field(repr=False)
    warnings: list[Message] = field(default_factory=list)
    saved: list[str] = field(default_factory=list, repr=False)
    new: list[str] = field(default_factory=list, repr=False)
    dry_run: bool = False
    graphs_read: list[str] = field(default_factory=list, repr=False)
    graph_count: int = 0
    verdicts: pd.DataFrame | None = field(default=None, repr=False)

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        if not self.dry_run:
            yield Line(f"{len(self.table):,} points, largest se {self.table['se'].max():.2g}, rng {self.rng}")
            if self.verdicts is not None:
                yield from about_classes(self.verdicts, self.table)
            if "slope" in self.table:
                yield _extreme_slopes(self.table)
            yield from _listed(self.files, rows)
            return
        for heading, cells in (("Cells saved already", self.saved), ("Cells that would run", self.new)):
            yield Line(f"{heading}: {len(cells):,}", "bold")
            yield from _listed(cells, ROWS_PRINTED, "  ")
        yield Line("Files that would be written:", "bold")
        yield from _listed(self.files, rows, "  ")

    def _printed(self) -> Iterator[Block]:
        yield from map(Line, self.graphs_read)
        if more := self.graph_count - len(self.graphs_read):
            yield Line(f"and {counted(more, 'more graph')}")
        yield from super()._printed()
        yield from (Line(f"Warning: {warning}") for warning in self.warnings)

    def to_json(self) -> dict[str, Any]:
        """A summary in dicts, lists, strings and numbers, as the command line gives it."""
        fields = {
            "format_version": JSON_VERSION,
            "files": [path.name for path in self.files],
            "warnings": [*map(plain, self.warnings)],
        }
        if self.dry_run:
            return fields | {"dry_run": True, "out": str(self.folder), "saved": self.saved, "new": self.new}
        classes = {} if self.verdicts is None else verdict_fields(self.verdicts, self.table)
        return fields | {"rng": self.rng, "points": len(self.table), **classes}


def _extreme_slopes(table: pd.DataFrame) -> TextTable:
    lines = []
    for (rule, start), rows in table.groupby(["update", "start"], sort=False):
        ends = rows.loc[[rows["slope"].idxmax(), rows["slope"].idxmin()]]
        named = [f"{name} ({slope:.8g})" for name, slope in zip(ends["dataset"], ends["slope"], strict=True)]
        amplifiers = f"{(rows['verdict'] == 'amplifies').sum():,} of {len(rows):,}"
        lines.append((str(rule), str(start), *named, amplifiers))
    return TextTable(("Rule", "Start", "Highest slope", "Lowest", "Amplify"), lines)


def _listed(items: Sequence[object], most: int | None, indent: str = "") -> Iterator[Line]:
    yield from (Line(f"{indent}{item}") for item in items[:most])
    if most and len(items) > most:
        yield Line(f"{indent}and {len(items) - most:,} more" + Text("", f", which {flag('json')} lists"))


def read_results(folder: Path) -> pd.DataFrame:
    path = folder / RESULTS
    if not path.is_file():
        raise InputError(f"{folder} has no {RESULTS} yet.", advice="Run the sweep to its end first.")
    try:
        blanks = {column: [""] for column in ("m_max", *_OPTIONAL_NUMBERS)}
        table = pd.read_csv(path, dtype={"dataset": str}, keep_default_na=False, na_values=blanks)
        if missing := [column for column in ("dataset", "strategy", *_NUMBERS) if column not in table]:
            raise ValueError(f"no comma-separated column is called {missing[0]!r}")
        if table.empty:
            raise ValueError("it has no rows")
        table.astype({column: float for column in (*_NUMBERS, *_OPTIONAL_NUMBERS) if column in table})
    except ValueError as error:
        raise InputError(
            f"{path} is not as the sweep wrote it ({error}).", advice="Run the sweep again."
        ) from None
    return table.assign(dataset=table["dataset"].map(from_cell))


def rows_of(table: pd.DataFrame, figure: FigureSlice) -> pd.DataFrame:
    """A table from before the grid gained an axis has no rows for the figures that need it."""
    if not {figure.x, *figure.held} <= set(table.columns):
        return table.iloc[:0].assign(**{figure.x: np.nan})
    for column, value in figure.held.items():
        values = table[column]
        table = table[values == value if isinstance(value, str) else np.isclose(values, value, 1e-9, 0)]
    return table


def curve_of(rows: pd.DataFrame, x: str, y: str = "fp") -> pd.DataFrame:
    """By x, the mean, low and high of fp, of its `ratio` to the complete graph's, or of a time.

    Several draws give the interval of their mean. `is_limit` marks where only `high` says anything.
    """
    if y in TIMES:
        low, high = (rows[y] + ndtri(share) * rows[f"{y}_se"] for share in (0.025, 0.975))
        points = pd.DataFrame({"mean": rows[y], "low": low, "high": high, "is_limit": False})
    else:
        points = pd.DataFrame({"mean": rows["fp"], "low": rows["ci_low"], "high": rows["ci_high"]})
        points["high"] = points["high"].clip(_LEAST_LIMIT)
        if y == "ratio":
            points = points.div(rows["complete_graph_fp"].mask(lambda fp: fp < _LEAST_LIMIT), axis=0)
        points["is_limit"] = (rows["fp"] <= ERRORS_TO_RESOLVE * rows["se"]) | (rows["ci_low"] < _LEAST_LIMIT)
    by_x = points.groupby(rows[x])
    curve = by_x[["mean", "low", "high"]].mean()
    shares = (points["mean"] / by_x["mean"].transform("mean")).groupby(
        rows[x]
    )  # Tiny values have no squares.
    margin = curve["mean"] * shares.sem() * stdtrit(shares.count() - 1, 0.975)  # NaN for a single draw
    curve["low"] = np.fmin(curve["low"], curve["mean"] - margin)
    curve["high"] = np.fmax(curve["high"], curve["mean"] + margin)
    return curve.clip(0, 1 if y == "fp" else None).assign(is_limit=by_x["is_limit"].all())


def rows_on(table: pd.DataFrame, dataset: str) -> pd.DataFrame:
    return table.loc[table["dataset"] == dataset]


def panel_curves(table: pd.DataFrame, figure: FigureSlice, dataset: str) -> dict[str, pd.DataFrame]:
    by_strategy = rows_of(rows_on(table, dataset), figure).groupby("strategy", sort=False)
    return {str(strategy): curve_of(rows, figure.x) for strategy, rows in by_strategy}


def write_panel_tables(table: pd.DataFrame, layout: SweepLayout, folder: Path) -> None:
    stems = layout.table_stems
    for dataset, own_rows in table[table["dataset"].isin(list(stems))].groupby("dataset", sort=False):
        for figure in layout.figures:
            if curves := panel_curves(own_rows, figure, str(dataset)):
                panel = pd.DataFrame({strategy: curve["mean"] for strategy, curve in curves.items()})
                rows = [
                    {figure.x: x, **dict(zip(curves, values, strict=True))}
                    for x, *values in panel.itertuples()
                ]
                write_csv(folder / layout.table_name(figure, stems[str(dataset)]), rows)
