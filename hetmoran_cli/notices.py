"""What the user is told. Warnings are logged at once, and kept for the result of the run that raised them.

Messages are written with flags, and reworded for Python callers as they leave.
"""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from hetmoran_cli.errors import HetmoranError

log = logging.getLogger("hetmoran_cli")

_listener: ContextVar[Callable[[str], None]] = ContextVar("warnings", default=log.warning)
_wording: ContextVar[Callable[[str], str] | None] = ContextVar("wording", default=None)
_verbatim: ContextVar[set[str] | None] = ContextVar("verbatim", default=None)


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


def keep_flags() -> None:
    """For the command line: from now on, `reworded` changes nothing."""
    _wording.set(str)


def keep_verbatim(text: str) -> None:
    """Mark the user's own text, such as a file's name, that messages show without quotes."""
    if text and (texts := _verbatim.get()) is not None:
        texts.add(text)


def is_reworded() -> bool:
    return _wording.get() not in (None, str)


def worded(message: str) -> str:
    return (_wording.get() or str)(message)


@contextmanager
def reworded(reword: Callable[[str, Collection[str]], str]) -> Iterator[list[str]]:
    """Reword the errors and warnings that leave the block, and list the warnings."""
    texts: set[str] = set()
    warnings: list[str] = []
    pass_on = _listener.get()
    wording = str if _wording.get() is str else lambda message: reword(message, texts)

    def tell(message: str) -> None:
        warnings.append(wording(message))
        pass_on(warnings[-1])

    tokens = _verbatim.set(texts), _wording.set(wording), _listener.set(tell)
    try:
        with collecting_warnings():
            yield warnings
    except HetmoranError as error:
        error.args = (wording(str(error)),)
        raise
    finally:
        for token in tokens:
            token.var.reset(token)  # type: ignore[arg-type]
