"""A stretch of one run that fires every arrow. It is quickest where many steps change a node."""

from typing import Any

import numpy as np

from hetmoran_cli.arrays import Ints
from hetmoran_cli.engines.forward.deaths import InArrows, draw_in_arrow, draw_winner, may_use
from hetmoran_cli.engines.kernels.arrows import ArrowTable, draw_arrows, unpack
from hetmoran_cli.engines.kernels.compiling import i64, kernel, u64
from hetmoran_cli.engines.kernels.instructions import is_set
from hetmoran_cli.engines.kernels.random_numbers import STRIDE, below, scramble

Stretch = tuple[Any, int, float, int, float]  # the counter and mutants after it; its steps, flips and arrows


@kernel
def fire_births(
    table: ArrowTable,
    at_head: bool,
    state: Ints,
    mutants: int,
    counter: Any,
    limit: int,
    most: int,
    stop: Any,
) -> Stretch:
    """For `limit` steps, or about `most` arrows. An arrow is a step if the type at its tail may use it or,
    where steps begin `at_head`, if it could replace the type there."""
    nodes, batch = len(state), np.empty(64, np.uint64)
    steps = flips = fired = 0
    while 0 < mutants < nodes and steps < limit and fired < most and not is_set(stop):
        counter = draw_arrows(table, counter, batch)
        fired += len(batch)
        for arrow in batch:
            tail, head, gives, keeps = unpack(table, arrow)
            source, before = u64(state[tail]), u64(state[head])
            after = source & (before | gives) | before & keeps
            state[head] = after
            steps += i64(may_use(before ^ u64(1) if at_head else source, gives, keeps))
            flips += i64(after ^ before)
            mutants += i64(after) - i64(before)
            if u64(mutants - 1) >= u64(nodes - 1) or steps >= limit:
                break
    return counter, mutants, float(steps), flips, float(fired)


@kernel
def fire_deaths(
    table: ArrowTable,
    in_arrows: InArrows,
    state: Ints,
    mutants: int,
    counter: Any,
    limit: int,
    most: int,
    stop: Any,
) -> Stretch:
    """The same under death-Birth."""
    nodes, bounds = len(state), in_arrows.bounds
    steps = flips = fired = 0
    while 0 < mutants < nodes and steps < limit and fired < most and not is_set(stop):
        counter += STRIDE
        dead = below(scramble(counter), nodes)
        first, count = bounds[dead], bounds[dead + u64(1)] - bounds[dead]
        for _ in range(count):
            counter += STRIDE
            fired += 1
            tail, _, gives, keeps = unpack(table, draw_in_arrow(table, first, count, scramble(counter)))
            winner = u64(state[tail])
            if may_use(winner, gives, keeps):
                break
        else:
            counter += STRIDE
            winner = draw_winner(table, in_arrows, dead, state, scramble(counter))
        before, state[dead] = u64(state[dead]), winner
        steps += 1
        flips += i64(winner ^ before)
        mutants += i64(winner) - i64(before)
    return counter, mutants, float(steps), flips, float(fired)
