"""Which panels and figures a sweep has, and what its files are called."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from hetmoran_cli.results.writing import file_stem

RESULTS = "results.csv"
SUMMARY = "summary.csv"
VERDICTS = "verdicts.csv"
MEASURES = "fp", "share"  # A table has one of them, with its `se` and interval.
FIGURE_SUFFIXES = (".png", ".pdf")
MOST_PANELS = 8  # graphs, beyond which figures are scatter plots

WeightedArcs: TypeAlias = list[tuple[int, int, float]]  # tail, head and weight


def measure_of(columns: Container[str]) -> str:
    return "share" if "share" in columns else "fp"


@dataclass(frozen=True)
class Chart:
    """The columns of a table that a figure shows. What is left out is chosen to suit the table."""

    x: str | None = None
    y: Sequence[str] = ()
    lines: Sequence[str] = ()
    panels: Sequence[str] = ()
    xscale: str | None = None
    yscale: str | None = None


@dataclass(frozen=True)
class FigureSlice:
    """fp against the column x, or else a `chart`, of the rows where other columns have the held values."""

    name: str
    x: str
    held: dict[str, float | str]
    chart: Chart | None = None


@dataclass(frozen=True)
class SweepLayout:
    """`one_mutant` compares graphs, and not strategies. `scatter` draws a dot for each graph.

    `drawings` has a census's extreme graphs, so that its figure can be drawn again from the folder alone.
    """

    titles: dict[str, str]  # by dataset
    figures: list[FigureSlice]
    m_min: float = 1
    one_mutant: bool = False
    scatter: bool = False
    tables: dict[str, str] | None = None
    verdicts: bool = False
    nodes: dict[str, int] = field(default_factory=dict)  # by dataset, where the table lacks them
    drawings: dict[str, WeightedArcs] = field(default_factory=dict)
    summary: bool = False
    ensembles: bool = False

    @property
    def table_stems(self) -> dict[str, str]:
        """By dataset, for those with a table. Up to release 0.2.0, only those with a panel had one."""
        if self.tables is not None:
            return self.tables
        return {} if self.one_mutant or self.scatter else {name: file_stem(name) for name in self.titles}

    def table_name(self, figure: FigureSlice, stem: str) -> str:
        return f"{stem}.csv" if len(self.figures_with_tables) == 1 else f"{figure.name}_{stem}.csv"

    @property
    def figures_with_tables(self) -> list[FigureSlice]:
        return [figure for figure in self.figures if not figure.chart]

    def files(self) -> list[str]:
        stems = self.table_stems.values()
        tables = [self.table_name(figure, stem) for figure in self.figures_with_tables for stem in stems]
        plots = [figure.name + suffix for figure in self.figures for suffix in FIGURE_SUFFIXES]
        return [RESULTS, *[VERDICTS] * self.verdicts, *[SUMMARY] * self.summary, *tables, *plots]
