"""A target that the sample cannot resolve is refused, with advice that works."""

import pytest

import hetmoran_cli as hm
from hetmoran_cli.selection import target as targets

from oracles import isothermal_fp
from support import Z


@pytest.fixture(autouse=True)
def no_time_to_refine(monkeypatch):
    """As on a large graph."""
    monkeypatch.setattr(targets, "SECONDS_PER_VALUE", 1e-9)


def follow_the_advice(**options):
    """The result, and the settings that the refusal advised, if there was one."""
    try:
        return hm.select(**options), {}
    except hm.InputError as refusal:
        (advised,) = refusal.advice.settings
    assert all(options.get(name) != value for name, value in advised.items())
    return hm.select(**options | advised), advised


def test_too_few_runs_for_a_round_target_asks_for_more_runs():
    options = {"graph": "karate", "mutant": 1.5, "target": 0.9, "runs": 100}
    advice = [follow_the_advice(rng=rng, **options)[1] for rng in range(4)]
    assert {"runs": 320} in advice


@pytest.mark.slow
@pytest.mark.parametrize(
    "precision",
    [
        {"runs": 3},
        {"runs": 100},
        {"runs": 1000},
        {"method": "forward", "se": 0.2},
        {"method": "forward", "se": 0.02},
        {"method": "backward", "se": 0.2},
        {"method": "backward", "se": 0.003},
        {"method": "exact"},
    ],
    ids=str,
)
def test_every_target_is_reached_at_once_or_on_the_advice(precision):
    refusals = 0
    for target in (1e-9, 0.001, 0.1, 0.5, 0.9, 0.95, 0.999, 1 - 1e-9):
        mutant = 0.5 if target < 0.5 else 3
        options = {"graph": "complete:20", "mutant": mutant, "strategy": "degree", "rng": 0}
        result, advised = follow_the_advice(target=target, **options, **precision)
        assert isothermal_fp(mutant, len(result.seeds), 20) >= result.target - Z * result.fp.se
        refusals += bool(advised)
    assert bool(refusals) == (precision != {"method": "exact"})


def test_a_coarser_target_is_not_advised_if_it_is_out_of_reach():
    options = {"graph": "complete:20", "mutant": 0.5, "candidates": range(12), "runs": 100, "rng": 0}
    result, advised = follow_the_advice(target=0.001, strategy="degree", **options)
    assert advised == {"runs": 32_000}
    assert isothermal_fp(0.5, len(result.seeds), 20) >= 0.001 - Z * result.fp.se
