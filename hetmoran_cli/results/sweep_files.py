"""Which panels and figures a sweep has, and what its files are called."""

from dataclasses import dataclass

from hetmoran_cli.results.writing import file_stem

RESULTS = "results.csv"
FIGURE_SUFFIXES = (".png", ".pdf")


@dataclass(frozen=True)
class FigureSlice:
    """fp against m_max at the given k; or, if k is None, against k at the given m_max."""

    name: str
    k: int | None
    m_max: float | None

    @property
    def x(self) -> str:
        return "k" if self.k is None else "m_max"


@dataclass(frozen=True)
class Layout:
    titles: dict[str, str]  # by dataset
    figures: list[FigureSlice]
    m_min: float = 1

    def panel_table(self, figure: FigureSlice, dataset: str) -> str:
        prefix = "" if len(self.figures) == 1 else f"{figure.name}_"
        return f"{prefix}{file_stem(dataset)}.csv"

    def files(self) -> list[str]:
        tables = [self.panel_table(figure, dataset) for figure in self.figures for dataset in self.titles]
        plots = [figure.name + suffix for figure in self.figures for suffix in FIGURE_SUFFIXES]
        return [RESULTS, *tables, *plots]
