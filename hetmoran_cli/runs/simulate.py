"""`simulate`: the fp of a seed set, of one mutant placed at random, or of every node."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hetmoran_cli.clock import part, timed, while_time_lasts
from hetmoran_cli.config.node_sets import with_node_lists
from hetmoran_cli.config.schema import SimulateConfig
from hetmoran_cli.engines.interface import Needs, Progress, Seeds
from hetmoran_cli.model.labels import find_nodes
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.notices import warn
from hetmoran_cli.results.answers import Simulation
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.results.writing import require_no_input_among, require_writable, write_csv
from hetmoran_cli.runs.deadline import simulated_spread
from hetmoran_cli.runs.one_mutant import estimate_each_node, one_mutant
from hetmoran_cli.runs.preparation import common_fields, explanation, prepare
from hetmoran_cli.runs.weak_selection import weak_selection
from hetmoran_cli.solve.plan import Plan
from hetmoran_cli.solve.precision import resolved
from hetmoran_cli.solve.steps import Step
from hetmoran_cli.solve.times import TIME_FOR_FP, mean_times, times_of_each_node, trajectories


def run_simulation(
    config: SimulateConfig, progress: Progress | None = None
) -> Simulation | Spread | Explanation:
    if config.out:
        require_writable(config.out, "out")
        require_no_input_among([config.out], config.sources)
    scenario, settings = prepare(config, progress)
    config = with_node_lists(config, scenario.graph, "seeds")
    seeds = find_nodes(scenario.graph.labels, config.seeds or (), "seeds")
    query = seeds or one_mutant(scenario, config.start or "uniform")
    queries = (query, *((node,) for node in range(scenario.graph.nodes * config.each_node)))
    needs = Needs(fixed=() if config.each_node else seeds, queries=queries)
    with timed(config.job_limit) as clock:
        with part(TIME_FOR_FP if config.times or config.trajectories else 1):
            plan = Plan(scenario.process, config.method, settings, needs)
            question: Callable[[Plan], Simulation | Spread] = partial(
                simulated_spread if config.deadline else _simulate, config, scenario, seeds
            )
            result = None if config.explain else plan.answer(question)
        timing = plan.for_times(queries) if config.times else None
        if not result:
            return explanation(plan, _other_steps(config, timing))
        if isinstance(result, Simulation):
            result = _with_extras(result, config, scenario, seeds, plan, timing)
    result = replace(result, plan=(*plan.steps, *_other_steps(config, timing)), cut_short=clock.was_cut)
    if clock.interrupted:  # Files from an earlier run are worth more.
        return replace(result, table_file=None)
    _write(result, config)
    return result


def _simulate(config: SimulateConfig, scenario: Scenario, seeds: Seeds, plan: Plan) -> Simulation:
    each_node = estimate_each_node(scenario, plan) if config.each_node else None
    if each_node and not seeds:
        fp = each_node.temperature if config.start == "temperature" else each_node.uniform
    else:
        (fp,) = resolved(plan, plan.needs.queries[:1])
    shown = (*each_node.fp.values(), each_node.uniform, each_node.temperature) if each_node else ()
    warn_if_unresolved(shown if each_node and not seeds else (*shown, fp), plan.settings, plan.process)
    return Simulation(
        fp=fp,
        start=config.start,
        each_node=each_node,
        table_file=config.out,
        **common_fields(scenario, plan.settings, seeds),
    )


def _with_extras(
    result: Simulation,
    config: SimulateConfig,
    scenario: Scenario,
    seeds: Seeds,
    plan: Plan,
    timing: Plan | None,
) -> Simulation:
    if timing:
        result = _with_times(result, config, scenario, timing)
    if count := config.trajectories:
        result = replace(result, trajectories=trajectories(plan.process, plan.settings, seeds, count))
    if config.weak_selection:
        with while_time_lasts():
            return replace(result, weak_selection=weak_selection(scenario, str(config.start), plan.settings))
        warn("There was no time to solve for the slope, so this is only fp at equal fitness.")
    return result


def _with_times(result: Simulation, config: SimulateConfig, scenario: Scenario, timing: Plan) -> Simulation:
    each_node = None if result.seeds else result.each_node
    with part(1 / 2 if each_node else 1):
        (times,) = mean_times(timing, timing.needs.queries[:1], config.time_limit)
    if each_node:
        own = dict(zip(scenario.graph.labels, times_of_each_node(timing, config.time_limit), strict=True))
        result = replace(result, each_node=replace(each_node, times=own))
    return replace(result, times=times, steps_bound=scenario.steps_bound())


def _other_steps(config: SimulateConfig, timing: Plan | None) -> list[Step]:
    steps = [Step(timing.engine.method, f"for the times, {timing.reason}")] if timing else []
    steps += [Step("forward", "only its runs have trajectories")] * bool(config.trajectories)
    return steps + [Step("weak-selection", "the slope takes one linear solve")] * config.weak_selection


def _write(result: Simulation | Spread, config: SimulateConfig) -> None:
    if config.out:
        write_csv(config.out, result.rows())
    if config.plot:
        from hetmoran_cli.plots.run_figures import draw_simulation

        draw_simulation(result, config.plot)
