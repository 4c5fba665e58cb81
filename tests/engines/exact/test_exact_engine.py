"""The exact engine's digits, and what it says where it has none."""

from math import inf

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.exact import engine as exact
from hetmoran_cli.engines.exact import solver_costs
from hetmoran_cli.engines.exact.all_states import AllStates
from hetmoran_cli.engines.exact.solver_costs import SolverCosts
from hetmoran_cli.engines.interface import GaveUpError, OneMutant, RandomSeeds

from oracles import isothermal_fp, rational_fp
from support import CASES, cover_process, engine_for, exact_table, fp_and_times, process_on


@pytest.fixture
def iterate(monkeypatch):
    """Start with iteration, given the seconds that elimination is said to take."""
    return lambda elimination=inf, max_products=1000: monkeypatch.setattr(
        exact, "solver_costs", lambda _reach: SolverCosts(elimination, 0, 0, max_products)
    )


def stiff_graph(nodes):
    graph = nx.barabasi_albert_graph(nodes, 2, seed=0)
    weights = 10 ** np.random.default_rng(0).uniform(0, 24, len(graph.edges))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def test_iteration_gives_an_interval_where_it_has_no_digits(iterate):
    iterate()
    (fp,) = engine_for(process_on(nx.circular_ladder_graph(6), 1e-4), "exact").estimate([(0,)])
    assert fp.ci_low <= isothermal_fp(1e-4, 1, 12) < fp.ci_high < 1e-24


def test_elimination_finds_the_digits_that_iteration_lacks(iterate):
    iterate(elimination=1)
    (fp,) = engine_for(process_on(nx.circulant_graph(9, [1, 2]), 1e-4), "exact").estimate([(0,)])
    assert fp.ci_low == fp.ci_high == pytest.approx(isothermal_fp(1e-4, 1, 9), rel=1e-12, abs=0)


@pytest.mark.parametrize("iterates", [False, True])
def test_the_stated_digits_hold_when_rates_are_15_orders_apart(iterates, iterate):
    if iterates:
        iterate()
    process = cover_process([[1, 2], [2, 3]], 1e10, 1e-5)
    error = engine_for(process, "exact").relative_error
    assert error <= (1e-10 if iterates else 1e-13)
    assert exact_table(process) == pytest.approx(rational_fp(process), rel=error, abs=0)


@pytest.mark.parametrize(("x", "y"), [(1e10, 1e-5), (1e15, 1), (1e8, 1e-8)])
def test_iteration_agrees_with_elimination_or_hands_over_to_it(x, y, iterate):
    process = cover_process([[1, 2, 3], [3, 4], [4, 5, 6], [1, 6]], x, y)
    eliminated = fp_and_times(engine_for(process, "exact"), (7, 8))
    iterate(elimination=100, max_products=200)
    fp, times = fp_and_times(engine_for(process, "exact"), (7, 8))
    for estimate, truth in zip((fp, *times), (eliminated[0], *eliminated[1]), strict=True):
        assert estimate.value == pytest.approx(truth.value, rel=1e-9, abs=0)


def test_iteration_agrees_with_elimination_on_classes_of_many_sizes(iterate):
    process = process_on(nx.complete_multipartite_graph(1, 2, 3, 5, 6), 1.2)
    queries = [(0,), (1, 3, 4, 16), RandomSeeds(6)]

    def answers():
        engine = engine_for(process, "exact")
        return [
            estimate.value
            for fp, times in (fp_and_times(engine, query) for query in queries)
            for estimate in (fp, *times)
        ]

    iterate()
    iterated = answers()
    iterate(elimination=-1)
    assert iterated == pytest.approx(answers(), rel=1e-9)


def test_it_gives_up_after_a_set_amount_of_work(iterate, monkeypatch):
    iterate(max_products=50)
    products, minus_generator = [], AllStates.minus_generator
    monkeypatch.setattr(
        AllStates, "minus_generator", lambda *given: products.append(1) or minus_generator(*given)
    )
    with pytest.raises(GaveUpError, match="cannot reach 1e-9"):
        engine_for(process_on(stiff_graph(10), 1.5), "exact").estimate([(0,)])
    assert len(products) <= 51


def test_a_random_start_counts_towards_fixation_time_by_its_fp():
    engine = engine_for(process_on(nx.lollipop_graph(3, 2), 1.75), "exact")
    chances = np.array([0.1, 0, 0.2, 0.3, 0.4])
    fps, absorptions, fixations = np.transpose(
        [
            (fp.value, times.absorption.value, times.fixation.value)
            for fp, times in (fp_and_times(engine, (node,)) for node in range(5))
        ]
    )
    times = engine.mean_times(OneMutant(chances))
    assert times.absorption.value == pytest.approx(chances @ absorptions)
    assert times.fixation.value == pytest.approx(np.average(fixations, weights=chances * fps))


def test_the_cost_follows_states_and_stiffness():
    def cost(graph):
        return engine_for(process_on(graph, 1.5), "exact").cost(0)

    assert cost(nx.star_graph(1000)) < cost(nx.ladder_graph(9)) < cost(nx.ladder_graph(11)) < inf
    assert cost(stiff_graph(12)) < cost(stiff_graph(20)) == inf


@pytest.mark.parametrize(("stiffness", "has_cost"), [(0.9e9, True), (1.1e9, False)])
def test_only_an_iteration_that_is_likely_to_fail_has_no_cost(stiffness, has_cost, monkeypatch):
    monkeypatch.setattr(solver_costs, "_stiffness", lambda _twins: stiffness)
    assert (engine_for(process_on(nx.ladder_graph(8), 1.5), "exact").cost(0) < inf) == has_cost


def test_iteration_is_not_cut_short_where_elimination_cannot_take_over(monkeypatch):
    process = process_on(nx.ladder_graph(6), 1.5)
    truth = engine_for(process, "exact").estimate([(0,)])[0].value
    monkeypatch.setattr(solver_costs, "_PRODUCTS_BEFORE_ELIMINATING", -inf)
    monkeypatch.setattr(solver_costs, "_SECONDS_BEFORE_ELIMINATING", 0)
    monkeypatch.setattr(solver_costs, "_MOST_ENTRIES", 0)
    assert engine_for(process, "exact").estimate([(0,)])[0].value == pytest.approx(truth, rel=1e-9)


@pytest.mark.slow
def test_a_stiff_path_too_large_to_eliminate_is_solved():
    """The value is that of release 0.1.0. Sampling would take far longer."""
    fp = hm.simulate(CASES / "stiff_path.csv", [0], mutant=1.5, rng=0).fp
    assert (fp.method, fp.value) == ("exact", pytest.approx(0.3693312799, rel=1e-9))
