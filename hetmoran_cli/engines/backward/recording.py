"""Turning coupled chains into samples of ancestor sets, a bounded round at a time."""

from abc import ABC, abstractmethod
from dataclasses import replace
from math import ceil, prod, sqrt
from typing import NamedTuple, Self

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.backward.ancestors import AncestorSample
from hetmoran_cli.engines.backward.chains import Chains
from hetmoran_cli.engines.backward.coupling import BurnIn, advance, unmet
from hetmoran_cli.engines.backward.walk import Records
from hetmoran_cli.engines.cpu_time import walk_seconds
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.limits import available_memory, require_memory
from hetmoran_cli.messages import option

RECORDS_PER_DRAW = 6  # We space the records so that this many are worth one independent draw.
_TICKS_PER_RECORD = 4
_ROUND_BYTES = 2**24
_KEPT_BYTES = 2**26  # beyond which only the likelier nodes' rows are kept
_FEWEST_KEPT = 1024  # nodes


class CoupledSample(NamedTuple):
    """The same records as the lower and the upper chains saw them; one object if those had met."""

    lower: AncestorSample
    upper: AncestorSample

    @property
    def least_and_most(self) -> tuple[AncestorSample, AncestorSample]:
        """For the mutants: a larger A is easier to meet, and harder to hold."""
        return (self.upper, self.lower) if self.upper.needs_all else (self.lower, self.upper)

    @classmethod
    def of(cls, records: Records, needs_all: bool) -> Self:
        everyone = np.arange(records.upper.shape[2])
        upper = AncestorSample(records.upper.transpose(2, 0, 1), everyone, records.sizes[..., 0], needs_all)
        if not records.upper_only.size:
            return cls(upper, upper)
        rows = np.bitwise_xor(records.upper, records.upper_only, out=records.upper_only).transpose(2, 0, 1)
        return cls(AncestorSample(rows, everyone, upper.sizes - records.sizes[..., 1], needs_all), upper)


class Recording(ABC):
    """Records begin close together. If far more will be needed than `se` suggests, they begin again
    further apart: the chains are slow, and need time more than records."""

    def __init__(
        self, burn_in: BurnIn, chains: Chains, needs_all: bool, se: float, settings: Settings
    ) -> None:
        self.chains, self._burn_in, self._needs_all, self._settings = chains, burn_in, needs_all, settings
        self.interval = max(64, 4 * burn_in.size, chains.nodes / 64) / burn_in.rate
        self._nominal_words = ceil(
            RECORDS_PER_DRAW * 0.25 / max(se, settings.se / 4) ** 2 / (64 * len(chains))
        )
        self.words = self.unmet = 0
        self.stored: KeptRecords | None = None

    @abstractmethod
    def _clear(self) -> None: ...

    @abstractmethod
    def _add(self, records: CoupledSample) -> None: ...

    @property
    def seconds(self) -> float:
        events = 64 * self.words * len(self.chains) * self.interval * self._burn_in.rate
        return walk_seconds(events, self.chains.nodes)

    def begin(self, words: int, report: Report) -> None:
        self.words, self.unmet = 0, unmet(self.chains)
        self._clear()
        self._record(words, report)

    def grow(self, factor: float, report: Report, goal: float) -> None:
        stretch = goal * self.words / self._nominal_words
        begins_again = stretch > 2 and goal > 6
        if self.stored:
            words = self._nominal_words if begins_again else goal * self.words
            self.stored.require_room(64 * words * len(self.chains), self._settings.se)
        if begins_again:
            self.interval *= stretch
            self.begin(ceil(factor * self.words / stretch), report)
        else:
            self._record(ceil((factor - 1) * self.words), report)

    def _record(self, words: int, report: Report) -> None:
        chains = self.chains
        most = max(1, _ROUND_BYTES // (8 * len(chains) * (chains.nodes + 64)))
        for done in range(0, words, most):
            size = min(most, words - done)
            shape = len(chains), size, chains.nodes
            require_memory(40 * prod(shape), "Recording ancestor sets", "Use a smaller graph.")
            upper_only = np.zeros(shape if unmet(chains) else (len(chains), 0, 0), np.uint64)
            records = Records(
                np.zeros(shape, np.uint64), upper_only, np.zeros((len(chains), 64 * size, 2), np.int32)
            )

            def report_round(share: float, done: int = done, size: int = size) -> None:
                report((done + share * size) / words)

            threads = self._settings.threads
            advance(chains, 64 * size, self.interval, _TICKS_PER_RECORD, threads, report_round, records)
            self.words += size
            self._add(CoupledSample.of(records, self._needs_all))


class KeptRecords:
    """Rounds joined into one sample. As it outgrows its room, it drops the nodes least often in A."""

    def __init__(self, nodes: int, allowed: Ints, pinned: Ints) -> None:
        self._nodes, self._pinned = nodes, pinned
        self.kept: Ints = np.union1d(allowed, pinned)
        self._rounds: list[CoupledSample] = []
        self._counts: Ints | int = 0
        self._upper_only: Ints | int = 0
        self._words = 0

    def require_room(self, records: float, se: float) -> None:
        rows = max(
            min(_KEPT_BYTES, len(self.kept) * records / 8), min(len(self.kept), _FEWEST_KEPT) * records / 8
        )
        needed = 4 * (rows + 4 * records)  # Two samples, and a copy of each as its rounds are joined.
        if needed > _KEPT_BYTES:
            enough = 1.5 * se * sqrt(needed / max(1, available_memory()))
            remedy = "Ask for " + option(se=float(f"{min(enough, 0.5):.2g}")) + " or more."
            require_memory(needed, f"A sample for a standard error of {se:g}", remedy)

    @property
    def frequencies(self) -> Floats:
        """[node, chain]: how often each is in the lower chain, for all nodes."""
        return np.asarray(self._counts / (64 * self._words))

    @property
    def upper_only(self) -> Floats:
        """How much more often each is in the upper chain."""
        return np.broadcast_to(self._upper_only / (64 * self._words), self._nodes)

    def add(self, records: CoupledSample, only_least: bool = False) -> None:
        """With `only_least`, the side that is worse for the mutants is kept for both, at half the cost."""
        lower, upper = records
        self._counts = self._counts + lower.counts
        if lower is not upper:
            self._upper_only = self._upper_only + (upper.counts - lower.counts).mean(axis=1)
        self._words += upper.rows.shape[2]
        row_bytes = 8 * self._words * len(upper.sizes)
        if len(self.kept) * row_bytes > _KEPT_BYTES and len(self.kept) > _FEWEST_KEPT + len(self._pinned):
            likeliest = np.argsort(
                -self.frequencies[self.kept].mean(axis=1) - self.upper_only[self.kept], kind="stable"
            )
            room = max(_FEWEST_KEPT, int(0.7 * _KEPT_BYTES / row_bytes))
            self.kept = np.union1d(self.kept[likeliest[:room]], self._pinned)
            self._rounds = [self._narrowed(earlier) for earlier in self._rounds]
        least, _ = records.least_and_most
        self._rounds.append(self._narrowed(CoupledSample(least, least) if only_least else records))

    def joined(self) -> CoupledSample:
        if len(self._rounds) > 1:
            lowers, uppers = zip(*self._rounds, strict=True)
            upper = _joined(uppers)
            met = all(part.lower is part.upper for part in self._rounds)
            self._rounds = [CoupledSample(upper if met else _joined(lowers), upper)]
        return self._rounds[0]

    def _narrowed(self, records: CoupledSample) -> CoupledSample:
        row_of = np.full(self._nodes, -1, np.int32)
        row_of[self.kept] = np.arange(len(self.kept))

        def narrow(sample: AncestorSample) -> AncestorSample:
            return replace(
                sample, rows=np.ascontiguousarray(sample.rows[sample.row_of[self.kept]]), row_of=row_of
            )

        upper = narrow(records.upper)
        return CoupledSample(upper if records.lower is records.upper else narrow(records.lower), upper)


def _joined(parts: tuple[AncestorSample, ...]) -> AncestorSample:
    rows, sizes = [part.rows for part in parts], [part.sizes for part in parts]
    return replace(parts[0], rows=np.concatenate(rows, axis=2), sizes=np.concatenate(sizes, axis=1))
