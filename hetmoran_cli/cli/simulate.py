from typing import Any

import hetmoran_cli
from hetmoran_cli.cli import console
from hetmoran_cli.cli.libraries import load_libraries
from hetmoran_cli.cli.options import ConfigArgument, JsonOption, with_options
from hetmoran_cli.config.schema import SimulateConfig
from hetmoran_cli.storage import is_standard_output


@with_options(SimulateConfig)
@console.ctrl_c.answering()
def simulate(config: ConfigArgument = None, as_json: JsonOption = False, **settings: Any) -> None:
    """How likely are mutants on these nodes to take over?

    CONFIG is a YAML file or a bundled config. Options override it.

    Try: hetmoran simulate --graph star:10 --seeds 1 --mutant 1.5
    """
    with console.progress_bar() as progress:
        load_libraries()
        result = hetmoran_cli.simulate(config=config, progress=progress, **settings)
    if as_json:
        console.say_json(result)
    else:
        # A table on standard output is for the next program, so the words go elsewhere.
        table = getattr(result, "table_file", None)
        console.output.stderr = bool(table and is_standard_output(table))
        console.show(result.in_words(10 if table else None))
