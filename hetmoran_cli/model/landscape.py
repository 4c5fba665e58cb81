"""Fitness that is drawn for each node around a mean, with a given standard deviation."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context
from math import inf, sqrt

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.randomness import Purpose, stream

_WIDEST_LOGNORMAL = 1e6  # sd ÷ mean. Half the nodes then have under a millionth of the mean.
_ROUNDING = 1e-12  # A fitness that is a smaller share of its mean stands for 0.


@dataclass(frozen=True)
class Landscape:
    mutant_sd: float = 0
    resident_sd: float = 0
    correlation: int = 0
    shape: str = "two-valued"

    @property
    def is_flat(self) -> bool:
        return not (self.mutant_sd or self.resident_sd)

    def drawn_on(self, means: Scenario, rng: int, draw: int) -> Scenario:
        """Every sd and shape starts from the same quantiles, so the good nodes of a draw stay the same."""
        if self.is_flat:
            return means
        self.require_positive([means])
        mutants, residents = (
            stream(rng, Purpose.FITNESS, draw, kind).random(means.graph.nodes) for kind in range(2)
        )
        if self.correlation and self.mutant_sd:
            residents = mutants if self.correlation > 0 else 1 - mutants
        return replace(
            means,
            mutant=self._fitness(means.mutant, self.mutant_sd, mutants),
            resident=self._fitness(means.resident, self.resident_sd, residents),
        )

    def require_positive(self, scenarios: Iterable[Scenario]) -> None:
        """Whatever the draw, since keeping only the draws that happen to fit would bias their mean."""
        limits = {"mutant_sd": inf, "resident_sd": inf}
        for scenario in () if self.is_flat else scenarios:
            for key, means in zip(limits, (scenario.mutant, scenario.resident), strict=True):
                limits[key] = min(limits[key], means.min() * self._widest(len(means)) * (1 - _ROUNDING))
        for key, limit in limits.items():
            if (sd := getattr(self, key)) > limit:
                largest = float(Context(4, ROUND_DOWN).create_decimal(limit))
                advice = "The largest that works is " + option(**{key: largest}) + "."
                if self.shape != "lognormal":
                    advice += " For a wider spread, use " + option(landscape="lognormal") + "."
                worst = "all but 0" if self.shape == "lognormal" else "0 or less"
                cause = f"a {self.shape} landscape with an sd of {sd:.10g} can give a fitness of {worst}."
                raise InputError(cause, key, advice=advice)

    def _widest(self, nodes: int) -> float:
        """The sd, as a share of the mean, at which the lowest fitness is 0."""
        widest = {"two-valued": _high(nodes), "uniform": 1 / sqrt(3), "lognormal": _WIDEST_LOGNORMAL}
        return widest[self.shape]

    def _fitness(self, mean: Floats, sd: float, quantiles: Floats) -> Floats:
        if self.shape == "lognormal":
            from scipy.special import ndtri

            variance = np.log1p((sd / mean) ** 2)  # of the logarithm
            return np.asarray(mean * np.exp(np.sqrt(variance) * ndtri(quantiles) - variance / 2))
        if self.shape == "uniform":
            return np.asarray(mean + sd * sqrt(3) * (2 * quantiles - 1))
        nodes = len(quantiles)
        scores = np.full(nodes, -1 / _high(nodes))
        scores[np.argsort(-quantiles)[: nodes // 2]] = _high(nodes)
        return np.asarray(mean + sd * scores)


def _high(nodes: int) -> float:
    """The high value, in sds above the mean. Of an odd number of nodes, the smaller half must be higher."""
    return sqrt((nodes - nodes // 2) / (nodes // 2))
