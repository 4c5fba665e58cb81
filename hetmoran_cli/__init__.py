"""Fixation probabilities and seed selection in the Heterogeneous Moran process."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from hetmoran_cli.errors import HetmoranError, InputError
from hetmoran_cli.former_modules import FormerModules
from hetmoran_cli.version import __version__

sys.meta_path.append(FormerModules())

if TYPE_CHECKING:
    from hetmoran_cli._typed_api import plot, select, simulate, sweep
    from hetmoran_cli.engines.estimate import Estimate
    from hetmoran_cli.results.answers import Selection, Simulation
    from hetmoran_cli.results.deadline import Spread
    from hetmoran_cli.results.explanation import Explanation
    from hetmoran_cli.results.sweep_tables import Sweep
else:
    # Imported on first use, so that `hetmoran --help` loads no numerical library.
    _HOMES = {
        **dict.fromkeys(["plot", "select", "simulate", "sweep"], "api"),
        **dict.fromkeys(["Selection", "Simulation"], "results.answers"),
        "Estimate": "engines.estimate",
        "Explanation": "results.explanation",
        "Spread": "results.deadline",
        "Sweep": "results.sweep_tables",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})


__all__ = [
    "Estimate",
    "Explanation",
    "HetmoranError",
    "InputError",
    "Selection",
    "Simulation",
    "Spread",
    "Sweep",
    "__version__",
    "plot",
    "select",
    "simulate",
    "sweep",
]
