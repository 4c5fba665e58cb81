"""The names of graphs that need no file: `karate`, `star:10`, `erdos-renyi:100,0.1`, …"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from hetmoran_cli.data.builtin import families
from hetmoran_cli.data.links import Links
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import command, option

_SEPARATOR = r"\s*[x×,]\s*"
_WHOLE = r"[0-9]{1,18}"
_SHARE = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e-?[0-9]+)?"


class Family(NamedTuple):
    """The `arguments` are named as a sweep's columns are, so none may be called `k` or `count`."""

    example: str
    arguments: str
    build: Callable[..., Links]
    last_by_default: int | None = None

    @property
    def names(self) -> list[str]:
        return self.arguments.split()


FAMILIES = {
    "karate": Family("karate", "", families.karate),
    "les-miserables": Family("les-miserables", "", families.les_miserables),
    "complete": Family("complete:10", "n", families.complete),
    "cycle": Family("cycle:10", "n", families.cycle),
    "path": Family("path:10", "n", families.grid),
    "star": Family("star:10", "leaves", families.star),
    "grid": Family("grid:3x4", "rows columns", families.grid),
    "torus": Family("torus:3x4", "rows columns", families.torus),
    "bipartite": Family("bipartite:3,4", "a b", families.bipartite),
    "superstar": Family("superstar:5,10,4", "leaves reservoir round_trip", families.superstar),
    "comet": Family("comet:200,120", "n head", families.comet),
    "fan": Family("fan:4,2,0.1", "blades size weight", families.fan, 1),
    "islands": Family("islands:3,5,0.1", "islands size weight", families.islands),
    "erdos-renyi": Family("erdos-renyi:100,0.1", "n p seed", families.erdos_renyi, 0),
    "barabasi-albert": Family("barabasi-albert:100,3", "n m seed", families.barabasi_albert, 0),
    "watts-strogatz": Family("watts-strogatz:100,4,0.1", "n degree p seed", families.watts_strogatz, 0),
    "regular": Family("regular:100,3", "n degree seed", families.regular, 0),
}
ARGUMENTS = list(dict.fromkeys(name for family in FAMILIES.values() for name in family.names))


def is_built_in(text: str) -> bool:
    """A bare `star` is not, so it may name a file."""
    family, colon, _ = text.partition(":")
    return family in FAMILIES and bool(colon or not FAMILIES[family].arguments)


def is_ensemble(text: str) -> bool:
    return ".." in text or "[" in text


def built_in_links(text: str) -> Links:
    if is_ensemble(text):
        raise InputError(
            f"{text!r} has a list or a range, and one graph is needed here.",
            advice="Give one value for each argument, or give it to "
            + command("sweep")
            + " in "
            + option("graphs")
            + ".",
        )
    return FAMILIES[text.partition(":")[0]].build(text, *numbers_in(arguments_in(text)))


def arguments_in(text: str, pattern: str = "") -> list[str]:
    """Each is a number of its kind, unless it is to match another pattern."""
    name, _, given = text.partition(":")
    family = FAMILIES[name]
    parts = [
        _SEPARATOR * bool(place) + f"({pattern or (_SHARE if argument in ('p', 'weight') else _WHOLE)})"
        for place, argument in enumerate(family.names)
    ]
    if family.last_by_default is not None:
        parts[-1] = f"(?:{parts[-1]})?"
    match = re.fullmatch("".join(parts), given.strip(), re.IGNORECASE)
    words = [word for word in match.groups() if word] if match else []
    if not match or (not pattern and 0 in numbers_in(words[:2])):
        sizes = ", with sizes above 0" if family.arguments else ""
        raise InputError(
            f"{text!r} is not a built-in graph.", advice=f"Write it like {family.example!r}{sizes}."
        )
    return words


def numbers_in(words: Iterable[str]) -> list[float]:
    return [int(word) if word.isdecimal() and len(word) < 19 else float(word) for word in words]
