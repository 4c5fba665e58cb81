"""A job that is stopped gives the honest answer so far. The clock here ticks with each progress report."""

from dataclasses import replace
from itertools import count

import pytest

import hetmoran_cli as hm
from hetmoran_cli import clock

GRID = {"graph": "grid:3x4", "mutant": 1.1, "rng": 0}
SAMPLERS = ["local", "backward", "forward"]


@pytest.fixture
def ticking(monkeypatch):
    """Settings under which the time is up after so many reports."""
    now = [0.0]
    monkeypatch.setattr(clock, "_readings", lambda: (now[0], now[0]))

    def after(reports):
        seen = count(1)

        def progress(_stage, _share):
            now[0] += 1e9 * (next(seen) == reports)

        return {"time_limit": 1e8, "progress": progress}

    return after


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize("reports", [1, 6, 12])
def test_the_interval_so_far_holds_the_truth(ticking, method, reports):
    truth = hm.simulate(seeds=[0], **GRID).fp.value
    result = hm.simulate(seeds=[0], method=method, se=1e-6, **GRID, **ticking(reports))
    assert result.cut_short
    assert "time_limit" in result.warnings[-1]
    assert abs(result.fp.value - truth) < 5 * result.fp.se
    assert result.fp.se > 1e-6


def test_with_no_sample_fp_is_unknown_and_never_a_value(ticking):
    result = hm.simulate("grid:4x5", [0], mutant=1.1, method="exact", **ticking(1))
    assert (result.fp.ci_low, result.fp.ci_high) == (0, 1)
    assert "fp is unknown" in repr(result)


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize("question", [{"k": 3}, {"target": 0.9}])
def test_seeds_that_were_cut_short_claim_nothing(ticking, method, question):
    best = hm.select(method=method, se=1e-3, **question, **GRID, **ticking(2))
    assert (best.cut_short, best.guarantee, best.upper_bound) == (True, False, None)
    assert len(set(best.seeds)) == question.get("k", len(best.seeds)) > 0
    assert "is reached" not in repr(best)


@pytest.mark.parametrize("method", SAMPLERS)
def test_a_job_that_ends_in_time_is_as_without_a_limit(method):
    free, bounded = (
        hm.simulate(seeds=[0], method=method, se=0.01, time_limit=limit, **GRID) for limit in (None, 1e4)
    )
    assert (bounded.fp, bounded.cut_short, bounded.warnings) == (free.fp, False, [])


@pytest.mark.usefixtures("unrendered")
def test_each_cell_of_a_sweep_has_the_limit_to_itself(ticking, tmp_path):
    done = hm.sweep(
        graphs="karate",
        mutant=[1.1, 1.2],
        start="uniform",
        method="forward",
        se=0.01,
        rng=0,
        out=tmp_path / "s",
        **ticking(2),
    )
    assert done.table.timed_out.tolist() == [True, False]


@pytest.mark.slow
def test_chains_that_are_stopped_inside_their_kernel_can_walk_on(monkeypatch):
    """Their start is cut off while choosing, and taken up again to estimate."""
    monkeypatch.setattr("hetmoran_cli.engines.kernels.threads._WAKE_SECONDS", 1e-4)
    seen = count()

    def interrupt(stage, share):
        if "chains to meet" in stage and 0 < share < 1 and not next(seen):
            clock.interrupt()

    best = hm.select("grid:50x50", 3, mutant=1.01, method="backward", threads=1, rng=0, progress=interrupt)
    assert "interrupted" in best.warnings[-1]
    assert best.fp.ci_low <= hm.simulate("grid:50x50", best.seeds, mutant=1.01, rng=0).fp.ci_high


def test_an_exact_value_and_an_unknown_one_share_a_table():
    curve = {1: hm.Estimate.unknown("exact"), 2: hm.Estimate.exactly(0.25, "exact")}
    shown = repr(replace(hm.simulate("star:3", [0], deadline=[1, 2]), curve=curve))
    assert "1     unknown\n2     0.25\n" in shown


def test_runs_that_do_not_end_count_as_unknown():
    question = {"graph": "fan:105,2,0.00001", "update": "death-birth", "mutant": 1.1, "start": "uniform"}
    fp = hm.simulate(method="forward", time_limit=2, rng=0, **question).fp
    assert fp.ci_low <= hm.simulate(**question).fp.value <= fp.ci_high


@pytest.mark.parametrize(
    ("seconds", "said"),
    [
        (59, None),
        (61, "about 2 minutes"),
        (2e4, "about 6 hours"),
        (1e6, "about 12 days"),
        (1e99, "over a year"),
    ],
)
def test_only_a_long_job_is_announced_and_only_once(caplog, seconds, said):
    with clock.timed(None):
        for _ in range(2):
            clock.foresee(seconds, "Ask for less.")
    assert caplog.messages == ([f"This job may take {said} of CPU time. Ask for less."] if said else [])


@pytest.mark.parametrize(("seconds", "limit", "said"), [(6, None, False), (8, None, True), (8, 30, False)])
def test_a_job_of_unknown_length_says_that_it_is_still_working(monkeypatch, caplog, seconds, limit, said):
    caplog.set_level("INFO", "hetmoran_cli")
    monkeypatch.setattr(clock.Clock, "waited", seconds)
    with clock.timed(limit):
        clock.check()
    assert ("may take over a minute" in caplog.text) == said


def test_a_long_job_says_so_early(caplog):
    def give_up_once_warned(_stage, _share):
        if "of CPU time" in caplog.text:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hm.simulate("karate", [0], mutant=1.1, se=1e-6, method="backward", progress=give_up_once_warned)
