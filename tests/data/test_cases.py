"""Files as the field's tools save them. The values come from an independent solver on the intended graph."""

import pickle
from itertools import product

import numpy as np
import pytest

from hetmoran_cli.model.labels import find_nodes

from support import CASES

# A seed, and the nodes, arcs and fixation probability at mutant fitness 1.5.
CLEAR = {
    "adj.mat": ("0", 6, 14, 0.486544),
    "adj.xlsx": ("ann", 6, 14, 0.486544),
    "adj_matlab.csv": ("0", 6, 14, 0.486544),
    "adj_pandas.csv": ("ann", 6, 14, 0.486544),
    "adj_r01.csv": ("1", 6, 14, 0.403958),
    "column_labels.dl": ("d", 4, 8, 0.628417),
    "contacts_with_header.txt": ("15", 5, 10, 0.710113),
    "dated.gexf": ("d", 4, 8, 0.628417),
    "described.net": ("d", 4, 8, 0.446694),
    "directed.d6": ("0", 3, 3, 0.473684),
    "g.g6": ("0", 6, 14, 0.403958),
    "gephi_french.csv": ("0", 5, 7, 0.296307),
    "graphonline.graphml": ("0", 5, 7, 0.296307),
    "im_nm_weighted.txt": ("0", 5, 7, 0.334885),
    "matlab_ascii.txt": ("1", 6, 14, 0.486544),
    "metis.graph": ("1", 6, 14, 0.403958),
    "mixed_edges.gexf": ("d", 4, 6, 0.586119),
    "multiline.adjlist": ("bob", 5, 10, 0.304907),
    "neighbours_ring.txt": ("0", 9, 36, 0.342236),
    "netrepo_commented_size.mtx": ("1", 6, 14, 0.403958),
    "netz.csv.zip": ("0", 6, 14, 0.486544),
    "nx_grid.edgelist": ("(0, 0)", 9, 24, 0.412830),
    "out.spaces_and_tabs": ("1", 6, 14, 0.486544),
    "pandas_012_index.csv": ("0", 6, 14, 0.484551),
    "r_1e5.csv": ("99998", 4, 8, 0.393670),
    "r_writetable.txt": ("1", 6, 14, 0.403958),
    "tij.dat": ("1", 5, 10, 0.320109),
    "ucinet.dl": ("1", 5, 7, 0.296307),
    "weighted.lgl": ("bob", 5, 10, 0.273192),
    "yed.graphml": ("ann", 6, 14, 0.403958),
}
DOUBTFUL = {
    "decimal_commas_all_above1.csv": ("a", 5, 10, 0.352354),
    "ijt.dat": ("1", 5, 10, 0.320109),
    "index_noheader_small.csv": ("1", 5, 12, 0.438655),
    "nm_tree.txt": ("1", 6, 10, 0.316733),
    "pandas_01.csv": ("0", 6, 14, 0.403958),
    "pandas_012.csv": ("0", 6, 14, 0.484551),
}
# Words of the message, the options that it leads to, and the graph that they give.
ADVISED = {
    "into_from.csv": (r"'into\from', says that the columns", {"transpose": True}, "south", 0.295513),
    "named_weight.gexf": ("'calls', 'years' are ignored", {"weight": "calls"}, "d", 0.535152),
    "protein_links.txt": (
        "'neighborhood', 'coexpression', 'combined_score'",
        {"weight": "combined_score"},
        "P2",
        0.308756,
    ),
    "repeated_coauthors.txt": ("counted once", {"repeats": "add"}, "2", 0.265839),
    "some_both_ways.csv": ("2 pairs both ways", {"directed": True}, "b", 0.490292),
    "trade.txt": ("times of contacts", {"columns": ("source", "target", "weight")}, "JP", 0.464984),
    "weighted_contacts.csv": (
        "--undirected --repeats add",
        {"directed": False, "repeats": "add"},
        "e",
        0.919724,
    ),
}


def fp(graph, seed):
    """Birth-death updating, from the linear system over all sets of mutants."""
    size, steps = graph.nodes, graph.transitions().toarray()
    system = np.zeros((2**size, 2**size))
    for state, (u, v) in product(range(1, 2**size - 1), np.argwhere(steps)):
        mutant = state >> u & 1
        rate = steps[u, v] * (1.5 if mutant else 1)
        system[state, state] += rate
        system[state, state | 1 << v if mutant else state & ~(1 << v)] -= rate
    system[0, 0] = system[-1, -1] = 1
    (node,) = find_nodes(graph.labels, [seed], "seeds")
    return np.linalg.solve(system, np.eye(2**size)[-1])[1 << node]


def is_right(graph, seed, nodes, arcs, value):
    return (graph.nodes, graph.arcs) == (nodes, arcs) and abs(fp(graph, seed) - value) < 1e-6


@pytest.mark.parametrize("name", CLEAR)
def test_a_file_that_shows_what_it_is_reads_quietly(attempt, name):
    graph, told = attempt(CASES / name, directed=name.startswith("im_") or None)
    assert told == ""
    assert is_right(graph, *CLEAR[name])


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_file_gets_advice_that_ends_the_doubt(attempt, advice_in, name):
    _, told = attempt(CASES / name)
    outcomes = [attempt(CASES / name, **advice) for advice in advice_in(told)]
    assert any(is_right(graph, *DOUBTFUL[name]) for graph, _ in outcomes)
    assert outcomes[-1][1] == ""


@pytest.mark.parametrize("name", ADVISED)
def test_the_advice_gives_the_intended_value(attempt, name):
    words, options, seed, value = ADVISED[name]
    _, told = attempt(CASES / name)
    assert words in told
    assert options in told.settings
    graph, told = attempt(CASES / name, **options)
    assert (fp(graph, seed), told) == (pytest.approx(value, abs=1e-6), "")


def test_old_labels_and_display_names_find_the_same_node(attempt):
    for name, names in {"yed.graphml": ("n1", "bob"), "r_1e5.csv": ("100000", "1e+05")}.items():
        labels = pickle.loads(pickle.dumps(attempt(CASES / name)[0])).labels
        assert {find_nodes(labels, [each], "seeds") for each in names} == {(labels.index(names[0]),)}


def test_a_project_of_several_networks_names_them_and_each_reads_alone(attempt, saved):
    graph, told = attempt(CASES / "two_networks.paj")
    assert graph is None
    assert "it holds 2 networks: 'first', 'second'." in told
    parts = (CASES / "two_networks.paj").read_text().split("\n\n")
    assert [attempt(saved(part, "one.net"))[0].nodes for part in parts] == [3, 4]


def test_a_pajek_description_may_hold_anything_and_stand_anywhere(load):
    graph = load('*Vertices 2\n*description of 5" disks\n1 a\n2 b\n*Edges\n*Description\n1 2\n')
    assert (graph.labels, graph.arcs) == (("a", "b"), 2)
