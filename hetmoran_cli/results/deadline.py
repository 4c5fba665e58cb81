"""What `simulate` and `select` answer for a deadline: the share of mutants, which is never called fp."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.results import words
from hetmoran_cli.results.answers import Answer, estimate_fields
from hetmoran_cli.results.base import JSON_VERSION
from hetmoran_cli.results.display import Block, Line
from hetmoran_cli.results.traits import Traits
from hetmoran_cli.results.unresolved import with_warnings

if TYPE_CHECKING:
    import pandas as pd

SHARE = "share"


@dataclass(frozen=True, kw_only=True, repr=False)
class Spread(Answer):
    """The answer of `simulate` and `select` for a `deadline`.

    Attributes
    ----------
    share : Estimate
        The expected share of the nodes that are mutants at the last deadline.
    deadline : float
        That time, in generations.
    curve : dict of float to Estimate
        The share at each deadline.
    seeds : tuple of str
        The labels of the given or the chosen nodes.
    start : str or None
        In place of seeds: "uniform" or "temperature".
    each_node : dict of str to Estimate, or None
        The share at the last deadline from each node alone.
    picks : tuple of Estimate
        From `select`: the share at the last deadline after each pick.
    strategy, traits, upper_bound, guarantee, target, timed_out
        As for a `Selection`, but of the share.
    regime, update, rng, graph, plan, cut_short, table_file, warnings
        As for a `Simulation`.

    Examples
    --------
    Where both types are equally fit, the share on a cycle stays as it began:

    >>> import hetmoran_cli as hm
    >>> result = hm.simulate("cycle:4", [0], deadline=[1, 5])
    >>> result.table.share.round(6).tolist()
    [0.25, 0.25]
    """

    curve: dict[float, Estimate] = field(hash=False)
    start: str | None = None
    each_node: dict[str, Estimate] | None = field(default=None, hash=False)
    table_file: Path | None = None
    strategy: str | None = None
    picks: tuple[Estimate, ...] = ()
    traits: tuple[Traits, ...] = field(default=(), hash=False)
    upper_bound: float | None = None
    guarantee: bool = False
    target: float | None = None
    timed_out: bool = False

    @property
    def deadline(self) -> float:
        return max(self.curve)

    @property
    def share(self) -> Estimate:
        return self.curve[self.deadline]

    @property
    def share_of_best(self) -> float | None:
        """The part of the best set's share that these seeds reach at least."""
        return min(self.share.ci_low / self.upper_bound, 1) if self.upper_bound else None

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each pick or each node, or else for each deadline."""
        return self._frame(self.rows())

    def rows(self) -> list[dict[str, Any]]:
        if self.picks:
            return [{"k": k, **pick} for k, pick in enumerate(self._picks(), 1)]
        if self.each_node:
            return [row | {"deadline": self.deadline} for row in _rows("node", self.each_node)]
        return _rows("deadline", self.curve)

    def _picks(self) -> list[dict[str, Any]]:
        rows = _rows("node", dict(zip(self.seeds, self.picks, strict=True)))
        return [row | own for row, own in zip(rows, self.traits, strict=True)]

    def in_words(self, rows: int | None = None) -> Iterator[Block]:
        yield from words.about_process(self.regime, self.update, self.share, self.rng)
        if self.each_node:
            yield from words.about_nodes(self.each_node, None, rows, SHARE)
        if self.picks:
            yield from words.about_picks(self.seeds, self.picks, self.traits, SHARE)
        if self.seeds:
            yield Line(f"Seeds{f' ({self.strategy})' if self.strategy else ''}: {', '.join(self.seeds)}")
        else:
            yield Line(
                f"One mutant placed {'by temperature' if self.start == 'temperature' else 'uniformly'}"
            )
        if len(self.curve) > 1:
            yield from words.about_curve(self.curve)
        yield from words.about_fp(self.share, f"The share of mutants at time {self.deadline:g}")
        if self.target is not None:
            yield from words.about_target(self.target, len(self.seeds), self.share)
        if self.strategy == "optimal":
            yield from words.about_search(self.timed_out, self.share)
        if self.upper_bound and self.share_of_best is not None:
            yield from words.about_bound(self.upper_bound, self.share_of_best, self.share)
        if self.strategy:
            yield from words.about_guarantee(self.guarantee, self.strategy, self.regime)

    def to_json(self) -> dict[str, Any]:
        """The result in dicts, lists, strings and numbers, as the command line gives it."""
        fields = {
            "format_version": JSON_VERSION,
            **estimate_fields(self.share, SHARE),
            "deadline": self.deadline,
        }
        fields |= {"method": self.share.method, "curve": _rows("time", self.curve), **super().to_json()}
        if self.each_node:
            fields["each_node"] = {"nodes": _rows("node", self.each_node)}
        if self.strategy:
            fields |= {"k": len(self.seeds), "guarantee": self.guarantee, "picks": self._picks()}
        if self.strategy == "optimal":
            fields["timed_out"] = self.timed_out
        optional = {
            name: getattr(self, name)
            for name in ("start", "strategy", "upper_bound", "share_of_best", "target")
        }
        return fields | {name: value for name, value in optional.items() if value is not None}


def _rows(column: str, shares: dict[Any, Estimate]) -> list[dict[str, Any]]:
    rows = [{column: key, **estimate_fields(share, SHARE)} for key, share in shares.items()]
    return with_warnings(rows, [*shares.values()], SHARE)
