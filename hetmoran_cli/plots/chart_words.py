"""The titles, legend entries and footnote of a chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from hetmoran_cli.plots.arrangement import POINT, Arrangement, count_of
from hetmoran_cli.plots.labels import FAMILY_TITLES, axis_label, caption, literal, phrase
from hetmoran_cli.plots.style import style_of
from hetmoran_cli.results.sweep_files import SweepLayout
from hetmoran_cli.results.sweep_means import GRAPH_AXES

_BESIDE_X = "m_min", "m_max", "mutant", "delta", "k", "deadline"


@dataclass(frozen=True)
class Words:
    chart: Arrangement
    layout: SweepLayout

    def name(self, point: "pd.Series[Any]", columns: Sequence[str]) -> str:
        named = (self._of_value(column, point[column]) for column in columns if pd.notna(point[column]))
        return ", ".join(filter(None, named))

    @cached_property
    def x_label(self) -> str:
        held = {"m_min": self.layout.m_min} | self.chart.constants
        label = axis_label(self.chart.x, {axis: held[axis] for axis in _BESIDE_X if axis in held})
        return label.replace("Seeds", "Active nodes") if "active" in self.chart.rows else label

    @cached_property
    def footnote(self) -> str:
        """What all points share, and what they are means of."""
        chart, held = self.chart, self.chart.constants
        graph = ["dataset"] if "dataset" in held else ["family"] if "family" in held else []
        graph = [] if {"family", "dataset"} & {chart.x, *chart.lines, *chart.panels} else graph
        shared = [*graph, *(axis for axis in held if axis not in (*_BESIDE_X, *GRAPH_AXES))]
        shared = [axis for axis in shared if held[axis] != 0]  # as of a landscape that one type lacks
        parts = [self.name(chart.points.iloc[0], shared)]
        means = []
        for column, noun in ("seed", "graphs"), ("draw", "fitness draws"):
            counts = chart.rows.groupby(POINT)[column].nunique() if column in chart.rows else pd.Series([0])
            if counts.max() > 1:
                means.append(f"{'up to ' * (counts[counts > 0].nunique() > 1)}{counts.max():,} {noun}")
        if means:
            parts.append(f"{' × '.join(means)} per point")
        if chart.unnamed:
            noun = (
                "graphs" if set(chart.unnamed) <= set(GRAPH_AXES) else f"values of {', '.join(chart.unnamed)}"
            )
            mark = "line" if chart.is_joined else "dot"
            parts.append(f"a {mark} for each of {count_of(chart.points, chart.unnamed):,} {literal(noun)}")
        return "; ".join(filter(None, parts))

    def _of_value(self, column: str, value: Any) -> str:
        if column == "strategy":
            return style_of(value).label
        if column == "family":
            return self._of_family(value)
        return phrase(column, self.layout.titles.get(value, value) if column == "dataset" else value)

    def _of_family(self, family: str) -> str:
        """With the arguments that all its graphs share."""
        chart = self.chart
        own = chart.points[chart.points["family"] == family]
        free = [
            name
            for name in GRAPH_AXES[1:-1]
            if name in own and name not in (chart.x, *chart.lines, *chart.panels)
        ]
        shared = caption({name: own[name].iloc[0] for name in free if own[name].nunique() == 1})
        title = literal(FAMILY_TITLES.get(family) or self.layout.titles.get(family, family))
        return f"{title} ({shared})" if shared else title
