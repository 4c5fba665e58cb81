"""Gains from a sample of ancestor sets, with the noise of seldom-replaced nodes taken out."""

import numpy as np
from scipy.sparse import diags_array

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.backward.coupling import BurnIn
from hetmoran_cli.engines.backward.engine import Gains
from hetmoran_cli.engines.backward.recording import CoupledSample, KeptRecords, Recording
from hetmoran_cli.engines.estimate import spread
from hetmoran_cli.engines.interface import Needs, Seeds, Settings
from hetmoran_cli.model.process import Process, Regime

_BALANCE_ERROR = 0.05  # the share by which the balance of flows may be off, in all chains alike
_SLOW = 8  # records: a node that stays in A for fewer is counted well enough


class AncestorChoice(Recording):
    is_full = False
    stored: KeptRecords

    def __init__(
        self, burn_in: BurnIn, process: Process, settings: Settings, allowed: Ints, needs: Needs
    ) -> None:
        needs_all = process.regime is Regime.RESIDENT_BIASED
        super().__init__(burn_in, burn_in.choosing, needs_all, settings.se, settings)
        self._process, self._allowed, self._fixed = process, allowed, np.array(needs.fixed, np.int64)
        self.frequencies: Floats = np.zeros(process.nodes)
        self._is_allowed = np.bincount(allowed, minlength=process.nodes) > 0
        self._leaving = np.bincount(*process.lineage_arcs()[1:])
        self._correction: tuple[Floats, Floats] | None = None

    def gains(self, seeds: Seeds) -> Gains:
        least, _ = self.stored.joined().least_and_most
        wanted = self._is_allowed & (least.row_of >= 0)
        wanted[list(seeds)] = False
        nodes = np.flatnonzero(wanted)
        by_chain = least.gains_by_chain(seeds, nodes)
        if least.needs_all or self._leaving.min() * self.interval > 1 / _SLOW:
            return Gains(nodes, by_chain, np.zeros(len(nodes)))
        self._correction = self._correction or self._toward_balance()
        shifts, biases = (part[least.row_of[nodes]] for part in self._correction)
        means = by_chain.mean(axis=1)
        return Gains(nodes, by_chain + means[:, None] * shifts, means * biases)

    def guesses(self, gains: Gains) -> Floats:
        """A node that was not kept is taken to gain the same share of its frequency as those that were."""
        if len(self.stored.kept) >= len(self._allowed) + len(self._fixed) or not gains.by_chain.any():
            return np.zeros(self._process.nodes)
        return np.asarray(self.frequencies * gains.by_chain.sum() / self.frequencies[gains.nodes].sum())

    def _clear(self) -> None:
        self.stored = KeptRecords(self._process.nodes, self._allowed, self._fixed)

    def _add(self, records: CoupledSample) -> None:
        self.stored.add(records, only_least=True)
        self.frequencies = self.stored.frequencies.mean(axis=1)
        self._correction = None

    def _toward_balance(self) -> tuple[Floats, Floats]:
        """For each kept node: by what share each chain's count should move, and by what share that may err.

        A node that is seldom replaced joins A only a few times, so its frequency p is noisy. But it leaves
        at a known rate c, and joins at a rate e that its neighbours' frequencies give, so p ≈ e / (e + c).
        Two such steps average over many nodes. We use them as far as their errors are the smaller.
        """
        spreading, kept = self._process.mutant_rates, self.stored.kept
        spreading = spreading - diags_array(spreading.diagonal())
        balanced = counted = self.stored.frequencies
        for _ in range(2):
            joining = spreading @ balanced
            balanced = joining / (joining.mean(axis=1, keepdims=True) + self._leaving[:, None])
        counted, balanced = counted[kept], balanced[kept]
        noise, misfit = spread(counted) ** 2, (balanced - counted).mean(axis=1) ** 2
        # Where the count contradicts the balance, the balance is taken to be wrong.
        bias = np.maximum((_BALANCE_ERROR * balanced.mean(axis=1)) ** 2, misfit - 9 * noise)
        weight = noise / (noise + bias + spread(balanced) ** 2 + 1e-300)
        scale = weight / np.maximum(counted.mean(axis=1), 1e-100)
        return scale[:, None] * (balanced - counted), scale * np.sqrt(bias)
