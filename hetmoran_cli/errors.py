"""The failures that users are meant to see, as opposed to bugs."""

from collections.abc import Iterable
from difflib import get_close_matches


class HetmoranError(Exception):
    """A failure that is not the input's fault, such as an unreachable server. Exit status 1."""


class InputError(HetmoranError, ValueError):
    """Bad input. The message says what is wrong, where, and how to mend it. Exit status 2.

    `key` names the setting at fault, so that whoever read the config can add its file and line.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence naming the choice nearest to a mistyped word, with a leading space."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0)
    return f" The nearest is {by_folded[nearest[0]]!r}." if nearest else ""
