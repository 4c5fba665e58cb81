"""Rings, lines, islands and fans: against the chain on all states, and against known values."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.engines.exact.listed_states import ListedStates
from hetmoran_cli.engines.exact.reach import reach_of
from hetmoran_cli.engines.interface import Needs, OneMutant, RandomSeeds
from hetmoran_cli.model.update import Update

from oracles import death_birth_fp, isothermal_fp, solve_all_states
from support import CASES, engine_for, islands, on_all_states, process_on, run, with_chord


def ring_or_line(generator):
    """With any weights and fitness, self-loops, and perhaps arcs of a ring that go one way."""
    nodes, is_ring = generator.integers(5, 10), generator.integers(2)
    onward = np.roll(np.eye(nodes), 1, axis=1) if is_ring else np.eye(nodes, k=1)
    back = onward.T * (generator.random(nodes) > 0.3 * is_ring)
    weights = (onward + back + np.diag(generator.integers(2, size=nodes))) * generator.lognormal(
        size=back.shape
    )
    return weights, *generator.uniform(0.5, 2, (2, nodes))


def blades(generator):
    """Two or three equal classes, and up to two others."""
    size, copies = generator.choice([(2, 2), (2, 3), (3, 2)])
    others = generator.integers(0, 2, generator.integers(4))
    kinds, classes = (
        np.append(np.repeat(own, size), others) for own in ([2] * copies, 2 + np.arange(copies))
    )
    between, used = generator.choice([0, 0.3, 1], (3, 3)), np.unique(kinds)
    between[used, np.roll(used, 1)] += 0.1
    within, loops = generator.choice([0, 0.7], (2, 3))[:, kinds]
    weights = np.where(classes[:, None] == classes, within, between[kinds][:, kinds])
    np.fill_diagonal(weights, loops)
    return weights, *generator.choice([1, 0.6, 2.5], (2, 3))[:, kinds]


@st.composite
def structured_cases(draw):
    """Weights, both fitnesses and a rule, with the nodes shuffled."""
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    weights, mutant, resident = draw(st.sampled_from([ring_or_line, blades]))(generator)
    order = generator.permutation(len(weights))
    return weights[order][:, order], mutant[order], resident[order], draw(st.sampled_from(Update)).value


def values(engine, query):
    means = engine.estimate([query])[0], *engine.mean_times(query).by_ending().values()
    return [mean.value if mean else -1 for mean in means]


@given(structured_cases(), st.data())
def test_every_answer_is_that_of_the_chain_on_all_states(case, data):
    process = process_on(*case)
    nodes, plain = process.nodes, on_all_states(process)
    seeds = tuple(data.draw(st.sets(st.integers(0, nodes - 1))))
    temperatures = OneMutant(np.arange(nodes) / sum(range(nodes)))
    for query in (seeds, temperatures, RandomSeeds(2), RandomSeeds(nodes - 1), *zip(range(nodes))):
        engine = engine_for(process, "exact", Needs(queries=(query,)))
        assert values(engine, query) == pytest.approx(values(plain, query), rel=1e-9, abs=0)
    assert engine.gains(seeds) == pytest.approx(plain.gains(seeds), rel=1e-8, abs=1e-14)


@settings(max_examples=25)
@given(structured_cases())
def test_fp_and_all_three_times_are_those_of_an_independent_solver(case):
    fp, absorption, fixation = (row[1] for row in solve_all_states(*case))
    extinction = (absorption - fp * fixation) / (1 - fp)
    found = values(engine_for(process_on(*case), "exact"), (0,))
    assert found == pytest.approx([fp, absorption, fixation, extinction], rel=1e-7)


@given(structured_cases(), st.integers(0, 2), st.integers(1, 2), st.integers(0, 2))
def test_the_best_set_is_the_best_of_those_allowed(case, held, added, excluded):
    process = process_on(*case)
    fixed, free = tuple(range(held)), np.arange(held, max(process.nodes - excluded, held + added))
    allowed = [(*fixed, *more) for more in combinations(free.tolist(), added)]
    fps = [fp.value for fp in on_all_states(process).estimate(allowed)]
    best = engine_for(process, "exact").best_set(allowed[0], fixed, free)
    assert fps[allowed.index(best)] == pytest.approx(max(fps), rel=1e-10)


@given(structured_cases(), st.sampled_from([2, 4]))
def test_the_states_are_counted_before_they_are_listed(case, fronts):
    reach = reach_of(process_on(*case), fronts)
    space = ListedStates(reach, 1, lambda _share: None)
    assert np.bincount(space.mutants) == pytest.approx(reach.widths)
    assert len(space.flips()[0]) <= reach.flips


@pytest.mark.parametrize(
    ("graph", "model", "known"),
    [
        ("cycle:50", {"fitness": CASES / "ring_landscape.csv"}, "0.06960672783"),
        ("fan:105,2,0.00001", {"mutant": 1.1, "update": "death-birth"}, "0.1236471997"),
        ("fan:30,2,0.01", {"mutant": 0.8, "update": "death-birth"}, "5.738768318e-08"),
        ("islands:5,10,0.001", {"mutant": 1.1, "update": "death-birth"}, "0.08810488617"),
        ("islands:8,8,0.001", {"mutant": 1.1, "update": "death-birth"}, "0.08746034489"),
    ],
)
def test_auto_gives_ten_digits_of_known_values(graph, model, known):
    fp = hm.simulate(graph, start="uniform", **model).fp
    assert (fp.method, str(fp)) == ("exact", known)


@pytest.mark.parametrize("m", [0.1, 1.1])
def test_formulas_on_a_ring_of_a_hundred(m):
    for update, truth in (
        ("birth-death", isothermal_fp(m, 1, 100)),
        ("death-birth", death_birth_fp("cycle", m, 100)),
    ):
        fp = hm.simulate("cycle:100", [7], mutant=m, update=update, method="exact").fp
        assert fp.value == pytest.approx(truth, rel=1e-10, abs=0)


def test_neutral_times_on_a_ring():
    times = hm.simulate("cycle:60", [0], mutant=1, times=True).times
    truth = 60 * 59 / 2, 60 * (60**2 - 1) / 6, 60 * (2 * 60 - 1) / 6
    assert [mean.value for mean in times.by_ending().values()] == pytest.approx(truth, rel=1e-10)


def test_two_separate_seeds_on_a_ring():
    fp = hm.simulate("cycle:26", [0, 13], mutant=1.2, method="exact").fp
    assert fp.value == pytest.approx(isothermal_fp(1.2, 2, 26), rel=1e-9)


def test_a_long_line_from_its_end():
    fp = hm.simulate("path:1000", [0], mutant=1, method="exact").fp
    assert fp.value == pytest.approx(1 / (2 + 998 / 2), rel=1e-10)  # in proportion to 1 / degree


def test_the_best_two_seeds_on_a_line_too_long_for_all_states():
    best = hm.select("path:24", k=2, mutant=0.9, strategy="optimal")
    assert (best.fp.method, sorted(best.seeds)) == ("exact", ["0", "23"])


def test_the_time_to_a_rare_extinction_keeps_its_digits():
    """With the types' names exchanged, it is the time to a rare fixation."""
    process = process_on(nx.windmill_graph(12, 3), 30)
    dying = engine_for(process, "exact").mean_times(tuple(range(20))).extinction
    fixing = engine_for(process.swapped(), "exact").mean_times(tuple(range(20, 25))).fixation
    assert dying.value == pytest.approx(fixing.value, rel=1e-10)


def test_hidden_structure_is_no_structure():
    ring = with_chord(nx.cycle_graph(30))
    weights = islands([10] * 3, np.where(np.eye(3), 1, 0.01))
    for process in (process_on(ring, 1.1), process_on(weights, 1.1 * (1 + 1e-9 * np.arange(30)))):
        with pytest.raises(hm.InputError, match="at most 22 nodes"):
            engine_for(process, "exact")


@pytest.mark.parametrize(("nodes", "seeds"), [(470, (0,)), (80, (0, 40))])
def test_the_largest_rings(nodes, seeds):
    needs = Needs(queries=(seeds,))
    assert engine_for(process_on(nx.cycle_graph(nodes), 1.1), "exact", needs).method == "exact"
    with pytest.raises(hm.InputError, match="the exact method takes at most"):
        engine_for(process_on(nx.cycle_graph(nodes + 20), 1.1), "exact", needs)


def test_many_separate_seeds_are_refused_or_sampled():
    question = "simulate", "--graph", "cycle:200", "--seeds", "0,50,100", "--mutant", 2
    refused = run(*question, "--method", "exact")
    assert (refused.returncode, "separate" in refused.stderr) == (2, True)
    assert run(*question).returncode == 0


@pytest.mark.parametrize(("nodes", "method"), [(24, "exact"), (70, "forward")])
def test_the_times_of_separate_seeds_are_exact_only_where_that_is_cheap(nodes, method):
    assert (
        hm.simulate(f"cycle:{nodes}", [0, 9], mutant=2, times=True, rng=0).times.absorption.method == method
    )


@pytest.mark.parametrize(
    ("graph", "fronts", "is_listed"),
    [
        (nx.cycle_graph(12), 4, True),
        (nx.cycle_graph(12), 6, False),
        (nx.lollipop_graph(3, 12), 2, True),  # with one pair of twins
        (nx.lollipop_graph(3, 13), 2, False),
        (nx.lollipop_graph(4, 13), 2, True),
    ],
)
def test_states_are_listed_only_where_that_saves_work(graph, fronts, is_listed):
    assert reach_of(process_on(graph), fronts).is_every_set != is_listed
