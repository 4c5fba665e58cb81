"""`select`: the seeds that a strategy chooses, their fp, and how far from the best they can be."""

import time
from itertools import accumulate

from hetmoran_cli.config.schema import SelectConfig
from hetmoran_cli.engines.interface import Needs, Progress, Seeds
from hetmoran_cli.results.answers import Selection
from hetmoran_cli.runs.preparation import common_fields, prepare, warn_of_undecided
from hetmoran_cli.runs.simulate import price_each_node
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.optimal import SHORT_SEARCH_WORDS, upper_bound
from hetmoran_cli.selection.search import Budget
from hetmoran_cli.selection.strategies import MAXIMISERS, Chooser


def run_selection(config: SelectConfig, progress: Progress | None = None) -> Selection:
    scenario, engine = prepare(config, progress, Needs(optimal=config.strategy == "optimal", bound=True))
    graph = scenario.graph
    constraints = Constraints.from_labels(graph.labels, config.candidates, config.exclude, config.fixed)
    constraints.require_room_for(config.k or max(1, len(config.fixed)), graph.name)
    chooser = Chooser(config.strategy, engine, graph, constraints, config.time_limit)

    began = time.monotonic()
    if config.k:
        choice = chooser.choose(config.k)
        curve = chooser.curve(choice.seeds)
    else:
        assert config.target
        choice, curve = chooser.reach(config.target)
    warn_of_undecided(curve, engine)

    bound = None
    if config.strategy in MAXIMISERS:
        spare = config.time_limit - (time.monotonic() - began) if config.strategy == "optimal" else 0
        bound = upper_bound(engine, constraints, choice.seeds, Budget(SHORT_SEARCH_WORDS, spare))
    result = Selection(
        fp=curve[-1],
        strategy=config.strategy,
        curve=tuple(curve),
        upper_bound=bound,
        target=config.target,
        timed_out=choice.timed_out,
        **common_fields(scenario, engine, choice.seeds),
    )
    if config.plot:
        from hetmoran_cli.plots.run_figures import draw_selection

        bounds = _bounds_by_size(chooser, choice.seeds, bound) if bound else {}
        draw_selection(result, price_each_node(scenario, engine), bounds, config.plot)
    return result


def _bounds_by_size(chooser: Chooser, seeds: Seeds, last: float) -> dict[int, float]:
    """A bound for one size holds for the smaller ones too."""
    sizes = range(len(seeds), max(1, len(chooser.constraints.fixed)) - 1, -1 - len(seeds) // 40)
    budget = Budget(SHORT_SEARCH_WORDS / 4)
    bounds = [
        upper_bound(chooser.engine, chooser.constraints, seeds[:size], budget) or 1 for size in sizes[1:]
    ]
    return dict(zip(sizes, accumulate([last, *bounds], min), strict=True))
