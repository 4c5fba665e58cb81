"""A sweep of many small graphs solves them together, and writes what it would have written one by one."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hetmoran_cli as hm
from hetmoran_cli.config.schema import SweepConfig
from hetmoran_cli.data.collection import load_collection
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.engines.batch import MOST_NODES, WIDEST_RATES, each_nodes_fp, fits_a_batch
from hetmoran_cli.model.update import Update
from hetmoran_cli.sweeps import batches
from hetmoran_cli.sweeps.plan import Plan
from hetmoran_cli.sweeps.runners import run_here

from support import engine_for, process_on, processes_with_twins, small_cases

GRAPHS = ["path:2", "star:3", "cycle:5", "erdos-renyi:8,0.5,3", "superstar:2,2,4", "path:10"]


def cells_of(**settings):
    return Plan.of(SweepConfig(**{"graphs": GRAPHS, "start": "uniform"} | settings), rng=1).cells


def one_by_one(process):
    return [fp.value for fp in engine_for(process, "exact").estimate([(u,) for u in range(process.nodes)])]


@given(small_cases("any"), st.sampled_from(Update), processes_with_twins())
def test_a_batch_agrees_with_the_exact_method(case, update, two_graphs):
    processes = [process_on(*case, update), two_graphs]
    for process, found in zip(processes, each_nodes_fp(processes, 2), strict=True):
        assert found == pytest.approx(one_by_one(process), rel=1e-11, abs=0)


@pytest.mark.parametrize("mutant", [1.01 / WIDEST_RATES, WIDEST_RATES / 1.01])
def test_the_widest_rates_keep_their_digits(mutant):
    process = process_on(nx.cycle_graph(MOST_NODES), mutant)
    assert fits_a_batch(process)
    fp = (1 - 1 / mutant) / (1 - mutant**-MOST_NODES)
    assert each_nodes_fp([process], 1)[0] == pytest.approx(np.full(MOST_NODES, fp), rel=1e-12, abs=0)


@pytest.mark.parametrize(("nodes", "mutant"), [(MOST_NODES + 1, 2), (4, 1.01 * WIDEST_RATES), (4, 1)])
def test_larger_stiffer_and_neutral_processes_are_solved_alone(nodes, mutant):
    assert not fits_a_batch(process_on(nx.cycle_graph(nodes), mutant))


@pytest.mark.parametrize(
    "settings",
    [
        {
            "mutant": [0.5, 1, 3],
            "update": ["birth-death", "death-birth"],
            "start": ["uniform", "temperature"],
        },
        {"m_max": 2, "m_min": 0.5, "draws": 2, "loopy": True},
    ],
)
def test_the_rows_are_those_of_single_cells(settings):
    cells = cells_of(**settings)
    assert 0 < len(batches.solved_together(cells)) < len(cells)
    for (_, alone), (_, batched) in zip(run_here(cells, None), run_here(cells, None, True), strict=True):
        (row,) = alone.rows
        rounded = {key: pytest.approx(row[key], rel=1e-12, abs=0) for key in ("fp", "ci_low", "ci_high")}
        assert (batched.rows, batched.warnings) == ([row | rounded], alone.warnings)


@pytest.mark.parametrize("settings", [{"times": True}, {"method": "forward"}, {"runs": 10}])
def test_other_questions_are_not_batched(settings):
    assert batches.solved_together(cells_of(mutant=2, **settings)) == {}


def test_a_cell_that_cannot_run_fails_alone():
    outcomes = [outcome for _, outcome in run_here(cells_of(graphs="star:3", mutant=[2, 1e200]), None, True)]
    assert [isinstance(outcome, hm.InputError) for outcome in outcomes] == [False, True]


def test_only_a_sweep_of_many_cells_is_batched():
    cells = cells_of(graphs="star:3", mutant=2) * batches.FEWEST_CELLS
    assert batches.is_worth_batching(cells)
    assert not batches.is_worth_batching(cells[1:])


def test_threads_do_not_change_a_batched_sweep(tmp_path, monkeypatch, unrendered):
    monkeypatch.setattr(batches, "FEWEST_CELLS", 1)
    one, three = (
        hm.sweep(graphs=GRAPHS, mutant=[0.5, 2], start="uniform", threads=count, out=tmp_path / str(count))
        for count in (1, 3)
    )
    assert one.table.equals(three.table)


def test_a_graph_of_a_collection_is_the_graph_that_its_line_is_alone(tmp_path):
    graphs = [nx.petersen_graph(), nx.wheel_graph(12), nx.Graph([(0, 1), (1, 2), (3, 4)])]
    lines = [nx.to_graph6_bytes(graph, header=False) for graph in graphs]
    lines += [
        nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (1, 2), odd]), header=False)
        for odd in ((0, 2), (0, 1), (1, 1))
    ]
    (many := tmp_path / "many.g6").write_bytes(b"".join(lines))
    built = load_collection(many, largest_component=True).values()
    for line, build in zip(lines, built, strict=True):
        (one := tmp_path / "one.g6").write_bytes(line)
        alone, graph = load_graph(one, largest_component=True), build()
        assert (graph.digest, graph.directed) == (alone.digest, alone.directed)
