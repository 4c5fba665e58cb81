"""Twins, against their definition."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from hetmoran_cli.model.twins import find_twins

from support import process_on, processes_with_twins


def can_be_exchanged(process, u, v):
    order = np.arange(process.nodes)
    order[[u, v]] = v, u
    matrices = process.mutant_rates.toarray(), process.resident_rates.toarray()
    return all(np.allclose(rates[order][:, order], rates, rtol=1e-12, atol=0) for rates in matrices)


@given(processes_with_twins())
def test_twins_are_the_nodes_that_can_be_exchanged(process):
    classes = find_twins(process, 2**22).classes
    for u, v in combinations(range(process.nodes), 2):
        assert (classes[u] == classes[v]) == can_be_exchanged(process, u, v)


def kinds_of(process):
    """(classes, nodes in each) of every kind."""
    twins = find_twins(process, 2**22)
    return twins and sorted(zip(twins.copies.tolist(), twins.sizes.tolist(), strict=True))


@pytest.mark.parametrize(
    ("graph", "kinds"),
    [
        (nx.star_graph(50), [(1, 1), (1, 50)]),
        (nx.complete_bipartite_graph(7, 7), [(2, 7)]),
        (nx.complete_multipartite_graph(3, 4, 3), [(1, 4), (2, 3)]),
        (nx.barbell_graph(9, 0), [(1, 1), (1, 1), (1, 8), (1, 8)]),
        (nx.windmill_graph(40, 3), [(1, 1), (40, 2)]),
        (nx.cycle_graph(4), [(2, 2)]),
        (nx.cycle_graph(4, nx.DiGraph), [(1, 1)] * 4),
        (nx.petersen_graph(), [(1, 1)] * 10),
    ],
)
def test_kinds_of_known_graphs(graph, kinds):
    process = process_on(graph, 1.3)
    assert kinds_of(process) == kinds_of(process.loopy()) == kinds


def test_rounding_parts_no_twins_but_a_small_true_difference_does():
    island = np.random.default_rng(0).integers(2, size=400)
    weights = np.where(island[:, None] == island, 0.7, 1e-3) * (1 - np.eye(400))
    assert len(kinds_of(process_on(weights))) == 2
    assert len(kinds_of(process_on(weights, np.append(1 + 1e-10, np.ones(399))))) == 3


def test_steps_as_small_as_rounding_do_not_add_up_to_twins():
    assert kinds_of(process_on(nx.star_graph(99), 2 + np.linspace(0, 2e-12, 100))) == [(1, 1), (1, 99)]
    assert kinds_of(process_on(nx.star_graph(99), 2 + np.linspace(0, 1e-10, 100))) is None


def test_the_weakest_arc_or_a_slightly_fitter_blade_sets_a_blade_apart():
    fan = nx.windmill_graph(10, 3)
    assert kinds_of(process_on(fan, [1.1] * 19 + [1.1 + 1e-9] * 2)) == [(1, 1), (1, 2), (9, 2)]
    fan.add_edge(1, 20, weight=1e-40)
    assert kinds_of(process_on(fan, 1.1)) == [(1, 1)] * 5 + [(8, 2)]


def test_the_limit_counts_states():
    star = process_on(nx.star_graph(99))
    assert find_twins(star, 200).states == 200
    assert find_twins(star, 199) is None
    assert find_twins(process_on(nx.cycle_graph(22)), 2**22).states == 2**22
    assert find_twins(process_on(nx.cycle_graph(23)), 2**22) is None
