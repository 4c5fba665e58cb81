from typing import Annotated, Any

import typer

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.options import Json, with_options
from hetmoran_cli.config.schema import SweepConfig


@with_options(SweepConfig)
def sweep(
    config: Annotated[str, typer.Argument(help="A YAML file, or demo, smoke, figure6, figure7 or beyond.")],
    force: Annotated[
        bool, typer.Option("--force", help="Replace the results of a different experiment.")
    ] = False,
    as_json: Json = False,
    **settings: Any,
) -> None:
    """Run a grid of graphs, fitnesses, k and strategies; write its tables and figures.

    If it is interrupted, the same command resumes it.
    """
    try:
        with console.progress_bar() as progress:
            result = hetmoran_cli.sweep(config, force=force, progress=progress, **settings)
    except KeyboardInterrupt:
        console.note("Stopped. Finished cells are saved, and the same command resumes the sweep.")
        raise
    if as_json:
        console.say_json(result.to_json())
    else:
        console.say(
            f"{len(result.table):,} points, largest se {result.table['se'].max():.2g}, rng {result.rng}"
        )
        console.say("\n".join(map(str, result.files)))
