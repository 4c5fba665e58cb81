"""The field's graph families have the fixation probabilities that were published for them."""

import networkx as nx
import pytest

import hetmoran_cli as hm
from hetmoran_cli.data.load import load_graph

from oracles import isothermal_fp


def uniform_fp(graph, mutant, **options):
    return hm.simulate(graph, start="uniform", mutant=mutant, method="exact", **options).fp.value


def test_a_comet_beats_the_star():
    """The example of Pavlogiannis, Tkadlec, Chatterjee and Nowak (2017), to its three decimals."""
    assert uniform_fp("comet:200,120", 1.05) == pytest.approx(0.113, abs=1e-3)
    assert uniform_fp("star:199", 1.05) == pytest.approx(0.093, abs=1e-3)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (4, 2), (3, 3)])
def test_a_fan_with_weak_spokes_has_the_published_limit(n, m):
    """Allen et al. (2020), whose formula is for a weight that tends to 0."""
    r = 1.3
    limit = n * (m - 1) * (1 - 1 / r) * (1 - r ** -(m + 1))
    limit /= (m * n + 1) * (1 - r ** -(m - 1)) * (1 - r ** -(n * (m + 1)))
    assert uniform_fp(f"fan:{n},{m},1e-8", r, update="death-birth") == pytest.approx(limit, rel=1e-6)


def test_islands_are_weighted_and_isothermal():
    weights = load_graph("islands:2,2,0.25").weights.toarray() * 4
    assert weights.tolist() == [[0, 4, 1, 1], [4, 0, 1, 1], [1, 1, 0, 4], [1, 1, 4, 0]]
    assert uniform_fp("islands:3,10,0.01", 1.2) == pytest.approx(isothermal_fp(1.2, 1, 30))


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("watts-strogatz:20,4,0.3,7", nx.watts_strogatz_graph(20, 4, 0.3, 7)),
        ("watts-strogatz:20,4,0.3", nx.watts_strogatz_graph(20, 4, 0.3, 0)),
        ("regular:20,3,5", nx.random_regular_graph(3, 20, 5)),
        ("regular:30,20,1", nx.random_regular_graph(20, 30, 1)),
        ("regular:30,21,1", nx.complement(nx.random_regular_graph(8, 30, 1))),
    ],
)
def test_small_worlds_and_regular_graphs_are_those_of_networkx(name, theirs):
    assert (load_graph(name).weights.toarray() == nx.to_numpy_array(theirs, sorted(theirs))).all()


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("watts-strogatz:10,3,0.1", "K even"),
        ("watts-strogatz:10,10,0.1", "less than N"),
        ("watts-strogatz:10,4,2", "at most 1"),
        ("regular:7,3", "N or D even"),
        ("regular:4,4", "less than N"),
        ("regular:4,0", "above 0"),
    ],
)
def test_arguments_that_give_no_graph_are_refused(name, advice):
    with pytest.raises(hm.InputError, match=advice):
        load_graph(name)
