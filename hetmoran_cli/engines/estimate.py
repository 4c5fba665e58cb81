"""A value with its error, and the rule that turns a sample into one."""

from dataclasses import dataclass
from math import hypot, sqrt
from typing import Self

from scipy.special import betaincinv, ndtri, stdtrit

from hetmoran_cli.arrays import Floats

# Sampling stops once the spread between chains is small enough, which favours a spread that is
# small by luck. Measured against exact values, it is about 3% too small on average.
STOPPING_ALLOWANCE = 1.03


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error and its 95% interval. An exact value has `se` 0, and an interval
    only if it is so small that the solver cannot vouch for its digits.

    `samples` is how many independent draws the value is worth, and `undecided` how many runs
    reached the step limit.
    """

    value: float
    se: float
    ci_low: float
    ci_high: float
    method: str
    samples: float = 0
    undecided: int = 0

    @classmethod
    def exactly(cls, value: float, method: str) -> Self:
        return cls(float(value), 0.0, float(value), float(value), method)

    @classmethod
    def from_runs(cls, fixed: int, undecided: int, runs: int, method: str) -> Self:
        """A probability from independent runs. The interval allows any ending of the undecided ones."""
        least, most = fixed / runs, (fixed + undecided) / runs
        value = (least + most) / 2
        se = hypot(max(sqrt(value * (1 - value) / runs), 1 / runs), (most - least) / 2)
        return cls(value, se, _lower_limit(least, runs), upper_limit(most, runs), method, runs, undecided)

    @classmethod
    def from_chains(cls, means: Floats, independent: float, method: str) -> Self:
        """A probability from the means of independent chains.

        The spread between chains is blind to an event so rare that no chain met it. `independent`
        counts the stretches after which a chain has forgotten its past; such an event could have
        filled one of them, so the error is never put below 1 / independent.

        The interval is Clopper and Pearson's, on the number of independent draws that would give
        the same error, shrunk so that away from 0 and 1 it equals Student's t interval.
        """
        value = float(means.mean())
        se = max(STOPPING_ALLOWANCE * float(means.std(ddof=1)) / sqrt(len(means)), 1 / independent)
        student = float(ndtri(0.975) / stdtrit(len(means) - 1, 0.975)) ** 2
        samples = max(value * (1 - value) / se**2, independent) * student
        return cls(value, se, _lower_limit(value, samples), upper_limit(value, samples), method, samples)

    @classmethod
    def from_steps(cls, steps: Floats, method: str) -> Self:
        """The mean length of two or more runs, with Student's t interval. Equal runs are not exact."""
        runs, mean = len(steps), float(steps.mean())
        se = max(float(steps.std(ddof=1)) / sqrt(runs), mean / runs)
        margin = se * float(stdtrit(runs - 1, 0.975))
        return cls(mean, se, max(0, mean - margin), mean + margin, method, runs)


def upper_limit(share: float, samples: float) -> float:
    """The upper end of Clopper and Pearson's 95% interval for a probability."""
    if share >= 1:
        return 1.0
    return float(betaincinv(share * samples + 1, (1 - share) * samples, 0.975))


def _lower_limit(share: float, samples: float) -> float:
    return 1 - upper_limit(1 - share, samples)
