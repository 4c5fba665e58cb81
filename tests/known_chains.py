"""fp past the reach of all 2ⁿ states, from the definitions alone. It shares no code with the package.

A state is named by the sum of its mutants' codes. Twins share a code, which merges their states. On a ring
or a line each node has its own, and the mutants stay an interval, so few states are reached.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array


class Model(NamedTuple):
    weights: np.ndarray
    mutant: np.ndarray
    resident: np.ndarray
    update: str

    def flip_rates(self, is_mutant):
        """[state, node]: how often a node changes its type in a generation."""
        weights, m, r, update = self
        if update == "birth-death":
            weights = weights / weights.sum(axis=1, keepdims=True).clip(1e-300)
        elif update == "link":
            weights = weights * len(weights) / weights.sum()
        elif update == "selective-death":
            weights = weights / weights.sum(axis=0).clip(1e-300)
        if update == "selective-death":
            gain, loss = is_mutant @ weights / r, ~is_mutant @ weights / m
        elif update == "positional-voter":
            gain, loss = is_mutant @ weights * m, ~is_mutant @ weights * r
        else:
            gain, loss = (is_mutant * m) @ weights, (~is_mutant * r) @ weights
        rates = np.where(is_mutant, loss, gain)
        if update in ("death-birth", "positional-voter"):
            return np.divide(rates, gain + loss, out=np.zeros_like(rates), where=rates > 0)
        return rates


def codes_of_groups(sizes):
    return np.repeat(np.cumprod([1, *np.add(sizes[:-1], 1)]), sizes)


def distinct_codes(nodes):
    """Two sets of nodes have the same sum with a chance of about 10⁻¹⁶."""
    return np.random.default_rng(0).integers(2**62 // nodes, size=nodes)


class Level(NamedTuple):
    """The states with one number of mutants: their sorted names, and an example of each."""

    names: np.ndarray
    is_mutant: np.ndarray


class Chain:
    """On the states into which one mutant can grow. The process must reach no others."""

    def __init__(self, model, codes):
        self._codes, nodes = codes, len(codes)
        self._levels = [Level(np.zeros(1, np.int64), np.zeros((1, nodes), bool))]
        self._rates = [np.zeros((1, nodes))]
        for size in range(nodes):
            names, is_mutant = self._levels[-1]
            parents, added = np.nonzero(~is_mutant & ((self._rates[-1] > 0) | (size == 0)))
            names, first = np.unique(names[parents] + codes[added], return_index=True)
            is_mutant = is_mutant[parents[first]] | (np.arange(nodes) == added[first, None])
            self._levels.append(Level(names, is_mutant))
            self._rates.append(model.flip_rates(is_mutant))

    def fp(self, seed_sets):
        """Level by level: from each state, where the chain first arrives one level up, if it ever does."""
        arrivals, lost = [np.zeros((1, len(self._levels[1].names)))], np.ones(1)
        for size in range(1, len(self._codes)):
            down, up = self._moves(size, -1), self._moves(size, 1)
            ends = _absorbed(down @ arrivals[-1], np.column_stack([up.toarray(), down @ lost]))
            arrivals, lost = [*arrivals, ends[:, :-1]], ends[:, -1]
        by_level = [np.ones(1)]
        for arrival in reversed(arrivals):
            by_level.insert(0, arrival @ by_level[0])
        return np.array([by_level[len(seeds)][self._place(seeds)] for seeds in seed_sets])

    def _place(self, seeds):
        return self._levels[len(seeds)].names.tolist().index(self._codes[list(seeds)].sum())

    def _moves(self, size, step):
        """The rates from one level to the next above or below."""
        (names, is_mutant), rates = self._levels[size], self._rates[size]
        others = self._levels[size + step].names
        sources, flipped = np.nonzero((is_mutant == (step < 0)) & (rates > 0))
        reached = names[sources] + step * self._codes[flipped]
        targets = np.searchsorted(others, reached)
        assert (others[targets] == reached).all()
        return csr_array((rates[sources, flipped], (sources, targets)), (len(names), len(others)))


def _absorbed(within, exits):
    """The chance of each exit from each state. With no subtraction, a tiny chance keeps its digits."""
    rates = np.hstack([within, exits])
    for state in range(len(rates)):
        rates[state, state] = 0
        rates[state] /= rates[state].sum()
        entering, rates[:, state] = rates[:, state].copy(), 0
        rates += np.outer(entering, rates[state])
    return rates[:, len(rates) :]
