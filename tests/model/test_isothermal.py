"""The isothermal theorem, against exact fixation probabilities."""

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli.model.isothermal import is_isothermal

from oracles import isothermal_fp, solve_all_states
from support import exact_table, process_on


def weakly_joined(there, back):
    weights = np.kron(np.eye(2), 1 - np.eye(3))
    weights[0, 3], weights[3, 0] = there, back
    return weights


def permutations_mixed():
    return sum(share * np.eye(6)[np.roll(range(6), shift)] for shift, share in enumerate([0.1, 0.7, 0.2]))


@pytest.mark.parametrize(
    ("process", "expected"),
    [
        (process_on(nx.cycle_graph(6), 2), True),
        (process_on(nx.cycle_graph(6), 2).loopy(), True),
        (process_on(nx.cycle_graph(6, nx.DiGraph), 2), True),
        (process_on(permutations_mixed(), 6, 3), True),
        (process_on(weakly_joined(1e-20, 1e-20), 2), True),
        (process_on(weakly_joined(1e-20, 1e-22), 2), False),
        (process_on(nx.path_graph(6), 2), False),
        (process_on(nx.cycle_graph(6), [2, 2, 2, 2, 2, 2.001]), False),
        (process_on(nx.cycle_graph(6), [2, 4] * 3, [1, 2] * 3), False),
    ],
)
def test_it_holds_where_fp_is_the_complete_graphs(process, expected):
    complete = [isothermal_fp(2, state.bit_count(), 6) for state in range(64)]
    assert is_isothermal(process) == np.allclose(exact_table(process), complete, rtol=1e-9) == expected


@pytest.mark.parametrize(
    ("weights", "m", "expected"),
    [
        (nx.complete_graph(6), 2, True),
        (nx.cycle_graph(6), 1, True),
        (permutations_mixed(), 1, True),
        (nx.cycle_graph(6), 2, False),
        (nx.cycle_graph(6, nx.DiGraph), 2, False),
        (np.ones((6, 6)), 2, False),
        (weakly_joined(1, 1), 1, False),
    ],
)
def test_under_death_birth_it_seldom_holds(weights, m, expected):
    process = process_on(weights, m, update="death-birth")
    complete = solve_all_states(1 - np.eye(6), m, 1, "death-birth").fp
    assert is_isothermal(process) == np.allclose(exact_table(process), complete, rtol=1e-9) == expected
