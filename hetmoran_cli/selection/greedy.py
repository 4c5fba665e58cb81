"""The paper's greedy algorithm, on any engine."""

from collections.abc import Iterator
from math import log

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import was_cut, while_time_lasts
from hetmoran_cli.engines.approximation import approximation_of
from hetmoran_cli.engines.interface import Engine, Seeds
from hetmoran_cli.engines.lineage import lineage_law
from hetmoran_cli.messages import option
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn
from hetmoran_cli.selection.constraints import Constraints

_ROUNDING = 1e-9


def leaders(values: Floats) -> Ints:
    """The places of the highest value, and of those that equal it but for rounding."""
    return np.flatnonzero(values >= values.max() - _ROUNDING * abs(values.max()))


def greedy(engine: Engine, constraints: Constraints) -> Iterator[int]:
    """The free nodes, each time the one that adds most to fp. Where that cannot be measured, the next of a
    fixed ranking stands in, with a warning."""
    seeds, free = constraints.fixed, constraints.free
    with while_time_lasts():
        while len(free):
            if is_too_small_to_rank(engine, seeds):
                warn(
                    f"fp is too small for the {engine.method} method to rank the nodes, so some picks follow "
                    "a fixed ranking: how likely each is to be the ancestor of all, at equal fitness.",
                    advice=option(method="local") + " measures their gains, unless both types coexist.",
                )
                pick = int(free[np.argmax(fixed_ranking(engine.process)[free])])
            else:
                best = free[leaders(engine.gains(seeds)[free])]
                pick = int(best[np.argmax(engine.tie_breaks()[best]) if len(best) > 1 else 0])
            yield pick
            seeds, free = (*seeds, pick), free[free != pick]
    if len(free):
        warn(f"From pick {len(seeds) + 1} on there was no time to measure gains, so an approximation chose.")
        yield from free[np.argsort(-fixed_ranking(engine.process)[free], kind="stable")].tolist()


def is_too_small_to_rank(engine: Engine, seeds: Seeds) -> bool:
    """For the samplers whose error is absolute."""
    process = engine.process
    if engine.method not in ("backward", "forward") or process.regime.submodular or process.deadlines:
        return False
    z = approximation_of(engine.process)
    next_pick = int(z.gains(seeds).argmax())
    return z.favours_residents and z.log_fp((*seeds, next_pick)) <= log(engine.settings.se)


def fixed_ranking(process: Process) -> Floats:
    """By z or, for weak mutants, by π: z then knows only how the residents invade, and picks worse."""
    if process.deadlines:  # The share first grows as the seeds' rate of offspring does.
        return np.asarray(process.mutant_rates.sum(axis=1))
    z = approximation_of(process)
    law = z.favours_residents and not was_cut() and lineage_law(*process.lineage_arcs(), process.nodes)
    return law.probabilities if law else z.heights
