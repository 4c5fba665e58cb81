"""Choosing by local runs: z names the likely nodes, and runs settle the close calls between them."""

from math import exp, hypot

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.interface import Seeds
from hetmoran_cli.engines.local.plain_sample import PlainSample
from hetmoran_cli.engines.local.tuning import Tuning

SHORTLIST = 24  # nodes that z ranks highest among those not yet picked
# How far off z may be, as a share: at least, and for a node that may overlap with an earlier pick.
_LEAST_Z_ERROR, _Z_ERROR_NEAR_PICKS = 0.06, 0.3


def seconds_per_pick(se: float) -> float:
    """The most that the first round may take. Later ones have less to gain, and get less."""
    return 2 * (0.005 / se) ** 2


class Race:
    """Nodes are compared by the share of the remaining chance of extinction that each removes.

    Mutants far apart hardly meet before their fate is settled. So a node is run together with only the
    earlier picks within two steps of it, and its runs serve again in later rounds.
    """

    def __init__(self, tuning: Tuning, se: float) -> None:
        self._tuning, self._se, self._by_z = tuning, se, tuning.z.own_fp
        self._samples: dict[Seeds, PlainSample] = {}

    def gains(self, seeds: Seeds, ranked: Ints) -> Floats:
        """`ranked` has the allowed nodes, highest first. Those off the shortlist get no gain."""
        left = 1 - exp(self._tuning.z.log_fp(seeds))
        likely = [node for node in ranked[: len(seeds) + self._length(seeds)].tolist() if node not in seeds]
        shares = self._by_z[likely]
        if left * shares.max() > self._se:
            shares = self._race(likely, [self._picks_near(node, seeds) for node in likely], left)
        gains = np.zeros(len(self._by_z))
        gains[likely] = max(left, 1e-100) * np.maximum(shares, self._by_z[likely] / 100)
        return gains

    def _length(self, seeds: Seeds) -> int:
        """Longer in later rounds, since the top of the list fills with the picks' neighbours."""
        return SHORTLIST + 2 * len(seeds)

    def _race(self, nodes: list[int], picks_near: list[Seeds], left: float) -> Floats:
        """Each share is drawn toward z's as far as its own error is the larger, or the luckiest would win."""
        by_z, crowded = self._by_z[nodes], np.array([bool(picks) for picks in picks_near])
        sets = [((*picks, node), picks) for node, picks in zip(nodes, picks_near, strict=True)]
        budget = self._seconds + left**2 * seconds_per_pick(self._se)
        while True:
            seen, errors = np.array([self._share(*pair) for pair in sets]).T
            misfits = ((seen - by_z) ** 2 - errors**2) / by_z**2
            z_variance = max(_LEAST_Z_ERROR**2, float(misfits.mean()))
            prior = by_z**2 * np.where(crowded, max(z_variance, _Z_ERROR_NEAR_PICKS**2), z_variance)
            weight = prior / (prior + errors**2)
            shares, errors = by_z + weight * (seen - by_z), np.sqrt(weight) * errors
            leader = int(np.argmax(shares))
            regrets = left * (shares - shares[leader] + 1.5 * np.hypot(errors, errors[leader]))
            regrets[leader] = 0
            if regrets.max() < self._se or self._seconds > budget:
                return np.asarray(shares)
            rival = int(np.argmax(regrets))
            noisier = sets[max(leader, rival, key=lambda place: errors[place])]
            max(
                (self._sample(seeds) for seeds in noisier if seeds),
                key=lambda sample: sample.by_control_variate(cautious=False).se,
            ).grow(2)

    def _share(self, together: Seeds, picks: Seeds) -> tuple[float, float]:
        fp = self._sample(together).by_control_variate(cautious=False)
        if not picks:
            return fp.value, fp.se
        before = self._sample(picks).by_control_variate(cautious=False)
        left = max(1 - before.value, self._se)
        return (fp.value - before.value) / left, hypot(fp.se, before.se) / left

    def _sample(self, seeds: Seeds) -> PlainSample:
        if seeds not in self._samples:
            self._samples[seeds] = self._tuning.short_runs(seeds)
            self._samples[seeds].grow(1)
        return self._samples[seeds]

    @property
    def _seconds(self) -> float:
        return sum(sample.seconds for sample in self._samples.values())

    def _picks_near(self, node: int, seeds: Seeds) -> Seeds:
        def neighbours(of: int) -> Ints:
            pairs = self._tuning.pairs
            return np.append(pairs.heads[pairs.bounds[of] : pairs.bounds[of + 1]], of)

        own = set(neighbours(node).tolist())
        return tuple(seed for seed in seeds if not own.isdisjoint(neighbours(seed).tolist()))
