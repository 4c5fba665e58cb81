"""Graphs and fitnesses as a notebook holds them."""

import pickle
from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hetmoran_cli as hm
from hetmoran_cli.data.load import load_graph

TRIPLES = [(0, 1, 2.0), (1, 2, 0.5), (2, 3, 1.0), (3, 4, 3.0), (0, 2, 1.0)]
GRAPH = nx.Graph((u, v, {"weight": weight}) for u, v, weight in TRIPLES)
MATRIX = nx.to_numpy_array(GRAPH)
# Their own order is not the sorted one.
NAMED = nx.relabel_nodes(GRAPH, dict(enumerate("ecadb")))
FITNESS = dict(zip("ecadb", [1.1, 3.0, 1.0, 2.0, 1.5], strict=True))


@pytest.mark.parametrize(
    "source",
    [
        MATRIX,
        MATRIX.tolist(),
        *(build(MATRIX) for build in (sparse.csr_array, sparse.lil_matrix, sparse.dok_array, pd.DataFrame)),
        sparse.csr_matrix(MATRIX).todense(),
        nx.to_pandas_adjacency(GRAPH)[[4, 2, 0, 1, 3]],
        nx.to_pandas_edgelist(GRAPH)[["weight", "target", "source"]],
        pd.DataFrame(TRIPLES, columns=["a", "b", "weight"]),
        pd.DataFrame(TRIPLES),
        pd.DataFrame(TRIPLES, columns=["a", "b", "weight"])
        .assign(year=2020, site="x")
        .set_index(["year", "site"]),
        nx.to_pandas_edgelist(GRAPH).set_index("source"),
        pd.DataFrame(TRIPLES, columns=["a", "b", "weight"]).groupby(["a", "b"]).weight.sum(),
        pd.DataFrame(TRIPLES, columns=["a", "b", "w"])
        .groupby(["a", "b"])
        .agg(w=("w", "sum"), n=("w", "size")),
        pd.read_csv(StringIO(nx.to_pandas_adjacency(GRAPH).to_csv())),
        TRIPLES,
        np.array(TRIPLES),
        GRAPH.edges(data=True),
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_form_gives_the_same_graph(source, links, attempt):
    graph, said = attempt(source)
    assert (links(graph), graph.directed, said) == ({(str(u), str(v)): w for u, v, w in TRIPLES}, False, "")


@pytest.mark.usefixtures("unrendered")
@pytest.mark.parametrize("build", [sparse.dok_array, sparse.dok_matrix])
def test_a_dok_matrix_is_no_dict_of_settings(build, tmp_path):
    expected = hm.simulate(MATRIX, start="uniform", mutant=2).fp.value
    assert hm.simulate(build(MATRIX), start="uniform", mutant=2).fp.value == expected
    assert (
        hm.simulate(MATRIX, [0], mutant_graph=build(MATRIX)).fp
        == hm.simulate(MATRIX, [0], mutant_graph=MATRIX).fp
    )
    for number, graphs in enumerate([build(MATRIX), [build(MATRIX)], {"mine": build(MATRIX)}]):
        done = hm.sweep(graphs=graphs, start="uniform", mutant=2, out=tmp_path / str(number))
        assert done.table.fp.item() == pytest.approx(expected)


def test_rows_are_tails_and_a_table_may_declare_its_direction(links):
    arcs = {("0", "1"): 1, ("1", "2"): 1, ("2", "0"): 1}
    assert links(load_graph(np.roll(np.eye(3), 1, axis=1))) == arcs
    assert (
        links(load_graph(pd.DataFrame({"Source": [0, 1, 2], "Target": [1, 2, 0], "Type": "Directed"})))
        == arcs
    )
    assert links(load_graph([(0, 1, 1), (1, 2, 1), (2, 0, 1)], directed=True)) == arcs


@pytest.mark.parametrize("form", [list, np.array])
def test_a_small_square_is_refused_until_its_format_is_given(form):
    square = form([[0, 1, 2], [1, 2, 3], [2, 0, 4]])
    with pytest.raises(hm.InputError, match='format="matrix" or format="edgelist"'):
        hm.simulate(square, [0])
    assert hm.simulate(square, [0], format="matrix").graph.arcs == 7
    assert hm.simulate(square, [0], format="edgelist").graph.arcs == 6


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((2, 9)), "Transpose"),
        ([(u, v, w, 2020) for u, v, w in TRIPLES[:4]], "matrix or 4 edges"),
        ([(), ()], "no edges"),
        (np.ones(4), "is no edge"),
        (np.ones((2, 2, 2)), "not this ndarray"),
        ({0: [1]}, "must be one graph"),
        ([(0, 1), (1, 2, 3)], "has 3 items"),
        ([(0, 1), (None, None), (2, 0)], "row 1 lacks a node"),
        ([(0, 1, 2), (1, None, 3), (2, 0, 1), (2, 3, 1)], "row 1 lacks a node"),
        ([(0, 1), ("1", 2), (2, 0)], "two nodes are called '1'"),
        ([(0, 1, -1), (1, 2, 1)], "negative.*unweighted=True"),
        (np.full((4, 3), 0.5), "0.5 stands where a node should"),
        (pd.DataFrame(MATRIX, list("abcde"), list("vwxyz")), "different labels"),
        (pd.DataFrame(TRIPLES, columns=["u", "v", "km"]), 'weight="km"'),
    ],
)
def test_what_is_no_graph_is_refused(source, message):
    with pytest.raises(hm.InputError, match=message):
        hm.simulate(source, [0])


@pytest.mark.parametrize("graph", [GRAPH, NAMED])
def test_an_edge_that_became_the_header_is_pointed_out(attempt, graph):
    text = "\n".join(nx.generate_edgelist(graph, ",", data=False))
    frame = pd.read_csv(StringIO(text))
    assert "header=None" in attempt(frame)[1]
    assert attempt(frame.set_axis(["source", "target"], axis=1))[1] == ""
    found, told = attempt(pd.read_csv(StringIO(text), header=None))
    assert (found.digest, told) == (load_graph(graph, unweighted=True).digest, "")


def test_the_items_of_a_dict_of_weights_are_questioned(attempt):
    items = nx.get_edge_attributes(nx.Graph([(0, 1, {"w": 2}), (1, 2, {"w": 3})]), "w").items()
    _, told = attempt(items)
    assert "give triples" in told
    assert attempt(items, **told.settings[0])[1] == ""


def test_times_and_keys_are_not_taken_in_silence(attempt):
    contacts = pd.DataFrame([(0, 1, 5), (1, 0, 6), (1, 2, 7), (1, 2, 8)], columns=["i", "j", "time"])
    assert load_graph(contacts).weights.data.tolist() == [2] * 4
    assert load_graph(contacts, columns=["source", "target", "time"]).weights.data.tolist() == [2] * 4
    assert "transpose" in attempt(np.array([[0, 1, 2], [1, 2, 3]]))[1]
    assert "keys" in attempt(list(nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 3)]).edges))[1]


def test_fitness_follows_the_callers_order_in_every_form():
    graph, series = NAMED.copy(), pd.Series(FITNESS)
    nx.set_node_attributes(graph, FITNESS, "fit")
    expected = hm.simulate(graph, ["c"], mutant=FITNESS).fp
    for mutant in (series.to_numpy(), series.tolist(), series.sort_index(), "fit"):
        assert hm.simulate(graph, ["c"], mutant=mutant).fp == expected
    table = series.to_frame("mutant").sort_index()
    for fitness in (table, table.reset_index(names="node")):
        assert hm.simulate(graph, ["c"], fitness=fitness).fp == expected
    graph.add_edge("x", "y")
    adjacency = nx.to_pandas_adjacency(graph)
    assert hm.simulate(adjacency, ["c"], mutant=[*series, 9, 9], largest_component=True).fp == expected
    for numbered in (MATRIX, iter(TRIPLES[::-1])):
        assert hm.simulate(numbered, [1], mutant=series.to_numpy()).fp.value == pytest.approx(expected.value)


def test_an_array_warns_if_the_nodes_are_numbered_out_of_order():
    graph = nx.Graph([(2, 0), (0, 1)])
    result = hm.simulate(graph, [0], mutant=[1, 2, 3])
    confirmed = hm.simulate(graph, [0], mutant=dict(zip(graph, [1, 2, 3], strict=True)))
    assert "starts 2, 0, 1" in result.warnings[0]
    assert (confirmed.fp, confirmed.warnings) == (result.fp, [])


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (NAMED, {"mutant": [1, 2]}, "mutant: there are 2 values for 5 nodes"),
        (list(NAMED.edges), {"resident": np.ones(5)}, "resident: the nodes are in no order"),
        (NAMED, {"mutant": np.ones((5, 1))}, "one dimension"),
        (NAMED, {"mutant": pd.Series([1, 2], ["a", "a"])}, "'a' is listed 2 times"),
        (NAMED, {"mutant": pd.Series(FITNESS | {"a": np.nan})}, "finite"),
        (nx.karate_club_graph(), {"mutant": "clbu"}, "The nearest is 'club'"),
        (nx.karate_club_graph(), {"mutant": "club"}, "node '0' has 'club' 'Mr. Hi'"),
        ("karate", {"mutant": "club"}, "only a NetworkX graph"),
        (MATRIX, {"fitness": pd.DataFrame({"who": [4, 3, 2, 1, 0], "mutant": 2})}, "'node,mutant'"),
        (MATRIX, {"fitness": np.ones(5)}, "as `mutant`"),
    ],
)
def test_a_doubtful_fitness_is_refused(graph, options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.simulate(graph, start="uniform", **options)


def test_fitness_may_use_display_names(saved):
    path = saved("1 ann\n2 ann\n3 cy\n#\n1 2\n2 3\n", "a.tgf")
    by_name, by_label = ({"1": 1, "2": 1, last: 2} for last in ("cy", "3"))
    assert hm.simulate(path, [1], mutant=by_name).fp == hm.simulate(path, [1], mutant=by_label).fp


@pytest.mark.usefixtures("unrendered")
def test_a_sweep_takes_them_too(tmp_path):
    graph = NAMED.copy()
    nx.set_node_attributes(graph, FITNESS, "fit")
    expected = hm.simulate(graph, start="uniform", mutant=FITNESS).fp.value
    values = np.array([*FITNESS.values()])
    sweeps = [
        {"graphs": [{"graph": source, "mutant": values} for source in (MATRIX, TRIPLES)]},
        {"graphs": graph, "mutant": "fit"},
        {"graphs": nx.to_pandas_edgelist(graph), "mutant": pd.Series(FITNESS)},
        {"graph": list(graph.edges(data=True)), "fitness": pd.DataFrame({"mutant": FITNESS})},
    ]
    for number, options in enumerate(sweeps):
        done = hm.sweep(start="uniform", out=tmp_path / str(number), **options)
        assert done.table.fp.to_numpy() == pytest.approx(expected)
    for edges in (TRIPLES, list(nx.grid_2d_graph(2, 2).edges)):
        with pytest.raises(hm.InputError, match=r"graphs: .*\[edges\]"):
            hm.sweep(graphs=edges, start="uniform", out=tmp_path)


def test_a_graph_travels_to_workers_without_the_callers_objects():
    class Local:
        pass

    graph = load_graph([(Local(), Local())])
    assert pickle.loads(pickle.dumps(graph)).labels == graph.labels
