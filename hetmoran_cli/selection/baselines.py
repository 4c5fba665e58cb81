"""Rankings of the nodes that look at the graph alone."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.data.rankings import Ranking
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.kernels.distances import total_distances
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.notices import warn
from hetmoran_cli.randomness import Purpose, stream

_DAMPING = 0.85
_CLOSENESS_IN_FULL_UP_TO = 2e10  # nodes × arcs
_FEWEST_SOURCES = 200


def degree(graph: Graph) -> Floats:
    """In-weight plus out-weight."""
    weights = graph.weights / graph.weights.max()
    return np.asarray(weights.sum(axis=0) + weights.sum(axis=1))


def closeness(graph: Graph, settings: Settings) -> Floats:
    """One over the mean number of arcs from the other nodes to each, as NetworkX defines it."""
    sources = stream(settings.rng, Purpose.CLOSENESS).permutation(graph.nodes)
    if graph.nodes * graph.arcs > _CLOSENESS_IN_FULL_UP_TO:
        sources = sources[: max(_FEWEST_SOURCES, round(_CLOSENESS_IN_FULL_UP_TO / 10 / graph.arcs))]
    report = partial(settings.progress, "Measuring closeness")
    totals, count = total_distances(graph.weights, sources, settings.threads, report)
    if count < graph.nodes:
        sources = sources[:count]
        warn(f"Closeness is estimated from {count:,} random nodes of the {graph.nodes:,}.")
    return np.asarray((len(sources) - np.isin(np.arange(graph.nodes), sources)) / totals)


def pagerank(graph: Graph) -> Floats:
    inflow = graph.transitions().T.tocsr()
    rank = np.full(graph.nodes, 1 / graph.nodes)
    for _ in range(200):  # 0.85²⁰⁰ < 1e-14
        rank = _DAMPING * (inflow @ rank) + (1 - _DAMPING) / graph.nodes  # Dead ends only scale it.
    return rank


_SCORES: dict[str, Callable[[Graph, Settings], Floats]] = {
    "closeness": closeness,
    "degree": lambda graph, _: degree(graph.without_weights()),
    "pagerank": lambda graph, _: pagerank(graph.without_weights()),
    "weighted-degree": lambda graph, _: degree(graph),
    "weighted-pagerank": lambda graph, _: pagerank(graph),
    "temperature": lambda graph, _: graph.temperatures(),
    "random": lambda graph, settings: stream(settings.rng, Purpose.RANDOM_SEEDS).random(graph.nodes),
}


def ranking(strategy: str, graph: Graph, settings: Settings) -> Ints:
    """Smallest score first, or largest first for `max-…`. Ties go by label. A user's may omit some nodes."""
    if isinstance(strategy, Ranking):
        return np.array(strategy.nodes_of(graph), np.int64)
    scores = _SCORES[strategy.removeprefix("max-")](graph, settings)
    return by_score(-scores if strategy.startswith("max-") else scores)


def require_enough(strategy: str, ranked: int, k: int, graph: Graph) -> None:
    if ranked < k:
        cause = f"{strategy} gives only {ranked:,} of the {k:,} nodes that are needed on {graph.name}."
        raise InputError(cause, advice="Rank more, or ask for fewer.")


def by_score(scores: Floats) -> Ints:
    """All nodes, smallest first."""
    mantissas, exponents = np.frexp(scores)
    rounded = np.ldexp(mantissas.round(10), exponents)  # so that rounding errors break no ties
    return np.argsort(rounded, kind="stable")
