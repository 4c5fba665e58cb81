"""What a sweep writes, and when it refuses to."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hetmoran_cli as hm
from hetmoran_cli.notices import warn
from hetmoran_cli.sweeps import cells

from oracles import isothermal_fp
from support import tables_in

SMALL = {"graphs": ["cycle:6", "karate"], "m_max": [1.5], "k": "1..3", "se": 0.02, "rng": 3, "name": "small"}


def test_the_files_of_a_sweep(tmp_path):
    result = hm.sweep(out=tmp_path, **SMALL)
    names = {
        "results.csv",
        "cycle_6.csv",
        "karate.csv",
        "small.png",
        "small.pdf",
        "provenance.json",
        ".sweep",
    }
    assert {path.name for path in tmp_path.iterdir()} == names
    table = pd.read_csv(tmp_path / "results.csv")
    assert " ".join(table.columns[:10]) == "dataset strategy k m_max fp se ci_low ci_high method seeds"
    assert len(table) == len(result.table) == 2 * 5 * 3
    panel = pd.read_csv(tmp_path / "karate.csv", index_col="k")
    expected = table[table.dataset == "karate"].pivot_table(
        index="k", columns="strategy", values="fp", sort=False
    )
    pd.testing.assert_frame_equal(panel, expected, check_names=False)
    provenance = json.loads((tmp_path / "provenance.json").read_text())
    assert (provenance["format_version"], provenance["rng"], provenance["complete"]) == (4, 3, True)


@pytest.mark.usefixtures("unrendered")
def test_a_row_is_what_select_gives(tmp_path):
    table = hm.sweep(out=tmp_path, **SMALL, draws=2).table
    (row,) = table.query("dataset == 'karate' and strategy == 'greedy' and k == 3 and draw == 1").itertuples()
    assert json.loads(row.seeds) == list(hm.select("karate", 3, m_max=1.5, draw=1, se=0.02, rng=3).seeds)
    mean = table.query("dataset == 'karate' and strategy == 'greedy' and k == 3").fp.mean()
    assert pd.read_csv(tmp_path / "karate.csv").greedy[2] == pytest.approx(mean)


@pytest.mark.usefixtures("unrendered")
@pytest.mark.parametrize(("mutant", "method"), [(1.3, "auto"), (0.9, "auto"), (1.3, "forward"), (1, "auto")])
def test_every_strategy_gives_the_formula_on_a_regular_graph(mutant, method, tmp_path):
    table = hm.sweep(
        graph="cycle:24", k=[1, 20], mutant=mutant, method=method, se=0.01, rng=0, out=tmp_path
    ).table
    for row in table.itertuples():
        truth = row.k / 24 if mutant == 1 else isothermal_fp(mutant, row.k, 24)
        assert row.fp == pytest.approx(truth, abs=5 * row.se + 1e-9)


@pytest.mark.usefixtures("unrendered")
def test_a_mixed_sweep_names_its_regime(tmp_path):
    mutant = {node: [2, 0.7][node % 2] for node in range(24)}
    table = hm.sweep(graphs="torus:4x6", k=2, mutant=mutant, se=0.02, rng=0, out=tmp_path).table
    assert set(zip(table.regime, table.guarantee, strict=True)) == {("mixed", False)}


@pytest.mark.slow
def test_each_strategy_gets_the_method_that_select_would_use(tmp_path):
    question = {"graph": "barabasi-albert:19,2,1", "k": 1, "mutant": 3, "se": 0.02, "rng": 0}
    table = hm.sweep(**question, strategies=["degree", "optimal", "greedy"], out=tmp_path).table
    assert table.strategy.tolist() == ["degree", "optimal", "greedy"]
    assert table.method.tolist() == [
        hm.select(**question, strategy=name).fp.method for name in table.strategy
    ]


def test_m_min_reaches_the_draw_the_table_and_the_figure(tmp_path, cells_run):
    question = {"graph": "star:4", "k": 1, "m_max": 1.2, "rng": 5}
    plain = hm.sweep(**question, out=tmp_path).table
    assert hm.sweep(**question, m_min=1, out=tmp_path).table.equals(plain)
    assert len(cells_run) == 1
    with pytest.raises(hm.InputError, match=r"\(changed: m_min\)"):
        hm.sweep(**question, m_min=0.5, out=tmp_path)
    mixed = hm.sweep(**question, m_min=0.5, out=tmp_path, force=True).table
    assert (list(mixed.columns), set(mixed.m_min)) == ([*plain.columns[:-1], "m_min", "warnings"], {0.5})
    assert mixed.fp[0] == pytest.approx(hm.select(**question, m_min=0.5).fp.value)
    assert mixed.fp[0] < plain.fp[0]


def test_a_cells_warnings_are_named_and_come_back_on_resuming(tmp_path, monkeypatch, caplog):
    rows = cells._rows
    monkeypatch.setattr(cells, "_rows", lambda *arguments: warn("100% odd") or rows(*arguments))
    first = hm.sweep(graph="star:3", k=1, out=tmp_path)
    assert first.warnings == caplog.messages == ["star:3: 100% odd"]
    monkeypatch.setattr(cells, "_rows", None)
    assert hm.sweep(graph="star:3", k=1, out=tmp_path).to_json()["warnings"] == first.warnings


def test_outputs_repeat_byte_for_byte_and_hold_no_paths(tmp_path):
    (tmp_path / "ring.txt").write_text("a b\nb c\nc a\n")
    for threads in (1, 2):
        hm.sweep(
            **SMALL | {"graphs": [tmp_path / "ring.txt", "karate"]},
            out=tmp_path / str(threads),
            threads=threads,
        )
    for path in (tmp_path / "1").glob("[!.]*"):
        assert path.read_bytes() == (tmp_path / "2" / path.name).read_bytes()
        assert str(tmp_path).encode() not in path.read_bytes()


def test_names_cannot_leave_the_folder_or_break_the_figure(tmp_path):
    graphs = [{"graph": "cycle:4", "name": "../x"}, {"graph": "star:3", "name": "=$a_{$"}]
    table = hm.sweep(graphs=graphs, k=1, name="../y", out=tmp_path / "out").table
    assert set(table.dataset) == {"../x", "=$a_{$"}
    assert set(pd.read_csv(tmp_path / "out" / "results.csv").dataset) == {"../x", "'=$a_{$"}
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert {"x.csv", "a.csv", "y.png"} < {path.name for path in (tmp_path / "out").iterdir()}


@pytest.mark.usefixtures("unrendered")
def test_the_table_holds_a_graphs_true_name(tmp_path):
    names = ["a\r=1+1", "=b", "'=c", "-d"]
    result = hm.sweep(graphs=dict.fromkeys(names, "star:3"), k=1, strategies="random", out=tmp_path)
    assert result.table.dataset.tolist() == names
    assert all(path.exists() for path in result.files)


@pytest.mark.usefixtures("unrendered")
def test_each_of_many_graphs_gets_a_table_even_if_their_file_names_clash(tmp_path, cells_run):
    names = ["a b", "a_b", "a_b_2", "results", "e", "f", "g", "h", "i"]
    stems = ["a_b", "a_b_3", "a_b_2", "results_2", *names[4:]]
    graphs = {name: f"cycle:{nodes}" for nodes, name in enumerate(names, 3)}
    question = {"graphs": graphs, "k": 1, "strategies": "random", "out": tmp_path}
    assert "and 1 more graph\n" in str(hm.sweep(**question))
    tables = tables_in(tmp_path)
    for nodes, stem in enumerate(stems, 3):
        assert pd.read_csv(tmp_path / f"{stem}.csv").random[0] == pytest.approx(1 / nodes)
        (tmp_path / f"{stem}.csv").unlink()

    # Release 0.2.0 wrote none, and its folder gains them.
    provenance = json.loads((tmp_path / "provenance.json").read_text())
    del provenance["layout"]["tables"]
    (tmp_path / "provenance.json").write_text(json.dumps(provenance))
    hm.sweep(**question)
    assert (tables_in(tmp_path), len(cells_run)) == (tables, 9)


@pytest.mark.usefixtures("unrendered")
def test_a_second_run_computes_nothing_and_keeps_its_rng(tmp_path, cells_run):
    unseeded = SMALL | {"rng": None, "out": tmp_path}
    first, second = hm.sweep(**unseeded), hm.sweep(**unseeded, threads=1)
    assert (len(cells_run), first.rng) == (2, second.rng)


@pytest.mark.usefixtures("unrendered")
@pytest.mark.parametrize(
    "damage",
    [
        lambda cells: cells.replace(b'"fp": 0.', b'"fp": 0.0', 1),
        lambda cells: cells[:-100],
        lambda cells: cells[:200] + b"\0\xff\n7\n[]" + cells[210:],
    ],
    ids=["a digit", "torn by a kill", "noise"],
)
def test_a_damaged_cell_is_computed_again_once(damage, tmp_path, cells_run):
    question = {"graphs": ["cycle:4", "star:3"], "mutant": 2, "start": "uniform", "out": tmp_path}
    hm.sweep(**question)
    before, file = tables_in(tmp_path), tmp_path / ".sweep" / "cells.jsonl"
    file.write_bytes(damage(file.read_bytes()))
    hm.sweep(**question)
    assert (len(cells_run), tables_in(tmp_path)) == (3, before)
    assert hm.sweep(**question, dry_run=True).new == []


def test_a_finished_cell_leaves_no_rates_in_memory(tmp_path, cells_run):
    hm.sweep(graphs=["cycle:4", "star:3"], mutant=[2, 3], start="uniform", out=tmp_path)
    assert ["process" in vars(cell.scenario) for cell in cells_run] == [False] * 4


@pytest.mark.slow
@pytest.mark.usefixtures("unrendered")
@pytest.mark.parametrize(
    "change", [{"se": 0.004}, {"rng": 4}, {"k": 2}, {"resident": 1.1}, {"unweighted": True}]
)
def test_another_experiment_needs_force_and_reuses_nothing_stale(change, tmp_path):
    hm.sweep(out=tmp_path / "a", **SMALL)
    before = tables_in(tmp_path / "a")
    with pytest.raises(hm.InputError, match=rf"different experiment \(changed: {min(change)}\).*force=True"):
        hm.sweep(out=tmp_path / "a", **SMALL | change)
    assert tables_in(tmp_path / "a") == before
    hm.sweep(out=tmp_path / "a", force=True, **SMALL | change)
    hm.sweep(out=tmp_path / "b", **SMALL | change)
    assert tables_in(tmp_path / "a") == tables_in(tmp_path / "b") != before


@pytest.mark.usefixtures("unrendered")
def test_a_changed_input_file_is_another_experiment(tmp_path):
    edges, options = tmp_path / "edges.txt", {"k": 1, "strategies": "greedy", "out": tmp_path / "out"}
    edges.write_text("a b\nb c\nc a\n")
    assert hm.sweep(graph=edges, **options).table.fp[0] == pytest.approx(1 / 3)
    edges.write_text("a b\nb c\n")
    with pytest.raises(hm.InputError, match="changed: the data of edges"):
        hm.sweep(graph=edges, **options)
    assert hm.sweep(graph=edges, force=True, **options).table.fp[0] == pytest.approx(0.4)


def test_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(hm.InputError, match=r"overwrite \(results.csv\).*force=True"):
        hm.sweep(out=tmp_path, **SMALL)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_force_never_replaces_an_input(tmp_path):
    edges = tmp_path / "ring.csv"
    edges.write_text("1,2\n2,3\n3,1\n")
    with pytest.raises(hm.InputError, match="would replace"):
        hm.sweep(graph=edges, k=1, out=tmp_path, force=True)
    with pytest.raises(hm.InputError, match="would replace"):
        hm.simulate(edges, each_node=True, out=edges)
    assert edges.read_text() == "1,2\n2,3\n3,1\n"


@pytest.mark.usefixtures("unrendered")
def test_one_failing_cell_keeps_the_others(tmp_path):
    with pytest.raises(hm.InputError, match=r"1 of 2 cells failed(.|\n)*karate, m_max 1.5: the exact method"):
        hm.sweep(out=tmp_path, **SMALL | {"graphs": ["karate", "cycle:6"]}, method="exact")
    assert set(pd.read_csv(tmp_path / "results.csv").dataset) == {"cycle:6"}
    assert not json.loads((tmp_path / "provenance.json").read_text())["complete"]


def test_plot_redraws_from_the_tables(tmp_path):
    hm.sweep(out=tmp_path, **SMALL)
    figure, results = tmp_path / "small.png", tmp_path / "results.csv"
    original = figure.read_bytes()
    figure.unlink()
    assert figure in hm.plot(tmp_path)
    assert figure.read_bytes() == original
    pd.read_csv(results).query("strategy != 'random'").to_csv(results, index=False)
    hm.plot(tmp_path)
    assert figure.read_bytes() != original
    pd.read_csv(results).to_csv(results, sep=";", quotechar="'")
    with pytest.raises(hm.InputError, match="not as the sweep wrote it"):
        hm.plot(tmp_path)


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "provenance.json").write_text('{"format_version": 5}')
    with pytest.raises(hm.InputError, match="Upgrade"):
        hm.plot(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["figure6", "figure7", "beyond"])
def test_the_committed_results_are_precise_and_greedy_leads(name, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "results" / name, tmp_path / name)
    table = pd.read_csv(folder / "results.csv")
    assert table.se.max() <= 0.003
    paired = table.merge(
        table[table.strategy == "greedy"], on=["dataset", "k", "m_max", "draw"], suffixes=("", "_g")
    )
    assert (paired.fp - paired.fp_g <= 2 * (paired.se + paired.se_g) + 1e-9).all()
    assert [path.name for path in hm.plot(folder)] == [f"{name}.png", f"{name}.pdf"]
