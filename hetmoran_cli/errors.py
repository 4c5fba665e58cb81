"""The failures that users are meant to see, as opposed to bugs."""

import copyreg
from typing import Any

from hetmoran_cli.messages import Message


class HetmoranError(Exception):
    """A failure that is not the input's fault, such as an unreachable server.

    It is the base class of `InputError`. ``str(error)`` joins the three parts.

    Attributes
    ----------
    where : str
        The setting, or the file and line. It may be empty.
    cause : str
        What is wrong there.
    advice : str
        How to mend it. ``advice.settings`` has a dict of keyword arguments
        for each remedy that gives values.
    """

    def __init__(self, message: object = "", *others: object, advice: str = "", where: str = "") -> None:
        """As any exception, it takes arguments of any kind."""
        if isinstance(message, str) and not isinstance(message, Message):
            message = Message(message, advice, where)
        super().__init__(message, *others)

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickle without `__init__`, whose arguments a subclass may change."""
        return copyreg.__newobj__, (type(self), *self.args), vars(self)  # type: ignore[attr-defined]

    @property
    def message(self) -> Message:
        return self.args[0] if isinstance(self.args[0], Message) else Message(str(self))

    @property
    def where(self) -> str:
        return self.message.where

    @property
    def cause(self) -> str:
        return self.message.cause

    @property
    def advice(self) -> str:
        return self.message.advice


class InputError(HetmoranError, ValueError):
    """Bad input. It is a `HetmoranError` and a `ValueError`.

    Attributes
    ----------
    where, cause, advice : str
        As for `HetmoranError`.
    key : str or None
        The setting at fault, until `where` names it with its file and line.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> try:
    ...     hm.simulate("les-miserables", seeds=["valjean"])
    ... except hm.InputError as error:
    ...     print(error.where, error.cause, error.advice, sep="\\n")
    seeds
    the graph has no node 'valjean'.
    The nearest is 'Valjean'.
    """

    def __init__(self, message: object, key: str | None = None, *, advice: str = "", where: str = "") -> None:
        super().__init__(message, advice=advice, where=where)
        self.key = key
