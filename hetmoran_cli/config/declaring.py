"""How a setting is declared, and what the command line and the Python functions learn from that."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

from pydantic import BaseModel, Field

from hetmoran_cli.messages import flag

PANELS = (None, "What to measure", "Grid", "Graph", "Graph files", "Model", "Engine")


def setting(
    default: Any,
    help: str,
    *flags: str,
    panel: str | None = None,
    metavar: str | None = None,
    is_option: bool = True,
    **checks: Any,
) -> Any:
    """A config key, a Python keyword and, unless `is_option` is false, an option named after it.

    A default of `...` makes it required. `checks` go to pydantic's Field.
    """
    shown: dict[str, Any] = {
        "help": help,
        "flags": flags,
        "panel": panel,
        "metavar": metavar,
        "is_option": is_option,
    }
    return Field(default, json_schema_extra=shown, **checks)


@dataclass(frozen=True)
class Takes:
    """Marks a type that is parsed from others: what Python callers may give, and what an option reads.

    An option of `list[str]` or `list[float]` is split at commas, and one of `list[object]` is not.
    """

    python: str
    option: Any = str
    python_help: str = ""


class Setting(NamedTuple):
    name: str
    takes: Takes
    help: str
    flags: tuple[str, ...]
    panel: str | None
    metavar: str | None
    is_option: bool
    aliases: list[str]


@cache
def settings_of(config: type[BaseModel]) -> tuple[Setting, ...]:
    """In the order in which help lists them."""
    return tuple(
        sorted(_declared(config), key=lambda found: (PANELS.index(found.panel), not found.is_option))
    )


def _declared(config: type[BaseModel]) -> Iterator[Setting]:
    types = get_type_hints(config, include_extras=True)
    for name in dict.fromkeys([*config.__annotations__, *config.model_fields]):
        field = config.model_fields[name]
        assert isinstance(field.json_schema_extra, dict), f"declare {name} with setting()"
        shown: dict[str, Any] = dict(field.json_schema_extra)
        shown["flags"] = shown["flags"] or (flag(name),)
        default = f"{field.default:g}" if isinstance(field.default, float) else field.default
        shown["help"] += f"; {default} by default." if type(default) in (int, str) else "."
        aliases = [alias for alias in getattr(field.validation_alias, "choices", ()) if alias != name]
        yield Setting(name, _takes(types[name]), aliases=aliases, **shown)


def _takes(kind: Any) -> Takes:
    parts = get_args(kind)
    if get_origin(kind) is Annotated:
        return next((mark for mark in reversed(parts) if isinstance(mark, Takes)), None) or _takes(parts[0])
    if get_origin(kind) is Literal:
        return Takes("str")
    return _takes(parts[0]) if NoneType in parts else Takes(kind.__name__, kind)
