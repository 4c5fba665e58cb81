"""An answer that is only a limit, or nearly so, says that wherever it goes, with a setting that helps."""

import json

import networkx as nx
import pandas as pd
import pytest

import hetmoran_cli as hm
from hetmoran_cli.engines.estimate import is_resolved
from hetmoran_cli.engines.local import sample
from hetmoran_cli.solve import precision

from support import run

FEW_RUNS = {"graph": "karate", "mutant": 0.8, "runs": 200, "rng": 0}


@pytest.mark.parametrize(("se", "expected"), [(0.0199, True), (0.0201, False)])
def test_an_error_above_a_fifth_is_not_resolved(se, expected):
    assert is_resolved(hm.Estimate(0.1, se, 0.06, 0.14, "local")) == expected


def test_the_json_and_the_table_say_so(tmp_path):
    options = [f"--{name}={value}" for name, value in FEW_RUNS.items()]
    printed = run("simulate", *options, "--each-node", "--json", "--out", "nodes.csv", cwd=tmp_path).stdout
    (warning,) = json.loads(printed)["warnings"]
    assert "not resolved for 36 of 36 values" in warning
    assert pd.read_csv(tmp_path / "nodes.csv").warnings.str.contains("not resolved").all()


def test_only_the_rows_of_a_sweep_that_are_not_resolved_say_so(tmp_path):
    swept = hm.sweep(**FEW_RUNS | {"mutant": [0.8, 2]}, start="uniform", out=tmp_path)
    assert pd.read_csv(tmp_path / "results.csv").warnings.notna().tolist() == [True, False]
    assert any("Raise `runs`" in warning for warning in swept.warnings)


def test_more_runs_resolve_it():
    question = FEW_RUNS | {"seeds": [0, 11, 12, 16], "mutant": 0.9}
    assert "Raise `runs`" in hm.simulate(**question).warnings[0]
    resolved = hm.simulate(**question | {"runs": 5000})
    assert (resolved.warnings, "warnings" in resolved.table) == ([], False)


def test_a_weighted_sample_that_is_too_small_advises_what_resolves_it(monkeypatch):
    monkeypatch.setattr(precision, "SECONDS_PER_VALUE", 0.01)
    monkeypatch.setattr(sample, "LEAST_EFFECTIVE_SIZE", 300)
    question = {"graph": nx.barbell_graph(16, 0), "seeds": [0], "mutant": 0.6, "method": "local", "rng": 0}
    (warning,) = hm.simulate(**question).warnings
    (setting,) = warning.advice.settings
    fp, truth = hm.simulate(**question, **setting).fp, hm.simulate(**question | {"method": "exact"}).fp
    assert is_resolved(fp)
    assert abs(fp.value - truth.value) < 5 * fp.se
