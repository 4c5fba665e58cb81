"""What the terminal shows."""

from hetmoran_cli.cli.console import TimeLeft


def test_the_time_left_is_that_of_the_current_stage():
    now = 0
    column = TimeLeft(lambda: now)
    reports = [
        (0, "Sampling", 0, ""),
        (20, "Sampling", 0.1, ""),  # The wait may have been the compiler's.
        (30, "Sampling", 0.2, "about 0:01:20 left"),
        (40, "Pricing", 0.5, ""),
        (41, "Pricing", 0.6, "about 0:00:04 left"),
        (42, "Pricing", 0.1, ""),
    ]
    for time, stage, share, shown in reports:
        now = time
        column.report(stage, share)
        assert column.render().plain == shown
