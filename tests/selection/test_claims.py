"""What is claimed of chosen seeds follows from how they were chosen."""

import networkx as nx
import pytest

import hetmoran_cli as hm


@pytest.mark.parametrize(
    ("how", "guarantee"),
    [
        ({"method": "forward"}, True),
        ({"method": "forward", "max_steps": 50}, False),
        ({"method": "local"}, False),
    ],
)
def test_only_gains_that_were_all_measured_have_the_guarantee(how, guarantee, tmp_path):
    question = {"graph": nx.barbell_graph(5, 0), "k": 2, "mutant": 1.2, "se": 0.05, "rng": 1, **how}
    chosen = hm.select(**question)
    assert chosen.guarantee == chosen.to_json()["guarantee"] == guarantee
    assert ("does not apply to picks" in str(chosen)) != guarantee
    assert hm.sweep(**question, strategies=["greedy"], out=tmp_path).table.guarantee.tolist() == [guarantee]


def test_excluding_a_node_does_not_lose_the_bound():
    chosen = hm.select("karate", target=0.3, mutant=1.2, method="local", se=0.01, rng=1, exclude=[33])
    assert chosen.fp.value < chosen.upper_bound < 0.6


def test_a_fixed_ranking_is_called_one_and_the_advice_gives_real_gains():
    question = {"graph": "karate", "k": 2, "mutant": 0.8, "se": 0.01, "rng": 1}
    warning, *_ = hm.select(**question, method="backward").warnings
    assert "a fixed ranking" in warning
    assert hm.select(**question, **warning.advice.settings[0]).warnings == []


def test_a_refined_fp_counts_from_its_lower_end_against_the_bound():
    chosen = hm.select("karate", 1, mutant=1.05, method="backward", se=0.05, rse=0.03, rng=1)
    assert chosen.share_of_best == chosen.fp.ci_low / chosen.upper_bound
