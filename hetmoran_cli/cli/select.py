from typing import Any

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.libraries import load_libraries
from hetmoran_cli.cli.options import ConfigArgument, JsonOption, with_options
from hetmoran_cli.config.schema import SelectConfig


@with_options(SelectConfig)
@console.ctrl_c.answering()
def select(config: ConfigArgument = None, as_json: JsonOption = False, **settings: Any) -> None:
    """Which k nodes give mutants the best chance?

    CONFIG is a YAML file or a bundled config. Options override it.

    Try: hetmoran select --graph karate --m-max 1.5 -k 3
    """
    with console.progress_bar() as progress:
        load_libraries()
        result = hetmoran_cli.select(config=config, progress=progress, **settings)
    if as_json:
        console.say_json(result)
    else:
        console.show(result.in_words())
