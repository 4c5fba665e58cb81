from typing import Any

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.options import Config, Json, with_options
from hetmoran_cli.config.schema import SelectConfig


@with_options(SelectConfig)
def select(config: Config = None, as_json: Json = False, **settings: Any) -> None:
    """Which k nodes give mutants the best chance?"""
    with console.progress_bar() as progress:
        result = hetmoran_cli.select(config=config, progress=progress, **settings)
    if as_json:
        console.say_json(result.to_json())
    else:
        console.show(result.in_words())
