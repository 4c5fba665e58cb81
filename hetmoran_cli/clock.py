"""The clock of one job: its time limit, Ctrl-C, and the notice that it will be long.

Work is planned by counting it, so that results repeat. The clock only ever cuts a job short.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, option
from hetmoran_cli.notices import log, warn

LEAST_SECONDS = (
    2.0  # Under a smaller limit, which is meant for a search or for mean times, fp still gets these.
)
SECONDS_AFTER_CTRL_C = 1.0  # to estimate the seeds that were being chosen
LONG_SECONDS = 60
NOTICE_AFTER_SECONDS = 7  # With start-up, a long job then says so within ten.
_MINUTE, _HOUR, _DAY = 60, 3600, 86400


class OutOfTimeError(Exception):
    """Unwinds to the nearest `while_time_lasts`. Where there is none, no part of an answer is of use."""


@dataclass
class Stopwatch:
    """Adds up the seconds in which it has been started more often than stopped."""

    _depth: int = 0
    _total: float = 0

    def switch(self, change: int) -> None:
        self._total -= (bool(self._depth + change) - bool(self._depth)) * time.monotonic()
        self._depth += change

    @property
    def seconds(self) -> float:
        return self._total + bool(self._depth) * time.monotonic()


compiling = Stopwatch()


def _readings() -> tuple[float, float]:
    return time.monotonic() - compiling.seconds, time.process_time() - compiling.seconds


@dataclass
class Clock:
    """`ends` has the end of the job, and then those of the parts of it that are under way."""

    ends: list[float]
    was_cut: bool = False
    interrupted: bool = False
    announced: bool = False  # that it is long
    foreseen: bool = False  # how long

    def __post_init__(self) -> None:
        self._began = _readings()

    @property
    def waited(self) -> float:
        return _readings()[0] - self._began[0]

    @property
    def elapsed(self) -> float:
        """CPU time on all threads, or the wall's if that is more. Compiling does not count."""
        return max(now - then for now, then in zip(_readings(), self._began, strict=True))


_OUTSIDE_ANY_JOB = Clock([inf], announced=True, foreseen=True)
_clock: ContextVar[Clock] = ContextVar("clock", default=_OUTSIDE_ANY_JOB)
_current = _clock.get


@contextmanager
def timed(time_limit: float | None) -> Iterator[Clock]:
    token = _clock.set(clock := Clock([max(time_limit or inf, LEAST_SECONDS)]))
    try:
        yield clock
    except OutOfTimeError:
        if clock.interrupted:
            raise KeyboardInterrupt from None
        cause = "time ran out in a step that has no partial answer."
        raise InputError(cause, "time_limit", advice="Raise it, or drop it.") from None
    finally:
        _clock.reset(token)
    so_far = (
        " This is the answer so far: its interval allows for the work not done, and may vary between runs."
    )
    if clock.interrupted:
        warn("The job was interrupted." + so_far)
    elif clock.was_cut:
        warn("The job reached " + option("time_limit") + "." + so_far, advice="Raise that to get more.")


def interrupt() -> bool:
    """End the parts under way, and soon the job. Returns whether there is a job that will now answer."""
    if (clock := _current()) is _OUTSIDE_ANY_JOB or clock.interrupted:
        return False
    clock.interrupted = clock.was_cut = True
    clock.ends[:] = [min(clock.ends[0], clock.elapsed + SECONDS_AFTER_CTRL_C)] + [0] * (len(clock.ends) - 1)
    return True


def elapsed() -> float:
    return _current().elapsed


def seconds_left() -> float:
    return max(0, min(_current().ends) - elapsed())


def was_cut() -> bool:
    return _current().was_cut


def cut_short() -> None:
    """Record that the clock has changed the answer."""
    _current().was_cut = True


def check() -> None:
    """Call this often, from the job's own thread."""
    clock = _current()
    if clock.elapsed >= min(clock.ends):
        raise OutOfTimeError
    if not clock.announced and clock.ends[0] > LONG_SECONDS and clock.waited > NOTICE_AFTER_SECONDS:
        clock.announced = True
        log.info(
            Message("Still working, and this may take over a minute.", option("time_limit") + " bounds it.")
        )


@contextmanager
def part(share: float) -> Iterator[None]:
    """The block gets that share of the time left."""
    ends = _current().ends
    ends.append(elapsed() + share * seconds_left())
    try:
        yield
    finally:
        ends.pop()


@contextmanager
def while_time_lasts() -> Iterator[None]:
    """Leave the block if the time runs out."""
    try:
        yield
    except OutOfTimeError:
        cut_short()


def foresee(seconds: float, advice: str) -> None:
    """Say once how long the job will be, if that is long. It is no caveat, so the result does not keep it."""
    clock = _current()
    if min(seconds, clock.ends[0]) > LONG_SECONDS and not clock.foreseen:
        clock.announced = clock.foreseen = True
        log.warning(
            Message(f"This job may take {_roughly(min(seconds, clock.ends[0]))} of CPU time.", advice)
        )


def _roughly(seconds: float) -> str:
    if seconds < 2 * _HOUR:
        return f"about {max(2, round(seconds / _MINUTE))} minutes"
    if seconds < 2 * _DAY:
        return f"about {seconds / _HOUR:.0f} hours"
    return f"about {seconds / _DAY:.0f} days" if seconds < 365 * _DAY else "over a year"
