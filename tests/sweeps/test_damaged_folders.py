"""Whatever befalls a sweep's folder, the advice works and nothing is lost."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import hetmoran_cli as hm
from hetmoran_cli.sweeps import runners

from support import marks, run, tables_in

pytestmark = pytest.mark.usefixtures("figures")

GRID = {"graphs": ["star:3", "path:4"], "m_max": [1.5, 2], "start": "uniform"}
THIRD_RELEASE = Path(__file__).parents[1] / "stored" / "release-0.3.0"


@pytest.fixture
def whole(tmp_path, figures):
    return tables_in(hm.sweep(**GRID, out=tmp_path).folder)


def test_a_table_that_is_cut_short_anywhere_is_noticed_and_restored(whole, tmp_path, figures, cells_run):
    content = whole["results.csv"]
    for size in range(content.rindex(b",") + 1):
        (tmp_path / "results.csv").write_bytes(content[:size])
        with pytest.raises(hm.InputError, match="Run the same sweep again"):
            hm.plot(tmp_path)
    assert len(figures) == 1
    assert (tables_in(hm.sweep(**GRID, out=tmp_path).folder), cells_run) == (whole, [])


def test_rows_that_were_removed_on_purpose_are_drawn_with_a_warning(whole, tmp_path, caplog):
    lines = whole["results.csv"].splitlines(keepends=True)
    (tmp_path / "results.csv").write_bytes(b"".join(lines[:-1]))
    assert "name a file with --out" in run("plot", tmp_path).stderr
    assert "only 3 of its 4 rows" in run("plot", tmp_path, "--out", tmp_path / "part.png").stderr
    (tmp_path / "results.csv").write_bytes(b"".join(lines[:1] + lines[2:]).rstrip())
    drawn = run("plot", tmp_path)
    assert (drawn.returncode, "3 of its 4 rows" in drawn.stderr, "no line break" in drawn.stderr) == (
        0,
        True,
        True,
    )


def test_plot_takes_the_table_for_its_folder(whole, tmp_path):
    assert hm.plot(tmp_path / "results.csv") == hm.plot(tmp_path)
    with pytest.raises(hm.InputError, match="Name the folder"):
        hm.plot(tmp_path / "provenance.json")


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("content", ["", "{}", "[1]", None])
def test_a_lost_provenance_is_written_again_from_the_saved_cells(content, force, whole, tmp_path, cells_run):
    provenance = tmp_path / "provenance.json"
    provenance.unlink() if content is None else provenance.write_text(content)
    with pytest.raises(hm.InputError, match=r"[Rr]un (the same|that) sweep again"):
        hm.plot(tmp_path)
    hm.sweep(**GRID, out=tmp_path, force=force)
    assert (tables_in(tmp_path), cells_run) == (whole, [])
    assert hm.plot(tmp_path)


def test_a_folder_of_the_third_release_needs_its_rng_for_that(tmp_path, cells_run):
    old = shutil.copytree(THIRD_RELEASE, tmp_path / "old")
    sweep = {"config": old / "draws.yaml", "out": old / "finished"}
    rng = pd.read_json(old / "finished" / "provenance.json", typ="series")["rng"]
    (old / "finished" / "provenance.json").write_text("")
    with pytest.raises(hm.InputError, match="give the one that the sweep printed as `rng`"):
        hm.sweep(**sweep)
    assert (len(hm.sweep(**sweep, rng=rng).saved), cells_run) == (4, [])


def test_the_method_that_a_failure_advises_is_taken(tmp_path, figures):
    grid = {"graphs": "star:3", "mutant": [1, 2], "start": "uniform", "out": tmp_path}
    with pytest.raises(hm.InputError, match=r"""method=["']auto"""):
        hm.sweep(**grid, method="neutral")
    assert "1 of 2 cells failed" in figures[0].get_supxlabel()
    before = tables_in(tmp_path)
    assert len(hm.sweep(**grid, method="auto").table) == 2
    assert tables_in(tmp_path / "earlier") == before


def test_an_interrupted_sweep_is_drawn_as_far_as_it_got(tmp_path, monkeypatch, figures, cells_run):
    run_cell = runners.run_cell

    def stopping(cell, progress):
        if len(cells_run) == 3:
            raise KeyboardInterrupt
        return run_cell(cell, progress)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(runners, "run_cell", stopping)
        hm.sweep(**GRID, out=tmp_path)
    assert "unfinished, and has 3 of its 4 rows" in run("plot", tmp_path).stderr
    assert figures[0].get_supxlabel().startswith("Unfinished")
    fp = hm.sweep(**GRID, out=tmp_path).table.fp
    assert [y for name in GRID["graphs"] for _, y in marks(figures[0].axes[0], name)] == fp[:3].tolist()
    assert "Unfinished" not in figures[1].get_supxlabel()
