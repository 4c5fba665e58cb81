import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from hetmoran_cli.data.graphs import is_named_graph, load_graph
from hetmoran_cli.errors import InputError

BUILT_INS = {
    "complete:5": nx.complete_graph(5),
    "cycle:12": nx.cycle_graph(12),
    "cycle:2": nx.cycle_graph(2),
    "path:4": nx.path_graph(4),
    "star:3": nx.star_graph(3),
    "grid:2x3": nx.convert_node_labels_to_integers(nx.grid_2d_graph(2, 3)),
    "bipartite:2,3": nx.complete_bipartite_graph(2, 3),
    "bipartite:2x3": nx.complete_bipartite_graph(2, 3),
    "erdos-renyi:20,0.3": nx.fast_gnp_random_graph(20, 0.3, 0),
    "barabasi-albert:20,2,7": nx.barabasi_albert_graph(20, 2, 7),
    "erdos-renyi:300,0.02,5": nx.fast_gnp_random_graph(300, 0.02, 5),
    "erdos-renyi:6,1": nx.complete_graph(6),
    "barabasi-albert:2000,9": nx.barabasi_albert_graph(2000, 9, 0),
    "barabasi-albert:50,1,3": nx.barabasi_albert_graph(50, 1, 3),
    "les-miserables": nx.les_miserables_graph(),
}


@pytest.mark.parametrize("name", BUILT_INS)
def test_built_ins_match_networkx(name):
    graph = load_graph(name)
    assert (graph.name, graph.digest) == (name, load_graph(BUILT_INS[name]).digest)


def test_karate_says_that_it_is_weighted():
    assert "78 edges (156 arcs), undirected, weighted (total 231)" in load_graph("karate").describe()
    assert load_graph("karate", unweighted=True).weights.sum() == 156


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("facebok", "The nearest is 'facebook'"),
        ("stra:7", "The nearest is 'star:7'"),
        ("star", "The nearest is 'star:10'"),
        ("grid:3", "like 'grid:3x4'"),
        ("cycle:0", "sizes above 0"),
        ("erdos-renyi:9,1.5", "at most 1"),
        ("barabasi-albert:3,3", "less than N"),
        ("complete:100000", "arcs, and the limit"),
        ("grid:100000x100000", "nodes, and the limit"),
        (Path("karate"), "cannot read karate"),
        (Path(), "cannot read"),
        (nx.Graph([(1, "1")]), "two nodes are called '1'"),
        ([(1, 2)], "not a list"),
    ],
)
def test_bad_sources(source, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_graph(source)


def test_names_are_told_from_files():
    assert all(map(is_named_graph, ["karate", "polblogs", "star:3"]))
    assert not any(map(is_named_graph, ["star", "karate.txt", "./facebook", "C:/edges.txt"]))


def test_a_file_is_named_without_its_folder(saved):
    assert load_graph(str(saved("a b\n"))).name == "edges.txt"


def test_parallel_edges_add_up_and_a_missing_weight_is_one(links):
    graph = nx.MultiDiGraph([("a", "b", {"weight": 2}), ("a", "b", {"weight": 3}), ("b", "a", {})])
    assert links(load_graph(graph)) == {("a", "b"): 5, ("b", "a"): 1}


def test_importing_stays_light():
    check = "import sys, hetmoran_cli.data.graphs; assert not {'networkx', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
