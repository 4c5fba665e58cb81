"""A slice of the proving ground, which `make verify` runs in full, and checks of its oracle and its marks."""

import numpy as np
import pytest

import hetmoran_cli as hm

from known_chains import Chain, Model, codes_of_groups, distinct_codes
from proving_ground import FAMILIES, RULES, Attempt, attempt, problem
from support import islands


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize("shape", ["ring", "groups"])
def test_the_oracle_agrees_with_the_exact_method(shape, update):
    generator, sizes = np.random.default_rng(0), [3, 2, 4]
    if shape == "ring":
        weights = np.roll(np.diag(generator.lognormal(size=9)), 1, axis=1)
        weights, fitness, codes = weights + weights.T, generator.uniform(0.5, 2, (2, 9)), distinct_codes(9)
    else:
        weights = islands(sizes, generator.uniform(0.1, 1, (3, 3)))
        fitness, codes = np.repeat(generator.uniform(0.5, 2, (2, 3)), sizes, axis=1), codes_of_groups(sizes)
    exact = hm.simulate(
        weights, [2, 3], mutant=fitness[0], resident=fitness[1], update=update, method="exact"
    )
    assert Chain(Model(weights, *fitness, update), codes).fp([[2, 3]]) == pytest.approx(exact.fp.value)


@pytest.mark.parametrize(
    ("truth", "holds", "is_gross_miss", "is_far_too_low"),
    [
        (0.15, True, False, False),
        (0.24, False, False, False),
        (0.04, False, True, False),
        (0.61, False, True, True),
    ],
)
def test_the_marks(truth, holds, is_gross_miss, is_far_too_low):
    marked = Attempt(truth, hm.Estimate(0.15, 0.025, 0.1, 0.2, "local"), 0)
    assert (marked.holds(), marked.is_gross_miss, marked.is_far_too_low) == (
        holds,
        is_gross_miss,
        is_far_too_low,
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "local"])
def test_no_answer_in_a_slice_is_grossly_wrong(method):
    problems = [problem(number) for number in range(2 * len(FAMILIES))]
    attempts = [attempt(one, one.true_fp(), method, cpu_seconds=5, se=0.01) for one in problems]
    assert any(marked.is_resolved for marked in attempts)
    assert not [number for number, marked in enumerate(attempts) if marked.is_gross_miss]
