from pathlib import Path
from typing import Annotated

import typer

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli import options as shared
from hetmoran_cli.cli.options import config_values, option


def sweep(
    context: typer.Context,
    config: Annotated[str, typer.Argument(help="A YAML file, or demo, smoke, figure6, figure7 or beyond.")],
    out: Annotated[Path | None, option(help="The folder to write; results/NAME by default.")] = None,
    force: Annotated[bool, option("--force", help="Replace the results of a different experiment.")] = False,
    scheduler: Annotated[str | None, option(help="Run on this Dask cluster.", metavar="ADDRESS")] = None,
    as_json: shared.Json = False,
    graphs: Annotated[
        list[str] | None,
        option("--graphs", "--graph", help=f"{shared.GRAPHS} Repeat for several.", panel="Graph"),
    ] = None,
    directed: shared.Directed = None,
    unweighted: shared.Unweighted = None,
    largest_component: shared.LargestComponent = None,
    k: Annotated[list[str] | None, option("-k", "--k", help="Such as 1,5,10 or 1..20.", panel="Grid")] = None,
    m_max: Annotated[list[str] | None, option(help="Such as 1,1.1,1.5.", panel="Grid")] = None,
    strategies: Annotated[
        list[str] | None,
        option("--strategies", "--strategy", help=f"Any of {shared.STRATEGIES}", panel="Grid"),
    ] = None,
    draws: Annotated[int | None, option(help="How many fitness draws; 1 by default.", panel="Grid")] = None,
    time_limit: shared.TimeLimit = None,
    mutant: shared.Mutant = None,
    resident: shared.Resident = None,
    fitness: shared.Fitness = None,
    method: shared.Method = None,
    se: shared.Se = None,
    runs: shared.Runs = None,
    max_steps: shared.MaxSteps = None,
    rng: shared.Rng = None,
    threads: shared.Threads = None,
) -> None:
    """Run a grid of graphs, fitnesses, k and strategies; write its tables and figures.

    If it is interrupted, the same command resumes it.
    """
    values = config_values(context)
    if m_max:
        values["m_max"] = values["m_max"].split(",")
    try:
        with console.progress_bar() as progress:
            result = hetmoran_cli.sweep(progress=progress, **values)
    except KeyboardInterrupt:
        console.note("Stopped. Finished cells are saved, and the same command resumes the sweep.")
        raise
    if as_json:
        files = [path.name for path in result.files]
        console.say_json(
            {"format_version": 1, "rng": result.rng, "points": len(result.table), "files": files}
        )
    else:
        console.say(
            f"{len(result.table):,} points, largest se {result.table['se'].max():.2g}, rng {result.rng}"
        )
        console.say("\n".join(map(str, result.files)))
