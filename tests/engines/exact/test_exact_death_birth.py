"""The exact engine under death-Birth, against an independent solver and published values."""

from math import inf

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hetmoran_cli.engines.exact import engine as exact
from hetmoran_cli.engines.exact.solver_costs import SolverCosts
from hetmoran_cli.engines.interface import RandomSeeds

from oracles import death_birth_fp, moran_runs, solve_all_states
from support import assert_agrees, engine_for, fp_and_times, members, process_on, small_cases


@st.composite
def cases_with_twins(draw):
    """Up to three shuffled classes, perhaps with a self-loop that spoils one."""
    classes = np.array(draw(st.lists(st.integers(0, 2), min_size=2, max_size=7)))
    generator = np.random.default_rng(draw(st.integers(0, 1000)))
    between, used = generator.choice([0, 0.3, 1], (3, 3)), np.unique(classes)
    between[used, np.roll(used, 1)] += 0.1
    weights = between[classes][:, classes]
    np.fill_diagonal(weights, generator.choice([0, 0.7], 3)[classes])
    weights[0, 0] += generator.choice([0, 0.5])
    return weights, *generator.choice([1, 0.6, 2.5], (2, 3))[:, classes]


def assert_solves(case, states):
    engine, truth = (
        engine_for(process_on(*case, "death-birth"), "exact"),
        solve_all_states(*case, "death-birth"),
    )
    for state in states:
        fp, times = fp_and_times(engine, members(state))
        assert [mean.value for mean in (fp, *times)] == pytest.approx([row[state] for row in truth], rel=1e-8)


@given(small_cases("any") | cases_with_twins())
def test_fp_and_times_of_every_state(case):
    assert_solves(case, range(1, 2 ** len(case[0])))


def test_iteration_on_more_states_than_fit_in_a_row(monkeypatch):
    monkeypatch.setattr(exact, "solver_costs", lambda _reach: SolverCosts(inf, 0, 0, 1000))
    generator = np.random.default_rng(0)
    assert_solves((generator.random((10, 10)), *generator.uniform(0.5, 2, (2, 10))), range(1, 1024, 37))


def test_the_literal_process_agrees():
    case = [[1, 2, 0, 1], [0, 0, 3, 1], [1, 0, 2, 0], [4, 1, 1, 0]], [3, 0.5, 1, 2], [1, 1.5, 0.8, 1]
    won, steps = np.array(moran_runs(4000, *case, {1, 2}, update="death-birth")).T
    fp, times = fp_and_times(engine_for(process_on(*map(np.array, case), "death-birth"), "exact"), (1, 2))
    for mean, sample in zip((fp, *times), (won, steps, steps[won == 1]), strict=True):
        assert_agrees(mean, sample.mean(), sample.std() / np.sqrt(len(sample)))


@pytest.mark.parametrize("m", [0.7, 1.5, 1e6])
@pytest.mark.parametrize(
    ("family", "graph"),
    [("complete", nx.complete_graph(50)), ("cycle", nx.cycle_graph(9)), ("star", nx.star_graph(999))],
)
def test_published_formulas(family, graph, m):
    (fp,) = engine_for(process_on(graph, m, update="death-birth"), "exact").estimate([RandomSeeds(1)])
    assert fp.value == pytest.approx(death_birth_fp(family, m, len(graph)), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("graph", "published"),
    [
        (nx.star_graph(3), (0.322830578512, 4.8522727273)),
        (nx.path_graph(4), (0.355492589364, 6.6416739320)),
        (nx.complete_graph(4), (0.395161290323, 5.6935483871)),
    ],
)
def test_published_values_on_four_nodes(graph, published):
    engine = engine_for(process_on(graph, 1.75, update="death-birth"), "exact")
    fp, times = fp_and_times(engine, RandomSeeds(1))
    assert (fp.value, times.absorption.value) == pytest.approx(published, rel=1e-10)
