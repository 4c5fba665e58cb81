"""A number z for each node, such that G, the product of z over the mutants, hardly drifts.

If it did not drift at all, fp(S) would be (1 − G(S)) / (1 − G(V)), where V is all the nodes.
"""

from dataclasses import dataclass, replace
from math import exp, inf, log
from typing import Any, Self
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import cut_short, seconds_left
from hetmoran_cli.engines.interface import OneMutant, Query, RandomSeeds, Seeds
from hetmoran_cli.engines.special_functions import gammaln, logsumexp
from hetmoran_cli.model.process import Process, Regime

_LEAST_HEIGHT = 1e-9  # of all nodes together: z = 1 everywhere would make the formula 0 / 0
_MOST_SWEEPS, _FEWEST_SWEEPS, _ARC_VISITS = 2000, 80, 3e8
_SHARE_OF_TIME = 0.2  # under a time limit
_TOLERANCE = 0.02  # Any z is unbiased, and a finer one would not lower the variance.
FAR_GREATER = 2  # z may be wrong about a height by nearly this factor.
_DAMPING = 0.25  # On a bipartite graph, plain iteration swings between the sides.


@dataclass(frozen=True, eq=False)
class Approximation:
    """A node's height is |log z|, and a state's is the sum over its mutants.

    If it `favours_residents`, z > 1, and G rises as the mutants spread, though they may still be the stronger
    in a `mutant_habitat`. Otherwise z < 1, and `resident_hold` is the height that the residents could have in
    a habitat of their own.
    """

    heights: Floats
    favours_residents: bool
    resident_hold: float = 0
    mutant_habitat: tuple[int, ...] = ()

    @classmethod
    def branching(cls, process: Process, tolerance: float = _TOLERANCE) -> Self:
        """From the chance that one invader of the stronger type dies out, if its kin never meet."""
        can_invade = {
            Regime.MUTANT_BIASED: (True, False),
            Regime.RESIDENT_BIASED: (False, True),
        }.get(process.regime, (True, True))
        mutants, residents = (
            _invasion_heights(process, swapped, tolerance) if able else np.zeros(1)
            for able, swapped in zip(can_invade, (False, True), strict=True)
        )
        if residents.sum() > mutants.sum():
            return cls(residents, True, mutant_habitat=tuple(np.flatnonzero(mutants > residents).tolist()))
        return cls(mutants, False, _resident_hold(process, mutants, residents))

    @property
    def log_z(self) -> Floats:
        return self.heights if self.favours_residents else -self.heights

    @property
    def top(self) -> float:
        return float(self.heights.sum())

    @property
    def own_fp(self) -> Floats:
        """Of one mutant at each node, by the formula."""
        return np.asarray(np.exp(log_change_from_1(self.log_z) - log_change_from_1(self.log_z.sum())))

    def scaled(self, factor: float) -> Self:
        return replace(self, heights=factor * self.heights, resident_hold=factor * self.resident_hold)

    def log_fp(self, query: Query) -> float:
        """By the formula, which holds if G does not drift."""
        log_z = self.log_z
        match query:
            case RandomSeeds(k):
                log_change = _log_mean_change(log_z, k)
            case OneMutant(probabilities):
                log_change = logsumexp(log_change_from_1(log_z), b=probabilities)
            case _:
                log_change = float(log_change_from_1(log_z[list(set(query))].sum()))
        return float(log_change - log_change_from_1(log_z.sum()))

    def gains(self, seeds: Seeds) -> Floats:
        """In the order of what each node adds to the formula, which itself may be too small for a float."""
        gains = self.heights.copy()
        gains[list(seeds)] = 0
        return gains

    def factor_for(self, query: Query, fp: float, most: float) -> float:
        """The scale, within a factor of `most`, at which the formula gives that fp, so that G is level."""
        from scipy.optimize import brentq  # A fifth of a small job's time, if imported at the top.

        def misfit(log_factor: float) -> float:
            return self.scaled(exp(log_factor)).log_fp(query) - log(fp)

        ends = -log(most), log(most)
        if misfit(ends[0]) * misfit(ends[1]) < 0:
            return exp(brentq(misfit, *ends, xtol=1e-3))
        return exp(min(ends, key=lambda end: abs(misfit(end))))


_found: WeakKeyDictionary[Process, Approximation] = WeakKeyDictionary()


def approximation_of(process: Process) -> Approximation:
    """The plan, the engines and greedy all ask for it."""
    if process not in _found:
        _found[process] = Approximation.branching(process)
    return _found[process]


def _resident_hold(process: Process, mutants: Floats, residents: Floats) -> float:
    """The residents' height: all of it, or that of their largest habitat if the mutants' is far greater."""
    theirs = np.flatnonzero(residents > mutants)
    if not len(theirs) or mutants.sum() < FAR_GREATER * residents.sum():
        return float(residents.sum())
    _, habitats = connected_components(process.resident_rates[theirs][:, theirs], directed=False)
    return float(np.bincount(habitats, residents[theirs]).max())


def log_change_from_1(log_g: Floats | float) -> Floats:
    """log |G − 1|, without overflow or cancellation."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.maximum(log_g, 0) + np.log(-np.expm1(-np.abs(log_g))))


def _log_mean_change(log_z: Floats, k: int) -> float:
    """log |G − 1|, for the mean G of k random nodes. Round j sums over the j-sets by their last node."""
    before, own = np.arange(len(log_z)), log_change_from_1(log_z)
    if k == 1:
        return float(logsumexp(own) - log(len(own)))
    sums = np.full(len(log_z) + 1, -np.inf)
    for j in range(k):
        sums[1:] = np.logaddexp.accumulate(np.logaddexp(log_z + sums[:-1], own + _log_choose(before, j)))
    return float(sums[-1] - _log_choose(len(log_z), k))


def _log_choose(n: Ints | int, k: int) -> Any:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def _invasion_heights(process: Process, swapped: bool, tolerance: float) -> Floats:
    """−log(1 − p), for the chance p that the line of one invader survives.

    p = f / (f + c), where f = Σ M(u, v)·p(v) is its rate of surviving offspring, and c that of its death.
    Summed over the nodes, that says Σ p·surplus = Σ f·p, and rescaling f to meet it removes the slowest
    error. We stop once the rest is `tolerance` times p², the order at which G drifts in any case.
    """
    arcs, nodes = process.arcs.without_loops(), process.nodes
    births, deaths = (arcs.resident, arcs.mutant) if swapped else (arcs.mutant, arcs.resident)
    if process.rule.competition:
        own = (process.mutant_rates if swapped else process.resident_rates).diagonal()
        rivals = np.bincount(arcs.heads, deaths) + own
        births, deaths = births / (rivals[arcs.heads] + births - deaths), deaths / rivals[arcs.heads]
    spreading = csr_array(
        (births, arcs.heads, np.searchsorted(arcs.tails, np.arange(nodes + 1))), (nodes, nodes)
    )
    dying, surplus = np.bincount(arcs.heads, deaths), np.bincount(arcs.heads, births - deaths)
    survival = np.full(nodes, 0.5)
    spare = (1 - _SHARE_OF_TIME) * seconds_left()
    for _ in range(int(np.clip(_ARC_VISITS / len(births), _FEWEST_SWEEPS, _MOST_SWEEPS))):
        offspring = spreading @ survival
        scale = np.clip((surplus * survival).sum() / (offspring * survival).sum(), 0.5, 2)
        odds = scale * offspring / dying
        step = odds / (1 + odds) - survival
        survival += (1 - _DAMPING) * step
        if survival.sum() < _LEAST_HEIGHT:
            survival *= _LEAST_HEIGHT / survival.sum()
        if np.abs(step).sum() <= max(tolerance * (survival**2).sum(), 1e-15 * survival.sum()):
            break
        if seconds_left() <= spare < inf:
            cut_short()
            break
    return np.asarray(np.log1p(odds))
