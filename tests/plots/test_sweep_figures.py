"""What a sweep's figure shows, from the sweep's settings to the marks on its axes."""

import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hetmoran_cli as hm
from hetmoran_cli.plots.scales import ratio_axis, spans_decades
from hetmoran_cli.results.sweep_means import curve_of
from hetmoran_cli.results.writing import write_csv

from oracles import isothermal_fp
from support import legend_of, marks


def edit(folder, **columns):
    pd.read_csv(folder / "results.csv").assign(**columns).to_csv(folder / "results.csv", index=False)
    hm.plot(folder)


def test_the_ratio_to_the_complete_graph_stands_beside_fp(figures, tmp_path):
    hm.sweep(graphs="star:3", mutant=[1, 1.75], start="uniform", out=tmp_path)
    fp, ratio = figures[0].axes
    assert (fp.get_yscale(), ratio.get_yscale()) == ("linear", "linear")
    assert dict(marks(ratio, "star:3")) == pytest.approx({1: 1, 1.75: 0.518231052052 / 0.479720279720})


@pytest.mark.parametrize(("question", "label"), [({"start": "uniform"}, "complete:70"), ({"k": 1}, "Random")])
def test_small_values_keep_their_digits_and_take_a_log_axis(question, label, figures, tmp_path):
    result = hm.sweep(graphs="complete:70", mutant=[0.2, 2], **question, out=tmp_path)
    truth = pytest.approx(isothermal_fp(0.2, 1, 70), rel=1e-9, abs=0)
    assert pd.read_csv(tmp_path / "results.csv").fp[0] == result.table.fp[0] == truth
    assert "start" in question or pd.read_csv(tmp_path / "complete_70.csv").random[0] == truth
    axes = figures[0].axes[0]
    assert (axes.get_yscale(), marks(axes, label)[0][1]) == ("log", truth)
    assert 1e-55 < axes.get_ylim()[0] < result.table.fp[0]


def test_a_small_error_keeps_its_digits_in_a_table_and_over_draws(tmp_path):
    points = [
        {"k": 1, "fp": fp, "se": 1.234567891e-249, "ci_low": fp, "ci_high": fp} for fp in (1e-247, 1.02e-247)
    ]
    write_csv(tmp_path / "small.csv", points)
    assert (tmp_path / "small.csv").read_text().splitlines()[1] == "1,1e-247,1.234567891e-249,1e-247,1e-247"
    (high,) = curve_of(pd.read_csv(tmp_path / "small.csv"), "k")["high"]
    assert high == pytest.approx(1.01e-247 + 12.7062047 * 0.01e-247, rel=1e-6, abs=0)  # Student's t


@pytest.mark.parametrize(("question", "label"), [({"start": "uniform"}, "star:3"), ({"k": 1}, "Greedy")])
def test_a_value_that_may_be_0_is_drawn_only_as_its_upper_limit(question, label, figures, tmp_path):
    hm.sweep(graphs="star:3", mutant=[0.1, 0.2, 0.3, 0.4], **question, out=tmp_path)
    points = {
        0.1: (0, 0, 0, 0),
        0.2: (0, 1e-5, 0, 4e-5),
        0.3: (2.9e-5, 1e-5, 1e-5, 6e-5),
        0.4: (3.1e-5, 1e-5, 1e-5, 7e-5),
    }
    columns = enumerate(["fp", "se", "ci_low", "ci_high"])
    edit(
        tmp_path,
        **{name: lambda t, place=place: [points[m][place] for m in t.mutant] for place, name in columns},
    )
    axes = figures[1].axes[0]
    assert marks(axes, label) == [(0.4, 3.1e-5)]
    assert set(marks(axes, "Upper limit")) == {(0.1, 1e-300), (0.2, 4e-5), (0.3, 6e-5)}
    assert legend_of(figures[1])[-1] == "Upper limit"


@pytest.mark.parametrize(
    ("greedy", "random", "scale"),
    [(0.011, 2e-6, "linear"), (0.009, 0.008, "log"), (0.5, 0.9e-6, "log")],
)
def test_strategies_keep_the_papers_axis_while_it_shows_the_best(greedy, random, scale, figures, tmp_path):
    hm.sweep(graphs="star:3", k=1, strategies="greedy,random", out=tmp_path)
    edit(tmp_path, **dict.fromkeys(["fp", "ci_low", "ci_high"], (greedy, random)))
    axes = figures[1].axes[0]
    assert (axes.get_yscale(), axes.get_ylim() == (0, 1)) == (scale, scale == "linear")


def test_where_decades_and_wide_ratios_begin():
    assert [spans_decades(pd.Series([0, 1, most])) for most in (99, 101)] == [False, True]
    for ratio, scale in ((4.9, "linear"), (5.1, "function"), (0.21, "linear"), (1e-200, "function")):
        ratio_axis(axes := Figure().add_subplot(), pd.Series([ratio]))
        low, high = axes.get_ylim()
        assert (axes.get_yscale(), low < min(ratio, 1), high > max(ratio, 1)) == (scale, True, True)


@pytest.mark.parametrize(
    ("sizes", "question", "label"),
    [
        (3, {"start": "uniform", "mutant": [2, 3]}, "star:N"),
        (3, {"start": "uniform", "mutant": [2, 3, 4]}, None),
        (2, {"start": "uniform", "mutant": 2}, None),
        (9, {"start": "uniform", "mutant": 2}, "star:N"),
        (9, {"k": 1, "mutant": 2, "strategies": "random"}, "Random"),
    ],
)
def test_a_family_at_many_sizes_is_a_line_against_them(sizes, question, label, figures, tmp_path):
    table = hm.sweep(graphs=[f"star:{n + 2}" for n in range(sizes)], **question, out=tmp_path).table
    axes = figures[0].axes[0]
    assert axes.get_xlabel().startswith("Nodes") == bool(label)
    if label:
        assert marks(axes, label) == list(enumerate(table.query("mutant == 2").fp, 3))


def test_a_census_names_and_draws_its_extremes_from_the_folder_alone(figures, tmp_path):
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 5 and nx.is_connected(graph)]
    source = tmp_path / "five.g6"
    source.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    hm.sweep(graphs=source, mutant=[1, 2], start="uniform", update="death-birth", out=tmp_path / "out")
    source.unlink()
    hm.plot(tmp_path / "out")
    assert nx.is_isomorphic(graphs[0], nx.star_graph(4))
    for figure in figures:
        neutral, fitter, complete, star = figure.axes
        assert [[text.get_text() for text in axes.texts] for axes in (neutral, fitter)] == [
            [],
            ["five:21", "five:1"],
        ]
        assert (star.get_title(), len(star.texts), len(complete.texts)) == (
            "five:1\nlowest at $m$ = 2",
            4,
            10,
        )
        assert set(legend_of(figure)) == {"Suppresses", "Neither", "Complete graph", "Highest and lowest"}


def test_a_census_by_temperature_is_coloured_against_the_complete_graph(figures, tmp_path):
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 5 and nx.is_connected(graph)]
    (source := tmp_path / "five.g6").write_bytes(
        b"".join(nx.to_graph6_bytes(g, header=False) for g in graphs)
    )
    table = hm.sweep(graphs=source, mutant=[0.5, 2], start="temperature", out=tmp_path / "out").table
    for axes, (_, rows) in zip(figures[0].axes, table.groupby("mutant"), strict=False):
        gap = (rows.fp - rows.complete_graph_fp).round(9)
        for label, chosen in ("Below the complete graph", gap < 0), ("Neither", gap == 0):
            assert sorted(y for _, y in marks(axes, label)) == sorted(rows.fp[chosen]) != []
