"""What the plot of `select` shows."""

from contextlib import contextmanager

import networkx as nx
import pytest
from matplotlib.figure import Figure

import hetmoran_cli as hm


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    """The network, the curve and the colour bar, for a selection with those options."""
    figure = Figure()

    @contextmanager
    def canvas(*_):
        yield figure

    def draw(**options):
        hm.select(nx.lollipop_graph(8, 6), 2, rng=0, plot=tmp_path / "seeds.png", **options)
        return figure.axes

    monkeypatch.setattr("hetmoran_cli.plots.run_figures.canvas", canvas)
    return draw


@pytest.mark.parametrize(("mutant", "scale"), [(1.5, "linear"), (0.4, "log")])
def test_small_values_get_a_log_axis_and_nodes_that_differ_in_colour(mutant, scale, drawn, monkeypatch):
    monkeypatch.setattr("hetmoran_cli.solve.precision.SECONDS_PER_VALUE", 0.01)
    network, curve, _ = drawn(mutant=mutant, method="backward", se=0.02)
    assert curve.get_yscale() == scale
    assert len(set(network.collections[1].get_array())) > 2


@pytest.mark.parametrize(("method", "is_approximate"), [("exact", False), ("local", True)])
def test_colours_that_were_not_measured_say_so(method, is_approximate, drawn):
    *_, bar = drawn(mutant=1.5, method=method, se=0.02)
    assert ("approximation" in bar.get_ylabel()) == is_approximate
