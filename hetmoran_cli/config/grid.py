"""The axes of a sweep, apart from its graphs."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import Any, NamedTuple, Self

from hetmoran_cli import limits
from hetmoran_cli.errors import InputError

FITNESS_AXES = "mutant", "m_max", "delta"
LANDSCAPE_AXES = "mutant_sd", "resident_sd", "correlation"


class Grid(NamedTuple):
    """The last two axes tell the points of a cell apart, and the others the cells.

    A lone None stands for an axis that is not in use.
    """

    update: tuple[str, ...]
    mutant: tuple[float | None, ...]
    m_max: tuple[float | None, ...]
    delta: tuple[float | None, ...]
    mutant_sd: tuple[float, ...]
    resident_sd: tuple[float, ...]
    correlation: tuple[int, ...]
    deadline: tuple[float | None, ...]
    draw: range
    start: tuple[str | None, ...]
    k: tuple[int, ...]
    strategies: tuple[str, ...]

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        """From the values of a valid config, which may be one that an earlier release stored."""
        mutant, start = config["mutant"], config.get("start")
        delta = config.get("delta")
        return cls(
            tuple(config.get("update", ["birth-death"])),
            tuple(mutant)
            if isinstance(mutant, list)
            else (None if isinstance(mutant, (dict, str)) else mutant,),
            tuple(config.get("m_max") or [None]),
            tuple(delta)
            if isinstance(delta, list)
            else (delta if config.get("choose") == "active" else None,),
            tuple(config.get("mutant_sd") or [0.0]),
            tuple(config.get("resident_sd") or [0.0]),
            tuple(config.get("correlation") or [0]),
            tuple(config.get("deadline") or [None]),
            range(config["draws"]),
            tuple(start or [None]),
            () if start else tuple(config["k"]),
            () if start else tuple(config["strategies"]),
        )

    @property
    def fitness(self) -> str | None:
        """The axis along which fitness is drawn or varies."""
        if self.delta[0] is not None:
            return "delta"
        return "m_max" if self.m_max[0] else "mutant" if len(self.mutant) > 1 else None

    def cells(self) -> Iterator[tuple[Any, ...]]:
        """Those of one graph, in the order of the table."""
        return product(*self[:-2])

    def is_within(self, other: Self) -> bool:
        return all(set(ours) <= set(theirs) for ours, theirs in zip(self, other, strict=True))

    def has(self, held: Mapping[str, float]) -> bool:
        return all(value in getattr(self, axis) for axis, value in held.items())

    def has_slice(self, held: Mapping[str, float]) -> bool:
        """Whether holding these values leaves a figure of fp against k, or against fitness."""
        shapes = [["k"], [self.fitness]] if self.fitness else [[], ["mutant"]]
        return self.has(held) and list(held) in shapes

    def require_room(self, graphs: int) -> None:
        cells = graphs * prod(len(axis) for axis in self[:-2] if axis is not self.draw) * self.draw.stop
        points = cells * max(1, len(self.k) * len(self.strategies))
        if cells > limits.GRID_CELLS or points > limits.GRID_POINTS:
            varied = ["graphs", self.fitness or "m_max", "draws"]
            varied += [
                axis
                for axis in (*LANDSCAPE_AXES, "update", "start", "deadline")
                if len(getattr(self, axis)) > 1
            ]
            raise InputError(
                f"the grid has {cells:,} cells ({' × '.join(varied)}) and {points:,} points; the limits "
                f"are {limits.GRID_CELLS:,} and {limits.GRID_POINTS:,}.",
                advice="Split it into several sweeps.",
            )
