"""A sweep's results as a table, and the slices of it that the panels show."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hetmoran_cli.errors import InputError
from hetmoran_cli.results.answers import JSON_VERSION
from hetmoran_cli.results.sweep_files import RESULTS, FigureSlice, Layout
from hetmoran_cli.results.writing import as_cell, write_csv

_NUMBERS = ["k", "m_max", "fp", "ci_low", "ci_high"]


@dataclass(frozen=True)
class Sweep:
    """A finished sweep. `table` is its results.csv."""

    folder: Path
    rng: int
    table: pd.DataFrame = field(repr=False)
    files: list[Path] = field(repr=False)
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "format_version": JSON_VERSION,
            "rng": self.rng,
            "points": len(self.table),
            "files": [path.name for path in self.files],
            "warnings": list(self.warnings),
        }


def read_results(folder: Path) -> pd.DataFrame:
    path = folder / RESULTS
    if not path.is_file():
        raise InputError(f"{folder} has no {RESULTS} yet. Run the sweep to its end first.")
    try:
        table = pd.read_csv(path, dtype={"dataset": str}, keep_default_na=False, na_values={"m_max": [""]})
        if missing := [column for column in ("dataset", "strategy", *_NUMBERS) if column not in table]:
            raise ValueError(f"no comma-separated column is called {missing[0]!r}")
        if table.empty:
            raise ValueError("it has no rows")
        table.astype(dict.fromkeys(_NUMBERS, float))
    except ValueError as error:
        raise InputError(f"{path} is not as the sweep wrote it ({error}). Run the sweep again.") from None
    return table


def panel_curves(table: pd.DataFrame, figure: FigureSlice, dataset: str) -> dict[str, pd.DataFrame]:
    """By strategy: fp, ci_low and ci_high, indexed by x. Several draws give the interval of their mean."""
    rows = table[table["dataset"] == as_cell(dataset)]
    if figure.k is not None:
        rows = rows[rows["k"] == figure.k]
    elif figure.m_max is not None:
        rows = rows[np.isclose(rows["m_max"], figure.m_max, rtol=1e-9, atol=0)]
    curves = {}
    for strategy, points in rows.groupby("strategy", sort=False):
        by_x = points.groupby(figure.x)
        curve, draws = by_x[["fp", "ci_low", "ci_high"]].mean(), by_x["fp"].count()
        margin = by_x["fp"].sem() * stdtrit(draws - 1, 0.975)  # NaN for a single draw
        curve["ci_low"] = np.fmin(curve["ci_low"], curve["fp"] - margin).clip(0, 1)
        curve["ci_high"] = np.fmax(curve["ci_high"], curve["fp"] + margin).clip(0, 1)
        curves[str(strategy)] = curve
    return curves


def write_panel_tables(table: pd.DataFrame, layout: Layout, folder: Path) -> None:
    for figure in layout.figures:
        for dataset in layout.titles:
            if curves := panel_curves(table, figure, dataset):
                panel = pd.DataFrame({strategy: curve["fp"] for strategy, curve in curves.items()})
                rows = [
                    {figure.x: x, **dict(zip(curves, values, strict=True))}
                    for x, *values in panel.itertuples()
                ]
                write_csv(folder / layout.panel_table(figure, dataset), rows)
