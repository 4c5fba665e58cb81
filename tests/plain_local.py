"""Local runs in plain Python: what engines/local computes, without its tables and its speed.

Each gives one unbiased estimate of fp(seeds), whatever z is. The better z, the smaller its variance.
"""

import numpy as np


def flip_rates(process, mutants):
    """How fast each node changes type, given which are mutants."""
    from_mutants = mutants @ process.mutant_rates.toarray()
    from_residents = ~mutants @ process.resident_rates.toarray()
    rates = np.where(mutants, from_residents, from_mutants)
    return rates / (from_mutants + from_residents) if process.update == "death-birth" else rates


def plain_run(process, z, seeds, generator):
    """The real process, with a martingale control variate."""
    start = mutants = np.isin(range(process.nodes), seeds)
    score = 0.0
    while mutants.any() and not mutants.all():
        rates = flip_rates(process, mutants)
        chances = rates / rates.sum()
        score += z[mutants].prod() * (chances @ np.where(mutants, 1 / z, z) - 1)  # G's mean change
        mutants = mutants ^ (np.arange(process.nodes) == generator.choice(process.nodes, p=chances))
    return (1 - z[start].prod() - score) / (1 - z.prod())


def weighted_run(process, z, seeds, generator):
    """Importance sampling, with splitting and roulette."""
    start = np.isin(range(process.nodes), seeds)
    runs, score = [(start, 1.0)], 0.0
    while runs:
        mutants, weight = runs.pop()
        if mutants.all() or not mutants.any():
            continue
        if weight > 2:  # Split it.
            runs += [(mutants, weight / 2)] * 2
        elif weight < 0.5:  # Russian roulette.
            runs += [(mutants, weight * 2)] * generator.integers(2)
        else:
            rates = flip_rates(process, mutants)
            tilted = rates * np.where(mutants, 1 / z, z)
            growth = tilted.sum() / rates.sum()  # of G, on average, in this step
            score += weight * (growth - 1)
            node = generator.choice(process.nodes, p=tilted / tilted.sum())
            runs.append((mutants ^ (np.arange(process.nodes) == node), weight * growth))
    return (1 - z[start].prod() * (1 + score)) / (1 - z.prod())
