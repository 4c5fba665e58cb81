"""The types of config values."""

import numpy as np
import pytest

import hetmoran_cli as hm
from hetmoran_cli.config.fields import as_list


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("(0, 0)", ["(0, 0)"]),
        ("(0, 0), ((1, 2), 3),4", ["(0, 0)", "((1, 2), 3)", "4"]),
        ('"(0, 0)", "a,(b),c",Ann (x, y)', ["(0, 0)", "a,(b),c", "Ann (x, y)"]),
        ("a),b(,c", ["a)", "b(", "c"]),
    ],
)
def test_a_list_is_not_split_inside_parentheses(text, cells):
    assert as_list(text) == cells


@pytest.mark.parametrize("truth", [True, np.True_])
@pytest.mark.parametrize(
    "key", ["k", "mutant", "resident", "m_max", "delta", "rng", "draw", "runs", "threads"]
)
def test_true_is_not_taken_for_1(key, truth):
    with pytest.raises(hm.InputError, match=f"^{key}: True is not a number"):
        hm.select("star:3", **{"k": 1, key: truth})


@pytest.mark.parametrize("values", [{"k": [True, 2]}, {"mutant": [True, 2]}, {"mutant": {0: True}}])
def test_nor_is_it_among_other_values(values):
    with pytest.raises(hm.InputError, match="True is not a number"):
        hm.sweep(graphs="star:3", dry_run=True, **{"k": 1} | values)
