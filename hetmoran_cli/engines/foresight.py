"""Telling the user early that a job will be long."""

from hetmoran_cli.notices import warn

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
LONG_SECONDS = 30 * _MINUTE


def foresee(seconds: float, advice: str) -> bool:
    """Warn if so many seconds of CPU are long, with a sentence on what would shorten them.

    Returns whether it warned, so that a caller whose estimate moves can say it just once.
    """
    if seconds > LONG_SECONDS:
        warn(f"This job may take {_roughly(seconds)} of CPU time. {advice}")
    return seconds > LONG_SECONDS


def _roughly(seconds: float) -> str:
    if seconds < 2 * _HOUR:
        return f"about {round(seconds / _MINUTE, -1):.0f} minutes"
    if seconds < 2 * _DAY:
        return f"about {seconds / _HOUR:.0f} hours"
    return f"about {seconds / _DAY:.0f} days" if seconds < 365 * _DAY else "over a year"
