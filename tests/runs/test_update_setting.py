"""The update rule reaches the process from the settings."""

import pytest

import hetmoran_cli as hm


def test_the_rule_is_read_in_any_case():
    """A star of four nodes, from the data of harvard-evolutionary-dynamics/mixed-moran."""
    question = {"graph": "star:3", "start": "uniform", "mutant": 1.75}
    assert hm.simulate(**question).fp.value == pytest.approx(0.518231052052)
    assert hm.simulate(**question, update="death-Birth").fp.value == pytest.approx(0.322830578512)


def test_the_best_seed_of_a_star_depends_on_the_rule():
    assert hm.select("star:5", 1, mutant=1.1).seeds != ("0",)
    assert hm.select("star:5", 1, mutant=1.1, update="death-birth").seeds == ("0",)


def test_the_set_cover_construction_refuses_death_birth():
    with pytest.raises(hm.InputError, match='Use update="birth-death"'):
        hm.select(config="set-cover", update="death-birth")
