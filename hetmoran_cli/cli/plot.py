from pathlib import Path
from typing import Annotated, Any

import typer

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.options import with_options
from hetmoran_cli.config.schema import PlotConfig


@with_options(PlotConfig)
def plot(folder: Annotated[Path, typer.Argument(metavar="DIR", hidden=True)], **settings: Any) -> None:
    """Draw the figures of the sweep in DIR again, or one of your own from the columns of its results.csv.

    Try: hetmoran plot results/amplifiers --x mutant --y ratio --panels update
    """
    console.say("\n".join(map(str, hetmoran_cli.plot(folder, **settings))))
