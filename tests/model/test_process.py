"""Processes under either update rule."""

import networkx as nx
import numpy as np
import pytest

from hetmoran_cli import InputError
from hetmoran_cli.messages import with_flags
from hetmoran_cli.model.rules import RULES
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.model.set_cover import SetCover
from hetmoran_cli.model.update import Update

from oracles import death_birth_fp, solve_all_states
from support import graph_of, process_on

RING = np.roll(np.eye(4), 1, axis=1)  # 0→1→2→3→0
LOOP_AT_1 = np.diag([0, 1, 0, 0])


def scenario(**fields):
    return Scenario(graph_of(nx.cycle_graph(4)), np.full(4, 2.0), np.ones(4), **fields)


@pytest.mark.parametrize(
    ("weights", "mutant", "regime"),
    [
        (RING, [2, 0.5, 3, 1], "neutral"),
        (RING + LOOP_AT_1, [1, 2, 0.5, 0.5], "mutant-biased"),
        (RING + LOOP_AT_1, [1, 0.5, 2, 2], "resident-biased"),
        (RING + LOOP_AT_1, [2, 0.3, 1, 1], "mixed"),
    ],
)
def test_under_death_birth_only_rivals_for_a_place_set_the_regime(weights, mutant, regime):
    assert process_on(weights, mutant, update="death-birth").regime == regime
    total = solve_all_states(weights, mutant, 1, "death-birth").fp[[1, 2, 4, 8]].sum()
    if regime != "mixed":
        assert np.sign(round(total - 1, 9)) == {"neutral": 0, "mutant-biased": 1}.get(regime, -1)


def test_the_rule_is_part_of_a_process():
    birth_death, death_birth = (scenario(update=update).process for update in list(Update)[:2])
    assert birth_death.digest != death_birth.digest
    assert death_birth.swapped().update is Update.DEATH_BIRTH
    assert scenario().steps_bound()
    assert scenario(update=Update.DEATH_BIRTH).steps_bound() is None


@pytest.mark.parametrize(
    "model",
    [
        {"loopy": True},
        {"mutant_graph": graph_of(RING)},
        {"set_cover": SetCover({"S": frozenset("abc")}, 2, 0.5)},
    ],
)
def test_models_with_no_death_birth_meaning_are_refused(model):
    with pytest.raises(InputError) as refusal:
        _ = scenario(update=Update.DEATH_BIRTH, **model).process
    assert "Use --update birth-death" in with_flags(refusal.value.message)
    assert refusal.value.key in model
    assert scenario(**model).process.nodes == 4


@pytest.mark.parametrize(("m", "nodes"), [(1.75, 4), (0.5, 30), (3.0, 2)])
def test_the_complete_graphs_fp_under_death_birth(m, nodes):
    assert RULES[Update.DEATH_BIRTH].well_mixed_fp(m, nodes) == pytest.approx(
        death_birth_fp("complete", m, nodes)
    )
