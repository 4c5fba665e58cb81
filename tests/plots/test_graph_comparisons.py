"""What the figures of many graphs put on their axes."""

import pandas as pd
import pytest
from matplotlib.figure import Figure

from hetmoran_cli.plots.census import draw_census
from hetmoran_cli.plots.charts import draw_chart
from hetmoran_cli.results.sweep_files import MOST_PANELS, Chart, FigureSlice, SweepLayout

from support import marks


def draw_graph_curves(figure, table, view, layout):
    draw_chart(figure, table, Chart(view.x, lines=["dataset"]), layout)


def axes_of(draw, sizes):
    same = {"update": "birth-death", "start": "uniform", "verdict": "neither", "se": 0.0, "draw": 0}
    rows = [
        {"dataset": str(place), "nodes": nodes, "arcs": 2 * nodes + place, "mutant": mutant, **same}
        | dict.fromkeys(["fp", "ci_low", "ci_high", "complete_graph_fp"], mutant / nodes)
        for place, nodes in enumerate(sizes)
        for mutant in (1, 2)
    ]
    view = FigureSlice("figure", "mutant", {})
    layout = SweepLayout(
        {row["dataset"]: row["dataset"] for row in rows}, [view], 1, True, draw is draw_census
    )
    draw(figure := Figure(), pd.DataFrame(rows), view, layout)
    return figure.axes[0]


def test_each_size_has_its_own_reference_line():
    lines = axes_of(draw_graph_curves, range(3, 3 + MOST_PANELS)).get_lines()
    references = [line for line in lines if line.get_label().startswith("Complete")]
    assert len({str(line._unscaled_dash_pattern) for line in references}) == MOST_PANELS


@pytest.mark.parametrize(("sizes", "label"), [(range(3, 13), "Nodes"), ([5] * 10, "Mean degree")])
def test_a_scatter_goes_by_size_if_sizes_differ(sizes, label):
    axes = axes_of(draw_census, sizes)
    assert axes.get_xlabel() == label
    assert (sorted(x for x, _ in marks(axes, "Neither")) == list(sizes)) == (label == "Nodes")
