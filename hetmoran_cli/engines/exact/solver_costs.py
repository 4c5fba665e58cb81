"""What each solver would take, judged from sizes and rates alone."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from hetmoran_cli.engines.cpu_time import elimination_seconds, product_seconds
from hetmoran_cli.engines.exact.reach import Reach
from hetmoran_cli.model.twins import Twins

_BRIEF = 0.1  # seconds
_MOST_MULTIPLICATIONS = 2e11  # enough for 14 nodes without twins
_MOST_ENTRIES = 3e8
_UNLIKELY = 1e9  # stiffness; near it, iteration fails about as often as not
_PRODUCTS_TO_STALL = 10_000  # by about so many, iteration has either finished or failed
_PRODUCTS_BEFORE_ELIMINATING, _SECONDS_BEFORE_ELIMINATING = 1000, 3.0  # whichever is more


class SolverCosts(NamedTuple):
    """Estimated seconds for each solver: infinite where it is out of reach, or is likely to fail.

    `max_products` is how many products iteration may spend on bounding the chain's number of jumps.
    """

    elimination: float
    iteration: float
    elimination_bytes: float
    max_products: float


def solver_costs(reach: Reach) -> SolverCosts:
    # The band is about as wide as there are states with one number of mutants.
    flips, widths = reach.flips, reach.widths
    entries, multiplications = 2.6 * float((widths**2).sum()), 1.5 * float((widths**3).sum())
    elimination = elimination_seconds(multiplications, entries, flips)
    if multiplications > _MOST_MULTIPLICATIONS or entries > _MOST_ENTRIES:
        elimination = inf
    memory = 8 * entries + 200 * flips
    # Its digits are worth more than the time that iteration could save.
    if elimination < _BRIEF or only_eliminates(reach):
        return SolverCosts(elimination, inf, memory, 0)

    product = product_seconds(reach.states, flips, listed=not reach.is_every_set)
    stiffness, crossing = _stiffness(reach.twins), 3 * (reach.nodes + 1)
    rough_products = 2 * sqrt(stiffness)  # All the digits take about six times as many.
    if elimination == inf:  # No other solver can take over, so iteration goes on until it stalls.
        products = 2 * crossing + min(6 * rough_products, _PRODUCTS_TO_STALL)
        return SolverCosts(inf, product * products if stiffness < _UNLIKELY else inf, memory, inf)
    max_products = max(_PRODUCTS_BEFORE_ELIMINATING + crossing, int(_SECONDS_BEFORE_ELIMINATING / product))
    iteration = product * (2 * crossing + 6 * rough_products) if rough_products < max_products else inf
    return SolverCosts(elimination, iteration, memory, max_products)


def only_eliminates(reach: Reach) -> bool:
    """One stretch of mutants gives a narrow band, and its ends can stick at any bad patch of a landscape."""
    return reach.fronts <= 2


def _stiffness(twins: Twins) -> float:
    """About how many changes of state the chain makes while its slowest parts change once.

    That is the spread of a lineage's rates of relaxation. One slow mode by itself does less harm
    than two, so we take the geometric mean of the slowest two.
    """
    arcs, both = twins.between, np.zeros((2, len(twins.sizes), len(twins.sizes)))
    both[:, arcs.tails, arcs.heads] = arcs.mutant, arcs.resident
    rates, within = both.min(axis=0), twins.within.min(axis=0)
    if connected_components(rates > 0, connection="strong", return_labels=False) > 1:
        rates, within = both.sum(axis=0), twins.within.sum(axis=0)
    rates = rates * (twins.sizes * twins.copies)[:, None]
    inflows = rates.sum(axis=0)  # and the rate at which two classes of a kind even out
    np.fill_diagonal(rates, 0)
    modes = np.abs(np.linalg.eigvals(rates - np.diag(rates.sum(axis=0))))
    slowest = np.sort(np.append(modes, np.repeat(inflows, twins.copies - 1)))[1:3]
    shares = slowest / (inflows + within * twins.sizes).max()
    return float(np.exp(-np.log(shares.clip(1e-30)).mean())) if len(shares) else 1.0
