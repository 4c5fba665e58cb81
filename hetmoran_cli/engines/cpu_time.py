"""Counts of work as seconds of CPU, at measured rates.

Engines plan by these and never by a clock, which would make results unrepeatable.
"""

from math import sqrt

EXTRA_SECONDS = 3  # what we spend, unasked, on making a choice or a picture better
EXACT_SETUP_SECONDS = 1e-3

_CACHED_BYTES = 2**23  # A larger table does not fit in the processor's cache.


def neutral_seconds(arcs: int) -> float:
    """A directed graph takes longer, but still less than any sampling."""
    return 1e-4 + 1e-7 * arcs


def elimination_seconds(multiplications: float, entries: float, flips: float) -> float:
    return 2e-10 * multiplications + 1e-8 * entries + 1e-7 * flips


def listing_seconds(states: int, classes: int, flips: int) -> float:
    return 1e-8 * states * classes + 3e-8 * flips


def product_seconds(states: int, flips: int, listed: bool) -> float:
    """One product with the generator of the exact method's chain."""
    return 5e-5 + 6e-9 * states + (1e-9 if listed else 6e-10) * flips


def pair_product_seconds(nodes: int, arcs: int) -> float:
    """One product with the generator of two lineages."""
    return nodes * (2e-8 * nodes + 1e-9 * arcs)


def walk_seconds(events: float, nodes: int) -> float:
    return float(events * 12e-9 * (1 + (nodes / 20_000) ** 0.4))


def logged_walk_seconds(events: float, nodes: int) -> float:
    """With one replay of the log."""
    return 1.6 * walk_seconds(events, nodes)


def forward_setup_seconds(arcs: int) -> float:
    return 2e-7 * arcs


def arrow_seconds(table_bytes: int, death_birth: bool) -> float:
    """One arrow of a forward run."""
    cache_misses = max(0, 1 - _CACHED_BYTES / table_bytes)
    return (1e-8 if death_birth else 5e-9) * (1 + 3 * cache_misses)


def local_setup_seconds(arcs: int) -> float:
    """Finding z, or building the tables for it."""
    return 1e-3 + 2e-7 * arcs


def local_event_seconds(links: int, death_birth: bool, prefixes: int = 0) -> float:
    return (7e-8 if death_birth else 4.5e-8) * (1 + sqrt(links / 2e6)) + 1e-9 * prefixes


def deadline_seconds(events: float, nodes: int) -> float:
    """Of runs to a deadline, or of walks back from one."""
    return events * 4e-8 * (1 + sqrt(nodes / 1e5))
