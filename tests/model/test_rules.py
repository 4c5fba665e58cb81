"""Every update rule, against published values and the dense matrix of its steps."""

from typing import get_args

import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.config.fields import UpdateName
from hetmoran_cli.model.rules import RULES

from oracles import solve_all_states
from support import assert_agrees

WEIGHTS = np.array([[1, 2, 0, 0, 1], [0, 0, 3, 1, 0], [1, 0, 0, 0, 2], [0, 0, 1, 0, 1], [4, 1, 0, 1, 0]])
RESIDENT = np.array([1, 1.5, 0.8, 1, 1.2])
MUTANTS = {
    "mutant-biased": np.array([2, 1.5, 1, 3, 1.3]),
    "resident-biased": np.array([0.7, 1.5, 0.5, 1, 1]),
    "mixed": np.array([3, 0.5, 1, 2, 0.7]),
}
every_rule = pytest.mark.parametrize("update", get_args(UpdateName))


def test_every_rule_can_be_asked_for():
    assert set(get_args(UpdateName)) == set(RULES)


@pytest.mark.parametrize(
    ("update", "fp", "steps"),
    [
        ("birth-death", 0.518231052052, 14.7035596279),
        ("death-Birth", 0.322830578512, 4.8522727273),
        ("link", 0.479720279720, 7.6846789574),
        ("selective-death", 0.401664098613, 5.6698305085),
    ],
)
def test_a_star_has_its_known_values(update, fp, steps):
    result = hm.simulate("star:3", start="uniform", mutant=1.75, update=update, times=True)
    assert (result.fp.value, result.times.absorption.value) == pytest.approx((fp, steps), rel=1e-10)


def test_in_the_positional_voter_model_only_a_contested_place_counts():
    fp = hm.simulate("star:3", start="uniform", active=[0], delta=0.75, update="positional-voter").fp
    assert fp.value == pytest.approx(0.322830578512)


def test_under_link_dynamics_no_undirected_graph_amplifies():
    nodes = hm.simulate("karate", each_node=True, mutant=1.2, update="link").each_node
    assert (nodes.verdict, nodes.uniform.se) == ("neither", 0)
    assert nodes.uniform.value == pytest.approx((1 - 1 / 1.2) / (1 - 1.2**-34))


@every_rule
@pytest.mark.parametrize("regime", MUTANTS)
@pytest.mark.parametrize("method", ["exact", "local", "backward", "forward"])
def test_every_method_gives_the_fp_of_the_rule(method, regime, update):
    model = {"mutant": MUTANTS[regime], "resident": RESIDENT, "update": update}
    result = hm.simulate(WEIGHTS, [0, 3], method=method, se=0.005, rng=0, **model)
    assert result.regime == regime
    assert_agrees(result.fp, solve_all_states(WEIGHTS, **model).fp[0b1001])


@every_rule
@pytest.mark.parametrize("method", ["exact", "forward"])
def test_steps_are_counted_as_the_rule_has_them(method, update):
    model = {"mutant": MUTANTS["mixed"], "resident": RESIDENT, "update": update}
    times = hm.simulate(WEIGHTS, [0, 3], method=method, times=True, se=0.005, rng=0, **model).times
    truth = solve_all_states(WEIGHTS, **model)
    assert_agrees(times.absorption, truth.absorption[0b1001])
    assert_agrees(times.fixation, truth.fixation[0b1001])


@every_rule
def test_the_complete_graph_is_its_own_reference(update):
    nodes = hm.simulate("complete:6", each_node=True, mutant=1.3, update=update).each_node
    assert (nodes.verdict, nodes.complete_graph_fp) == ("neither", pytest.approx(nodes.uniform.value))
    assert hm.simulate("complete:6", weak_selection=True, update=update).weak_selection.verdict == "neither"


@every_rule
def test_each_nodes_slope_is_the_derivative_in_its_fitness(update):
    def fp(mutant):
        return solve_all_states(WEIGHTS, mutant, np.ones(5), update).fp[2 ** np.arange(5)].mean()

    derivatives = [(fp(1 + step) - fp(1 - step)) / 2e-5 for step in 1e-5 * np.eye(5)]
    slopes = hm.simulate(WEIGHTS, weak_selection=True, update=update).table["slope"]
    assert slopes.tolist() == pytest.approx(derivatives, abs=1e-8)


@pytest.mark.parametrize(
    ("update", "centre"), [("birth-death", 3 / 4), ("link", 1 / 2), ("selective-death", 1 / 4)]
)
def test_by_temperature_a_mutant_lands_where_nodes_are_replaced(update, centre):
    nodes = hm.simulate("star:3", each_node=True, mutant=2, update=update).each_node
    assert nodes.temperature.value == pytest.approx(
        centre * nodes.fp["0"].value + (1 - centre) * nodes.fp["1"].value
    )


def test_the_best_seed_of_a_star_depends_on_the_rule():
    assert hm.select("star:5", 1, mutant=1.1).seeds != ("0",)
    assert hm.select("star:5", 1, mutant=1.1, update="death-birth").seeds == ("0",)


@pytest.mark.parametrize("update", get_args(UpdateName)[1:])
@pytest.mark.parametrize("config", ["set-cover", "loopy", "two-graphs"])
def test_the_papers_variants_are_for_birth_death(config, update):
    with pytest.raises(hm.InputError, match='Use update="birth-death"'):
        (hm.select if config == "set-cover" else hm.simulate)(config=config, update=update)
