"""How the rows of a sweep are shared out among a figure's panels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hetmoran_cli.config.grid import FITNESS_AXES
from hetmoran_cli.results.sweep_files import SweepLayout


def by_rule_and_start(table: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for (update, start), rows in table.groupby(["update", "start"], sort=False):
        yield {"update": update, "start": start}, rows


def spread_over(rows: pd.DataFrame, x: str, most: int) -> list[pd.DataFrame]:
    """The rows at each value of x or, of too many values, at an even spread."""
    groups = [rows] if x == "dataset" else [group for _, group in rows.groupby(x)]
    return [groups[round(place)] for place in np.linspace(0, len(groups) - 1, min(len(groups), most))]


def fitness_of(rows: pd.DataFrame, layout: SweepLayout) -> dict[str, float]:
    """What all the rows have in common."""
    axes = [axis for axis in FITNESS_AXES if axis in rows and rows[axis].notna().all()]
    return {"m_min": layout.m_min} | {axis: rows[axis].max() for axis in axes if rows[axis].nunique() == 1}
