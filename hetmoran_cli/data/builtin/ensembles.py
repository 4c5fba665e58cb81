"""Built-in graphs with lists and ranges for arguments, such as `erdos-renyi:12,[0.2,0.4],1..50`."""

import re
from collections import Counter
from itertools import count, product
from math import prod
from typing import NamedTuple, Self

from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hetmoran_cli import limits
from hetmoran_cli.data.builtin.names import FAMILIES, arguments_in, is_built_in, is_ensemble, numbers_in
from hetmoran_cli.data.builtin.ranges import with_ranges
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option

_VALUES = r"\[[^][]*\]|[^][x×,]+?"
_NEXT_SEED = 10**9  # so that no draw is that of another seed in the range
# The search for a connected graph ends at whichever comes first. Each takes some seconds.
_MOST_DRAWS, _MOST_LINKS_DRAWN = 10_000, 10**7


class Member(NamedTuple):
    """`redraws` counts the graphs before it that were not connected."""

    family: str
    words: tuple[str, ...]
    redraws: int = 0

    @property
    def arguments(self) -> dict[str, float]:
        return dict(zip(FAMILIES[self.family].names, numbers_in(self.words), strict=False))

    @property
    def name(self) -> str:
        """That of the same graph by itself."""
        words = list(self.words)
        if self.redraws:
            words[-1] = str(int(words[-1]) + self.redraws * _NEXT_SEED)
        separator = "x" if "x" in FAMILIES[self.family].example.partition(":")[2] else ","
        return f"{self.family}:{separator.join(words)}"

    def connected(self) -> Self:
        if "seed" not in self.arguments:
            return self
        *numbers, seed = numbers_in(self.words)
        for redraws in count():
            links = FAMILIES[self.family].build(self.name, *numbers, seed + redraws * _NEXT_SEED)
            nodes, edges = len(links.labels), len(links.tails)
            matrix = coo_array(([True] * edges, (links.tails, links.heads)), shape=(nodes, nodes))
            if connected_components(matrix, directed=False, return_labels=False) == 1:
                break
            if redraws + 1 >= min(_MOST_DRAWS, _MOST_LINKS_DRAWN / (nodes + edges)):
                raise InputError(
                    f"none of {redraws + 1:,} draws of {self.name} was connected.",
                    "graphs",
                    advice="Give it more edges, or use " + option(largest_component=True) + ".",
                )
        return self._replace(redraws=redraws)


def members_of(source: object) -> list[Member]:
    """Every combination of the values. Empty if the source has no list or range."""
    if not (isinstance(source, str) and is_built_in(source) and is_ensemble(source)):
        return []
    family = source.partition(":")[0]
    try:
        axes = [_values(text) for text in arguments_in(source, _VALUES)]
    except InputError as error:
        raise InputError(error.message.within(source), "graphs") from None
    if len(axes) < len(FAMILIES[family].names):
        axes.append([str(FAMILIES[family].last_by_default)])
    if (graphs := prod(map(len, axes))) > limits.GRID_CELLS:
        cause = f"{source} has {graphs:,} graphs, and the limit is {limits.GRID_CELLS:,}."
        raise InputError(cause, "graphs", advice="Split it into several sweeps.")
    for words in product(*axes):
        arguments_in(f"{family}:{','.join(words)}")
    for axis in axes:
        value, uses = Counter(numbers_in(axis)).most_common(1)[0]
        if uses > 1:
            raise InputError(f"{source} lists {value} twice.", "graphs", advice="List it once.")
    return [Member(family, words) for words in product(*axes)]


def _values(text: str) -> list[str]:
    values = [*map(str, with_ranges(re.split(r"\s*,\s*", text.strip("[] "))))]
    if spans := [value for value in values if ".." in value]:
        raise InputError(
            f"{spans[0]} is not a range of whole numbers.", advice="List the values, as in [0.1,0.2,0.4]."
        )
    return values
