"""The share of mutants at a deadline, against the exponential of an independent generator."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.engines.deadline import backward

from known_chains import Model
from known_shares import ShareProblem, share_problem
from support import Z, assert_agrees

EVERY_RULE_AND_REGIME = range(20)


@settings(max_examples=40, deadline=None)
@given(st.integers(0, 10**6))
def test_the_exact_share_is_that_of_the_exponential(number):
    problem = share_problem(number, most_nodes=8)
    share = hm.simulate(method="exact", **problem.question()).share
    assert share.value == pytest.approx(problem.true_share(), rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("update", ["birth-death", "death-birth"])
@pytest.mark.parametrize(
    "graph", [nx.star_graph(10), nx.cycle_graph(11), nx.path_graph(11), nx.barbell_graph(5, 1)]
)
def test_structure_that_merges_states_leaves_the_share_as_it_is(graph, update):
    problem = ShareProblem(Model(nx.to_numpy_array(graph), np.full(11, 1.4), np.ones(11), update), [1], 4.0)
    assert hm.simulate(method="exact", **problem.question()).share.value == pytest.approx(
        problem.true_share()
    )


@pytest.mark.parametrize("method", ["backward", "forward"])
@pytest.mark.parametrize("number", EVERY_RULE_AND_REGIME)
def test_one_sample_gives_the_whole_curve(number, method):
    problem = share_problem(number, most_nodes=8)
    times = [problem.deadline / 4, problem.deadline]
    result = hm.simulate(method=method, rng=number, **problem.question() | {"deadline": times})
    for time in times:
        assert_agrees(result.curve[time], problem.true_share(time))


@pytest.mark.parametrize("method", ["backward", "forward"])
@pytest.mark.parametrize("number", [1, 3, 10])
def test_each_node_and_a_start_by_temperature(number, method):
    question = share_problem(number, most_nodes=7).process() | {
        "deadline": 2,
        "each_node": True,
        "start": "temperature",
    }
    found, truth = (hm.simulate(method=name, rng=0, **question) for name in (method, "exact"))
    assert_agrees(found.share, truth.share.value)
    for node, share in found.each_node.items():
        assert_agrees(share, truth.each_node[node].value)


@pytest.mark.parametrize("number", EVERY_RULE_AND_REGIME)
def test_each_pick_adds_as_much_as_any_node_could(number):
    problem = share_problem(number, most_nodes=8)
    shares, nodes = problem.shares(), len(problem.model.weights)
    chosen = hm.select(k=3, deadline=problem.deadline, method="backward", rng=0, **problem.process())
    state = 0
    for node, share in zip(map(int, chosen.seeds), chosen.picks, strict=True):
        best = max(shares[state | 2**other] for other in range(nodes))
        state |= 2**node
        assert shares[state] > best - Z * 0.003
        assert_agrees(share, shares[state])
    best = max(shares[sum(2**node for node in seeds)] for seeds in combinations(range(nodes), 3))
    assert (
        chosen.guarantee
        == (chosen.upper_bound is not None)
        == (chosen.regime in ("neutral", "mutant-biased"))
    )
    assert (chosen.upper_bound or 1) > best - (Z - 2) * chosen.share.se


def test_more_sets_than_fit_in_a_word_are_replayed():
    question = {
        "graph": "complete:70",
        "mutant": 0.5,
        "deadline": 6,
        "each_node": True,
        "seeds": list(range(60)),
    }
    found, truth = (hm.simulate(method=name, rng=0, **question) for name in ("backward", "exact"))
    assert_agrees(found.share, truth.share.value)
    for share in found.each_node.values():
        assert_agrees(share, truth.each_node["0"].value)


@pytest.mark.parametrize("method", ["exact", "backward"])
def test_the_optimal_set_is_the_best(method):
    problem = share_problem(1, most_nodes=8)
    shares, nodes = problem.shares(), range(len(problem.model.weights))
    chosen = hm.select(
        k=2, deadline=problem.deadline, strategy="optimal", method=method, rng=0, **problem.process()
    )
    best = max(shares[2**first + 2**second] for first, second in combinations(nodes, 2))
    assert shares[sum(2 ** int(node) for node in chosen.seeds)] >= best - Z * chosen.share.se - 1e-12


def test_the_share_tends_to_fp():
    question = {"graph": "grid:3x3", "seeds": [4], "mutant": 1.5}
    assert hm.simulate(deadline=300, **question).share.value == pytest.approx(
        hm.simulate(**question).fp.value
    )


def test_a_small_share_on_a_large_graph_has_a_small_relative_error():
    share = hm.simulate("cycle:20000", [0], deadline=2, rng=0).share
    assert_agrees(share, 1 / 20000)
    assert share.se <= 0.02 * share.value


@pytest.mark.parametrize("method", ["backward", "forward"])
def test_threads_change_nothing(method):
    question = {"graph": "karate", "seeds": [0, 5], "m_min": 0.8, "m_max": 1.3, "deadline": [1, 5], "rng": 0}
    one, three = (hm.simulate(method=method, threads=threads, **question).curve for threads in (1, 3))
    assert one == three


@pytest.mark.parametrize(("seconds", "warned"), [(1e-3, True), (15, False)])
def test_picks_from_too_few_wins_come_with_a_warning(monkeypatch, seconds, warned):
    monkeypatch.setattr(backward, "_SECONDS_TO_CHOOSE", seconds)
    chosen = hm.select("grid:20x20", 1, mutant=1.1, deadline=1, se=0.05, rng=0)
    assert (any("picks may be poor" in warning for warning in chosen.warnings), chosen.guarantee) == (
        warned,
        not warned,
    )


def test_a_deadline_that_no_run_reaches_is_refused_with_advice_that_works():
    question = {"graph": "karate", "k": 1, "mutant": 1.1, "deadline": 100, "se": 0.05, "rng": 0}
    with pytest.raises(hm.InputError, match="raise `max_steps`"):
        hm.select(max_steps=10, **question)
    assert hm.select(max_steps=1e6, **question).seeds
