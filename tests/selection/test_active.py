"""Choosing the active nodes, against brute force on the dense chain."""

import logging
import pickle
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.selection import active

from oracles import solve_all_states

STRATEGIES = ["auto", "greedy", "optimal", *active.RANKED, "random", "degree", "max-pagerank"]


def choose(graph, k, delta=1, **options):
    return hm.select(graph, k, choose="active", delta=delta, **{"rng": 1} | options)


def digraph(nodes, seed):
    random = np.random.default_rng(seed)
    arcs = (random.random((nodes, nodes)) < 0.3) | np.roll(np.eye(nodes, dtype=bool), 1, axis=1)
    return arcs * 10 ** random.uniform(-2, 0, (nodes, nodes))


def oracle(weights, delta, update="birth-death"):
    nodes = np.arange(len(weights))

    @cache
    def fp(chosen):
        mutant = 1 + delta * np.isin(nodes, [*map(int, chosen)])
        return solve_all_states(weights, mutant, np.ones(len(nodes)), update).fp[2**nodes].mean()

    return fp


def test_the_published_gains_on_the_complete_graph_grow():
    found = choose("complete:4", 2, delta=1 / 3)
    assert [fp.value for fp in found.curve] == pytest.approx([0.27888, 0.30784], abs=5e-6)
    assert (found.strategy, found.active, found.seeds, found.guarantee) == ("greedy", ("0", "1"), (), False)
    assert "gain of 0.0578" in repr(found)
    assert "no guarantee" in repr(found)


@settings(max_examples=10)
@given(st.integers(0, 999), st.floats(0.1, 20), st.sampled_from(["birth-death", "death-birth"]))
def test_greedy_takes_the_best_node_each_time_and_the_default_the_best_set(seed, delta, update):
    weights = digraph(5, seed)
    fp, options = oracle(weights, delta, update), {"directed": True, "update": update}
    greedy = choose(weights, 3, delta, strategy="greedy", **options)
    for size, reported in enumerate(greedy.curve):
        best_step = max(fp((*greedy.active[:size], node)) for node in range(5))
        assert reported.value == pytest.approx(best_step, rel=1e-8)
    best = max(map(fp, combinations(range(5), 3)))
    for strategy in ("auto", "optimal"):
        found = choose(weights, 3, delta, strategy=strategy, **options)
        assert fp(found.active) == pytest.approx(best, rel=1e-8) == found.fp.value


def test_the_default_goes_past_greedy_where_that_misses():
    fp = oracle(weights := digraph(5, 63), 20)
    greedy, default = (choose(weights, 2, 20, directed=True, strategy=name) for name in ("greedy", "auto"))
    assert default.strategy == "optimal"
    assert fp(greedy.active) - 1 / 5 < 0.97 * (fp(default.active) - 1 / 5)


def test_the_largest_slopes_are_the_best_for_a_slight_advantage():
    weights = digraph(6, 2)
    best = max(combinations(map(str, range(6)), 3), key=oracle(weights, 1e-3))
    assert set(choose(weights, 3, strategy="slope", directed=True).active) == set(best)


def test_the_vertex_cover_skips_links_that_are_covered():
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (4, 5), (5, 6), (5, 5)])
    graph.add_edges_from([(6, 7), (6, 8)])
    assert choose(graph, 3, strategy="vertex-cover").active == ("0", "6", "1")
    assert choose(graph, 2, strategy="vertex-cover", fixed=[6], exclude=[0]).active == ("6", "1")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_keeps_to_the_constraints(strategy):
    found = choose("star:5", 3, strategy=strategy, fixed=[4], candidates=[0, 1, 2], exclude=[0])
    assert (found.active[0], sorted(found.active[1:])) == ("4", ["1", "2"])
    alone = hm.simulate("star:5", start="uniform", active=found.active, delta=1)
    assert found.fp.value == pytest.approx(alone.fp.value)
    assert choose("star:5", 1, strategy=strategy, fixed=[4]).active == ("4",)


def test_past_cheap_exact_values_the_best_ranked_set_wins(monkeypatch):
    weights, options = digraph(6, 5), {"directed": True, "delta": 20}
    ranked = {name: choose(weights, 3, strategy=name, **options).fp.value for name in active.RANKED}
    assert len(set(ranked.values())) > 1
    monkeypatch.setattr(active, "CHEAP_SECONDS", 0.01)
    found = choose(weights, 3, **options)
    assert (found.strategy, found.fp.value) == max(ranked.items(), key=lambda item: item[1])


@pytest.mark.slow
def test_a_sampled_fp_is_fresh_and_shows_a_small_gain(monkeypatch):
    streams, resolved = [], active.resolved
    monkeypatch.setattr(
        active, "resolved", lambda plan, *rest: streams.append(plan.settings.rng) or resolved(plan, *rest)
    )
    monkeypatch.setattr(active, "CHEAP_SECONDS", 0.01)
    weights = digraph(8, 5)
    found = choose(weights, 3, delta=0.1, directed=True, method="local")
    assert len(streams) > 2
    assert streams[-1] not in streams[:-1]
    truth = oracle(weights, 0.1)(found.active)
    assert abs(found.fp.value - truth) < 5 * found.fp.se
    assert 0 < found.fp.se < (truth - 1 / 8) / 20
    assert found.table.fp.isna().tolist() == [True, True, False]


def test_the_result_as_json_nodes_and_pickle(tmp_path, unrendered):
    found = choose(nx.star_graph(3), 1, delta=2, plot=tmp_path / "active.png")
    fields = found.to_json()
    assert [fields[key] for key in ("active", "seeds", "k", "delta")] == [["0"], [], 1, 2]
    assert found.nodes == (0,)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert (tmp_path / "active.png").exists()


def test_death_birth_gets_a_note_on_what_is_meant(caplog):
    with caplog.at_level(logging.INFO, "hetmoran_cli"):
        choose("star:3", 1)
        assert "positional voter" not in caplog.text
        choose("star:3", 1, update="death-birth")
        hm.simulate("star:3", [1], active=[0], delta=1, update="death-birth")
    assert caplog.text.count("positional voter") == 2


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"delta": None}, "need an advantage"),
        ({"delta": -0.5}, "need an advantage"),
        ({"k": None}, "how many nodes"),
        ({"k": None, "target": 0.5}, "takes no target"),
        ({"mutant": 2}, "takes no mutant"),
        ({"active": [0]}, "takes no active"),
        ({"choose": "seeds", "strategy": "slope"}, "slope chooses active nodes"),
        ({"graph": "karate", "strategy": "greedy"}, "out of reach on karate"),
        ({"graph": "grid:4x4", "k": 8, "strategy": "optimal"}, "trying every set of 8"),
    ],
)
def test_refusals(options, complaint):
    with pytest.raises(hm.InputError, match=complaint):
        hm.select(**{"graph": "star:3", "k": 1, "choose": "active", "delta": 1} | options)


def test_a_sweep_gives_what_select_does_and_can_be_extended(tmp_path, unrendered, cells_run):
    grid = {"graphs": "path:5", "choose": "active", "k": [1, 2], "rng": 1, "out": tmp_path}
    hm.sweep(delta=0.5, **grid)
    done = hm.sweep(delta=[0.5, 4], **grid)
    assert [cell.delta for cell in cells_run] == [0.5, 4]
    assert len(done.table) == 12
    for row in done.table.itertuples():
        alone = choose("path:5", row.k, row.delta, strategy=row.strategy)
        assert (row.fp, row.active) == (pytest.approx(alone.fp.value), str([*alone.active]).replace("'", '"'))
    assert {"sweep_delta_0.5.png", "sweep_delta_4.png"} < {path.name for path in done.files}


@pytest.mark.parametrize("question", [{"start": "uniform"}, {"k": 1, "strategies": "random"}])
def test_delta_is_an_axis_for_given_active_nodes_too(tmp_path, unrendered, question):
    table = hm.sweep(graphs="path:4", active=[1], delta=[-0.5, 0, 2], out=tmp_path, **question).table
    weights = nx.to_numpy_array(nx.path_graph(4))
    assert table.fp.tolist() == pytest.approx([oracle(weights, delta)((1,)) for delta in table.delta])
    assert table.delta.tolist() == [-0.5, 0, 2]
