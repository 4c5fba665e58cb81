"""What we refuse to attempt. docs/files.md lists these for users."""

from hetmoran_cli.errors import InputError
from hetmoran_cli.machine import tightest_memory_limit

FILE_BYTES = 512 * 2**20
UNPACKED_BYTES = 2**30
NODES = 1_000_000
ARCS = 20_000_000
CONFIG_BYTES = 2**20
CONFIG_DEPTH = 20
CONFIG_ALIASES = 200
CONFIG_VALUES = 200_000  # with aliases expanded
GRID_POINTS = 1_000_000
GRID_CELLS = 10_000
EXACT_NODES = 22  # without twins
EXACT_STATES = 2**EXACT_NODES


def available_memory() -> int:
    """The bytes that we can still take, under the limits of the job as well as of the machine."""
    return max(0, tightest_memory_limit().free)


def require_memory(needed_bytes: float, purpose: str, remedy: str) -> None:
    """Refuse work that would not fit, before anything is allocated for it."""
    if needed_bytes <= (free := available_memory()):
        return
    message = f"{purpose} needs {_gib(needed_bytes)} of memory, and {_gib(free)} is free. {remedy}"
    if (limit := tightest_memory_limit()).setting:
        enough = 1.1 * (limit.total - limit.free + needed_bytes)
        message += f" Or raise {limit.setting} from {_gib(limit.total)} to at least {_gib(enough)}."
    raise InputError(message)


def _gib(size: float) -> str:
    return f"{size / 2**30:,.{2 if size < 10 * 2**30 else 0}f} GiB"
