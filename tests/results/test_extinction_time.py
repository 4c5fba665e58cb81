"""The mean time to extinction is given beside the other two, and moves neither."""

import pickle

import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.interface import Times

from support import run, run_json

# One neutral mutant on a ring of n nodes dies out after n(2n − 1)/6 steps on average, if it does.
RING = "simulate", "--graph", "cycle:5", "--mutant", 1, "--times"


def test_the_command_prints_it_and_has_it_in_json():
    assert "Mean steps to extinction: 7.5\n" in run(*RING, "--seeds", 0).stdout
    assert "to extinction" in run(*RING, "--each-node").stdout.partition("Mean steps")[0]
    answer = run_json(*RING, "--each-node")
    for fields in (answer, *answer["each_node"]["nodes"]):
        assert (fields["extinction_steps"], fields["extinction_steps_se"]) == pytest.approx((7.5, 0))


def test_times_still_unpack_into_two_and_a_pickle_keeps_all_three():
    times = pickle.loads(pickle.dumps(hm.simulate("cycle:5", [0], mutant=1, times=True).times))
    absorption, fixation = times
    assert (absorption.value, fixation.value, times.extinction.value) == pytest.approx((10, 20, 7.5))


@pytest.mark.usefixtures("unrendered")
def test_a_sweep_has_it_after_the_older_columns_and_blank_for_cells_saved_without_it(tmp_path, monkeypatch):
    grid = {"graph": "cycle:5", "start": "uniform", "times": True, "rng": 0, "out": tmp_path}
    with monkeypatch.context() as earlier:
        earlier.setattr(Times, "by_ending", Times._asdict)
        hm.sweep(**grid, mutant=[2])
    table = hm.sweep(**grid, mutant=[2, 1]).table.set_index("mutant")
    assert list(table.columns[-3:]) == ["extinction_steps", "extinction_steps_se", "warnings"]
    assert table.extinction_steps.dropna().to_dict() == {1: pytest.approx(7.5)}
