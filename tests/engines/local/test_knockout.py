"""Greedy is real where mutants are weak."""

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.local import knockout

from support import Z


def exact_fp(graph, seeds, **process):
    return hm.simulate(graph, seeds, method="exact", **process).fp.value


@pytest.mark.slow
@pytest.mark.parametrize("update", ["birth-death", "death-birth"])
@pytest.mark.parametrize("number", range(3))
def test_each_pick_is_as_good_as_exact_greedy_s_within_the_error_of_the_comparison(number, update):
    graph = nx.barabasi_albert_graph(11, 1 + number % 2, seed=number)
    process = {"mutant": np.random.default_rng(number).uniform(0.2, 0.9, 11), "update": update}
    *earlier, _ = seeds = hm.select(graph, 3, method="local", se=0.01, rng=0, **process).seeds
    best = hm.select(graph, 3, fixed=earlier, method="exact", **process).fp.value
    assert exact_fp(graph, seeds, **process) > (1 - Z * knockout.FINAL_RSE) * best


def test_the_neighbours_of_a_pick_are_tried_though_they_rank_low_alone(monkeypatch):
    monkeypatch.setattr(knockout, "SHORTLIST", 2)
    graph, mutant = nx.barabasi_albert_graph(10, 2, seed=71), np.random.default_rng(71).uniform(0.2, 1, 10)
    question = {"graph": graph, "k": 2, "mutant": mutant, "update": "death-birth", "fixed": [1], "rng": 0}
    best, by_pi = hm.select(**question).seeds, hm.select(resident=mutant, **question).seeds
    assert hm.select(method="local", se=0.02, **question).seeds == best != by_pi
    assert graph.has_edge(*map(int, best))


def test_where_picks_cannot_be_ranked_whole_sets_are_compared_and_that_is_said(monkeypatch):
    monkeypatch.setattr(knockout, "DEFAULT_RSE", 1e-9)
    monkeypatch.setattr(knockout.Knockout, "_shortlist", lambda _self, _seeds, free: free[:2])  # two hubs
    chosen = hm.select("karate", 2, mutant=0.8, se=0.01, rng=0)
    (warning,) = chosen.warnings
    winner = warning.split("that of ")[1].split()[0]
    assert winner != "greedy"
    assert chosen.seeds == hm.select("karate", 2, mutant=0.8, strategy=winner, se=0.01, rng=0).seeds
