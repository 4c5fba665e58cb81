"""A user's own ranking as a strategy, and the traits that stand beside each pick."""

import json

import networkx as nx
import pytest

import hetmoran_cli as hm

from support import run

STAR = {"graph": "star:5", "mutant": 1.5, "rng": 0}


@pytest.mark.parametrize(
    "content",
    [
        "4\n0\n2\n",
        "4.0\n0.0\n",
        "# mine\nnode,rank\n2,3\n0,2\n4,1\n",
        "dataset,node\n,1\nSTAR:5,4\nSTAR:5,0\n",
        "\ufeff# best first\r\n4\r\n\r\n0\r\n2",
        "node,score\n4,9\n0,8\n2,1\n",
        'rank;"Node"\n1;4\n2;0\n3;2\n',
    ],
)
def test_a_file_of_nodes_is_a_strategy_named_by_its_stem(content, tmp_path):
    (file := tmp_path / "Mine.txt").write_text(content, encoding="utf-8")
    answer = json.loads(
        run("select", "--graph", "star:5", "-k", "2", "--strategy", str(file), "--json").stdout
    )
    assert (answer["strategy"], answer["seeds"], answer["guarantee"]) == ("Mine", ["4", "0"], False)


@pytest.mark.parametrize(
    ("content", "warning"),
    [("0\n4\n2\n", "pandas writes such a header"), ("node,score\n1,5\n2,9\n3,1\n", "not that of 'score'")],
)
def test_a_file_that_may_mean_another_order_is_warned_of(content, warning, tmp_path):
    (file := tmp_path / "mine.csv").write_text(content)
    assert [warning in text for text in hm.select(k=2, strategy=file, **STAR).warnings] == [True]


def test_a_ranking_on_one_long_line_is_refused(tmp_path):
    (file := tmp_path / "mine.txt").write_text(" ".join(map(str, range(40_000))))
    with pytest.raises(hm.InputError, match="one node on each line"):
        hm.select(k=2, strategy=file, **STAR)


def test_a_list_is_one_too_and_obeys_the_constraints():
    assert hm.select(k=2, strategy=[4, 0, 2], exclude=[0], **STAR).seeds == ("4", "2")


def test_a_sweep_draws_each_graph_s_own_ranking_beside_ours(tmp_path):
    (tmp_path / "mine.csv").write_text("dataset,node\nstar:5,0\ncycle:4,3\n")
    (tmp_path / "study.yaml").write_text(
        "graphs: ['star:5', 'cycle:4']\nk: 1\nstrategies: [greedy, mine.csv]\nout: out\n"
    )
    done = hm.sweep(tmp_path / "study.yaml", mutant=1.5)
    assert done.table[done.table.strategy == "mine"].seeds.tolist() == ['["0"]', '["3"]']
    assert "mine" in hm.plot(done.folder, out=tmp_path / "figure.svg")[0].read_text()
    assert len(hm.sweep(tmp_path / "study.yaml", mutant=[1.5, 2]).saved) == 2


@pytest.mark.usefixtures("unrendered")
def test_a_changed_ranking_does_not_reuse_the_old_cells(tmp_path):
    options = {"graphs": "star:5", "k": 1, "out": tmp_path, "rng": 0}
    hm.sweep(strategies=[{"mine": [0]}], **options)
    with pytest.raises(hm.InputError, match="force"):
        hm.sweep(strategies=[{"mine": [1]}], **options)
    assert hm.sweep(strategies=[{"mine": [1]}], force=True, **options).table.seeds.tolist() == ['["1"]']


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ([1], "gives only 1 of the 2 nodes"),
        ([1, 9], "no node '9'"),
        ([1, 1], "listed twice"),
        ({"degree": [1, 2]}, "Rename it"),
        ("missing.txt", "cannot read"),
    ],
)
def test_a_ranking_that_cannot_serve_is_refused(strategy, message):
    with pytest.raises(hm.InputError, match=message):
        hm.select(k=2, strategy=strategy, **STAR)


def test_each_pick_has_its_traits_and_their_ranks():
    table = hm.select(nx.star_graph(3), 2, strategy=[0, 2], mutant=[1, 2, 3, 3]).table
    assert table[["degree", "degree_rank"]].to_numpy().tolist() == [[3, 1], [1, 2]]
    assert table[["temperature", "temperature_rank"]].to_numpy().ravel() == pytest.approx([3, 1, 1 / 3, 2])
    assert table[["fitness", "fitness_rank"]].to_numpy().tolist() == [[1, 4], [3, 1]]
