from typing import TYPE_CHECKING, Annotated, Any

import typer

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.options import Config, Json, with_options
from hetmoran_cli.config.schema import SweepConfig

if TYPE_CHECKING:
    from hetmoran_cli.results.sweep_tables import Sweep

_LISTED = 20  # cells


@with_options(SweepConfig)
def sweep(
    config: Config = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the results of a different experiment.")
    ] = False,
    as_json: Json = False,
    **settings: Any,
) -> None:
    """Run a grid of graphs, fitnesses and update rules; write its tables and figures.

    The same command resumes it after an interruption, or extends it to more values.

    Try: hetmoran sweep --graph star:20 --graph karate --mutant 0.9,1,1.5,2 --start uniform
    """
    try:
        with console.progress_bar() as progress:
            result = hetmoran_cli.sweep(config, force=force, progress=progress, **settings)
    except KeyboardInterrupt:
        console.note("Stopped. Finished cells are saved, and the same command resumes the sweep.")
        raise
    if as_json:
        console.say_json(result.to_json())
    elif result.dry_run:
        _show_dry_run(result)
    else:
        console.say(
            f"{len(result.table):,} points, largest se {result.table['se'].max():.2g}, rng {result.rng}"
        )
        console.say("\n".join(map(str, result.files)))


def _show_dry_run(result: "Sweep") -> None:
    for heading, cells in (("Cells saved already", result.saved), ("Cells that would run", result.new)):
        console.say(f"{heading}: {len(cells):,}", "bold")
        for cell in cells[:_LISTED]:
            console.say(f"  {cell}")
        if len(cells) > _LISTED:
            console.say(f"  and {len(cells) - _LISTED:,} more, which --json lists")
    console.say("Files that would be written:", "bold")
    console.say("\n".join(f"  {path}" for path in result.files))
