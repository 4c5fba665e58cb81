"""A finished grid grows without --force. Without it, only graphs can be dropped."""

import pytest

import hetmoran_cli as hm

from support import tables_in

ONE_MUTANT = {"graphs": ["star:3"], "start": "uniform", "rng": 1}
SEEDS = {"graphs": ["star:3"], "k": 2, "strategies": "greedy", "m_max": 1.5, "rng": 1}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("grid", "more"),
    [
        (ONE_MUTANT, {"mutant": [0.5, 1]}),
        (ONE_MUTANT | {"update": "death-birth"}, {"update": "birth-death,death-birth"}),
        (ONE_MUTANT, {"start": "temperature,uniform"}),
        (SEEDS, {"graphs": ["path:3", "star:3"]}),
        (SEEDS, {"m_max": [1.1, 1.5]}),
        (SEEDS, {"draws": 2}),
    ],
)
def test_only_new_cells_run_and_the_result_is_a_fresh_sweeps(grid, more, tmp_path, cells_run):
    hm.sweep(**grid, out=tmp_path / "grown")
    grown = hm.sweep(**grid | more, out=tmp_path / "grown")
    assert (len(cells_run), len(grown.saved), len(grown.new), grown.warnings) == (2, 1, 1, [])
    fresh = hm.sweep(**grid | more, out=tmp_path / "fresh")
    assert tables_in(grown.folder) == tables_in(fresh.folder)
    if "graphs" not in more:
        with pytest.raises(hm.InputError, match=rf"different experiment \(changed: {min(more)}\)"):
            hm.sweep(**grid, out=grown.folder)


@pytest.mark.usefixtures("unrendered")
def test_a_graph_can_be_dropped_and_taken_back_with_no_work_and_no_loss(tmp_path, cells_run):
    both = SEEDS | {"graphs": ["star:3", "path:3"]}
    before = tables_in(hm.sweep(**both, out=tmp_path).folder)
    fewer = hm.sweep(**SEEDS, out=tmp_path)
    assert (set(fewer.table.dataset), tables_in(tmp_path).keys()) == (
        {"star:3"},
        {"results.csv", "star_3.csv"},
    )
    assert str(tmp_path / "earlier") in fewer.warnings[0]
    assert tables_in(tmp_path / "earlier") == before == tables_in(hm.sweep(**both, out=tmp_path).folder)
    assert len(cells_run) == 2
    for change in ({"se": 0.1}, {"graphs": ["cycle:4"]}):
        with pytest.raises(hm.InputError, match="different experiment"):
            hm.sweep(**SEEDS | change, out=tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("more", [{"k": "1..2"}, {"strategies": "random,greedy"}])
def test_more_points_in_a_cell_keep_the_earlier_tables(more, tmp_path):
    before = tables_in(hm.sweep(**SEEDS, out=tmp_path).folder)
    result = hm.sweep(**SEEDS | more, out=tmp_path)
    assert len(result.table) == 2
    assert str(tmp_path / "earlier") in result.warnings[0]
    assert tables_in(tmp_path / "earlier") == before


@pytest.mark.usefixtures("unrendered")
def test_growth_does_not_excuse_another_change(tmp_path):
    hm.sweep(**SEEDS, out=tmp_path)
    with pytest.raises(hm.InputError, match="different experiment"):
        hm.sweep(**SEEDS, draws=2, resident=1.1, out=tmp_path)


@pytest.mark.usefixtures("unrendered")
def test_growth_does_not_overwrite_someone_elses_file(tmp_path):
    hm.sweep(**SEEDS, out=tmp_path)
    (tmp_path / "path_3.csv").write_text("mine")
    with pytest.raises(hm.InputError, match=r"overwrite \(path_3.csv\)"):
        hm.sweep(**SEEDS | {"graphs": ["star:3", "path:3"]}, out=tmp_path)
