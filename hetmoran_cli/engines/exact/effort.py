"""What each solver would take, judged from sizes and rates alone."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from hetmoran_cli.arrays import Floats
from hetmoran_cli.model.twins import Twins

# Seconds of CPU, as measured.
_PER_MULTIPLICATION = 2e-10
_PER_STORED_ENTRY = 1e-8
_PER_FLIP = 1e-7
_PER_PRODUCT = 5e-5
_PER_STATE_IN_PRODUCT = 6e-9
_PER_FLIP_IN_PRODUCT = 6e-10

_BRIEF = 0.1  # seconds
_MOST_MULTIPLICATIONS = 2e11  # enough for 14 nodes without twins
_MOST_ENTRIES = 3e8
_HOPELESS = 1e7  # stiffness
_PATIENCE, _LITTLE_PATIENCE = 1000, 150  # products with the generator
_CHEAP_PATIENCE = 3.0  # seconds


class Effort(NamedTuple):
    """Estimated seconds for each solver: infinite where it is out of reach, or will almost surely fail.

    `patience` is how many products iteration may spend on learning how long the chain lingers.
    """

    elimination: float
    iteration: float
    elimination_bytes: float
    patience: int


def effort_for(twins: Twins) -> Effort:
    flips = twins.states * len(twins.sizes)
    widths = _states_by_mutants(twins)
    entries, multiplications = 2.6 * float((widths**2).sum()), 1.5 * float((widths**3).sum())
    elimination = _PER_MULTIPLICATION * multiplications + _PER_STORED_ENTRY * entries + _PER_FLIP * flips
    if multiplications > _MOST_MULTIPLICATIONS or entries > _MOST_ENTRIES:
        elimination = inf
    memory = 8 * entries + 200 * flips
    if elimination < _BRIEF:  # Its digits are worth more than the time that iteration could save.
        return Effort(elimination, inf, memory, 0)

    product = _PER_PRODUCT + _PER_STATE_IN_PRODUCT * twins.states + _PER_FLIP_IN_PRODUCT * flips
    stiffness, crossing = _stiffness(twins), 3 * len(widths)
    patience = _LITTLE_PATIENCE if stiffness > _HOPELESS else _PATIENCE + crossing
    patience = max(patience, int(_CHEAP_PATIENCE / product))
    rough_products = 2 * sqrt(stiffness)  # All the digits take about six times as many.
    iteration = product * (2 * crossing + 6 * rough_products) if rough_products < patience else inf
    return Effort(elimination, iteration, memory, patience)


def _states_by_mutants(twins: Twins) -> Floats:
    """How many states have each number of mutants. That is about the width of the matrix's band there."""
    widths = np.ones(1)
    for size in twins.sizes.tolist():
        widths = np.convolve(widths, np.ones(size + 1))
    return widths


def _stiffness(twins: Twins) -> float:
    """About how many changes of state the chain makes while its slowest parts change once.

    That is the spread of a lineage's rates of relaxation. One slow mode by itself does less harm
    than two, so we take the geometric mean of the slowest two.
    """
    rates = np.minimum(twins.mutant, twins.resident)
    if connected_components(rates > 0, connection="strong", return_labels=False) > 1:
        rates = twins.mutant + twins.resident
    rates = rates * twins.sizes[:, None] / rates.max()
    fastest = rates.sum(axis=0).max()
    np.fill_diagonal(rates, 0)
    slowest = np.sort(np.abs(np.linalg.eigvals(rates - np.diag(rates.sum(axis=0)))))[1:3]
    return float(np.exp(np.log(fastest / slowest.clip(1e-30)).mean())) if len(slowest) else 1.0
