"""The exact engine's digits, and what it says where it has none."""

import networkx as nx
import pytest

from hetmoran_cli import InputError
from hetmoran_cli.engines.exact import engine as exact

from oracles import isothermal_fp, rational_fp
from support import cover_process, engine_for, exact_table, process_on


def test_exact_gives_an_interval_where_iteration_has_no_digits():
    (fp,) = engine_for(process_on(nx.complete_graph(12), 1e-4), "exact").price([(0,)])
    assert fp.ci_low <= isothermal_fp(1e-4, 1, 12) < fp.ci_high < 1e-24


@pytest.mark.parametrize("iterate", [False, True])
def test_exact_keeps_its_digits_when_rates_are_15_orders_apart(iterate, monkeypatch):
    if iterate:
        monkeypatch.setattr(exact, "ELIMINATE_UP_TO", 0)
        monkeypatch.setattr(exact, "CAN_ELIMINATE_UP_TO", 0)
    process = cover_process([[1, 2], [2, 3]], 1e10, 1e-5)
    assert exact_table(process) == pytest.approx(rational_fp(process), rel=1e-9, abs=0)


@pytest.mark.parametrize(("x", "y"), [(1e10, 1e-5), (1e15, 1), (1e8, 1e-8)])
def test_iteration_agrees_with_elimination_or_hands_over_to_it(x, y, monkeypatch):
    process = cover_process([[1, 2, 3], [3, 4], [4, 5, 6], [1, 6]], x, y)
    eliminated = engine_for(process, "exact").price_with_times((7, 8))
    monkeypatch.setattr(exact, "ELIMINATE_UP_TO", 0)
    fp, times = engine_for(process, "exact").price_with_times((7, 8))
    for estimate, truth in zip((fp, *times), (eliminated[0], *eliminated[1]), strict=True):
        assert estimate.value == pytest.approx(truth.value, rel=1e-9, abs=0)


def test_exact_says_so_when_it_cannot_be_accurate(monkeypatch):
    monkeypatch.setattr(exact, "ELIMINATE_UP_TO", 0)
    monkeypatch.setattr(exact, "CAN_ELIMINATE_UP_TO", 0)
    with pytest.raises(InputError, match="cannot reach 1e-9"):
        exact_table(cover_process([[1, 2, 3], [3, 4], [4, 5]], 1e20, 1e-20))
