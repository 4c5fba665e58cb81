"""Figures of the columns that the user names."""

import pandas as pd
import pytest
from matplotlib.figure import Figure

import hetmoran_cli as hm
from hetmoran_cli.model.rules import RULES
from hetmoran_cli.plots.charts import draw_chart
from hetmoran_cli.plots.scales import fit_ratios
from hetmoran_cli.plots.style import fit_x_axis, line_style
from hetmoran_cli.results.sweep_files import Chart, SweepLayout

from support import legend_of, marks, run

GRID = {
    "graphs": ["star:3", "path:4"],
    "mutant": [1.5, 2],
    "update": "birth-death,death-birth",
    "start": "uniform",
}


def chart_of(columns, **chart):
    """Of a table with every combination of the columns' values."""
    table = pd.MultiIndex.from_product(columns.values(), names=list(columns)).to_frame(index=False)
    table = table.assign(**dict.fromkeys(["fp", "ci_low", "ci_high"], table.get("fp", 0.5)), se=0.0)
    footnote = draw_chart(figure := Figure(), table, Chart(**chart), SweepLayout({}, [], one_mutant=True))
    return figure, footnote


def test_columns_go_where_they_are_sent_and_the_sweeps_figure_stays(figures, tmp_path):
    table = hm.sweep(**GRID, out=tmp_path).table
    options = "--x mutant --y fp --lines update --panels dataset --xscale log"
    drawn = run("plot", tmp_path, *options.split())
    assert [line.rpartition("/")[2] for line in drawn.stdout.split()] == [
        "fp-by-mutant.png",
        "fp-by-mutant.pdf",
    ]
    star, path = figures[1].axes
    assert (star.get_title(), path.get_title(), path.get_xscale()) == ("star:3", "path:4", "log")
    rows = table.query("dataset == 'path:4' and update == 'death-birth'")
    assert marks(path, "death-Birth") == list(zip(rows.mutant, rows.fp, strict=True))


@pytest.mark.parametrize(
    "options",
    [
        {"x": "mutant"},
        {"lines": "update"},
        {"x": "update"},
        {"x": "nodes"},
        {"x": "ratio"},
        {"panels": "verdict"},
    ],
)
def test_an_axis_without_a_place_is_never_averaged(options, figures, tmp_path):
    table = hm.sweep(**GRID, out=tmp_path).table
    hm.plot(tmp_path, **options)
    lines = [
        line for axes in figures[1].axes for line in axes.get_lines() if "Complete" not in line.get_label()
    ]
    assert sorted(y for line in lines for y in line.get_ydata()) == sorted(table.fp)


def test_a_scale_alone_keeps_the_sweeps_own_figure(figures, tmp_path):
    hm.sweep(**GRID, out=tmp_path)
    hm.plot(tmp_path, yscale="log")
    assert [axes.get_yscale() for axes in figures[1].axes] == ["log"] * len(figures[0].axes)


def test_out_names_the_one_file(tmp_path):
    hm.sweep(graphs="star:3", k=1, strategies="greedy", out=tmp_path)
    assert hm.plot(tmp_path, out=tmp_path / "mine.svg") == [tmp_path / "mine.svg"]
    assert (tmp_path / "mine.svg").read_text().startswith("<?xml")


def test_an_ensemble_is_drawn_as_means_against_its_argument(figures, tmp_path):
    done = hm.sweep(graphs=["erdos-renyi:5,[0.5,1],1..3", "star:4"], mutant=2, start="uniform", out=tmp_path)
    (axes,) = figures[0].axes
    across, up = zip(*marks(axes, "Erdős–Rényi ($n$ = 5)"), strict=True)
    assert (across, up) == ((0.5, 1), pytest.approx(done.summary.fp[:2].tolist()))
    assert {y for _, y in marks(axes, "star:4")} == {done.summary.fp[2]}
    assert "3 graphs per point" in figures[0].get_supxlabel()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--x mutnat", "--x: the table has no values in a column 'mutnat'. The nearest is 'mutant'."),
        ("--y dataset", "no numbers"),
        ("--y sd", "several draws"),
        ("--lines ratio", "only be x or y"),
        ("--x dataset --xscale log", "is text"),
        ("--y se --yscale log", "Use --yscale linear"),
        ("--x draw --xscale log", "Use --xscale linear"),
        ("--out mine.gif", "must end in"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(options, said, figures, tmp_path):
    hm.sweep(graphs="star:3", start="uniform", out=tmp_path)
    refused = run("plot", tmp_path, *options.split())
    assert refused.returncode == 2
    assert said in " ".join(refused.stderr.split())


def test_a_configs_figure_can_be_mended_with_no_more_work(figures, tmp_path, cells_run):
    with pytest.raises(hm.InputError, match=r"figures: .*nearest is 'update'.*run the sweep again"):
        hm.sweep(**GRID, figures={"mine": {"x": "updat"}}, out=tmp_path)
    hm.sweep(**GRID, figures={"mine": {"x": "update", "mutant": 2}}, out=tmp_path)
    assert (len(cells_run), figures[-1].axes[0].get_xlabel()) == (8, "Update rule  ($m$ = 2)")


def test_every_rule_has_a_name_and_a_look():
    figure, _ = chart_of({"dataset": ["g"], "update": [rule.value for rule in RULES], "mutant": [1, 2]})
    assert legend_of(figure) == [rule.title for rule in RULES.values()]
    assert len({line.get_color() for line in figure.axes[0].get_lines()}) == len(RULES)


def test_a_baseline_says_which_end_it_takes(figures, tmp_path):
    hm.sweep(graphs="star:3", k=1, strategies="degree,max-degree", update="link", out=tmp_path)
    assert legend_of(figures[0]) == ["Smallest degree", "Largest degree"]
    assert figures[0].get_supxlabel() == "link dynamics"


@pytest.mark.parametrize(("graphs", "named"), [(24, True), (25, False)])
def test_lines_are_named_while_a_legend_can_hold_them(graphs, named):
    figure, footnote = chart_of({"dataset": [f"g{n}" for n in range(graphs)], "mutant": [1, 2]}, x="mutant")
    lines = figure.axes[0].get_lines()
    assert sum(pd.notna(line.get_ydata()).sum() for line in lines) == 2 * graphs
    assert (bool(figure.legends), footnote) == (named, "" if named else "a line for each of 25 graphs")
    assert not named or len({(line.get_color(), line.get_marker()) for line in lines}) == graphs


@pytest.mark.parametrize(("values", "panels"), [(12, 12), (13, 1)])
def test_an_axis_without_a_place_gets_panels_while_they_fit_a_page(values, panels):
    figure, _ = chart_of({"dataset": ["a", "b"], "mutant": [1, 2], "m_max": range(2, 2 + values)}, x="mutant")
    assert len(figure.axes) == panels


@pytest.mark.slow
def test_a_hundred_panels_are_the_most():
    assert len(chart_of({"dataset": ["g"], "mutant": range(100)}, panels=["mutant"])[0].axes) == 100
    with pytest.raises(hm.InputError, match="101 panels"):
        chart_of({"dataset": ["g"], "mutant": range(101)}, panels=["mutant"])


@pytest.mark.parametrize(("count", "labels"), [(40, 40), (41, 0)])
def test_names_stand_under_the_axis_while_they_fit(count, labels):
    figure, _ = chart_of({"dataset": [f"g{n}" for n in range(count)]})
    assert len(figure.axes[0].get_xticks()) == labels


@pytest.mark.parametrize(
    ("values", "scale"), [([1, 5, 21], "log"), ([1, 5, 20], "linear"), ([1, 11, 21], "linear")]
)
def test_x_is_on_a_log_axis_if_it_would_crowd_the_left(values, scale):
    fit_x_axis(axes := Figure().add_subplot(), pd.Series(values))
    assert axes.get_xscale() == scale


@pytest.mark.parametrize(("mutant", "scales"), [([0.5, 1.5, 2], ["linear", "log"]), ([0.5, 0.8, 2], ["log"])])
def test_curves_that_a_log_axis_presses_together_get_a_linear_one_too(mutant, scales, figures, tmp_path):
    hm.sweep(graphs=["star:19", "complete:20"], mutant=mutant, start="uniform", out=tmp_path)
    assert [axes.get_yscale() for axes in figures[0].axes[:-1]] == scales


def test_upper_limits_do_not_stretch_the_axis_of_ratios():
    curve = pd.DataFrame({"mean": [0.9, 1.1, 0, 0, 0], "high": [0.9, 1.1, 1e16, 1.05, 1e-30]})
    high = fit_ratios(
        axes := Figure().add_subplot(), curve.assign(low=curve["mean"], is_limit=curve["mean"] == 0)
    )["high"]
    bottom, top = axes.get_ylim()
    assert 0.8 < bottom < high[4] < 0.9 < high[3] == 1.05 < top < 1.2
    assert (pd.isna(high[2]), axes.texts[0].get_text()) == (True, "1 upper limit above the axis")


@pytest.mark.parametrize(("p", "references"), [(0.2, False), (1, True)])
def test_a_mean_over_graphs_of_several_sizes_has_no_complete_graph_beside_it(
    p, references, figures, tmp_path
):
    grid = {"graphs": f"erdos-renyi:8,{p},1..4", "largest_component": True, "mutant": [2, 3]}
    assert (hm.sweep(**grid, start="uniform", out=tmp_path).table.nodes.nunique() == 1) == references
    assert bool(marks(figures[0].axes[0], "Complete graph")) == references


@pytest.mark.parametrize(("count", "shaded"), [(3, False), (4, True)])
def test_many_numbers_are_shades_in_order(count, shaded):
    assert (line_style("mutant", 1.5, 0, count) != line_style("dataset", "g", 0, count)) == shaded


@pytest.mark.parametrize(("values", "shape"), [(6, (1, 6)), (7, (2, 4))])
def test_panels_wrap_when_a_row_cannot_hold_them(values, shape):
    figure, _ = chart_of({"dataset": ["g"], "mutant": range(values)}, panels=["mutant"])
    assert figure.axes[0].get_gridspec().get_geometry() == shape
