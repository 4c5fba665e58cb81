"""`select`: the seeds that a strategy chooses, their fp, and how far from the best they can be."""

import time
from functools import partial
from itertools import accumulate
from pathlib import Path

from hetmoran_cli.config.node_sets import with_node_lists
from hetmoran_cli.config.schema import SelectConfig
from hetmoran_cli.engines.choice import answer
from hetmoran_cli.engines.interface import Engine, Needs, Progress, Seeds
from hetmoran_cli.engines.precision import resolved
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import Selection
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.runs.preparation import common_fields, prepare
from hetmoran_cli.runs.select_active import select_active
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.optimal import SHORT_SEARCH_WORDS, upper_bound
from hetmoran_cli.selection.search import Budget
from hetmoran_cli.selection.strategies import MAXIMISERS, Chooser, prefixes
from hetmoran_cli.selection.target import reach

_SEEDS_FOR_A_TARGET = 20  # what we assume in choosing a method
_BOUNDS_DRAWN = 8


def run_selection(config: SelectConfig, progress: Progress | None = None) -> Selection:
    scenario, settings = prepare(config, progress)
    graph = scenario.graph
    config = with_node_lists(config, graph, "candidates", "exclude", "fixed")
    constraints = Constraints.from_labels(graph.labels, config.candidates, config.exclude, config.fixed)
    constraints.require_room_for(config.k or max(1, len(config.fixed)), graph.name)
    if config.choose == "active":
        return select_active(config, scenario, constraints, settings)
    needs = Needs(
        gains=config.strategy in MAXIMISERS,
        optimal=config.strategy == "optimal",
        bound=config.strategy in MAXIMISERS or config.target is not None,  # A target reuses the sample.
        allowed=constraints.free,
        fixed=constraints.fixed if config.strategy in MAXIMISERS else (),
        sizes=tuple(range(1, (config.k or _SEEDS_FOR_A_TARGET) + 1)),
    )
    return answer(
        partial(_select, config, scenario, constraints), scenario.process, config.method, settings, needs
    )


def _select(config: SelectConfig, scenario: Scenario, constraints: Constraints, engine: Engine) -> Selection:
    chooser = Chooser(config.strategy, engine, scenario.graph, constraints, config.time_limit)
    began = time.monotonic()
    if config.k:
        choice = chooser.choose(config.k)
        curve = chooser.curve(choice.seeds)
    else:
        assert config.target
        choice, curve = reach(chooser, config.target)
    first_found = curve
    if config.k or config.rse:
        curve = resolved(engine, config.method, prefixes(choice.seeds), curve)
    warn_if_unresolved(curve, engine.settings, engine.process.nodes)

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
        _gains_are_sound=choice.gains_are_sound,
        _bound_has_own_sample=curve != first_found,
        **common_fields(scenario, engine.settings, choice.seeds),
    )
    if config.plot:
        _draw(result, chooser, choice.seeds, config.plot)
    return result


def _draw(result: Selection, chooser: Chooser, seeds: Seeds, path: Path) -> None:
    from hetmoran_cli.plots.node_positions import nodes_to_draw
    from hetmoran_cli.plots.run_figures import draw_selection

    engine = chooser.engine
    bounds = _bounds_by_size(chooser, seeds, result.upper_bound) if result.upper_bound else {}
    shown = nodes_to_draw(result.graph, seeds).tolist()
    if result.strategy != "greedy" or (ranking := engine.ranking_for_small_fp(())) is None:
        draw_selection(result, dict(zip(shown, engine.fp_to_draw(shown), strict=True)), bounds, path)
    else:
        scores = {node: ranking[node] for node in shown}
        draw_selection(result, scores, bounds, path, "Score that ranked the picks")


def _bounds_by_size(chooser: Chooser, seeds: Seeds, last: float) -> dict[int, float]:
    """A bound for one size holds for the smaller ones too."""
    sizes = range(
        len(seeds), max(1, len(chooser.constraints.fixed)) - 1, -1 - (len(seeds) - 1) // _BOUNDS_DRAWN
    )
    budget = Budget(SHORT_SEARCH_WORDS / 4)
    bounds = [
        upper_bound(chooser.engine, chooser.constraints, seeds[:size], budget) or 1 for size in sizes[1:]
    ]
    return dict(zip(sizes, accumulate([last, *bounds], min), strict=True))
