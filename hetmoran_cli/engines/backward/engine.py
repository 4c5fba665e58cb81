"""The backward method: one sample of ancestor sets prices every seed set.

Under one arrow sequence of a mutant-biased process, a set fixes exactly when one of its nodes would
have fixed alone. With A the set of such nodes, fp(S) = P(A meets S). See docs/method.md.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil, inf

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.backward.ancestors import AncestorSample
from hetmoran_cli.engines.backward.chains import CHAINS, RECORDS_PER_DRAW, Chains, Dual
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Query, Seeds, Settings
from hetmoran_cli.limits import require_memory
from hetmoran_cli.model.process import Process, Regime
from hetmoran_cli.randomness import Purpose, stream

_ROUND_BYTES = 2**26


class BackwardEngine(Engine):
    """Chooses on one sample and reports on another, since a sample flatters the set that it chose.

    If a bound is needed, the reporting sample stays in `records`, and later prices build on it.
    """

    method = "backward"

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        super().__init__(process, settings, needs)
        self.records: AncestorSample | None = None
        self._dual = Dual(process)

    @classmethod
    def objection(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if process.regime is Regime.MIXED:
            return (
                "the backward method needs one type to be at least as fit as the other everywhere; "
                "this process is mixed. Use --method auto."
            )
        return super().objection(process, settings, needs)

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return process.regime.submodular

    def choosing_sample(self) -> AncestorSample:
        return self.choosing

    def reporting_sample(self) -> AncestorSample | None:
        return None if self._dual.needs_all else self.records

    def gains(self, seeds: Seeds) -> Floats:
        gains = self.choosing.gains(seeds, np.arange(self.process.nodes))
        gains[list(seeds)] = 0
        return gains

    def cost(self, patience: float) -> float:
        return inf

    def tie_breaks(self) -> Floats:
        """When the sample shows no gain, the nodes most often in A are the best guess."""
        return np.asarray(self.choosing.frequencies().mean(axis=1))

    @cached_property
    def choosing(self) -> AncestorSample:
        words = self._nominal_words
        self._require_room(words)
        chains = self._reporting.for_choosing(stream(self.settings.rng, Purpose.CHOOSING), words)
        return chains.advance(words, "Sampling to choose")

    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        chains, target = self._reporting, self.settings.se
        wins: Floats = np.zeros((len(queries), CHAINS))
        words = 0
        if self.records is not None:
            wins, words = self._wins(self.records, queries), self.records.rows.shape[2]
        wanted = max(words, self._fewest_words(chains), self._nominal_words // 8)
        while True:
            while words < wanted:
                sample = self._advance(chains, words, wanted)
                wins += self._wins(sample, queries)
                words += sample.rows.shape[2]
            estimates = [self._estimate(won, words) for won in wins]
            worst = max(estimate.se for estimate in estimates)
            if worst <= target:
                return estimates
            # The spread is noisy, so stop short of a long way. Do not creep either: stopping at the
            # first lucky spread would make the errors too small.
            growth = (worst / target) ** 2
            wanted = ceil(words * max(0.8 * growth, min(1.05 * growth, 1.5), 1.1))

    def price_on_sample(self, seeds: Seeds) -> Estimate:
        """From the records kept so far, whatever precision they give."""
        assert self.records is not None
        return self._estimate(self.records.wins(seeds), self.records.rows.shape[2])

    def _estimate(self, wins: Floats, words: int) -> Estimate:
        independent = CHAINS * (1 + 64 * words * self._reporting.interval / self._reporting.memory)
        return Estimate.from_chains(wins / (64 * words), independent, self.method)

    @cached_property
    def _reporting(self) -> Chains:
        chains = Chains(self._dual, stream(self.settings.rng, Purpose.REPORTING), self.settings)
        # A long memory asks for long chains, and not for more records.
        chains.interval *= max(1, self._fewest_words(chains) / self._nominal_words)
        return chains

    @property
    def _nominal_words(self) -> int:
        """The length of chain that prices a coin flip to the requested precision."""
        return ceil(RECORDS_PER_DRAW * 0.25 / self.settings.se**2 / (64 * CHAINS))

    def _fewest_words(self, chains: Chains) -> int:
        """The length of chain at which the floor of `Estimate.from_chains` meets the precision."""
        memories = 1 / (CHAINS * self.settings.se) - 1
        return max(1, ceil(memories * chains.memory / (64 * chains.interval)))

    def _advance(self, chains: Chains, words: int, wanted: int) -> AncestorSample:
        if not self.needs.bound:
            most = max(1, _ROUND_BYTES // self._dual.bytes_per_word)
            later = (wanted - words - 1) // most
            stage = "Sampling to report" + (f" (then {later} more like this)" if later else "")
            return chains.advance(min(wanted - words, most), stage)
        self._require_room(wanted)
        sample = chains.advance(wanted - words, "Sampling to report")
        self.records = sample if self.records is None else self.records.joined(sample)
        return sample

    @staticmethod
    def _wins(sample: AncestorSample, queries: Sequence[Query]) -> Floats:
        return np.array([sample.wins(query) for query in queries])

    def _require_room(self, words: int) -> None:
        purpose = f"A sample for a standard error of {self.settings.se:g}"
        require_memory(2 * words * self._dual.bytes_per_word, purpose, "Ask for a larger --se.")
