"""Programs written against an earlier release keep working, and what it stored still opens.

The files in stored/ were written by that release, and stand for what users have. Never write them again.
"""

import dataclasses
import json
import pickle
import re
import shutil
from pathlib import Path

import offered
import pandas as pd
import pytest

import hetmoran_cli as hm
from hetmoran_cli.config import schema
from hetmoran_cli.runs.scenarios import load_scenario

from oracles import isothermal_fp
from support import tables_in

STORED = Path(__file__).parent / "stored"
PROMISED = {path.parent.name: json.loads(path.read_text()) for path in STORED.glob("*/interface.json")}
PICKLES = sorted(STORED.glob("*/pickles/*.pickle"))


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(STORED / "release-0.1.0", tmp_path / "old")


def resume(folder, name, **options):
    return hm.sweep(folder / f"{name}.yaml", out=folder / name, **options)


def cells_by_release(folder):
    credits = json.loads((folder / "provenance.json").read_text())["computed_by"]
    return {credit["versions"]["hetmoran"]: credit["cells"] for credit in credits}


def fields_within(old, new):
    """The JSON of a later release, without the fields that it added."""
    if isinstance(old, dict):
        return {key: fields_within(value, new[key]) for key, value in old.items()}
    if isinstance(old, list):
        return [fields_within(*pair) for pair in zip(old, new, strict=True)]
    return new


def every_field(value):
    if not dataclasses.is_dataclass(value):
        return value
    return {field.name: every_field(getattr(value, field.name)) for field in dataclasses.fields(value)}


@pytest.mark.usefixtures("unrendered")
def test_every_name_is_still_offered_and_in_its_place(tmp_path):
    now = offered.interface(schema, tmp_path)
    assert {"release-0.1.0", "release-0.2.0", "release-0.3.0"} <= PROMISED.keys()
    for promised in PROMISED.values():
        lost = {kind: set(names) - set(now["names"][kind]) for kind, names in promised["names"].items()}
        assert {kind: names for kind, names in lost.items() if names} == {}
        orders = promised["orders"]
        assert {kind: now["orders"][kind][: len(names)] for kind, names in orders.items()} == orders


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_a_pickle_of_an_earlier_release_opens_whole(path):
    said = json.loads(path.with_name("said.json").read_text())[path.stem]
    loaded = pickle.loads(path.read_bytes())
    for result in (loaded, pickle.loads(pickle.dumps(loaded))):
        if isinstance(result, hm.HetmoranError):
            assert str(result) == said["str"]
            assert all(part in said["str"] for part in (result.where, result.cause, result.advice))
            assert getattr(result, "key", None) == ("k" if path.stem == "key" else None)
            continue
        assert isinstance(every_field(result)["warnings"], list)
        assert fields_within(said["json"] or {}, result.to_json()) == (said["json"] or {})
        assert "<div>" in result._repr_html_()
        if isinstance(result, hm.Sweep):
            assert result.dry_run or result.table.fp.between(0, 1).all()
            assert str(result.files[0]) in str(result)
        else:
            assert len(result.table) == len(result.to_json().get("picks") or result.rows())
            assert tuple(map(str, result.nodes)) == result.seeds
            assert f"{result.fp.method} method" in str(result)
            assert "0.1.0" in path.parents[1].name or str(result).endswith(said["str"])


@pytest.mark.parametrize("draw", PROMISED["release-0.1.0"]["fitness_draws"])
def test_an_rng_gives_the_same_fitnesses(draw):
    scenario = load_scenario(schema.ScenarioConfig(graph="cycle:4"))
    assert (
        scenario.with_drawn_fitness(draw["m_max"], draw["rng"], draw["draw"]).mutant.tolist()
        == draw["mutant"]
    )
    drawn = hm.simulate("cycle:4", [0], m_max=draw["m_max"], rng=draw["rng"], draw=draw["draw"])
    assert drawn.fp == hm.simulate("cycle:4", [0], mutant=dict(enumerate(draw["mutant"]))).fp


def test_an_error_takes_the_arguments_of_any_exception():
    cause = ValueError("x")
    assert (hm.InputError(cause).args, hm.InputError(cause).cause) == ((cause,), "x")
    assert hm.HetmoranError("a", "b").args == ("a", "b")


def test_values_may_still_be_text_or_none_and_a_wrong_keyword_is_still_an_input_error():
    result = hm.select("cycle:5", "2", mutant="2", exclude="0,1", se=None, version="1", undirected="yes")
    assert result.fp.value == pytest.approx(isothermal_fp(2, 2, 5))
    assert result in {result}
    with pytest.raises(hm.InputError, match="The nearest is 'm_max'"):
        hm.select("cycle:5", 1, m_maxx=2)


@pytest.mark.slow
def test_a_finished_sweep_plots_and_needs_no_work(old, cells_run):
    folder = old / "finished"
    before, provenance = (
        pd.read_csv(folder / "results.csv"),
        json.loads((folder / "provenance.json").read_text()),
    )
    (folder / "finished.png").unlink()
    assert all(path.exists() for path in hm.plot(folder))
    for _ in range(2):
        assert resume(old, "finished").warnings == []
        pd.testing.assert_frame_equal(pd.read_csv(folder / "results.csv").iloc[:, : before.shape[1]], before)
        (credit,) = json.loads((folder / "provenance.json").read_text())["computed_by"]
        assert (credit["versions"], len(credit["cells"])) == (provenance["versions"], 4)
    assert cells_run == []


def test_an_unfinished_sweep_resumes_and_credits_each_release(old, cells_run):
    kept = {path: path.read_bytes() for path in (old / "unfinished").glob(".sweep/*.json")}
    assert len(kept) == 3
    result = resume(old, "unfinished")
    assert {path: path.read_bytes() for path in kept} == kept
    assert cells_by_release(result.folder) == {
        "0.1.0": ["karate, m_max 1.1", "karate, m_max 1.1, draw 1", "karate, m_max 1.5"],
        hm.__version__: [str(cell) for cell in cells_run],
    }
    (warning,) = result.warnings
    assert f"3 by hetmoran 0.1.0, 5 by hetmoran {hm.__version__}" in warning
    assert result.table.shape[0] == result.table.dropna().shape[0] == 8 * 5 * 2
    assert len(hm.plot(result.folder)) == 4


@pytest.mark.usefixtures("unrendered")
def test_an_unfinished_sweep_with_constant_fitness_resumes(tmp_path, cells_run):
    shutil.copytree(STORED / "format-1", tmp_path, dirs_exist_ok=True)
    table = hm.sweep(tmp_path / "config.yaml", out=tmp_path / "out").table
    assert [cell.dataset for cell in cells_run] == ["karate"]
    assert table.fp[0] == pytest.approx(isothermal_fp(2, 1, 5))


@pytest.mark.usefixtures("unrendered")
def test_a_sweep_of_the_first_release_can_be_extended(old, cells_run):
    before = pd.read_csv(old / "finished" / "results.csv")
    table = resume(old, "finished", draws=2).table
    assert [cell.draw for cell in cells_run] == [1] * 4
    assert table.query("draw == 0").fp.tolist() == before.fp.tolist()


@pytest.mark.usefixtures("unrendered")
def test_a_table_for_each_of_many_graphs_is_kept(old, cells_run):
    tables = tables_in(old / "wide")
    assert len(tables) == 1 + 9
    resume(old, "wide")
    assert (tables_in(old / "wide").keys(), cells_run) == (tables.keys(), [])


@pytest.mark.slow
@pytest.mark.parametrize("stored", ["format-2", "format-3"])
def test_a_sweep_of_one_mutant_plots_needs_no_work_and_extends(stored, tmp_path, cells_run):
    shutil.copytree(STORED / stored, tmp_path, dirs_exist_ok=True)
    before = pd.read_csv(tmp_path / "out" / "results.csv")
    assert all(path.exists() for path in hm.plot(tmp_path / "out"))
    hm.sweep(tmp_path / "config.yaml", out=tmp_path / "out")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out" / "results.csv")[before.columns], before)
    assert cells_run == []
    for _ in range(2):
        grown = hm.sweep(tmp_path / "config.yaml", out=tmp_path / "out", start="uniform,temperature")
        assert [cell.start for cell in cells_run] == ["temperature"] * len(before)
        assert grown.table.query("start == 'uniform'").fp.tolist() == before.fp.tolist()


def test_only_the_cells_of_a_graph_that_was_misread_are_redone_and_nothing_is_lost(old, cells_run):
    """Release 0.1.0 took the arcs of one_way.graphml for edges."""
    before = tables_in(old / "misread")
    result = resume(old, "misread")
    assert [cell.dataset for cell in cells_run] == ["one_way"]
    assert cells_by_release(result.folder) == {"0.1.0": ["friends"], hm.__version__: ["one_way"]}
    assert re.search(
        r"cells of one_way are computed again.*\n.*, undirected.*\n.*, directed", result.warnings[0]
    )
    assert tables_in(result.folder / "from-0.1.0") == before != tables_in(result.folder)
    assert hm.plot(result.folder / "from-0.1.0")


@pytest.mark.usefixtures("unrendered")
def test_an_edit_is_told_from_an_upgrade_once_files_have_checksums(old, monkeypatch):
    resume(old, "finished")
    monkeypatch.setattr("hetmoran_cli.sweeps.provenance.__version__", "99.0")
    with (old / "friends.csv").open("a") as file:
        file.write("dee,ann,1\n")
    with pytest.raises(hm.InputError, match=r"\(changed: the data of Friends\)"):
        resume(old, "finished")


@pytest.mark.usefixtures("figures")
@pytest.mark.parametrize(("name", "left"), [("finished", 0), ("unfinished", 1)])
def test_a_sweep_with_draws_of_the_third_release_goes_on_and_gains_a_summary(name, left, tmp_path, cells_run):
    old = shutil.copytree(STORED / "release-0.3.0", tmp_path / "old")
    if not left:
        assert hm.plot(old / name)
    result = hm.sweep(old / "draws.yaml", out=old / name)
    assert (len(cells_run), result.summary["count"].tolist()) == (left, [2] * 8)
    if not left:
        for table in ("results.csv", "karate.csv"):
            before = pd.read_csv(STORED / "release-0.3.0" / name / table)
            pd.testing.assert_frame_equal(pd.read_csv(old / name / table)[before.columns], before)


@pytest.mark.usefixtures("figures")
def test_a_summary_of_the_users_own_is_left_alone_until_it_is_renamed(tmp_path):
    old = shutil.copytree(STORED / "release-0.3.0", tmp_path / "old")
    (mine := old / "finished" / "summary.csv").write_text("mine")
    result = hm.sweep(old / "draws.yaml", out=mine.parent)
    assert (result.warnings[0].advice, mine.read_text()) == ("Rename that file.", "mine")
    mine.rename(mine.with_name("mine.csv"))
    assert mine in hm.sweep(old / "draws.yaml", out=mine.parent).files


def test_a_changed_config_is_still_another_experiment(old):
    with pytest.raises(hm.InputError, match=r"\(changed: se\)"):
        resume(old, "finished", se=0.03)
