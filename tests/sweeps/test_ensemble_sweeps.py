"""Sweeps over the arguments and seeds of built-in graphs."""

import pandas as pd
import pytest

import hetmoran_cli as hm

from oracles import isothermal_fp
from support import run

pytestmark = pytest.mark.usefixtures("figures")

ONE_MUTANT = {"mutant": 2, "start": "uniform", "rng": 0}


def test_arguments_are_columns_and_the_summary_is_over_seeds(tmp_path):
    done = hm.sweep(graphs=["erdos-renyi:6,[0.3,1],1..5", "star:3"], **ONE_MUTANT, out=tmp_path)
    assert done.table.columns[-6:-1].tolist() == ["family", "n", "p", "seed", "redraws"]
    sparse = done.table.query("p == 0.3")
    assert sparse.seed.tolist() == [1, 2, 3, 4, 5]
    alone = [hm.simulate(name, **ONE_MUTANT).fp.value for name in sparse.dataset]
    assert sparse.fp.tolist() == pytest.approx(alone)

    summary = pd.read_csv(tmp_path / "summary.csv", index_col="dataset")
    assert summary["count"].to_dict() == {"erdos-renyi:6,0.3,*": 5, "erdos-renyi:6,1,*": 5, "star:3": 1}
    assert summary.fp[:2].tolist() == pytest.approx([sparse.fp.mean(), isothermal_fp(2, 1, 6)])
    assert summary.sd[:2].tolist() == pytest.approx([sparse.fp.std(), 0])
    redraws = int(sparse.redraws.sum())
    assert summary.redraws.iloc[0] == done.to_json()["redraws"] == redraws > 0
    assert f"drawn again: {redraws} of {10 + redraws} random graphs" in str(done)


def test_more_seeds_need_only_their_own_cells(tmp_path, cells_run):
    for last in (2, 3):
        done = hm.sweep(graphs=f"regular:6,3,1..{last}", **ONE_MUTANT, out=tmp_path)
    assert (len(cells_run), done.warnings, done.summary["count"].item()) == (3, [], 3)


def test_a_name_tells_two_ensembles_of_one_family_apart(tmp_path):
    graphs = {"weak": "fan:[2,3],2,0.1", "even": {"graph": "fan:[2,3],2,0.1", "unweighted": True}}
    summary = hm.sweep(graphs=graphs, **ONE_MUTANT, out=tmp_path).summary
    assert (summary.family.tolist(), summary.blades.tolist()) == (
        ["weak", "weak", "even", "even"],
        [2, 3] * 2,
    )


def test_an_ensemble_that_is_never_connected_is_refused_and_the_advice_works(tmp_path):
    grid = {"graphs": "regular:6,1,1..2", **ONE_MUTANT, "out": tmp_path}
    with pytest.raises(hm.InputError, match="none of 10,000 draws") as refusal:
        hm.sweep(**grid)
    assert hm.sweep(**grid, **refusal.value.advice.settings[0]).table.nodes.tolist() == [2, 2]


def test_simulate_sends_an_ensemble_to_sweep():
    with pytest.raises(hm.InputError, match=r"one graph is needed here.*sweep"):
        hm.simulate("cycle:3..5", [0])


@pytest.mark.parametrize("graph", ["erdos-renyi:4,1,1..2", "erdos-renyi:4,[0.9,1]", "cycle:[3,4]"])
def test_a_name_that_yaml_splits_is_to_be_quoted(graph, tmp_path):
    (config := tmp_path / "study.yaml").write_text(f"graphs: [{graph}]\nstart: uniform\nout: out\n")
    with pytest.raises(hm.InputError, match="in quotes"):
        hm.sweep(config)
    config.write_text(config.read_text().replace(graph, repr(graph)))
    assert hm.sweep(config).graph_count == 2


@pytest.mark.parametrize(("graphs", "described"), [(8, 8), (9, 3)])
def test_many_graphs_are_described_in_a_few_lines(graphs, described, tmp_path):
    said = run(
        "sweep", "--graph", f"star:1..{graphs}", "--start", "uniform", "--dry-run", cwd=tmp_path
    ).stderr
    assert (said.count("undirected"), "and 6 more graphs" in said) == (described, graphs > described)
