"""A strategy as a config gives it: one of ours by name, or the user's own ranking."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, PlainSerializer, WrapValidator

from hetmoran_cli.config.declaring import Takes
from hetmoran_cli.config.fields import AnyCase, Axis, StrategyName, as_list
from hetmoran_cli.data.rankings import Ranking
from hetmoran_cli.errors import InputError

_UNNAMED = "own ranking"


def names_a_file(value: object) -> bool:
    """No name of ours has a dot or a slash."""
    return isinstance(value, PathLike) or (isinstance(value, str) and bool({*value} & {*"./\\"}))


def _strategy(value: Any, by_name: Callable[[Any], str]) -> str:
    if isinstance(value, Ranking):
        return value
    if names_a_file(value):
        ranking = Ranking.read(Path(value))
    elif isinstance(value, Mapping) and len(value) == 1 and _is_ordered(nodes := next(iter(value.values()))):
        ranking = Ranking.of(str(next(iter(value))), nodes)
    elif _is_ordered(value):
        ranking = Ranking.of(_UNNAMED, value)
    else:
        return by_name(value)
    if ranking.lower() in get_args(StrategyName) or not ranking.strip():
        raise InputError(f"a ranking of your own cannot be called {str(ranking)!r}.", advice="Rename it.")
    return ranking


def _is_ordered(value: object) -> bool:
    if hasattr(value, "iloc"):
        raise InputError(
            "a Series or a table could rank by its index or by its values.", advice="Give a list of nodes."
        )
    return isinstance(value, Iterable) and not isinstance(value, (str, Mapping, set, frozenset))


Strategy = Annotated[
    AnyCase[StrategyName],
    WrapValidator(_strategy),
    PlainSerializer(str),
    Takes("str | PathLike[str] | Iterable[Hashable]", str, "Or a list of nodes, best first."),
]
Strategies = Annotated[
    Axis[Strategy],
    BeforeValidator(as_list),
    Takes(
        "Iterable[str | PathLike[str] | Iterable[Hashable]]",
        list[str],
        "An entry may be a list of nodes, best first, or a dict from a name to one.",
    ),
]
