"""Warnings for the user. They are logged at once, and kept for the result of the run that raised them."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("hetmoran_cli")

_listener: ContextVar[Callable[[str], None]] = ContextVar("warnings", default=log.warning)


def warn(message: str) -> None:
    """Say a thing once per run. Call this from the run's own thread, and not from a kernel's."""
    _listener.get()(message)


@contextmanager
def collecting_warnings(prefix: str = "") -> Iterator[list[str]]:
    """The list grows with each warning raised in the block. Outside the block, they bear the prefix."""
    collected: list[str] = []
    pass_on = _listener.get()

    def keep(message: str) -> None:
        if message not in collected:
            collected.append(message)
            pass_on(prefix + message)

    token = _listener.set(keep)
    try:
        yield collected
    finally:
        _listener.reset(token)
