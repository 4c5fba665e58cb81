"""A deadline in each command: its fields, tables and figures."""

import json

import pandas as pd
import pytest

import hetmoran_cli as hm

from support import assert_agrees, run

STAR = {"graph": "star:6", "mutant": 1.5, "rng": 0}
PIECES = [(0, 1), (1, 2), (3, 4)]


@pytest.mark.parametrize("command", ["simulate --seeds 1", "simulate --each-node", "select -k 2"])
def test_the_share_has_fields_of_its_own_and_is_never_called_fp(command, tmp_path):
    arguments = [*command.split(), "--graph", "star:6", "--mutant", "1.5", "--deadline", "5,1"]
    text = run(*arguments, "--json").stdout
    answer = json.loads(text)
    assert [point["time"] for point in answer["curve"]] == [1, 5]
    assert answer["curve"][-1] == {"time": 5} | {
        key: answer[key] for key in ("share", "se", "ci_low", "ci_high")
    }
    assert "fp" not in text + run(*arguments, "--plot", str(tmp_path / "share.svg")).stdout
    assert "ixation" not in (tmp_path / "share.svg").read_text()


def test_the_curve_is_written_as_a_table(tmp_path):
    result = hm.simulate(seeds=[1], deadline=[1, 2, 4], out=tmp_path / "curve.csv", **STAR)
    table = pd.read_csv(tmp_path / "curve.csv")
    assert list(table) == ["deadline", "share", "se", "ci_low", "ci_high"]
    assert table.share.tolist() == pytest.approx([share.value for share in result.curve.values()])


@pytest.mark.parametrize("method", ["exact", "backward"])
def test_the_best_seed_of_a_graph_in_pieces_is_the_source_of_the_larger(method):
    best = hm.select(PIECES, 1, directed=True, deadline=40, method=method, rng=0)
    assert best.seeds == ("0",)
    assert_agrees(best.share, 3 / 5)


@pytest.mark.parametrize(
    "strategy", ["closeness", "max-closeness", "pagerank", "temperature", "degree", "random"]
)
def test_the_baselines_take_a_graph_in_pieces(strategy):
    assert len(hm.select(PIECES, 2, directed=True, deadline=1, strategy=strategy).seeds) == 2


def test_a_graph_in_pieces_needs_a_deadline():
    with pytest.raises(hm.InputError, match="only a `deadline` has an answer"):
        hm.simulate(PIECES, [0])


def test_nodes_that_only_replace_themselves_keep_their_type():
    assert hm.simulate([(0, 0), (1, 1)], [0], deadline=1).share.value == pytest.approx(0.5)


def test_earlier_deadlines_leave_the_picks_and_their_bound_as_they_are():
    one, two = (hm.select("karate", 2, mutant=1.2, deadline=times, rng=24) for times in (10, [1, 10]))
    assert (two.picks, two.share, two.upper_bound) == (one.picks, one.share, one.upper_bound)


def test_a_target_is_a_share():
    best = hm.select(target=0.5, deadline=2, **STAR)
    assert best.picks[-2].value < 0.5 <= best.share.value


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"times": True}, "takes no times"),
        ({"trajectories": 2}, "takes no trajectories"),
        ({"loopy": True}, "takes no loopy"),
        ({"deadline": 1e9, "method": "exact"}, "Lower it"),
        ({"method": "local"}, "takes no deadline"),
        ({"deadline": 0}, "greater than"),
        ({"deadline": [1, 1]}, "listed 2 times"),
    ],
)
def test_what_does_not_go_with_a_deadline_is_refused(settings, message):
    with pytest.raises(hm.InputError, match=message):
        hm.simulate(seeds=[1], **STAR, **{"deadline": 1} | settings)


@pytest.mark.parametrize("measure", [{"k": [1, 2], "strategies": ["greedy", "random"]}, {"start": "uniform"}])
def test_a_sweep_has_the_columns_and_can_grow_by_a_deadline(measure, tmp_path):
    options = {"graphs": "star:6", "m_max": 1.5, "draws": 2, "rng": 0, "out": tmp_path, **measure}
    hm.sweep(deadline=1, **options)
    done = hm.sweep(deadline=[1, 3], **options)
    assert len(done.saved) == len(done.new) == 2
    assert not [column for column in (*done.table, *done.summary) if "fp" in column]
    row = done.table[done.table.deadline == 3].iloc[0]
    start = {"start": "uniform"} if "start" in measure else {"seeds": json.loads(row.seeds)}
    assert row.share == pytest.approx(
        hm.simulate("star:6", m_max=1.5, deadline=3, rng=0, **start).share.value
    )
    assert hm.plot(tmp_path, x="deadline")[0].name == "share-by-deadline.png"
