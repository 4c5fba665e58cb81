"""Random problems whose share at a deadline is known, from SciPy's exponential of the generator."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import expm_multiply

from known_chains import Model

RULES = ["birth-death", "death-birth", "link", "selective-death", "positional-voter"]
REGIMES = {"neutral": (1, 1), "mutant-biased": (1, 3), "resident-biased": (0.3, 1), "mixed": (0.3, 2.5)}


class ShareProblem(NamedTuple):
    """With no `seeds`, one mutant is placed uniformly."""

    model: Model
    seeds: list[int] | None
    deadline: float

    def shares(self, deadline=None):
        """From each state, by the bit mask of its mutants."""
        nodes = len(self.model.weights)
        states = np.arange(2**nodes)
        is_mutant = (states[:, None] >> np.arange(nodes) & 1).astype(bool)
        targets = states[:, None] ^ 1 << np.arange(nodes)
        rates = self.model.flip_rates(is_mutant)
        flips = csr_array((rates.ravel(), (states.repeat(nodes), targets.ravel())))
        generator = flips - diags_array(rates.sum(axis=1))
        return expm_multiply(generator * (deadline or self.deadline), is_mutant.mean(axis=1))

    def true_share(self, deadline=None):
        starts = (
            [sum(2**seed for seed in self.seeds)] if self.seeds else 2 ** np.arange(len(self.model.weights))
        )
        return self.shares(deadline)[starts].mean()

    def process(self):
        weights, mutant, resident, update = self.model
        return {"graph": weights, "directed": True, "mutant": mutant, "resident": resident, "update": update}

    def question(self):
        start = {"seeds": self.seeds} if self.seeds else {"start": "uniform"}
        return {**self.process(), **start, "deadline": self.deadline}


def share_problem(number, most_nodes=12):
    """Numbers go through every rule and regime in turn. About half of the graphs are in pieces."""
    generator = np.random.default_rng(number)
    nodes = int(generator.integers(5, most_nodes + 1))
    is_arc = generator.random((nodes, nodes)) < generator.uniform(0.15, 0.6)
    is_arc[0, 1] = True
    weights = is_arc * generator.lognormal(0, generator.choice([0, 1, 2]), (nodes, nodes))
    resident = generator.uniform(0.5, 2, nodes)
    mutant = resident * generator.uniform(*list(REGIMES.values())[number % len(REGIMES)], nodes)
    seeds = generator.permutation(nodes)[: generator.integers(4)].tolist() or None
    model = Model(weights, mutant, resident, RULES[number % len(RULES)])
    return ShareProblem(model, seeds, float(10 ** generator.uniform(-0.5, 1.5)))
