"""Seeds chosen by local runs, and the bound that goes with them."""

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.approximation import Approximation

from support import Z, process_on

HUBS = nx.barabasi_albert_graph(13, 1, seed=2)
FITNESS = dict(enumerate(np.random.default_rng(0).uniform(1, 1.6, 13)))


def exact_fp(graph, seeds, **model):
    return hm.simulate(graph, seeds, method="exact", **model).fp.value


@pytest.mark.parametrize("update", ["birth-death", "death-birth"])
def test_the_seeds_are_as_good_as_exact_greedys_and_the_bound_holds(update):
    model = {"mutant": FITNESS, "update": update}
    chosen = hm.select(HUBS, 2, method="local", se=0.01, rng=0, **model)
    greedy, best = (
        hm.select(HUBS, 2, method="exact", strategy=how, **model) for how in ("greedy", "optimal")
    )
    assert exact_fp(HUBS, chosen.seeds, **model) > greedy.fp.value - 2 * 0.01  # `se` for each pick
    assert best.fp.value - (Z - 2) * 0.01 < chosen.upper_bound < 1


def test_a_node_that_overlaps_with_an_earlier_pick_is_passed_over():
    """Nodes 0 and 1 are the fittest, but keep replacing each other, so the second adds little."""
    weights, mutant = np.ones((12, 12)) - np.eye(12), [3, 3, 1.8] + [1.5] * 9
    weights[0, 1] = weights[1, 0] = 10
    heights = Approximation.branching(process_on(weights, mutant)).heights
    assert heights[1] > heights[2]
    assert exact_fp(weights, [0, 1], mutant=mutant) < exact_fp(weights, [0, 2], mutant=mutant) - 0.02
    assert hm.select(weights, 2, mutant=mutant, fixed=[0], method="local", rng=0).seeds == ("0", "2")


def test_constraints_hold():
    chosen = hm.select(
        HUBS, 3, mutant=1.3, method="local", candidates=[0, 1, 2, 3], fixed=[12], se=0.02, rng=0
    )
    assert chosen.seeds[0] == "12"
    assert len(set(chosen.seeds[1:]) & {"0", "1", "2", "3"}) == 2


@pytest.mark.parametrize(("largest", "is_trivial"), [(13, False), (12, True)])
def test_past_a_size_the_bound_is_1(largest, is_trivial, monkeypatch):
    monkeypatch.setattr("hetmoran_cli.solve.plan.BOUNDED_UP_TO", largest)
    chosen = hm.select(HUBS, 1, mutant=1.1, method="local", se=0.02, rng=0)
    assert (chosen.upper_bound == 1) == is_trivial
    assert chosen.share_of_best == chosen.fp.ci_low / chosen.upper_bound


def test_a_mixed_process_has_no_bound_and_no_guarantee():
    chosen = hm.select(HUBS, 2, m_min=0.8, m_max=2, method="local", se=0.02, rng=0)
    assert (chosen.upper_bound, chosen.guarantee) == (None, False)


@pytest.mark.slow
def test_auto_takes_local_runs_on_a_large_graph():
    chosen = hm.select("barabasi-albert:20000,3", 3, m_max=1.2, se=0.01, rng=0)
    assert chosen.fp.method == "local"
    assert chosen.fp.ci_low < chosen.upper_bound <= 1


def test_auto_takes_one_backward_sample_for_a_baseline_on_a_small_graph():
    chosen = hm.select("les-miserables", 5, m_max=2, strategy="degree", se=0.01, rng=0)
    assert chosen.fp.method == "backward"
