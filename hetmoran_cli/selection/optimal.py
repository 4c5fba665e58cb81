"""The best set of a given size, and an upper bound on its fp."""

import numpy as np

from hetmoran_cli.engines.backward import BackwardEngine
from hetmoran_cli.engines.engine import Engine, Seeds
from hetmoran_cli.engines.estimate import upper_limit
from hetmoran_cli.engines.exact import ExactEngine, state_of
from hetmoran_cli.engines.neutral import NeutralEngine
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.search import Budget, search

SHORT_SEARCH_WORDS = 4e9  # about half a second


def best_set(engine: Engine, constraints: Constraints, greedy: Seeds, seconds: float) -> tuple[Seeds, bool]:
    """The best set as large as the greedy one, and whether the search for it finished."""
    if isinstance(engine, BackwardEngine):
        sample = engine.choosing
        engine.settings.progress(f"Searching for the best set of {len(greedy)}", 0)
        found = search(sample, constraints, greedy, Budget(seconds=seconds))
        return found.seeds, found.proven
    if isinstance(engine, ExactEngine):
        return _enumerate(engine, constraints, len(greedy)), True
    assert isinstance(engine, NeutralEngine)  # fp is additive, so greedy is best
    return greedy, True


def upper_bound(engine: Engine, constraints: Constraints, greedy: Seeds, budget: Budget) -> float | None:
    """An fp that no allowed set of that size exceeds, if the engine can tell.

    On a sample, the unknown best set covers no more than the search's bound, and its fp lies below
    the upper confidence limit of its coverage. We use the sample that priced the greedy set, so that
    their ratio holds as well. If the search finds a better set, that ratio has the errors of both.
    """
    if isinstance(engine, (ExactEngine, NeutralEngine)):
        return engine.price([best_set(engine, constraints, greedy, 0)[0]])[0].value
    if not isinstance(engine, BackwardEngine) or engine.records is None or engine.records.needs_all:
        return None
    engine.settings.progress(f"Bounding the best set of {len(greedy)}", 0)
    found = search(engine.records, constraints, greedy, budget)
    known = {tuple(sorted(seeds)) for seeds in (greedy, found.seeds)}
    samples = 1 / sum(1 / engine.price_on_records(seeds).samples for seeds in known)
    return upper_limit(found.bound, samples)


def _enumerate(engine: ExactEngine, constraints: Constraints, k: int) -> Seeds:
    states = np.flatnonzero(engine.sizes == k)
    states = states[states & ~state_of(tuple(constraints.free.tolist())) == state_of(constraints.fixed)]
    best = int(states[np.argmax(engine.table[states])])
    return (*constraints.fixed, *(int(node) for node in constraints.free if best >> int(node) & 1))
