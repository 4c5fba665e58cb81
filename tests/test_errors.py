"""Errors cross between processes whole. One that cannot be unpickled hangs a pool."""

import multiprocessing
import pickle
from functools import partial

import pytest

import hetmoran_cli as hm
from hetmoran_cli.data.formats.graph6 import ManyGraphsError
from hetmoran_cli.engines.interface import GaveUpError
from hetmoran_cli.messages import option, with_flags
from hetmoran_cli.sweeps.provenance import DamagedProvenanceError

PARTS = {"advice": "Raise " + option("se") + ".", "where": "a.txt"}
ERRORS = [
    hm.HetmoranError("too slow.", **PARTS),
    hm.InputError("too slow.", "se", **PARTS),
    GaveUpError("too slow.", **PARTS),
    DamagedProvenanceError("damaged.", **PARTS),
    ManyGraphsError("many.g6", {1: "Bw", 2: "Bg"}),
]


def kinds_of(error):
    return {error}.union(*map(kinds_of, error.__subclasses__()))


def test_every_kind_of_error_is_tried():
    assert hm.simulate
    assert kinds_of(hm.HetmoranError) == {*map(type, ERRORS)}


@pytest.mark.parametrize("error", ERRORS, ids=lambda error: type(error).__name__)
def test_an_error_survives_pickling(error):
    for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1):
        copy = pickle.loads(pickle.dumps(error, protocol))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
        assert (copy.where, with_flags(copy.advice)) == (error.where, with_flags(error.advice))


@pytest.mark.slow
def test_results_and_errors_come_back_from_a_pool(tmp_path):
    (tmp_path / "many.g6").write_text("Bw\nBg\n")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        simulate = partial(pool.apply_async, hm.simulate)
        assert simulate(("cycle:4", [0])).get(120).fp.value == pytest.approx(1 / 4)
        with pytest.raises(hm.InputError, match="2 graphs"):
            simulate((tmp_path / "many.g6", [0])).get(120)
