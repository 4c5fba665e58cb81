"""Results as a notebook sees them."""

import pickle

import networkx as nx
import offered
import pytest
from typer.testing import CliRunner

import hetmoran_cli as hm
from hetmoran_cli.cli import app
from hetmoran_cli.messages import with_flags


def test_the_callers_nodes_come_back():
    graph = nx.Graph([((1, 0), "hub"), ("hub", 7), (7, 2.5)])
    best = pickle.loads(pickle.dumps(hm.select(graph, 2, mutant=2, fixed=[(1, 0), 7])))
    assert (best.seeds, best.nodes) == (("(1, 0)", "7"), ((1, 0), 7))
    assert best.table[["k", "node", "fp"]].to_numpy().tolist()[1] == [2, 7, best.fp.value]
    each = hm.simulate(graph, each_node=True, mutant=2)
    assert each.table.node.tolist() == list(graph)
    assert each.table.fp.tolist() == [each.each_node.fp[str(node)].value for node in graph]
    assert hm.simulate("star:3", [1]).nodes == ("1",)


def test_a_simulation_always_has_a_table():
    timed = hm.simulate("complete:2", [0], times=True).table
    assert timed[["fp", "absorption_steps"]].to_numpy().tolist() == [pytest.approx([0.5, 1])]
    assert set(hm.simulate("complete:2", [0], trajectories=3).table.run) == {1, 2, 3}


def types_in(value):
    parts = [*value, *value.values()] if type(value) is dict else value if type(value) is list else []
    return {type(value)}.union(*map(types_in, parts))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return offered.results_of_each_kind(tmp_path_factory.mktemp("results"))


def test_json_holds_plain_types(results):
    assert results["undecided"].warnings
    for name, result in results.items():
        assert types_in(result.to_json()) <= {dict, list, str, int, float, bool, type(None)}, name


def test_every_result_survives_pickling(results):
    for result in results.values():
        copy = pickle.loads(pickle.dumps(result))
        assert (str(copy), copy.to_json()) == (str(result), result.to_json())
        assert copy.table.equals(result.table)
        assert [*map(with_flags, copy.warnings)] == [*map(with_flags, result.warnings)]


def test_a_printed_result_says_what_was_read(results):
    read = "star:3: 4 nodes, 3 edges (6 arcs), undirected, unweighted"
    for name in ("times", "target", "sweep", "dry run"):
        assert str(results[name]).startswith(read)
        assert read in results[name]._repr_html_()
    assert f"Mutants use {read}" in str(hm.simulate("cycle:4", [0], mutant_graph="star:3"))


def test_the_command_line_says_it_once(caplog):
    caplog.set_level("INFO", "hetmoran_cli")
    shown = CliRunner().invoke(app, ["simulate", "--graph", "star:3", "--seeds", "1"])
    assert "fp = " in shown.stdout
    assert (shown.output + caplog.text).count("4 nodes") == 1


def test_results_print_as_words_and_tables():
    result = hm.select([("<b>", "--se")], 1, fixed=["<b>"], rng=1)
    assert "Fitness (rank)\n1  <b>   0.5        1 (1)  " in str(result) == repr(result)
    assert "<td>&lt;b&gt;</td>" in result._repr_html_()
    assert "Seeds: --se\nfp = 0.5" in str(hm.simulate([("a", "--se")], ["--se"]))
    assert "The table has all 34 nodes" in str(hm.simulate("karate", each_node=True))


def test_printed_advice_names_keywords():
    faint = hm.simulate("cycle:30", [0], mutant=0.1, runs=100, rng=1)
    assert "too small to resolve. se=" in str(faint)


def test_an_estimate_prints_the_digits_that_it_knows():
    fp = hm.Estimate(0.123456, 0.0021, 0.1193, 0.1276, "forward")
    assert f"{fp} {fp:.2f}" == "0.1235 (se 0.0021, 95% interval 0.1193 to 0.1276) 0.12"
    assert repr(hm.Estimate.exactly(0.25, "exact")) == "<Estimate 0.25, exact>"
