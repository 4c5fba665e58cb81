"""A sweep's results as a table, and the slices of it that the panels show."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, Text, flag, plain
from hetmoran_cli.model.graph import counted
from hetmoran_cli.notices import warn
from hetmoran_cli.results.base import JSON_VERSION, ROWS_PRINTED, Readable
from hetmoran_cli.results.display import Block, Line, TextTable
from hetmoran_cli.results.sweep_files import RESULTS, FigureSlice, SweepLayout, measure_of
from hetmoran_cli.results.sweep_verdicts import about_classes, verdict_fields
from hetmoran_cli.results.writing import from_cell, write_csv

RUN_AGAIN = "Run the same sweep again, which reuses its saved cells."
_OPTIONAL_NUMBER = re.compile(
    r"draw|deadline|m_max|mutant|delta|nodes|arcs|complete_graph_fp|\w*slope|\w+_(steps|se|sd)"
)
_LINE_BREAKS = b"\n", b"\r"
_USERS_TEXT = ["dataset", "strategy", "family"]
_TEXT = [*_USERS_TEXT, "verdict", "warnings"]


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
    summary : DataFrame or None
        Its summary.csv, if it has several draws, or lists or ranges in a
        built-in graph: each point's mean over the graph's seeds and the draws.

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
    summary: pd.DataFrame | None = field(default=None, repr=False)

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        if not self.dry_run:
            yield Line(f"{len(self.table):,} points, largest se {self.table['se'].max():.2g}, rng {self.rng}")
            if counts := self._redraws():
                share = f"{counts['redraws']:,} of {sum(counts.values()):,}"
                yield Line(f"Not connected, and so drawn again: {share} random graphs")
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

    def _redraws(self) -> dict[str, int]:
        if "redraws" not in self.table:
            return {}
        redraws = self.table.drop_duplicates("dataset")["redraws"]
        return {"random_graphs": int(redraws.count()), "redraws": int(redraws.sum())}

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
        return fields | {"rng": self.rng, "points": len(self.table), **classes, **self._redraws()}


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


def read_results(folder: Path, needed: Sequence[str] = ()) -> pd.DataFrame:
    path = folder / RESULTS
    if not path.is_file():
        raise InputError(f"{folder} has no {RESULTS} yet.", advice=RUN_AGAIN)
    try:
        table = parse_results(content := path.read_bytes(), needed)
    except (ValueError, csv.Error) as error:
        cause = f"{path} is not as the sweep wrote it ({str(error).strip()})."
        raise InputError(cause, advice=RUN_AGAIN) from None
    if not content.endswith(_LINE_BREAKS):  # An editor may leave it so.
        warn(f"{path} has no line break at its end, so its last value may be cut short.", advice=RUN_AGAIN)
    return table


def parse_results(content: bytes, needed: Sequence[str] = ()) -> pd.DataFrame:
    """A blank is a missing number, except in a column of text."""
    columns = pd.read_csv(BytesIO(content), nrows=0).columns
    if not content.endswith(_LINE_BREAKS):
        *_, last = csv.reader(StringIO(content.decode()))
        if len(last) < len(columns):
            raise ValueError("its last row is cut short")
    numbers = ["k", measure_of(columns), "se", "ci_low", "ci_high"]
    if missing := [
        name for name in ("dataset", "strategy", "m_max", *numbers, *needed) if name not in columns
    ]:
        raise ValueError(f"no comma-separated column is called {missing[0]!r}")
    blanks = {column: [""] for column in columns if column not in _TEXT}
    table = pd.read_csv(
        BytesIO(content), dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=blanks
    )
    if table.empty:
        raise ValueError("it has no rows")
    for column in filter(_OPTIONAL_NUMBER.fullmatch, columns):
        table[column].astype(float)
    if gaps := [column for column in numbers if not np.isfinite(table[column].astype(float)).all()]:
        raise ValueError(f"a row has no {gaps[0]}")
    return table.assign(**{column: table[column].map(from_cell) for column in _USERS_TEXT if column in table})


def rows_of(table: pd.DataFrame, figure: FigureSlice) -> pd.DataFrame:
    """A table from before the grid gained an axis has no rows for the figures that need it."""
    if not {figure.x or "se", *figure.held} <= set(table.columns):
        return table.iloc[:0]
    for column, value in figure.held.items():
        values = table[column]
        table = table[values == value if isinstance(value, str) else np.isclose(values, value, 1e-9, 0)]
    return table


def write_panel_tables(table: pd.DataFrame, layout: SweepLayout, folder: Path) -> None:
    stems = layout.table_stems
    for dataset, own_rows in table[table["dataset"].isin(list(stems))].groupby("dataset", sort=False):
        for figure in layout.figures_with_tables:
            by_strategy = rows_of(own_rows, figure).groupby("strategy", sort=False)
            if means := {
                strategy: rows.groupby(figure.x)[measure_of(table)].mean() for strategy, rows in by_strategy
            }:
                write_table(
                    folder / layout.table_name(figure, stems[str(dataset)]), pd.DataFrame(means).reset_index()
                )


def write_table(path: Path, table: pd.DataFrame) -> None:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    write_csv(path, ({str(column): value for column, value in row.items()} for row in rows))
