"""Mean steps from runs, with an allowance for the long runs that none of them met.

A mean can hang on runs that are rare and very long, as when one of two weakly joined islands is lost and
the other is not. The spread of the runs so far says nothing of those. So we look for the states in which
the process stays long, by pilot runs from random starts with every share of mutants.
"""

from math import hypot, inf, log, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import seconds_left
from hetmoran_cli.engines.cpu_time import EXTRA_SECONDS
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.forward.run_sample import FIRST_RUNS
from hetmoran_cli.engines.forward.single_runs import (
    FIXED,
    SECONDS,
    STEPS,
    UNDECIDED,
    PilotRuns,
    Stepper,
)
from hetmoran_cli.engines.forward.starts import one_state_each
from hetmoran_cli.engines.interface import RandomSeeds, Times
from hetmoran_cli.engines.sampling import growth_for
from hetmoran_cli.engines.special_functions import expit, stdtrit
from hetmoran_cli.messages import Message, joined, option

_PILOT_RUNS = 64
# The runs behind a mean should together last as long as this many long runs.
LONG_RUNS_WANTED, _LONG_RUNS_TRUSTED = 400, 30
_FIXATIONS_TRUSTED = 30  # Times are skewed, so Student's interval fails on fewer.
_UNSEEN = 3  # An event that no run met would, with 95% confidence, be met fewer times than this on average.
_MARKOV = 20  # By Markov's inequality, a mean is this many times too high with a chance of at most 5%.
POLISHING = 1 / 6  # the share of the time limit for improving a mean that is already trusted
_RUNS_PER_SECOND = 2e6 / 60  # of the time limit, since the counts of work leave out the cost of a start


class Lengths:
    """The steps of some runs. Their norm is kept since the sum of squares could overflow."""

    count, total, _norm = 0, 0.0, 0.0

    def add(self, steps: Floats) -> None:
        longest = float(steps.max(initial=1))
        self.count, self.total = self.count + len(steps), self.total + float(steps.sum())
        self._norm = hypot(self._norm, longest * sqrt(((steps / longest) ** 2).sum()))

    @property
    def long_run(self) -> float:
        """The mean length of the run that a random step belongs to. Short runs hardly count."""
        return max(1, self._norm / max(1, self.total) * self._norm)

    def mean(self, long_run: float) -> Estimate | None:
        """With Student's t interval, widened for long runs that were not met. Equal runs are not exact."""
        if (runs := self.count) < 2:
            return None
        mean, one_more = self.total / runs, long_run / runs
        se = mean * max(sqrt(max(0, self.long_run / mean - 1) / (runs - 1)), 1 / runs)
        margin = se * float(stdtrit(runs - 1, 0.975))
        high = mean + margin + _UNSEEN * one_more
        return Estimate(mean, max(se, one_more), max(0, mean - margin), high, "forward", runs)


class LongRuns:
    """How long the process can last. `steps` is only a lower limit until all the pilot runs have `ended`."""

    def __init__(self, stepper: Stepper, generator: np.random.Generator) -> None:
        nodes, self._stepper = stepper.nodes, stepper
        # Evenly spread in their odds, since a part of the graph is most often lost when few seeds are there.
        sizes = np.rint(nodes * expit(np.linspace(-1, 1, _PILOT_RUNS) * log(nodes - 1))).astype(int)
        states = one_state_each(map(RandomSeeds, sizes.tolist()), nodes, generator)
        self._pilot_runs = PilotRuns(stepper, states, generator)
        self.steps, self.seconds, self.ended, self.given_up = 0.0, 0.0, False, False

    def explore(self, seconds: float) -> None:
        self._pilot_runs.go_on(min(max(seconds, EXTRA_SECONDS), self.seconds + seconds_left() / 4))
        tallies, lengths = self._pilot_runs.tallies, Lengths()
        lengths.add(tallies[:, STEPS])
        undecided = tallies[self._stepper.outcomes(tallies) == UNDECIDED]
        self.steps, self.seconds = lengths.long_run, float(tallies[:, SECONDS].sum())
        self.ended, self.given_up = not len(undecided), self._stepper.gave_up(undecided)


class Durations:
    """The runs from one query. No mean is given if one is undecided, since it could last for any time."""

    def __init__(self, stepper: Stepper) -> None:
        self._stepper, self._absorbed, self._fixed, self._died = stepper, Lengths(), Lengths(), Lengths()
        self.seconds, self.undecided, self._given_up = 0.0, 0, False

    def add(self, tallies: Floats) -> None:
        outcomes = self._stepper.outcomes(tallies)
        self._absorbed.add(tallies[:, STEPS])
        self._fixed.add(tallies[outcomes == FIXED, STEPS])
        self._died.add(tallies[(outcomes != FIXED) & (outcomes != UNDECIDED), STEPS])
        self.seconds += float(tallies[:, SECONDS].sum())
        self.undecided += int((outcomes == UNDECIDED).sum())
        self._given_up |= self._stepper.gave_up(tallies[outcomes == UNDECIDED])

    @property
    def runs(self) -> int:
        return self._absorbed.count

    def runs_wanted(self, long_runs: LongRuns, se: float, time_limit: float) -> float:
        """In all: at least as many as would give fp to that standard error."""
        if self.runs < FIRST_RUNS:
            return FIRST_RUNS
        fp, enough = self._fixed.count / self.runs, self._fixed.total / self._long_run(long_runs)
        polish = min(LONG_RUNS_WANTED / max(1, enough), POLISHING * time_limit / self.seconds)
        trust = max(_LONG_RUNS_TRUSTED / enough, _FIXATIONS_TRUSTED / self._fixed.count) if fp else inf
        if trust * self.seconds > time_limit:
            trust = 0
        growth = min(max(polish, trust), _RUNS_PER_SECOND * time_limit / self.runs)
        for_fp = growth_for(se, np.sqrt(fp * (1 - fp)), 1, 0)
        # Both with some to spare, since many tiny batches would be slow.
        return max(
            self.runs * max(growth, 1.1) if growth > 1 else 0,
            1.02 * for_fp if for_fp > self.runs else self.runs,
        )

    def times(self, long_runs: LongRuns) -> Times:
        if self.undecided:
            return Times(None, None)
        long_run = self._long_run(long_runs)
        return Times(*(lengths.mean(long_run) for lengths in (self._absorbed, self._fixed, self._died)))

    def caveat(self, long_runs: LongRuns) -> Message | None:
        """Why the means are missing, or may be far off."""
        runs, fixed, long_run = self.runs, self._fixed.count, self._long_run(long_runs)
        more = "Raise " + option("time_limit") + "."
        if self._stepper.settings.runs:
            more = "More " + option("runs") + " may show."
        longer = "Raise " + option("max_steps") + "."
        if self.undecided:
            return Message(
                f"The mean steps to absorption are at least {self._absorbed.total / runs / _MARKOV:.2g}, "
                f"with 95% confidence. No more is known, as {self.undecided:,} of {runs:,} runs did not end.",
                longer if self._given_up else more,
            )
        if runs < 2:
            return Message("There were too few runs for a mean.", more)
        short = [
            ending
            for ending, lengths in zip(Times._fields, (self._absorbed, self._fixed), strict=True)
            if lengths.count > 1 and (not long_runs.ended or lengths.total < _LONG_RUNS_TRUSTED * long_run)
        ]
        # Runs that die are mostly brief, so it is all the runs that show whether a long one may be missed.
        short += ["extinction"] if "absorption" in short and self._died.count > 1 else []
        rough = f"Only {fixed} runs fixed, so the mean steps to fixation and their error are rough."
        causes = [rough] if 1 < fixed < _FIXATIONS_TRUSTED and "fixation" not in short else []
        if short:
            causes.append(
                f"Take the mean steps to {' and to '.join(short)} as a lower limit. From some states this "
                f"process lasts {'about' if long_runs.ended else 'more than'} {long_run:.2g} steps, and "
                f"{runs:,} runs, of which {fixed:,} fixed, are too few to tell how often it gets there."
            )
        return Message(joined(causes, " "), longer if long_runs.given_up else more) if causes else None

    def _long_run(self, long_runs: LongRuns) -> float:
        return max(long_runs.steps, self._absorbed.long_run)
