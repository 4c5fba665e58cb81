"""fp in a patchy environment, against values that are found without the package."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import hetmoran_cli as hm

from oracles import solve_all_states
from support import Z, run

pytestmark = pytest.mark.usefixtures("figures")


def fp_on_every_landscape(graph, mutant_sd, resident_sd, correlation):
    """For a mean of 1.1, with each half of the nodes as the good one."""
    nodes = len(graph)
    signs = [np.where(np.isin(range(nodes), good), 1, -1) for good in combinations(range(nodes), nodes // 2)]
    pairs = [(ours, theirs) for ours in signs for theirs in ([correlation * ours] if correlation else signs)]
    weights = nx.to_numpy_array(graph)
    solved = (
        solve_all_states(weights, 1.1 + mutant_sd * ours, 1 + resident_sd * theirs) for ours, theirs in pairs
    )
    return np.array([states.fp[2 ** np.arange(nodes)].mean() for states in solved])


def test_each_draw_is_exact_and_their_mean_is_that_of_all_landscapes(tmp_path):
    graphs = {"complete:4": nx.complete_graph(4), "cycle:4": nx.cycle_graph(4)}
    grid = {"mutant": 1.1, "mutant_sd": 0.5, "resident_sd": 0.3, "correlation": [1, 0, -1], "draws": 25}
    done = hm.sweep(graphs=list(graphs), **grid, start="uniform", rng=0, out=tmp_path)
    assert len(done.summary) == 6
    for point in done.summary.itertuples():
        truth = fp_on_every_landscape(graphs[point.dataset], 0.5, 0.3, point.correlation)
        fp = done.table.query("dataset == @point.dataset and correlation == @point.correlation").fp.to_numpy()
        assert abs(fp[:, None] - truth).min(axis=1).max() < 1e-9
        assert point.fp == pytest.approx(truth.mean(), abs=Z * truth.std() / 5 + 1e-9)
        assert (point.sd, point.se) == pytest.approx((fp.std(ddof=1), fp.std(ddof=1) / 5), abs=1e-9)


def test_simulate_and_select_repeat_a_sampled_row(tmp_path):
    question = {"graph": "karate", "mutant": 1.5, "mutant_sd": 0.3, "landscape": "uniform", "se": 0.02}
    done = hm.sweep(**question, k=1, strategies="greedy", draws=2, out=tmp_path / "seeds")
    chosen = hm.select(**question, k=1, draw=1, rng=done.rng)
    assert (chosen.rng, f'["{chosen.seeds[0]}"]') == (done.rng, done.table.seeds[1])
    done = hm.sweep(**question, start="uniform", draws=2, out=tmp_path / "start")
    again = hm.simulate(**question, start="uniform", draw=1, rng=done.rng)
    assert done.table.fp[1] == pytest.approx(again.fp.value)


def test_a_flat_sweep_gains_landscapes_and_keeps_its_cells(tmp_path, cells_run):
    grid = {"graph": "cycle:4", "mutant": 1.1, "start": "uniform", "out": tmp_path}
    hm.sweep(**grid)
    assert hm.sweep(**grid, resident_sd=[0, 0.5]).table.resident_sd.tolist() == [0, 0.5]
    assert len(cells_run) == 2


def test_too_wide_a_landscape_is_refused_before_any_work_and_the_advice_works(tmp_path):
    sweep = (
        "sweep",
        "--graph",
        "cycle:4",
        "--start",
        "uniform",
        "--mutant",
        "0.5,2",
        "--out",
        tmp_path / "out",
    )
    refused = run(*sweep, "--mutant-sd", "0.1,0.5")
    assert (refused.returncode, list(tmp_path.iterdir())) == (2, [])
    for advice in ("--mutant-sd 0.4999", "--landscape lognormal"):
        assert advice in refused.stderr
    assert run(*sweep, "--mutant-sd", "0.4999").returncode == 0
    assert run(*sweep[:-1], tmp_path / "b", "--mutant-sd", "0.5", "--landscape", "lognormal").returncode == 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"mutant_sd": 0.1, "correlation": 1}, "Add `resident_sd`"),
        ({"mutant_sd": 0.1, "resident_sd": 0.1, "correlation": 0.5}, "1, 0 or -1"),
        ({"landscape": "uniform"}, "Add `mutant_sd` or `resident_sd`"),
        ({"mutant_sd": 0.1, "m_max": 2}, "m_max"),
        ({"resident_sd": -1}, "resident_sd"),
        ({"resident_sd": 0.1, "weak_selection": True}, "takes no resident_sd"),
    ],
)
def test_settings_that_describe_no_landscape_are_refused(options, said):
    with pytest.raises(hm.InputError, match=said):
        hm.simulate("cycle:4", start="uniform", **options)
