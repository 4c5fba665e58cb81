"""The prefixes of a list of seeds share their runs, and each keeps its own fp."""

import numpy as np
import pytest

from hetmoran_cli.engines.local.prefixes import MOST_SHORTER

from support import Z, engine_for, islands, process_on

SIZES, LINKS = [20, 25], [[1, 0.3], [0.1, 1]]


def prefixes_of(length):
    order = np.random.default_rng(0).permutation(sum(SIZES)).tolist()
    return [tuple(order[:size]) for size in range(1, length + 1)]


@pytest.mark.parametrize(
    ("mutant", "length"), [([1.2, 1.1], 6), ([1.4, 0.95], 6), ([1.03, 1.02], MOST_SHORTER + 3)]
)
def test_every_prefix_has_its_exact_fp(mutant, length):
    process, queries = process_on(islands(SIZES, LINKS), np.repeat(mutant, SIZES)), prefixes_of(length)
    local = engine_for(process, "local")
    assert local._tuning.shares_runs
    found = local.estimate(queries, lambda _: 0.002, np.inf)
    for fp, truth in zip(found, engine_for(process, "exact").estimate(queries), strict=True):
        assert abs(fp.value - truth.value) <= Z * fp.se
        assert fp.se <= 0.002
