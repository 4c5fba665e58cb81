from pathlib import Path
from typing import Annotated

import typer

import hetmoran_cli
from hetmoran_cli.cli import console, report
from hetmoran_cli.cli import options as shared
from hetmoran_cli.cli.options import config_values, option


def select(
    context: typer.Context,
    config: shared.Config = None,
    k: Annotated[int | None, option("-k", "--k", help="How many seeds, the fixed ones included.")] = None,
    target: Annotated[float | None, option(help="Instead of -k: as few seeds as reach this fp.")] = None,
    strategy: Annotated[str | None, option(help=f"{shared.STRATEGIES} The default is greedy.")] = None,
    candidates: Annotated[list[str] | None, option(help="Choose only among these.", metavar="NODES")] = None,
    exclude: Annotated[list[str] | None, option(help="Never choose these.", metavar="NODES")] = None,
    fixed: Annotated[list[str] | None, option(help="Begin with these seeds.", metavar="NODES")] = None,
    time_limit: shared.TimeLimit = None,
    plot: Annotated[Path | None, option(help="Draw the network and the fp curve: PNG, PDF or SVG.")] = None,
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
    """Which k nodes give mutants the best chance?"""
    with console.progress_bar() as progress:
        result = hetmoran_cli.select(progress=progress, **config_values(context))
    if as_json:
        console.say_json(result.to_json())
    else:
        report.show_selection(result)
