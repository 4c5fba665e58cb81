"""Evidence for what is said beside an fp: choices, bounds, verdicts and targets."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np

import hetmoran_cli as hm
from benchmarks.common import often_enough, print_checks
from benchmarks.small_graphs import HUBS, drawn, slow_cluster, slow_nodes
from hetmoran_cli.config.schema import ScenarioConfig
from hetmoran_cli.engines.interface import RandomSeeds, Settings
from hetmoran_cli.runs.scenarios import load_scenario
from hetmoran_cli.selection import target
from hetmoran_cli.solve import precision
from hetmoran_cli.solve.plan import Plan
from tests.oracles import isothermal_fp
from tests.support import CASES

REPEATS = 200
SAMPLED = {"method": "backward", "threads": 1}


def bounds() -> None:
    """How often `upper_bound` and the share of the best hold, in 200 repeats at se = 0.007"""
    trap = nx.DiGraph(np.array([[0, 1, 1, 0], [1, 0, 1, 10], [1, 1, 0, 0], [0, 10, 1, 0]]))
    cases = [
        ("The best node is slow", {"graph": CASES / "slow_best_node.txt", "mutant": 2}, 1),
        ("Hubs, m_max 1.5", drawn(HUBS, 1, 1.5), 3),
        ("Hubs, m_max 1.001", drawn(HUBS, 1, 1.001), 2),
        ("Hubs, death-Birth", drawn(HUBS, 1, 1.5, update="death-birth"), 3),
        ("Slow nodes", drawn(slow_nodes(), 1, 1.1), 2),
        ("Slow cluster", drawn(slow_cluster(), 1, 1.3), 2),
        ("Greedy is not optimal", {"graph": trap, "mutant": {0: 1, 1: 10, 2: 1, 3: 1}}, 2),
        ("Many sets nearly tie", drawn(nx.cycle_graph(11), 1, 1.05), 3),
    ]
    header = ["Case", "k", "Best fp", "Best set chosen", "Mean fp lost", "Mean excess of the bound"]
    print_checks([*header, "Bound held", "Share held"], _bounds, list(enumerate(cases)))


def _bounds(numbered: tuple[int, tuple[str, dict[str, Any], int]]) -> tuple[Sequence[object], bool]:
    number, (name, model, k) = numbered
    best = hm.select(k=k, strategy="optimal", method="exact", **model).fp.value
    found = [hm.select(k=k, se=0.007, rng=1000 * number + rng, **SAMPLED, **model) for rng in range(REPEATS)]
    true_fp = {seeds: hm.simulate(seeds=seeds, **model).fp.value for seeds in {one.seeds for one in found}}
    lost = np.array([best - true_fp[one.seeds] for one in found])
    bound_held = [one.upper_bound >= best for one in found]
    share_held = [true_fp[one.seeds] / best >= one.share_of_best - 1e-12 for one in found]
    excess = np.mean([one.upper_bound - best for one in found])
    figures = f"{best:.4f}", f"{np.mean(lost < 1e-9):.0%}", f"{lost.mean():.4f}", f"{excess:.4f}"
    shares = (f"{np.mean(held):.1%}" for held in (bound_held, share_held))
    return [name, k, *figures, *shares], often_enough(bound_held) and often_enough(share_held)


def claims() -> None:
    """How often other claims hold, in 100 repeats. Further sampling is cut to 0.1 s."""
    tests = [
        _isothermal,
        _verdict_near_a_tie,
        _verdict_at_a_tie,
        _small_fp,
        _fine_target,
        _target_too_fine,
        _all_seeds,
    ]
    print_checks(["Claim", "Held"], _claim, tests)


def _claim(holds: Callable[[int], bool]) -> tuple[Sequence[object], bool]:
    with patch.object(precision, "SECONDS_PER_VALUE", 0.1), patch.object(target, "SECONDS_PER_VALUE", 0.1):
        held = [holds(rng) for rng in range(100)]
    return [holds.__doc__, f"{np.mean(held):.0%}"], often_enough(held)


@cache
def _exactly(graph: str, mutant: float) -> Any:
    return hm.simulate(graph, each_node=True, mutant=mutant, method="exact").each_node


def _isothermal(rng: int) -> bool:
    """`complete:30` is "neither" """
    options = {"each_node": True, "mutant": 1.5, "se": 0.02, "rng": rng}
    return hm.simulate("complete:30", **options, **SAMPLED).each_node.verdict == "neither"


def _verdict_near_a_tie(rng: int) -> bool:
    """On `bipartite:6,7`, which is nearly isothermal, the verdict is right or "unresolved" """
    found = hm.simulate("bipartite:6,7", each_node=True, mutant=1.1, se=0.01, rng=rng, **SAMPLED).each_node
    return found.verdict in ("unresolved", _exactly("bipartite:6,7", 1.1).verdict)


def _verdict_at_a_tie(rng: int) -> bool:
    """With its own exact fp as the reference, `grid:3x4` stays "unresolved" through all further sampling"""
    process = load_scenario(ScenarioConfig(graph="grid:3x4", mutant=1.1)).process
    truth = _exactly("grid:3x4", 1.1).uniform.value
    (fp,) = precision.resolved(
        Plan(process, "local", Settings(rng, threads=1)), [RandomSeeds(1)], None, truth
    )
    return fp.ci_low <= truth <= fp.ci_high


def _small_fp(rng: int) -> bool:
    """A small fp on `grid:3x4` is resolved by further sampling, and lies in its interval"""
    fp = hm.simulate("grid:3x4", [0], mutant=0.65, rng=rng, **SAMPLED).fp
    return not fp.is_upper_limit and fp.ci_low <= _exactly("grid:3x4", 0.65).fp["0"].value <= fp.ci_high


def _reaches(fp: float, rng: int) -> bool:
    result = hm.select("complete:40", target=fp, mutant=1.5, se=0.01, rng=rng, **SAMPLED)
    return isothermal_fp(1.5, len(result.seeds), 40) >= min(fp, result.fp.ci_low)


def _fine_target(rng: int) -> bool:
    """The seeds for `--target 0.99` on `complete:40` reach it, or the lower end of their interval"""
    return _reaches(0.99, rng)


def _target_too_fine(rng: int) -> bool:
    """`--target 0.999999` on `complete:40` is refused"""
    try:
        _reaches(0.999999, rng)
    except hm.InputError:
        return True
    return False


def _all_seeds(rng: int) -> bool:
    """All nodes as seeds give exactly 1"""
    fp = hm.simulate("karate", range(34), m_min=0.8, m_max=1.3, rng=rng, **SAMPLED).fp
    return (fp.value, fp.se) == (1, 0)
