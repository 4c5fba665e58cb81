"""Warnings for the user. They are logged at once, and kept for the result of the run that raised them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("hetmoran_cli")

_collected: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def warn(message: str) -> None:
    """Say a thing once per run. Call this from the run's own thread, and not from a kernel's."""
    collected = _collected.get()
    if collected is not None:
        if message in collected:
            return
        collected.append(message)
    log.warning("%s", message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """The list grows with each warning raised in the block."""
    token = _collected.set(collected := list[str]())
    try:
        yield collected
    finally:
        _collected.reset(token)
