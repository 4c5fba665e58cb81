from typing import Annotated, Any

import typer

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.libraries import load_libraries
from hetmoran_cli.cli.options import ConfigArgument, JsonOption, with_options
from hetmoran_cli.config.schema import SweepConfig


@with_options(SweepConfig)
def sweep(
    config: ConfigArgument = None,
    force: Annotated[
        bool, typer.Option("--force", metavar="", help="Replace the results of a different experiment.")
    ] = False,
    as_json: JsonOption = False,
    **settings: Any,
) -> None:
    """Run a grid of graphs, fitnesses and update rules; write its tables and figures.

    The same command resumes it, or extends it to more values.

    CONFIG is a YAML file or a bundled config. Options override it.

    Try: hetmoran sweep --graph star:20 --mutant 0.9,1,1.5,2 --start uniform
    """
    try:
        with console.progress_bar() as progress:
            load_libraries()
            result = hetmoran_cli.sweep(config, force=force, progress=progress, **settings)
    except KeyboardInterrupt:
        console.note("Stopped. Finished cells are saved, and the same command resumes the sweep.")
        raise
    if as_json:
        console.say_json(result)
    else:
        console.show(result.in_words())
