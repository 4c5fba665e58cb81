"""Writes the signatures of the Python functions where editors and type checkers can read them."""

import inspect
from pathlib import Path
from textwrap import indent

from hetmoran_cli import api

STUB = Path(__file__).parents[1] / "hetmoran_cli" / "_typed_api.pyi"
HEAD = """\
# Written by `python .ci/write_stub.py` from api.py and config/schema.py. Edit those.

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, overload

from networkx import Graph

from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.sweep_tables import Sweep

# Protocols, since a library's own class would mean Any to those who lack its stubs.
class Array(Protocol):
    def __array__(self) -> Any: ...

class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...

class Frame(Protocol):
    def itertuples(self) -> Any: ...

Edges: TypeAlias = Iterable[tuple[Any, ...] | list[Any]]
GraphLike: TypeAlias = str | Path | Graph[Any] | Array | SparseMatrix | Frame | Edges
FitnessLike: TypeAlias = float | str | Mapping[Any, float] | Sequence[float] | Array
"""


def declaration(function):
    """`deadline` and `explain` change what is returned, so each gets an overload."""
    signature = inspect.signature(function)
    docstring = "\n" + indent(f'"""{inspect.getdoc(function)}\n"""', "    ")
    usual, *others = signature.return_annotation.split(" | ")
    if not others:
        return _overload(function, {}, usual, docstring).replace("@overload\n", "")
    no_plan = {"explain": "Literal[False] | None = None"}
    times = {"deadline": signature.parameters["deadline"].annotation.removesuffix(" | None")}
    return (
        _overload(function, no_plan | {"deadline": "None = None"}, usual, docstring)
        + _overload(function, no_plan | times, "Spread", " ...")
        + _overload(function, {"explain": "Literal[True]"}, "Explanation", " ...")
    )


def _overload(function, narrowed, returned, body):
    lines = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in lines:
            lines.append("*")
        default = "" if parameter.default is parameter.empty else f" = {parameter.default}"
        lines.append(f"{name}: {narrowed.get(name, parameter.annotation + default)}")
    arguments = "".join(f"    {line},\n" for line in lines)
    return f"\n@overload\ndef {function.__name__}(\n{arguments}) -> {returned}:{body}\n"


def stub():
    text = HEAD + "".join(map(declaration, (api.simulate, api.select, api.sweep, api.plot)))
    return text.replace(": ...\n\n@overload", ": ...\n@overload").replace(
        "Explanation: ...\n\n", "Explanation: ...\n"
    )


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
