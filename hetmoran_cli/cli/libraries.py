"""Loading the numerical libraries, which is most of a small job. The process is ours, so we may cut corners
that the Python functions may not."""

import gc
import sys
from functools import cache
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec

# SciPy touches every name in NumPy, which would import a Fortran parser and unittest.
_NEVER_USED = ("f2py", "testing")


@cache
def load_libraries() -> None:
    import numpy as np

    for part in _NEVER_USED:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, part, module)
    import_module("hetmoran_cli.api")
    gc.freeze()  # All of this stays to the end, so the collector need not search it.
