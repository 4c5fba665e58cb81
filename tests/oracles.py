"""Answers that share no code with the engines: the literal process, and published formulas."""

import random
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np


def moran_run(weights, mutant, resident, seeds, generator, mutant_weights=None):
    """The paper's process, word for word. Returns whether the mutants fixed, and after how many steps."""
    nodes = range(len(weights))
    is_mutant = [node in seeds for node in nodes]
    steps = 0
    while any(is_mutant) and not all(is_mutant):
        fitness = [mutant[node] if is_mutant[node] else resident[node] for node in nodes]
        (parent,) = generator.choices(nodes, fitness)
        own_weights = mutant_weights if mutant_weights and is_mutant[parent] else weights
        (child,) = generator.choices(nodes, own_weights[parent])
        is_mutant[child] = is_mutant[parent]
        steps += 1
    return is_mutant[0], steps


def death_birth_run(weights, mutant, resident, seeds, generator):
    """The same for death-Birth: a node dies, and its in-neighbours compete for its place."""
    nodes = range(len(weights))
    is_mutant = [node in seeds for node in nodes]
    steps = 0
    while any(is_mutant) and not all(is_mutant):
        dead = generator.choice(nodes)
        claims = [(mutant if is_mutant[node] else resident)[node] * weights[node][dead] for node in nodes]
        (parent,) = generator.choices(nodes, claims)
        is_mutant[dead] = is_mutant[parent]
        steps += 1
    return is_mutant[0], steps


def moran_runs(runs, *arguments, update="birth-death", **keywords):
    generator, run = random.Random(0), {"birth-death": moran_run, "death-birth": death_birth_run}[update]
    return [run(*arguments, generator, **keywords) for _ in range(runs)]


class AllStates(NamedTuple):
    """Each by the bit mask of the mutants. The last two are mean steps."""

    fp: np.ndarray
    absorption: np.ndarray
    fixation: np.ndarray


def solve_all_states(weights, mutant, resident, update="birth-death"):
    """From the dense matrix of one step's chances, for up to about ten nodes."""
    weights, n = np.array(weights, float), len(weights)
    step = np.zeros((2**n, 2**n))
    for state in range(1, 2**n - 1):
        types = state >> np.arange(n) & 1
        fitness = np.where(types, mutant, resident)[:, None]
        if update == "birth-death":
            chances = fitness / fitness.sum() * weights / weights.sum(axis=1, keepdims=True)
        elif update == "link":
            chances = fitness * weights / (fitness * weights).sum()
        elif update == "selective-death":
            chances = weights / weights.sum(axis=0) / fitness.T / (1 / fitness).sum()
        else:
            claims = weights * (
                fitness if update == "death-birth" else np.where(types[:, None], mutant, resident)
            )
            chances = claims / claims.sum(axis=0) / n
        for (parent, child), chance in np.ndenumerate(chances):
            step[state, state & ~(1 << child) | types[parent] << child] += chance
    visits = np.linalg.inv(np.eye(2**n) - step)
    fp = visits[:, -1]
    with np.errstate(all="ignore"):
        return AllStates(fp, visits[:, 1:-1].sum(axis=1), visits[:, 1:-1] @ fp[1:-1] / fp)


def rational_fp(process):
    """fp of every state by Gauss-Jordan elimination in fractions, which has no rounding at all."""
    n, rates = process.nodes, (process.resident_rates.toarray(), process.mutant_rates.toarray())
    size = 2**n
    rows = [[Fraction(0)] * (size + 1) for _ in range(size)]
    rows[0][0] = rows[-1][-2] = rows[-1][-1] = Fraction(1)
    for state in range(1, size - 1):
        for u in range(n):
            for v in range(n):
                if (state >> u ^ state >> v) & 1:
                    rate = Fraction(rates[state >> u & 1][u, v])
                    rows[state][state] += rate
                    rows[state][state ^ 1 << v] -= rate
    for pivot in range(size):
        rows[pivot] = [entry / rows[pivot][pivot] for entry in rows[pivot]]
        for other in range(size):
            if other != pivot and (factor := rows[other][pivot]):
                rows[other] = [a - factor * b for a, b in zip(rows[other], rows[pivot], strict=True)]
    return [float(row[-1]) for row in rows]


def isothermal_fp(m, seeds, nodes):
    """Lieberman, Hauert and Nowak 2005."""
    return (1 - m**-seeds) / (1 - m**-nodes)


def star_fp(m, leaves, mutant_leaves, mutant_centre):
    """Broom and Rychtář 2008."""
    q = (leaves + m) / (m * (leaves * m + 1))
    kappa = 1 / (m * m * q)
    return (1 - q**mutant_leaves * kappa**mutant_centre) / (1 - kappa * q**leaves)


def bipartite_fp(sides, degrees, mutant, resident, seeds):
    """Kaveh, McAvoy, Chatterjee and Nowak 2020. `sides` gives each node's side, 0 or 1."""
    (k_g, k_r), (a_g, a_r), (b_g, b_r) = degrees, mutant, resident
    zeta = (
        b_r * (a_r * k_g + b_g * k_r) / (a_r * (a_g * k_r + b_r * k_g)),
        b_g * (a_g * k_r + b_r * k_g) / (a_g * (a_r * k_g + b_g * k_r)),
    )
    return (1 - prod(zeta[sides[node]] for node in seeds)) / (1 - prod(zeta[side] for side in sides))


def death_birth_fp(family, m, n):
    """One mutant placed uniformly on n nodes: Tkadlec et al. 2020 for the complete graph, Kaveh,
    Komarova and Kohandel 2015 for the cycle, and Allen et al. 2020 for the star."""
    return {
        "complete": (1 - 1 / n) * (1 - 1 / m) / (1 - m ** (1 - n)),
        "cycle": 2 * (m - 1) / (3 * m - 1 + (m - 3) * m ** (2 - n)),
        "star": ((n - 1) * m + 1) / (n * (m + 1)) * (1 / n + m / (n + 2 * m - 2)),
    }[family]
