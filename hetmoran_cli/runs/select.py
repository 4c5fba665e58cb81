"""`select`: the seeds that a strategy chooses, their fp, and how far from the best they can be."""

import time
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from hetmoran_cli.clock import part, seconds_left, timed, was_cut, while_time_lasts
from hetmoran_cli.config.node_sets import with_node_lists
from hetmoran_cli.config.schema import SelectConfig
from hetmoran_cli.engines.approximation import approximation_of
from hetmoran_cli.engines.cpu_time import EXTRA_SECONDS
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, Progress, Seeds
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import Selection
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.traits import traits_of
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.runs.deadline import selected_spread
from hetmoran_cli.runs.preparation import common_fields, explanation, prepare
from hetmoran_cli.runs.select_active import select_active
from hetmoran_cli.selection.constraints import Constraints
from hetmoran_cli.selection.greedy import fixed_ranking, is_too_small_to_rank
from hetmoran_cli.selection.optimal import SHORT_SEARCH_WORDS, upper_bound
from hetmoran_cli.selection.search import Budget
from hetmoran_cli.selection.strategies import MAXIMISERS, TIME_TO_CHOOSE, Chooser, prefixes
from hetmoran_cli.selection.target import reach
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved

_SEEDS_FOR_A_TARGET = 20  # what we assume in choosing a method
_BOUNDS_DRAWN = 8
_COLOURS_IN_FULL_UP_TO = 2_000  # nodes


class _Found(NamedTuple):
    result: Selection
    seeds: Seeds
    bounding: Engine | None


def run_selection(config: SelectConfig, progress: Progress | None = None) -> Selection | Spread | Explanation:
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
        target=config.target,
    )
    with timed(config.job_limit) as clock:
        plan = Plan(scenario.process, config.method, settings, needs)
        if config.explain:
            return explanation(plan)
        found = plan.answer(partial(_select, config, scenario, constraints))
        result = selected_spread(found.result, found.seeds, plan) if config.deadline else found.result
    result = replace(result, plan=tuple(plan.steps), cut_short=clock.was_cut)
    if config.plot and not clock.interrupted:
        _draw(result, found, plan.engine, constraints, config.plot)
    return result


def _select(config: SelectConfig, scenario: Scenario, constraints: Constraints, plan: Plan) -> _Found:
    chooser = Chooser(config.strategy, plan.engine, scenario.graph, constraints, config.time_limit)
    began = time.monotonic()
    if config.k:
        with part(TIME_TO_CHOOSE):
            choice = chooser.choose(config.k)
        curve = chooser.curve(choice.seeds)
    else:
        assert config.target
        choice, curve = reach(chooser, config.target)
    first_found = curve
    if config.k or config.rse:
        curve = resolved(plan, prefixes(choice.seeds), curve)
    warn_if_unresolved(curve, plan.settings, plan.process)

    bound = bounding = None
    if config.strategy in MAXIMISERS and not was_cut():
        spare = config.time_limit - (time.monotonic() - began) if config.strategy == "optimal" else 0
        budget = Budget(_search_words(plan.engine), min(spare, seconds_left() / 2))
        bounding = plan.for_bound(prefixes(choice.seeds), curve[-1])
        with while_time_lasts():
            bound = upper_bound(bounding, constraints, choice.seeds, budget) if bounding else 1.0
    result = Selection(
        fp=curve[-1],
        strategy=str(config.strategy),
        curve=tuple(curve),
        upper_bound=bound,
        target=config.target,
        timed_out=choice.timed_out,
        traits=traits_of(scenario, choice.seeds),
        _gains_are_sound=choice.gains_are_sound,
        _bound_has_own_sample=curve != first_found or bounding is not plan.engine,
        **common_fields(scenario, plan.settings, choice.seeds),
    )
    return _Found(result, choice.seeds, bounding)


def _search_words(engine: Engine) -> float:
    """The records of a deadline are kept as lists, which take longer to search than bits."""
    return SHORT_SEARCH_WORDS / (50 if engine.process.deadlines else 1)


def _draw(
    result: Selection | Spread, found: _Found, engine: Engine, constraints: Constraints, path: Path
) -> None:
    from hetmoran_cli.plots.node_positions import nodes_to_draw
    from hetmoran_cli.plots.run_figures import draw_selection

    bounds = _bounds_by_size(found, constraints)
    shown = nodes_to_draw(result.graph, found.seeds).tolist()
    if result.strategy == "greedy" and is_too_small_to_rank(engine, ()):
        scores = dict(zip(shown, fixed_ranking(engine.process)[shown], strict=True))
        draw_selection(result, scores, bounds, path, "Score that ranked the picks")
    else:
        draw_selection(result, dict(zip(shown, _own_fp(result, engine, shown), strict=True)), bounds, path)


def _own_fp(result: Selection | Spread, engine: Engine, nodes: list[int]) -> list[Estimate] | list[float]:
    """As well as a colour needs it. Local runs from every node would cost far more than the answer did."""
    if isinstance(result, Selection) and (result.cut_short or (engine.method == "local" and result.fp.se)):
        return [float(fp) for fp in approximation_of(engine.process).own_fp[nodes]]
    alone = [(node,) for node in nodes]
    if engine.process.nodes <= _COLOURS_IN_FULL_UP_TO and not result.cut_short:
        return engine.estimate(alone)
    return engine.estimate(alone, lambda _: engine.settings.se, EXTRA_SECONDS)


def _bounds_by_size(found: _Found, constraints: Constraints) -> dict[int, float]:
    """A bound for one size holds for the smaller ones too."""
    result, seeds, engine = found
    if not result.upper_bound:
        return {}
    sizes = range(len(seeds), max(1, len(constraints.fixed)) - 1, -1 - (len(seeds) - 1) // _BOUNDS_DRAWN)
    budget = Budget(_search_words(engine) / 4 if engine else 0)
    bounds = [(engine and upper_bound(engine, constraints, seeds[:size], budget)) or 1 for size in sizes[1:]]
    return dict(zip(sizes, accumulate([result.upper_bound, *bounds], min), strict=True))
