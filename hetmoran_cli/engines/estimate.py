"""A value with its error, and the rule that turns a sample into one."""

from dataclasses import dataclass
from math import hypot, sqrt
from typing import Any, Self

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.digits import as_limit, in_full
from hetmoran_cli.engines.special_functions import betaincinv, ndtri, stdtrit

# Within this many standard errors of 0, a value has no digit to show, and chance alone could have made it.
ERRORS_TO_RESOLVE = 3
DEFAULT_RSE = 0.1  # An error above this share of its value leaves not even one sure digit.
RESOLVED_RSE = 0.2  # Past this, the interval's ends are over a factor of 2 apart.


def is_too_small(value: float, se: float) -> bool:
    """Whether a sample with that standard error cannot tell the value from 0."""
    return value <= ERRORS_TO_RESOLVE * se


@dataclass(frozen=True)
class Estimate:
    """A fixation probability or a mean time, with its error.

    `float(estimate)` is the value, and `str(estimate)` shows only the digits that the error justifies.

    Attributes
    ----------
    value : float
        The exact or estimated value.
    se : float
        Its standard error, which is 0 for an exact value.
    ci_low, ci_high : float
        Its 95% confidence interval. Both equal an exact value, unless that is too small for the solver to
        give its digits; they then bound it.
    method : str
        The method that computed it, such as "exact" or "forward".
    samples : float
        How many independent draws it is worth.
    undecided : int
        The runs that reached the step limit.
    unmet : int
        The pairs of coupled chains that had not met when their records began.
    gap : float
        The distance between the least and the most that those runs or chains could make of the value,
        which lies halfway. `se` and the interval allow for it.
    cut_off : float
        The steps after which runs were stopped, if that was short of the step limit. Otherwise 0.
    is_upper_limit : bool
        Whether the value is within three standard errors of 0, so that only `ci_high` says anything.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> exact = hm.simulate("complete:4", [0], mutant=2).fp
    >>> exact
    <Estimate 0.5333333333, exact>
    >>> sampled = hm.simulate("complete:4", [0], mutant=2, runs=1000, rng=1).fp
    >>> round(sampled.se, 3)
    0.016
    >>> abs(sampled.value - exact.value) < 5 * sampled.se
    True
    """

    value: float
    se: float
    ci_low: float
    ci_high: float
    method: str
    samples: float = 0
    undecided: int = 0
    unmet: int = 0
    gap: float = 0
    cut_off: float = 0

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return f"{as_limit(self)}, with 95% confidence" if self.is_upper_limit else in_full(self)

    def __repr__(self) -> str:
        return f"<Estimate {self}, {self.method}>"

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)

    @property
    def is_upper_limit(self) -> bool:
        """Whether the sample cannot tell the value from 0, so that only `ci_high` says anything."""
        return self.gap < self.se and is_too_small(self.value, self.se) and self.ci_high < 0.5

    @classmethod
    def exactly(cls, value: float, method: str) -> Self:
        return cls(float(value), 0.0, float(value), float(value), method)

    @classmethod
    def unknown(cls, method: str) -> Self:
        """Where time ran out before any sample was finished."""
        return cls(0.5, 0.5, 0.0, 1.0, method, gap=1)

    @classmethod
    def from_runs(cls, fixed: int, undecided: int, runs: int, method: str) -> Self:
        """A probability from independent runs. The interval allows any ending of the undecided ones."""
        least, most = fixed / runs, (fixed + undecided) / runs
        value = (least + most) / 2
        se = hypot(max(sqrt(value * (1 - value) / runs), 1 / runs), (most - least) / 2)
        low, high = float(lower_limit(least, runs)), float(upper_limit(most, runs))
        return cls(value, se, low, high, method, runs, undecided, gap=most - least)

    @classmethod
    def from_chains(cls, means: Floats, independent: float, method: str) -> "Estimate":
        """A probability from the means of independent chains; see `ChainMeans`."""
        return ChainMeans(means[None], means[None], np.array([independent])).estimates(method)[0]

    @classmethod
    def from_steps(cls, steps: Floats, method: str) -> Self:
        """The mean length of two or more runs, with Student's t interval. Equal runs are not exact."""
        runs, mean = len(steps), float(steps.mean())
        se = max(float(steps.std(ddof=1)) / sqrt(runs), mean / runs)
        margin = se * float(stdtrit(runs - 1, 0.975))
        return cls(mean, se, max(0, mean - margin), mean + margin, method, runs)


def is_resolved(fp: Estimate) -> bool:
    """An exact method may give only limits too, with an se of 0."""
    return fp.se <= RESOLVED_RSE * fp.value and fp.ci_high <= 2 * fp.value


def is_rough(fp: Estimate) -> bool:
    """Whether it needs a larger sample. That cannot mend an error that comes from runs cut short."""
    return fp.se > max(DEFAULT_RSE * fp.value, fp.gap)


@dataclass(frozen=True)
class ChainMeans:
    """The least and the most that each of several independent chains makes of some probabilities.

    The spread between chains is blind to an event so rare that no chain met it. `independent` counts the
    stretches after which a chain has forgotten its past; such an event could have filled one of them,
    so the error is never put below 1 / independent.
    """

    least: Floats  # [probability, chain]
    most: Floats
    independent: Floats

    @property
    def gaps(self) -> Floats:
        return np.asarray((self.most - self.least).mean(axis=1))

    @property
    def spreads(self) -> Floats:
        return np.asarray(np.maximum(spread(self.least), spread(self.most)))

    def estimates(self, method: str) -> list[Estimate]:
        errors, gaps = np.maximum(self.spreads, 1 / self.independent), self.gaps

        def samples(share: Floats) -> Any:
            return draws_worth(share, errors, self.least.shape[1])

        least, most = self.least.mean(axis=1).clip(0, 1), self.most.mean(axis=1).clip(0, 1)
        values = (least + most) / 2
        lows, highs = lower_limit(least, samples(least)), upper_limit(most, samples(most))
        columns = np.column_stack([values, np.hypot(errors, gaps / 2), lows, highs, samples(values), gaps])
        return [
            Estimate(value, se, low, high, method, draws, gap=gap)
            for value, se, low, high, draws, gap in columns.tolist()
        ]


def spread(means: Floats) -> Floats:
    """The standard error of each row's mean over the chains.

    Sampling stops once this is small enough, which favours a spread that is small by luck. Against
    exact values, it is about 3% too small with 64 chains, and more with fewer.
    """
    chains = means.shape[-1]
    return np.asarray((1 + 2 / chains) * means.std(axis=-1, ddof=1) / sqrt(chains))


def draws_worth(share: Any, error: Any, chains: int) -> Any:
    """The independent draws that would give a probability that error. They are shrunk so that, away from
    0 and 1, Clopper and Pearson's interval on them equals Student's t interval on the chains."""
    student = (ndtri(0.975) / stdtrit(chains - 1, 0.975)) ** 2
    return student * np.maximum(share * (1 - share), error) / error**2


def upper_limit(share: Any, samples: Any) -> Any:
    """The upper end of Clopper and Pearson's 95% interval for a probability."""
    return np.where(share < 1, betaincinv(share * samples + 1, (1 - share) * samples, 0.975), 1.0)


def lower_limit(share: Any, samples: Any) -> Any:
    return 1 - upper_limit(1 - share, samples)
