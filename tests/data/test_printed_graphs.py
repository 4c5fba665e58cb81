"""What NetworkX, Python and MATLAB print or hand over."""

from collections import defaultdict
from pprint import pformat

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli.data.load import load_graph

PAW = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])


def with_attribute(name):
    return nx.Graph((u, v, {name: u + v}) for u, v in PAW.edges)


def forms(graph, saved):
    yield from (graph, graph.edges(data=True), list(graph.edges(data=True)))
    for generate in (nx.generate_edgelist, nx.generate_gml, nx.generate_graphml, nx.generate_gexf):
        yield saved("\n".join(generate(graph)))


@pytest.mark.parametrize("name", ["Weight", "WEIGHT"])
def test_weights_go_by_their_name_in_any_case(attempt, saved, name):
    for source in forms(with_attribute(name), saved):
        graph, told = attempt(source)
        assert (graph.digest, told) == (load_graph(with_attribute("weight")).digest, "")


def test_the_usual_spelling_of_weight_comes_first(saved, links):
    graph = nx.Graph([(0, 1, {"weight": 2, "Weight": 9}), (1, 2, {"Weight": 9, "weight": 3})])
    for source in (graph, graph.edges(data=True), saved("\n".join(nx.generate_edgelist(graph)))):
        assert links(load_graph(source)) == {("0", "1"): 2, ("1", "2"): 3}


def test_an_attribute_like_a_weight_is_not_dropped_in_silence(attempt, saved):
    for source in forms(with_attribute("edgeweight"), saved):
        assert "'edgeweight' is ignored" in attempt(source)[1]
        assert attempt(source, unweighted=True)[1] == ""


@pytest.mark.parametrize("label", [int, "abcd".__getitem__, np.int64, lambda node: (0, node)])
@pytest.mark.parametrize("show", [str, lambda whole: f"graph = {pformat(whole, width=20)}"])
def test_a_printed_dict_or_list_is_refused_and_the_advice_works(attempt, saved, label, show):
    graph = nx.relabel_nodes(PAW, label)
    lists = nx.to_dict_of_lists(graph)
    for whole in (lists, defaultdict(list, lists), nx.to_dict_of_dicts(graph), list(graph.edges)):
        found, told = attempt(saved(show(whole)))
        assert found is None
        assert "nx.write_edgelist" in told
    nx.write_edgelist(graph, path := saved(""))
    assert load_graph(path).arcs == 8


@pytest.mark.parametrize(
    "content",
    [
        "0 1;\n0 2;\n1 2;\n2 3;\n",
        "% a paw; small\n0,1; \n0,2;\n1,2;\n2,3",
        "0;2;\n0;1;\n1;2;\n2;3;\n",
        "[0 1; 0 2; 1 2; 2 3]",
        "0 1 1 0;\n1 0 1 0;\n1 1 0 1;\n0 0 1 0;\n",
        "% a paw\nA = [0 1 1 0;\n     1 0 1 0;\n     1 1 0 1;\n     0 0 1 0];\n",
    ],
)
def test_a_semicolon_may_end_a_row(attempt, saved, content):
    graph, told = attempt(saved(content))
    assert (graph.digest, told) == (load_graph(PAW).digest, "")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_view_of_edges_is_its_graph(attempt, kind):
    graph = kind()
    graph.add_weighted_edges_from([(0, 1, 2), (0, 1, 3), (1, 2, 1), (2, 0, 4)])
    keyed = {"keys": True} if graph.is_multigraph() else {}
    plain = [graph.edges, graph.edges(), *([graph.in_edges] if graph.is_directed() else [])]
    weighted = [graph.edges(data=True), graph.edges(data="weight", **keyed), graph.edges.data(**keyed)]
    for views, unweighted in ((plain, True), (weighted, False)):
        for view in views:
            found, told = attempt(view, repeats="once" if unweighted else None)
            assert (found.digest, told) == (load_graph(graph, unweighted=unweighted).digest, "")
