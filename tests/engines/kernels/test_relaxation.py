"""The bound on coverage, against every set and against SciPy's linear programming."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.sparse import eye_array, hstack

from hetmoran_cli.engines.kernels.relaxation import WORK, coverage_bound


def packed(flags):
    return np.packbits(flags, axis=-1, bitorder="little").view(np.uint64)


def sample(seed, candidates, words, density):
    generator = np.random.default_rng(seed)
    holds = generator.random((candidates, 64 * words)) < density * generator.uniform(0.5, 1, (candidates, 1))
    return holds, generator.random(64 * words) < 0.8


def relaxed_optimum(holds, k):
    """Each record is won at most once, and at most as often as the shares of its rows add up to."""
    candidates, records = holds.shape
    is_share = np.arange(candidates + records) < candidates
    cover = hstack([-1.0 * holds.T, eye_array(records)])
    return -linprog(is_share - 1, cover, np.zeros(records), [is_share], [k], bounds=(0, 1)).fun


@given(
    st.builds(sample, st.integers(0, 999), st.integers(0, 9), st.integers(1, 3), st.floats(0, 1)),
    st.integers(0, 10),
    st.sampled_from([0, 2000, WORK]),
)
def test_no_set_exceeds_the_bound_however_little_work_is_done(case, k, work):
    holds, is_open = case
    sets = combinations(range(len(holds)), min(k, len(holds)))
    best = max((holds[list(rows)].any(axis=0) & is_open).sum() for rows in sets)
    bound = coverage_bound(packed(holds), packed(is_open), k, work=work)
    assert best <= bound <= (holds.any(axis=0) & is_open).sum()
    assert bound == best or k > 1


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("candidates", "density", "k"), [(40, 0.1, 8), (250, 0.03, 20), (60, 0.3, 3)])
def test_the_bound_is_within_a_percent_of_the_linear_relaxation(candidates, density, k, warm):
    holds, is_open = sample(0, candidates, 12, density)
    optimum = relaxed_optimum(holds[:, is_open], k)
    bound = coverage_bound(packed(holds), packed(is_open), k, start=range(k * warm))
    assert np.floor(optimum) <= bound <= 1.01 * optimum
