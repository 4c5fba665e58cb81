"""Pointing at a place in the user's input."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hetmoran_cli.errors import InputError

MOST_LISTED = 5  # more would bury the rest of a message


def error_at(name: str, line: int | None, cause: str, advice: str = "") -> InputError:
    return InputError(cause, advice=advice, where=f"{name}, line {line}" if line else name)


@contextmanager
def refusing(name: str, cause: str, advice: str, *errors: type[Exception]) -> Iterator[None]:
    """What a library raises over a damaged file becomes a refusal, which quotes it."""
    try:
        yield
    except InputError:
        raise
    except errors as error:
        raise error_at(name, None, f"{cause} ({error}).", advice) from None


def excerpt(text: str) -> str:
    """The user's text, quoted, and short enough for a message."""
    return repr(text if len(text) <= 60 else f"{text[:60]}…")


def listed(items: Sequence[str]) -> str:
    return ", ".join(items[:MOST_LISTED]) + (", …" if len(items) > MOST_LISTED else "")
