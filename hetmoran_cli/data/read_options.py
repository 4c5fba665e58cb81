"""How to read a graph: `format`, `columns`, `header` and `weight`. None leaves the choice to us."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from hetmoran_cli.data.format_names import FORMATS
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import nearest, option

ROLES = ("source", "target", "weight", "decimals", "time", "skip")

_ROLE_SYNONYMS = dict.fromkeys(["index", "id", "ignore", "_", "-", ""], "skip")
_FORMAT_SYNONYMS = {
    "edges": "edgelist",
    "neighbors": "neighbours",
    "npz": "npy",
    **dict.fromkeys(["g6", "s6", "sparse6", "d6", "digraph6"], "graph6"),
}


class ReadOptions(NamedTuple):
    """`columns` are roles from the left or, failing that, names from the header."""

    format: str | None = None
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    weight: str | None = None

    @classmethod
    def checked(cls, format: str | None, columns: Sequence[str] | None, header: bool | None) -> Self:
        if format is not None:
            format = _one_of(FORMATS, _FORMAT_SYNONYMS, format, "format")
        if columns is None:
            return cls(format, None, header)
        words = columns.split(",") if isinstance(columns, str) else columns
        try:
            words = roles_in(words)
        except InputError:
            if not 2 <= len(words) == len({*words}) <= 4:  # two nodes, a weight and a time
                raise
        if format not in (None, "edgelist", "xlsx"):
            raise InputError(f"only an edge list has columns to name, and the format is {format}.", "columns")
        return cls(format, tuple(words), header)

    def require_roles(self) -> None:
        """For a source that has no header to take names from."""
        if self.columns:
            roles_in(self.columns)

    def adding(self, other: Self) -> Self | None:
        """Both sets of choices, unless they disagree."""
        if any(None not in pair and pair[0] != pair[1] for pair in zip(self, other, strict=True)):
            return None
        header = other.header if self.header is None else self.header
        both = type(self)(self.format or other.format, self.columns or other.columns, header, self.weight)
        return None if both.columns and both.format not in (None, "edgelist") else both

    def as_advice(self) -> str:
        return option(**{key: value for key, value in self._asdict().items() if value is not None})


def roles_in(words: Sequence[str]) -> tuple[str, ...]:
    roles = tuple(_one_of(ROLES, _ROLE_SYNONYMS, word, "columns") for word in words)
    count = roles.count
    if count("source") != 1 or count("target") != 1 or not count("decimals") <= count("weight") <= 1:
        cause = "name one source, one target and at most one weight, as in time,source,target."
        raise InputError(cause, "columns", advice="Decimals need a weight.")
    return roles


def are_roles(words: Sequence[str]) -> bool:
    with suppress(InputError):
        return bool(roles_in(words))
    return False


def roles_at(tail: int, head: int, weight: int | None = None, time: int | None = None) -> tuple[str, ...]:
    """What `columns` would say of a table with these columns."""
    roles = {time: "time", weight: "weight", tail: "source", head: "target"}
    return tuple(roles.get(column, "skip") for column in range(max(tail, head, weight or 0, time or 0) + 1))


def _one_of(choices: Sequence[str], synonyms: dict[str, str], word: str, key: str) -> str:
    plain = word.strip().lower()
    if (choice := synonyms.get(plain, plain)) not in choices:
        raise InputError(f"{word!r} is not one of {', '.join(choices)}.", key, advice=nearest(word, choices))
    return choice
