"""What we refuse to attempt. docs/files.md lists these for users."""

from hetmoran_cli.errors import InputError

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


def require_memory(needed_bytes: float, purpose: str, remedy: str) -> None:
    """Refuse work that would not fit, before anything is allocated for it."""
    import psutil

    available = psutil.virtual_memory().available
    if needed_bytes > available:
        raise InputError(
            f"{purpose} needs {needed_bytes / 2**30:,.1f} GiB of memory, "
            f"and {available / 2**30:,.1f} GiB is free. {remedy}"
        )
