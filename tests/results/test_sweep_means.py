"""A summary's mean, spread and interval, on made-up tables whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from hetmoran_cli.results.sweep_means import curve_of, summary_of

from support import Z

POINTS = 1000


def made_up(seeds, draws, by_graph, by_draw, sampling):
    """Many points with a true mean of 0.5. Each graph and each draw shifts all the rows that have it."""
    generator, shape = np.random.default_rng(0), (POINTS, seeds, draws)
    fp = 0.5 + generator.normal(0, sampling, shape)
    fp += generator.normal(0, by_graph, (POINTS, seeds, 1)) + generator.normal(0, by_draw, (POINTS, 1, draws))
    point, seed, draw = np.indices(shape).reshape(3, -1)
    table = pd.DataFrame({"point": point, "seed": seed, "draw": draw, "fp": fp.ravel(), "se": sampling})
    return table.assign(ci_low=table.fp - 1.96 * sampling, ci_high=table.fp + 1.96 * sampling)


@pytest.mark.parametrize(
    "design",
    [
        (20, 1, 0.02, 0, 0),
        (1, 5, 0, 0.02, 0.01),
        (20, 1, 0, 0, 0.02),
        (10, 10, 0.02, 0.02, 0.01),
        (20, 4, 0.001, 0.02, 0.001),
    ],
)
def test_the_interval_covers_the_mean_whatever_varies(design):
    curve = curve_of(made_up(*design), "point")
    covered = ((curve.low < 0.5) & (curve.high > 0.5)).mean()
    assert covered > 0.95 - Z * (0.95 * 0.05 / POINTS) ** 0.5


def test_the_spread_is_kept_apart_from_the_sampling_error():
    curve = curve_of(made_up(50, 1, 0.02, 0, 0.02), "point")
    for squares, truth in (curve.sd**2, 0.02**2), (curve.se**2, 2 * 0.02**2 / 50):
        assert squares.mean() == pytest.approx(truth, abs=Z * squares.sem())
    assert curve.sampling_se.tolist() == pytest.approx([0.02 / 50**0.5] * POINTS)


def rows(**columns):
    same = {"dataset": "g", "draw": [0, 1], "fp": 0.5, "se": 0.01, "ci_low": 0.48, "ci_high": 0.52}
    return pd.DataFrame(same | columns)


def test_draws_that_share_their_random_numbers_do_not_shrink_the_error():
    assert summary_of(rows()).se.item() == pytest.approx(0.01)
    assert summary_of(rows(mutant_sd=0.1)).se.item() == pytest.approx(0.01 / 2**0.5)


def test_what_undecided_runs_leave_open_does_not_cancel():
    assert summary_of(rows(mutant_sd=0.1, se=0.0, ci_high=0.9)).ci_high.item() == pytest.approx(0.9)


def test_a_time_that_one_draw_lacks_has_no_mean():
    summary = summary_of(rows(absorption_steps=[2, 4], fixation_steps=[5, np.nan]))
    assert (summary.absorption_steps.item(), summary.fixation_steps.isna().item()) == (3, True)


def test_a_mean_says_how_many_of_its_rows_have_a_warning():
    assert summary_of(rows(warnings=["", "Not resolved."])).warned.item() == 1
