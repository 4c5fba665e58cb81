"""Answers that sampling could make wrong, or leave empty."""

import re

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.backward import engine as backward
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.notices import collecting_warnings
from hetmoran_cli.plots import node_positions
from hetmoran_cli.selection import baselines
from hetmoran_cli.selection import target as targets
from hetmoran_cli.solve import precision

from oracles import isothermal_fp
from support import CASES, Z, assert_agrees, graph_of, run


@pytest.fixture
def little_extra_time(monkeypatch):
    monkeypatch.setattr(targets, "SECONDS_PER_VALUE", 0.2)
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 0.5)


@pytest.mark.parametrize("method", ["exact", "backward", "forward", "local"])
@pytest.mark.parametrize("mutant", [1.5, {node: [2, 0.5][node % 2] for node in range(12)}])
def test_all_nodes_as_seeds_is_exactly_1(method, mutant):
    fp = hm.simulate("grid:3x4", range(12), mutant=mutant, method=method).fp
    assert (fp.value, fp.se, fp.ci_low) == (1, 0, 1)


@pytest.mark.slow
@pytest.mark.parametrize("rng", range(3))
def test_a_slow_node_that_is_best_is_chosen_and_bounded(rng):
    result = hm.select(CASES / "slow_best_node.txt", 1, mutant=2, method="backward", se=0.004, rng=rng)
    assert result.seeds == ("30",)
    assert result.upper_bound > 0.5198 - (Z - 2) * 0.004


@pytest.mark.parametrize("strategy", ["greedy", "optimal"])
def test_the_luckiest_of_many_slow_nodes_does_not_win(strategy, monkeypatch):
    monkeypatch.setattr(backward, "EXTRA_SECONDS", 0)  # As on a large graph, a longer sample is too costly.
    weights = np.eye(70)
    weights[:10, :10] = (1 - np.eye(10)) * ([0.4] + [1] * 9)
    weights[:10, 10:], weights[10:, :10] = 0.002, 0.0004
    best = hm.select(weights, 1, mutant=1.2, method="exact").seeds
    options = {"mutant": 1.2, "method": "backward", "se": 0.02, "strategy": strategy}
    assert {hm.select(weights, 1, rng=rng, **options).seeds for rng in range(5)} == {best}


@pytest.mark.slow
def test_the_bound_allows_for_a_slow_node_that_was_not_chosen():
    """At so coarse an se, the clique's nodes look as good, and far surer."""
    found = [
        hm.select(CASES / "slow_best_node.txt", 1, mutant=2, method="backward", se=0.03, rng=rng)
        for rng in range(40)
    ]
    assert np.mean([one.upper_bound < 0.5198 for one in found]) < 0.05 + Z * (0.05 * 0.95 / 40) ** 0.5


@pytest.mark.parametrize("method", ["backward", "forward"])
def test_an_isothermal_graph_is_neither_whatever_the_sample_says(method):
    each = hm.simulate("cycle:25", each_node=True, mutant=1.5, method=method, se=0.02, rng=0).each_node
    assert (each.verdict, each.confidence) == ("neither", 1)


def test_a_small_exact_gap_is_a_verdict():
    graph = nx.complete_graph(5)
    graph[0][1]["weight"] = 1.0001
    each = hm.simulate(graph, each_node=True, mutant=2).each_node
    assert 0 < abs(each.uniform.value / each.complete_graph_fp - 1) < 1e-9
    assert each.verdict in ("amplifies", "suppresses")


@pytest.mark.usefixtures("little_extra_time")
def test_a_small_fp_is_sampled_further():
    options = {"graph": "grid:3x5", "each_node": True, "mutant": 0.7, "rng": 0}
    each, truth = (hm.simulate(method=method, **options).each_node for method in ("backward", "exact"))
    assert (each.verdict, each.confidence) == (truth.verdict, 0.95)
    assert_agrees(each.uniform, truth.uniform.value)
    assert not any(fp.is_upper_limit for fp in each.fp.values())


@pytest.mark.slow
def test_the_se_that_is_named_resolves_a_small_fp(monkeypatch):
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 1e-3)
    command = "simulate --graph cycle:13 --mutant 0.5 --seeds 0,1 --method backward --rng 0"
    words = run(*command.split()).stdout
    assert "fp < " in words
    se, above = map(float, re.search(r"--se (\S+) would resolve it if it is above (\S+)\.", words).groups())
    truth = isothermal_fp(0.5, 2, 13)
    assert truth > above
    fp = hm.simulate("cycle:13", [0, 1], mutant=0.5, method="backward", se=se, rng=0).fp
    assert not fp.is_upper_limit
    assert_agrees(fp, truth)


@pytest.mark.usefixtures("little_extra_time")
def test_a_target_too_fine_is_refused_with_one_that_works():
    options = {"graph": "complete:40", "mutant": 1.5, "method": "backward", "se": 0.01, "rng": 0}
    with pytest.raises(hm.InputError, match="finer than") as refusal:
        hm.select(target=0.999999, **options)
    target = refusal.value.advice.settings[0]["target"]
    result = hm.select(target=target, **options)
    assert isothermal_fp(1.5, len(result.seeds), 40) > target - Z * result.fp.se
    assert 4 * result.fp.se <= 1 - target or result.fp.ci_low > target


def test_twins_reach_a_fine_target_exactly():
    assert len(hm.select("complete:100", target=0.999999, mutant=1.5).seeds) == 35


def test_the_bound_at_larger_k_beats_the_trivial_one():
    result = hm.select("grid:12x12", 14, m_max=1.1, se=0.005, rng=0)
    assert result.fp.value < result.upper_bound < 0.95


def test_closeness_of_a_large_graph_is_sampled_and_says_so(monkeypatch):
    graph = graph_of(nx.barabasi_albert_graph(1000, 1, seed=0))
    in_full = 1 / baselines.closeness(graph, Settings(0))
    monkeypatch.setattr(baselines, "_CLOSENESS_IN_FULL_UP_TO", 1)
    with collecting_warnings() as warnings:
        sampled = 1 / baselines.closeness(graph, Settings(0))
    assert "estimated from 200 random nodes" in warnings[0]
    # Distances from one node spread by less than half their mean.
    assert sampled == pytest.approx(in_full, rel=Z * 0.5 / 200**0.5)


def test_the_plot_of_a_large_graph_says_what_it_left_out(monkeypatch, tmp_path):
    monkeypatch.setattr(node_positions, "_ALL_UP_TO", 50)
    monkeypatch.setattr(node_positions, "_NEAREST", 12)
    hm.select("path:60", 2, plot=tmp_path / "seeds.svg")
    assert "the 12 of 60 nodes nearest the seeds" in (tmp_path / "seeds.svg").read_text()


def test_a_target_hidden_by_runs_cut_short_asks_for_more_steps():
    options = {"target": 0.5, "mutant": 1.1, "candidates": range(20), "method": "backward", "rng": 1}
    with pytest.raises(hm.InputError, match=r"^max_steps: runs were cut short .* Raise `max_steps`"):
        hm.select("cycle:200", max_steps=100, **options)
    fewest = next(k for k in range(1, 20) if isothermal_fp(1.1, k, 200) >= 0.5)
    assert len(hm.select("cycle:200", se=0.005, **options).seeds) == fewest
