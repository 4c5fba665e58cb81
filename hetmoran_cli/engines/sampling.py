"""The one loop that grows a sample: toward its goal, within its budget, and until the time is up."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Protocol, TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import cut_short, elapsed, foresee, seconds_left, while_time_lasts
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Settings
from hetmoran_cli.messages import option

Report: TypeAlias = Callable[[float], None]  # is told the share of some work that is done
Needed: TypeAlias = Callable[[], float]  # how many times its present size the sample should be

_LEAST_USEFUL_GROWTH = 1.25  # Less would not narrow an interval by a tenth.
_USABLE_TIME = 0.8  # of what is left, since a step that the clock cuts off is lost


def growth_for(se: Floats | float, noise: Floats, floor: Floats | float, gap: Floats | float) -> float:
    """How many times its present size a sample must be, for all its values to reach that standard error.

    `noise` is the error that the sample shows, which falls as 1 / √size. `floor` is what an event that it
    has not met could add, and falls as 1 / size. Half the `gap` is an error that no size removes, so where
    that takes up much of `se`, the rest need only be as small.
    """
    bias = gap / 2
    allowed = np.where(bias < se / 2, np.sqrt(np.abs(se**2 - bias**2)), bias)
    return float(np.maximum((noise / allowed) ** 2, floor / allowed).max(initial=0))


class Sample(Protocol):
    @property
    def seconds(self) -> float:
        """The work that it has taken, by count."""

    def grow(self, factor: float, report: Report, goal: float) -> None:
        """Become about that many times as large. `goal` is the factor that may be needed in the end."""


class EstimatingSample(Sample, Protocol):
    def estimates(self) -> list[Estimate]: ...


def grow(
    sample: Sample, needed: Needed, report: Report, settings: Settings, seconds: float = inf, rounds: int = 1
) -> None:
    """Grow a sample that has begun until no more is needed, or it has had so many `seconds` more. The job
    may take `rounds` such samples, which share the time left."""
    most_work, time_up = sample.seconds + seconds, elapsed() + _USABLE_TIME * seconds_left() / rounds
    pace = 1.0  # seconds on the clock for each that is counted
    while (goal := needed()) > 1:
        work, began = sample.seconds, elapsed()
        by_count, by_clock = most_work / work, 1 + (time_up - began) / (pace * work)
        if (affordable := min(by_count, by_clock)) < _LEAST_USEFUL_GROWTH:
            if by_clock < by_count:
                cut_short()
            return
        goal = min(goal, affordable)
        foresee(rounds * goal * work, _how_to_hurry(settings))
        step = min(_step_toward(goal), affordable)
        sample.grow(step, partial(_report_step, report, step, goal), goal)
        pace = max((elapsed() - began) / max(sample.seconds - work, work / 10), 1e-3)


def _step_toward(goal: float) -> float:
    """The goal is itself an estimate, so stop short of a far one. Overshoot a near one: stopping at the first
    lucky spread would make the errors too small."""
    if goal > 5:
        return min(max(goal / 8, 4), 16)
    return max(0.8 * goal, min(1.05 * goal, 1.5), 1.1)


def _report_step(report: Report, step: float, goal: float, share: float) -> None:
    report((1 + share * (step - 1)) / max(step, goal))


def _how_to_hurry(settings: Settings) -> str:
    if settings.runs:
        return "Ask for fewer " + option("runs") + ", or give a " + option("time_limit") + "."
    error = option("rse" if settings.rse else "se")
    return "Twice the " + error + " takes a quarter of the time, and " + option("time_limit") + " bounds it."


class SamplingEngine(Engine):
    latest_seconds = 0.0  # the work behind the latest estimates

    def _grown(
        self, sample: EstimatingSample, needed: Needed, stage: str, seconds: float = inf, rounds: int = 1
    ) -> list[Estimate]:
        """The estimates after the last whole step. Those of a step that the clock cut off would favour short
        runs, while an interval always allows for a kind of run that the sample has not met."""
        found = sample.estimates()

        def look() -> float:
            nonlocal found
            goal = needed()
            found, self.latest_seconds = sample.estimates(), sample.seconds
            return goal

        with while_time_lasts():
            grow(sample, look, self._report(stage), self.settings, seconds, rounds)
        return found

    def _report(self, stage: str) -> Report:
        return partial(self.settings.progress, stage)
