"""`simulate`: the fp of a seed set, of one mutant placed at random, or of every node."""

from dataclasses import replace
from functools import partial

from hetmoran_cli.config.node_sets import with_node_lists
from hetmoran_cli.config.schema import SimulateConfig
from hetmoran_cli.engines.choice import answer, answer_on_times
from hetmoran_cli.engines.interface import Engine, Needs, Progress, Seeds, Times
from hetmoran_cli.engines.precision import resolved
from hetmoran_cli.model.labels import find_nodes
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.answers import EachNode, Simulation
from hetmoran_cli.results.unresolved import warn_if_unresolved
from hetmoran_cli.results.writing import require_no_input_among, require_writable, write_csv
from hetmoran_cli.runs.one_mutant import estimate_each_node, one_mutant
from hetmoran_cli.runs.preparation import common_fields, prepare
from hetmoran_cli.runs.weak_selection import weak_selection


def run_simulation(config: SimulateConfig, progress: Progress | None = None) -> Simulation:
    if config.out:
        require_writable(config.out, "out")
        require_no_input_among([config.out], config.sources)
    scenario, settings = prepare(config, progress)
    config = with_node_lists(config, scenario.graph, "seeds")
    seeds = find_nodes(scenario.graph.labels, config.seeds or (), "seeds")
    weak = weak_selection(scenario, config.start or "uniform", settings) if config.weak_selection else None
    question = partial(_simulate, config, scenario, seeds)
    query = seeds or one_mutant(scenario, config.start or "uniform")
    queries = (query, *((node,) for node in range(scenario.graph.nodes * config.each_node)))
    needs = Needs(fixed=() if config.each_node else seeds, queries=queries)
    result = replace(answer(question, scenario.process, config.method, settings, needs), weak_selection=weak)
    if count := config.trajectories:
        needs = Needs(trajectories=True)
        runs = answer(
            lambda engine: engine.trajectories(seeds, count), scenario.process, "auto", settings, needs
        )
        result = replace(result, trajectories=runs)
    _write(result, config)
    return result


def _simulate(config: SimulateConfig, scenario: Scenario, seeds: Seeds, engine: Engine) -> Simulation:
    each_node = estimate_each_node(scenario, engine, config.method) if config.each_node else None
    query, times = engine.needs.queries[0], None
    if each_node and not seeds:
        fp = each_node.temperature if config.start == "temperature" else each_node.uniform
    else:
        (fp,) = resolved(engine, config.method, [query], engine.estimate([query]))
    shown = (*each_node.fp.values(), each_node.uniform, each_node.temperature) if each_node else ()
    warn_if_unresolved(
        shown if each_node and not seeds else (*shown, fp), engine.settings, engine.process.nodes
    )

    def timed(timer: Engine) -> tuple[Times, EachNode | None]:
        times = timer.mean_times(query, config.time_limit)
        if seeds or not each_node:
            return times, each_node
        own = timer.times_of_each_node(config.time_limit)
        return times, replace(each_node, times=dict(zip(scenario.graph.labels, own, strict=True)))

    if config.times:
        times, each_node = answer_on_times(timed, engine)
    return Simulation(
        fp=fp,
        start=config.start,
        times=times,
        steps_bound=scenario.steps_bound() if times else None,
        each_node=each_node,
        table_file=config.out,
        **common_fields(scenario, engine.settings, seeds),
    )


def _write(result: Simulation, config: SimulateConfig) -> None:
    if config.out:
        write_csv(config.out, result.rows())
    if config.plot:
        from hetmoran_cli.plots.run_figures import draw_simulation

        draw_simulation(result, config.plot)
