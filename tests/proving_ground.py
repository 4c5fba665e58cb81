"""Random problems whose fp is known, and the marks that an answer to one gets.

A problem's number fixes its graph, weights, landscape, rule and start, so nobody picks the cases. The product
is run as a user runs it, with the structure that makes the problem solvable hidden from it.
"""

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

import hetmoran_cli as hm
from hetmoran_cli.engines.kernels.threads import stoppable

from known_chains import Chain, Model, codes_of_groups, distinct_codes

RULES = ["birth-death", "death-birth", "link", "selective-death", "positional-voter"]
METHODS = ["auto", "local", "backward", "forward"]
_FAINT_CHORD = 1e-40
_JITTER = 1e-9  # of each fitness
_HIDING_ERROR = 1e-6  # as a share of fp: more than those two can change it by


class Problem(NamedTuple):
    """With no `seeds`, one mutant is placed uniformly. With no `codes`, the graph has no structure."""

    number: int
    family: str
    model: Model
    seeds: list[int] | None
    codes: np.ndarray | None

    def true_fp(self):
        if self.codes is None:
            return hm.simulate(method="exact", threads=1, **self.question()).fp.value
        starts = [self.seeds] if self.seeds else [[node] for node in range(len(self.codes))]
        return Chain(self.model, self.codes).fp(starts).mean()

    def question(self):
        weights, mutant, resident, update = self.model
        nodes = np.arange(len(weights))
        if self.codes is not None:
            weights = weights.copy()
            weights[nodes, nodes - len(nodes) // 2] += _FAINT_CHORD
            weights[nodes - len(nodes) // 2, nodes] += _FAINT_CHORD
            jitter = 1 + _JITTER * np.linspace(0, 1, len(nodes))
            mutant, resident = mutant * jitter, resident * jitter
        start = {"seeds": self.seeds} if self.seeds else {"start": "uniform"}
        return {"graph": weights, "mutant": mutant, "resident": resident, "update": update, **start}


def _log_uniform(generator, low, high, size=None):
    return np.exp(generator.uniform(np.log(low), np.log(high), size))


def _weights(generator, size):
    return generator.lognormal(0, generator.choice([0, 1]), size)


class Landscape(NamedTuple):
    """The ranges of the mutants' mean advantage and of the spread. If `harsh`, both types are two-valued."""

    advantage: tuple[float, float]
    spread: tuple[float, float]
    harsh: bool = False

    def draw(self, generator, places):
        """The fitness of each type at so many nodes or groups."""
        two_valued, both = generator.integers(2, size=2) | self.harsh
        spread = generator.uniform(*self.spread)

        def around_1():
            if two_valued:
                return 1 + spread * generator.permutation(np.resize(generator.permutation([1, -1]), places))
            return 1 + spread * generator.uniform(-1, 1, places)

        return generator.uniform(*self.advantage) * around_1(), around_1() if both else np.ones(places)


_MILD = Landscape((0.95, 1.2), (0.1, 0.5))
_WEAK = Landscape((0.6, 0.95), (0.1, 0.5))
_HARSH = Landscape((0.95, 1.2), (0.4, 0.6), harsh=True)
_HALVES = Landscape((1, 1), (0.5, 0.5), harsh=True)
_FAVOURABLE = Landscape((1.05, 1.5), (0, 0))


def _start(generator, nodes):
    """Uniform, or one node, or a few in a row."""
    count = generator.choice([0, 0, 1, generator.integers(2, 6)])
    first = int(generator.integers(nodes - count + 1))
    return list(range(first, first + count)) or None


def _ring(generator, landscape):
    """Or a line."""
    nodes = int(generator.integers(23, 79))
    weights = np.roll(np.diag(_weights(generator, nodes)), 1, axis=1)
    weights[-1, 0] *= generator.random() < 0.7
    fitness = landscape.draw(generator, nodes)
    return weights + weights.T, fitness, _start(generator, nodes), distinct_codes(nodes)


def _cliques(sizes, links, fitness):
    group = np.repeat(range(len(sizes)), sizes)
    np.fill_diagonal(links, 1)
    return links[group][:, group] * (1 - np.eye(len(group))), [values[group] for values in fitness]


def _groups(generator, landscape):
    count = int(generator.integers(2, 4))
    sizes = generator.integers(24 // count, 1 + 78 // count, count)
    links = _log_uniform(generator, 1e-4, 0.3, (count, count))
    graph = _cliques(sizes, links, landscape.draw(generator, count))
    return *graph, _start(generator, sizes.sum()), codes_of_groups(sizes)


def _clique_behind_a_link(generator, landscape):
    """Mutants are fitter everywhere, and start in the clique. They may fill it and still lose it."""
    sizes = [int(generator.integers(10, 26)), int(generator.integers(100, 401))]
    links = _log_uniform(generator, 1e-4, 0.3, (2, 2)) * sizes[0] / sizes[1]
    fitness = landscape.draw(generator, 2)
    return *_cliques(sizes, links, fitness), list(range(generator.integers(1, 4))), codes_of_groups(sizes)


def _digraph(generator, landscape):
    nodes = int(generator.integers(14, 19))
    arcs = generator.random((nodes, nodes)) < generator.uniform(0.05, 0.4)
    ring = generator.permutation(nodes)
    arcs[ring, np.roll(ring, 1)] = True
    np.fill_diagonal(arcs, False)
    weights = arcs * _weights(generator, arcs.shape)
    return weights, landscape.draw(generator, nodes), _start(generator, nodes), None


FAMILIES = {
    "Rings and lines": (_ring, _MILD),
    "Groups": (_groups, _MILD),
    "Small digraphs": (_digraph, _MILD),
    "A clique behind a link": (_clique_behind_a_link, _FAVOURABLE),
    "Rings and lines, weak mutants": (_ring, _WEAK),
    "Groups, weak mutants": (_groups, _WEAK),
    "Rings and lines, harsh": (_ring, _HARSH),
    "Rings and lines, 1.5 or 0.5": (_ring, _HALVES),
    "Groups, harsh": (_groups, _HARSH),
}


def problem(number, rules=RULES):
    generator, family = np.random.default_rng(number), list(FAMILIES)[number % len(FAMILIES)]
    shape, landscape = FAMILIES[family]
    weights, fitness, seeds, codes = shape(generator, landscape)
    return Problem(number, family, Model(weights, *fitness, str(generator.choice(rules))), seeds, codes)


class Attempt(NamedTuple):
    """`fp` is None if the method declined, or had not answered when its CPU time ran out."""

    truth: float
    fp: hm.Estimate | None
    seconds: float

    def holds(self, widening=0):
        """Whether the truth is in the interval, widened on each side by that share of its width."""
        margin = widening * (self.fp.ci_high - self.fp.ci_low) + _HIDING_ERROR * self.truth
        return self.fp.ci_low - margin <= self.truth <= self.fp.ci_high + margin

    @property
    def is_gross_miss(self):
        return bool(self.fp) and not self.holds(widening=0.5)

    @property
    def is_far_too_low(self):
        return bool(self.fp) and self.truth > 3 * self.fp.ci_high

    @property
    def is_resolved(self):
        return bool(self.fp) and self.fp.se <= self.fp.value / 5


class _OutOfTime(BaseException):
    pass


def attempt(problem, truth, method, cpu_seconds, **settings):
    question, fp, began = problem.question(), None, time.process_time()

    def stop_if_late(*_progress):
        if time.process_time() - began > cpu_seconds:
            raise _OutOfTime

    with stoppable(stop_if_late), suppress(hm.InputError, _OutOfTime):
        fp = hm.simulate(
            method=method, rng=problem.number, threads=1, progress=stop_if_late, **question, **settings
        ).fp
    return Attempt(truth, fp, time.process_time() - began)
