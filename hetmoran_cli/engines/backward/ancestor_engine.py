"""The backward method where one type is at least as fit everywhere: one sample serves every seed set.

Under one arrow sequence of a mutant-biased process, a set fixes exactly when one of its nodes would
have fixed alone. With A the set of such nodes, fp(S) = P(A meets S). See docs/method.md.
"""

from collections.abc import Sequence
from functools import cached_property
from math import inf

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.clock import cut_short, seconds_left
from hetmoran_cli.engines.backward.ancestor_choice import AncestorChoice
from hetmoran_cli.engines.backward.ancestor_estimates import AncestorEstimates, UpperSample
from hetmoran_cli.engines.backward.ancestors import AncestorSample
from hetmoran_cli.engines.backward.coupling import BurnIn, Coupling
from hetmoran_cli.engines.backward.engine import BackwardEngine
from hetmoran_cli.engines.backward.grouped_queries import GroupedQueries
from hetmoran_cli.engines.interface import GaveUpError, Needs, Seeds, Settings
from hetmoran_cli.engines.lineage import Law, lineage_law
from hetmoran_cli.engines.sampling import grow, growth_for
from hetmoran_cli.model.process import Process, Regime

_TIME_TO_MEET = 1 / 8  # of a time limit. Leaving the start behind may take as long again.


class AncestorEngine(BackwardEngine):
    _choosing: AncestorChoice
    _kept: AncestorEstimates | None = None

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        if reason := super().why_unsupported(process, settings, needs):
            return reason
        return "a mixed process has no ancestor sets." if process.regime is Regime.MIXED else None

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        return process.regime.submodular

    def cost(self, pilot_seconds: float) -> float:
        if not self._law or not self._coupling.approach(pilot_seconds):
            return inf
        draws = (2 if self.needs.gains else 1) * 0.25 / self.settings.se**2
        return draws * self._coupling.seconds_per_draw()

    def tie_breaks(self) -> Floats:
        """When the sample shows no gain, the nodes most often in A are the best guess."""
        return self._choosing.frequencies

    def choosing_sample(self) -> AncestorSample:
        return self._choosing.stored.joined().lower

    def reporting_sample(self) -> UpperSample | None:
        return self._kept.for_bounds() if self._kept and not self._needs_all else None

    def sample_for_bound(self, sets: Sequence[Seeds], seconds: float, must_meet: bool) -> None:
        """Make a reporting sample in about that time, if there can be one. The upper chains hold A at any
        moment, so they need not have met the lower ones. The further apart, the looser the bound."""
        if not self._law or (not self._coupling.approach(seconds / 4) and must_meet):
            return
        self._burn_in = self._coupling.finish(seconds / 4)
        sample = self._begin_estimating(GroupedQueries(sets, self.process.nodes), self.settings.se, False)

        def needed() -> float:
            return growth_for(self.settings.se, sample.means().spreads, 0, 0) / 1.2

        grow(sample, needed, self._report("Sampling for the bound"), self.settings, 0.4 * seconds)

    def _begin_choosing(self) -> AncestorChoice:
        sample = AncestorChoice(self._burn_in, self.process, self.settings, self.allowed, self.needs)
        sample.begin(1, self._report("Sampling to choose"))
        return sample

    def _begin_estimating(self, grouped: GroupedQueries, se: float, afresh: bool) -> AncestorEstimates:
        if not afresh and self._kept and self._kept.reuse_for(grouped):
            return self._kept
        burn_in, keeps = self._burn_in, self.needs.bound and not afresh
        assert self._law
        allowed = np.union1d(self.allowed, np.array(self.needs.fixed, np.int64)) if keeps else None
        sample = AncestorEstimates(
            burn_in, self._needs_all, se, self.settings, grouped, allowed, self._law.error
        )
        if keeps:
            self._kept = sample
        sample.begin(1, self._report("Sampling to report"))
        return sample

    @property
    def _needs_all(self) -> bool:
        return self.process.regime is Regime.RESIDENT_BIASED

    @cached_property
    def _law(self) -> Law | None:
        return lineage_law(*self.process.lineage_arcs(), self.process.nodes)

    @cached_property
    def _coupling(self) -> Coupling:
        if not self._law:
            raise GaveUpError("Parts of this graph are joined too weakly to find where a lineage starts.")
        # The walk treats both one-sided arrows alike, so it follows whichever type is the fitter.
        return Coupling(self.process, self._law, self.settings)

    @cached_property
    def _burn_in(self) -> BurnIn:
        """Under a time limit, chains that have not met still bracket fp."""
        if not self._coupling.approach(seconds_left() * _TIME_TO_MEET):
            cut_short()
        return self._coupling.finish(0)
