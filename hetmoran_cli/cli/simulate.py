from pathlib import Path
from typing import Annotated

import typer

import hetmoran_cli
from hetmoran_cli.cli import console, report
from hetmoran_cli.cli import options as shared
from hetmoran_cli.cli.options import config_values, option


def simulate(
    context: typer.Context,
    config: shared.Config = None,
    seeds: Annotated[
        list[str] | None, option(help="Where mutants start, such as 3,17.", metavar="NODES")
    ] = None,
    times: Annotated[bool | None, option("--times", help="Also report the mean number of steps.")] = None,
    each_node: Annotated[bool | None, option("--each-node", help="Report every node's own fp.")] = None,
    trajectories: Annotated[
        int | None, option(help="Follow the number of mutants in this many runs.")
    ] = None,
    out: Annotated[Path | None, option(help="A CSV file for the nodes or the trajectories.")] = None,
    plot: Annotated[Path | None, option(help="A PNG, PDF or SVG file for the same.")] = None,
    as_json: shared.Json = False,
    graph: shared.Graph = None,
    directed: shared.Directed = None,
    unweighted: shared.Unweighted = None,
    largest_component: shared.LargestComponent = None,
    mutant: shared.Mutant = None,
    resident: shared.Resident = None,
    m_max: shared.MMax = None,
    draw: shared.Draw = None,
    fitness: shared.Fitness = None,
    active: shared.Active = None,
    delta: shared.Delta = None,
    mutant_graph: shared.MutantGraph = None,
    loopy: shared.Loopy = None,
    method: shared.Method = None,
    se: shared.Se = None,
    runs: shared.Runs = None,
    max_steps: shared.MaxSteps = None,
    rng: shared.Rng = None,
    threads: shared.Threads = None,
) -> None:
    """How likely are mutants on these nodes to take over?"""
    with console.progress_bar() as progress:
        result = hetmoran_cli.simulate(progress=progress, **config_values(context))
    if as_json:
        console.say_json(result.to_json())
    else:
        report.show_simulation(result)
