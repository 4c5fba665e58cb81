"""`simulate`: the fp of a seed set, or of every node."""

from math import isclose

from hetmoran_cli.config.schema import SimulateConfig
from hetmoran_cli.engines.choice import choose_engine
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.engines.interface import Engine, Needs, OneMutant, Progress, Query, RandomSeeds
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.model.labels import find_nodes
from hetmoran_cli.model.scenario import Scenario, well_mixed_fp
from hetmoran_cli.results.answers import EachNode, Simulation
from hetmoran_cli.results.writing import require_no_input_among, require_writable, write_csv
from hetmoran_cli.runs.preparation import common_fields, prepare, warn_of_undecided


def run_simulation(config: SimulateConfig, progress: Progress | None = None) -> Simulation:
    if config.out:
        require_writable(config.out, "out")
        require_no_input_among([config.out], config.sources)
    scenario, engine = prepare(config, progress, Needs(times=config.times))
    seeds = find_nodes(scenario.graph.labels, config.seeds or (), "seeds")
    each_node = price_each_node(scenario, engine) if config.each_node else None
    times = trajectories = None
    if config.times:
        fp, times = engine.price_with_times(seeds)
    elif each_node and not seeds:
        fp = each_node.temperature if config.start == "temperature" else each_node.uniform
    else:
        (fp,) = engine.price([_one_mutant(scenario.graph, config.start) if config.start else seeds])
    warn_of_undecided([fp, *(each_node.fp.values() if each_node else ())], engine)
    if config.trajectories:
        runner = choose_engine(scenario.process, "auto", engine.settings, Needs(trajectories=True))
        trajectories = runner.trajectories(seeds, config.trajectories)

    result = Simulation(
        fp=fp,
        start=config.start,
        times=times,
        steps_bound=scenario.steps_bound() if times else None,
        each_node=each_node,
        trajectories=trajectories,
        table_file=config.out,
        **common_fields(scenario, engine, seeds),
    )
    _write(result, config)
    return result


def price_each_node(scenario: Scenario, engine: Engine) -> EachNode:
    graph = scenario.graph
    singles = [(node,) for node in range(graph.nodes)]
    *own, uniform, by_temperature = engine.price(
        [*singles, _one_mutant(graph, "uniform"), _one_mutant(graph, "temperature")]
    )
    complete_graph_fp = verdict = None
    if advantage := scenario.advantage():
        complete_graph_fp = well_mixed_fp(advantage, graph.nodes)
        verdict = _verdict(uniform, complete_graph_fp, advantage)
    return EachNode(
        dict(zip(graph.labels, own, strict=True)), uniform, by_temperature, complete_graph_fp, verdict
    )


def _one_mutant(graph: Graph, start: str) -> Query:
    if start == "uniform":
        return RandomSeeds(1)
    temperatures = graph.temperatures()
    return OneMutant(temperatures / temperatures.sum())


def _verdict(fp: Estimate, complete_graph_fp: float, advantage: float) -> str:
    """An amplifier helps fitter mutants, and hinders less fit ones."""
    if advantage == 1 or (fp.ci_low == fp.ci_high and isclose(fp.value, complete_graph_fp, rel_tol=1e-9)):
        return "neither"
    if fp.ci_low <= complete_graph_fp <= fp.ci_high:
        return "unresolved"
    return "amplifies" if (fp.value > complete_graph_fp) == (advantage > 1) else "suppresses"


def _write(result: Simulation, config: SimulateConfig) -> None:
    if config.out:
        points = [
            {"run": run, "step": step, "mutants": mutants}
            for run, trajectory in enumerate(result.trajectories or (), 1)
            for step, mutants in trajectory
        ]
        write_csv(config.out, result.each_node.rows() if result.each_node else points)
    if config.plot:
        from hetmoran_cli.plots.run_figures import draw_simulation

        draw_simulation(result, config.plot)
