"""Fitness that is drawn around a mean."""

import numpy as np
import pytest

from hetmoran_cli.data.load import load_graph
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.landscape import Landscape
from hetmoran_cli.model.scenario import Scenario

from support import Z

SHAPES = ["two-valued", "uniform", "lognormal"]
GOOD = [0, 2, 3, 5, 9]


def drawn(nodes, *landscape, rng=0, draw=0):
    means = Scenario(load_graph(f"cycle:{nodes}"), np.full(nodes, 1.5), np.ones(nodes))
    return Landscape(*landscape).drawn_on(means, rng, draw)


@pytest.mark.parametrize("nodes", [2, 7, 10])
def test_two_values_have_the_mean_and_the_sd_exactly(nodes):
    scenario = drawn(nodes, 0.4, 0.2)
    found = [(each.mean(), each.std(), len(set(each))) for each in (scenario.mutant, scenario.resident)]
    assert found == [pytest.approx((1.5, 0.4, 2)), pytest.approx((1, 0.2, 2))]
    assert (scenario.mutant > 1.5).sum() == nodes // 2


@pytest.mark.parametrize("shape", SHAPES[1:])
def test_other_shapes_have_them_on_average(shape):
    fitness = drawn(20_000, 0.6, 0, 0, shape).mutant
    for values, truth in (fitness, 1.5), ((fitness - 1.5) ** 2, 0.36):
        assert values.mean() == pytest.approx(truth, abs=Z * values.std() / len(values) ** 0.5)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("correlation", [1, 0, -1])
def test_good_nodes_are_the_same_independent_or_opposite(shape, correlation):
    scenario = drawn(2000, 0.4, 0.2, correlation, shape)
    good = [
        fitness > fitness.min() if shape == "two-valued" else fitness > np.median(fitness)
        for fitness in (scenario.mutant, scenario.resident)
    ]
    assert np.corrcoef(good)[0, 1] == pytest.approx(correlation, abs=1e-9 if correlation else Z / 2000**0.5)


def test_a_draw_keeps_its_good_nodes_at_every_sd_and_in_every_release():
    for sd in (0.1, 1):
        assert np.flatnonzero(drawn(10, sd, rng=1, draw=2).mutant > 1.5).tolist() == GOOD
    assert np.flatnonzero(drawn(10, 1, rng=1, draw=3).mutant > 1.5).tolist() != GOOD


@pytest.mark.parametrize(
    ("shape", "nodes", "largest"),
    [
        ("two-valued", 10, 1.499),
        ("two-valued", 3, 2.121),
        ("uniform", 10, 0.866),
        ("lognormal", 10, 1_499_000),
    ],
)
def test_a_fitness_of_0_is_refused_with_the_largest_sd_that_works(shape, nodes, largest):
    with pytest.raises(InputError) as refusal:
        drawn(nodes, largest * 1.001, 0, 0, shape)
    assert refusal.value.advice.settings[0] == {"mutant_sd": largest}
    assert drawn(nodes, largest, 0, 0, shape).mutant.min() > 0
