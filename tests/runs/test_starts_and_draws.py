"""Random starts, fitness draws with a lower end, and the warnings on a result."""

import pytest

import hetmoran_cli as hm

from oracles import isothermal_fp
from support import assert_agrees


@pytest.mark.parametrize("method", ["exact", "backward", "forward"])
@pytest.mark.parametrize(("start", "on_hub"), [("uniform", 1 / 5), ("temperature", 4 / 5)])
def test_a_random_start_is_the_mean_over_its_nodes(start, on_hub, method):
    hub, leaf = (hm.simulate("star:4", [node], mutant=2).fp.value for node in (0, 1))
    result = hm.simulate("star:4", start=start, mutant=2, method=method, se=0.01, rng=0)
    assert_agrees(result.fp, on_hub * hub + (1 - on_hub) * leaf)
    assert (result.seeds, result.each_node, result.to_json()["start"]) == ((), None, start)
    assert start in str(result)


def test_a_start_says_which_fp_leads_a_table_of_nodes():
    result = hm.simulate("star:4", start="temperature", each_node=True, mutant=2)
    assert result.fp == result.each_node.temperature != result.each_node.uniform


def test_fitness_is_drawn_between_m_min_and_m_max():
    def drawn(m_min, m_max):
        return hm.simulate("cycle:10", [0], m_min=m_min, m_max=m_max, rng=0)

    assert drawn(0.8, 0.8).fp.value == pytest.approx(isothermal_fp(0.8, 1, 10))
    assert isothermal_fp(0.5, 1, 10) < drawn(0.5, 0.6).fp.value < isothermal_fp(0.6, 1, 10)
    assert drawn(0.5, 1.5).regime == "mixed"


def test_warnings_reach_the_result_of_their_own_run_only():
    cut_short = hm.simulate("karate", [0], mutant=2, runs=50, max_steps=5, rng=0)
    assert any("of 50 runs were undecided" in warning for warning in cut_short.warnings)
    assert cut_short.to_json()["warnings"] == cut_short.warnings
    assert hm.select("star:3", 1).warnings == []
