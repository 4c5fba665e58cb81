"""The paper's models, and the answers about every node, through the Python API."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.model.rules import RULES
from hetmoran_cli.model.scenario import Scenario

from oracles import isothermal_fp, star_fp
from support import assert_agrees, graph_of

EXAMPLE = {"sets": [[1, 4], [1, 2, 4], [3, 5]], "x": 1e11, "y": 1e-4}


@pytest.mark.parametrize(
    ("name", "regime"),
    [
        ("standard", "mutant-biased"),
        ("neutral", "neutral"),
        ("positional", "mutant-biased"),
        ("two-graphs", "mixed"),
        ("loopy", "mutant-biased"),
        ("set-cover", "mixed"),
    ],
)
def test_each_bundled_model_simulates_and_selects(name, regime):
    given, chosen = hm.simulate(config=name, rng=0), hm.select(config=name, rng=0)
    assert given.regime == chosen.regime == regime
    assert 0 < given.fp.value < chosen.fp.value <= 1


def test_the_standard_and_loopy_examples_match_the_star_formula():
    plain, loopy = (hm.simulate(config=name) for name in ("standard", "loopy"))
    assert plain.fp.value == pytest.approx(star_fp(1.5, 10, 1, False)) == loopy.fp.value
    assert plain.times.absorption.value < loopy.times.absorption.value


def test_positional_is_an_advantage_on_the_active_nodes():
    positional = hm.simulate("path:4", [0], active=[1, 2], delta=0.5)
    assert positional.fp == hm.simulate("path:4", [0], mutant={0: 1, 1: 1.5, 2: 1.5, 3: 1}).fp


def test_two_equal_graphs_are_one():
    scaled = nx.cycle_graph(9)
    nx.set_edge_attributes(scaled, 0.3, "weight")
    assert hm.simulate("cycle:9", [0], mutant_graph=scaled).regime == "neutral"
    assert_agrees(hm.simulate("cycle:9", [0], mutant=2, mutant_graph=scaled).fp, isothermal_fp(2, 1, 9))


def test_a_fitness_table_gives_both_types(tmp_path):
    table = tmp_path / "fitness.csv"
    table.write_text("node,mutant,resident\n" + "".join(f"{node},3,2\n" for node in range(5)))
    assert_agrees(hm.simulate("cycle:5", [0], fitness=table).fp, isothermal_fp(1.5, 1, 5))


def test_every_m_max_scales_one_draw():
    base = Scenario(graph_of(nx.cycle_graph(2000)), np.ones(2000), np.ones(2000))
    small, large, other = (
        base.with_drawn_fitness(*how).mutant for how in [(1.1, 7, 0), (2, 7, 0), (2, 7, 1)]
    )
    assert (small - 1) * 10 == pytest.approx(large - 1)
    assert large.mean() == pytest.approx(1.5, abs=5 / np.sqrt(12 * 2000))
    assert abs(np.corrcoef(large, other)[0, 1]) < 5 / np.sqrt(2000)


def test_the_set_cover_example_picks_a_cover():
    result = hm.select(k=2, set_cover=EXAMPLE, strategy="optimal")
    assert set(result.seeds) == {"S2", "S3"}
    assert result.set_cover.is_cover


@pytest.mark.parametrize(("x", "y"), [(1e11, 1e-4), (1e10, 1e-5), (1e6, 1e-2), (1e15, 1)])
def test_set_cover_obeys_both_bounds(x, y):
    n, big, small = 8, Fraction(x), Fraction(y)
    alpha = (big / (big + n * n)) ** n
    at_least = (small / n**2 * alpha / (1 - (1 - small / n**2) * alpha)) ** n
    at_most = 1 - (Fraction(1, n) / (Fraction(1, n) + (n - 1) * small)) ** n
    for seeds in [*combinations(["S1", "S2", "S3"], 1), *combinations(["S1", "S2", "S3"], 2)]:
        result = hm.simulate(seeds=seeds, set_cover=EXAMPLE | {"x": x, "y": y})
        assert result.set_cover == pytest.approx((seeds == ("S2", "S3"), float(at_least), float(at_most)))
        assert result.fp.value >= at_least if result.set_cover.is_cover else result.fp.value <= at_most


def test_the_set_cover_bounds_are_not_claimed_for_elements():
    assert hm.simulate(seeds=["S1", "3"], set_cover=EXAMPLE).set_cover.is_cover is None


@pytest.mark.parametrize(
    ("graph", "model", "bound"),
    [
        ("star:4", {"mutant": 3, "resident": 2}, (25 * 1.5) ** 3),
        ("star:4", {"mutant": 0.9}, None),
        ("star:4", {"mutant": 2, "loopy": True}, None),
        (nx.cycle_graph(4, nx.DiGraph), {"mutant": 2}, None),
        (nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 1})]), {"mutant": 2}, None),
    ],
)
def test_the_bound_on_steps_is_given_only_where_it_applies(graph, model, bound):
    assert hm.simulate(graph, [0], times=True, **model).steps_bound == bound


@pytest.mark.parametrize("method", ["exact", "backward", "forward"])
def test_each_node_on_a_star(method):
    each = hm.simulate("star:4", each_node=True, mutant=2, method=method, rng=0).each_node
    centre, leaf = star_fp(2, 4, 0, True), star_fp(2, 4, 1, False)
    for label, fp in each.fp.items():
        assert_agrees(fp, centre if label == "0" else leaf)
    assert_agrees(each.uniform, (centre + 4 * leaf) / 5)
    assert_agrees(each.temperature, (4 * centre + leaf) / 5)
    assert each.complete_graph_fp == pytest.approx(isothermal_fp(2, 1, 5))
    assert each.verdict == "amplifies"


# One node feeds all the others and is almost never replaced, so only a mutant there can win.
ROOTED = nx.DiGraph([(0, node, {"weight": 1}) for node in range(1, 6)])
ROOTED.add_weighted_edges_from([*((node, node % 5 + 1, 1000) for node in range(1, 6)), (1, 0, 1)])


@pytest.mark.parametrize(
    ("graph", "options", "verdict"),
    [
        ("star:6", {"mutant": 0.7}, "amplifies"),
        (ROOTED, {"mutant": 2}, "suppresses"),
        (ROOTED, {"mutant": 0.7}, "suppresses"),
        ("cycle:7", {"mutant": 2}, "neither"),
        ("complete:60", {"mutant": 0.5, "se": 0.02}, "neither"),
        ("grid:6x10", {"mutant": 0.5, "runs": 200}, "unresolved"),
        ("cycle:7", {"m_max": 2}, None),
    ],
)
def test_verdicts(graph, options, verdict):
    assert hm.simulate(graph, each_node=True, rng=0, **options).each_node.verdict == verdict


def test_the_well_mixed_formula_does_not_overflow():
    well_mixed_fp = RULES["birth-death"].well_mixed_fp
    assert well_mixed_fp(0.5, 10) == pytest.approx(isothermal_fp(0.5, 1, 10))
    assert (well_mixed_fp(0.5, 10**6), well_mixed_fp(2, 10**6), well_mixed_fp(1, 4)) == (0, 0.5, 0.25)
