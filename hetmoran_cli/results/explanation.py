"""The answer of `explain`: a plan, and no value."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from hetmoran_cli.messages import Message, plain
from hetmoran_cli.model.process import Regime
from hetmoran_cli.results.base import JSON_VERSION, Readable
from hetmoran_cli.results.display import Block, Line
from hetmoran_cli.solve.steps import Step


def plan_fields(plan: Iterable[Step]) -> dict[str, Any]:
    return {"plan": [step._asdict() for step in plan]}


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation(Readable):
    """What `simulate` and `select` return with `explain=True`.

    Attributes
    ----------
    plan : tuple of (method, reason)
        The methods in the order in which they would be tried.
    regime : str
        "neutral", "mutant-biased", "resident-biased" or "mixed".
    rng : int
        The random seed behind any drawn fitness. It changes no plan otherwise.
    warnings : list of str
        About the input.
    """

    plan: tuple[Step, ...]
    regime: Regime
    rng: int
    warnings: list[Message] = field(default_factory=list, hash=False)

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        yield Line(f"The plan for this {self.regime} process:")
        for number, (method, reason) in enumerate(self.plan, 1):
            yield Line(f"{number}. {method}: {reason}.", "bold" if number == 1 else None)

    def to_json(self) -> dict[str, Any]:
        """As the command line gives it."""
        fields = {"format_version": JSON_VERSION, **plan_fields(self.plan), "regime": self.regime.value}
        return fields | {"rng": self.rng, "warnings": [*map(plain, self.warnings)]}
