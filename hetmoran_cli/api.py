"""The commands as functions. Keyword arguments are the config keys, and None leaves a key unset."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from hetmoran_cli.config.loading import configured
from hetmoran_cli.config.schema import PlotConfig, SelectConfig, SimulateConfig, SingleConfig, SweepConfig
from hetmoran_cli.config.signatures import taking_settings
from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.notices import collecting_warnings
from hetmoran_cli.randomness import new_rng
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.runs.select import run_selection
from hetmoran_cli.runs.simulate import run_simulation

if TYPE_CHECKING:
    from hetmoran_cli.results.sweep_tables import Sweep

Config = TypeVar("Config", bound=SingleConfig)
Answer = TypeVar("Answer", bound=Simulation | Selection | Spread | Explanation)


def _answer(
    run: Callable[[Config, Progress | None], Answer],
    loading: AbstractContextManager[Config],
    progress: Progress | None,
) -> Answer:
    """It reports the rng that repeats it, and not the one that a landscape's draw derives from that."""
    with collecting_warnings() as warnings, loading as config:
        rng = new_rng() if config.rng is None else config.rng
        return replace(run(config.model_copy(update={"rng": rng}), progress), warnings=warnings, rng=rng)


@taking_settings(SimulateConfig)
def simulate(
    graph: object = None,
    seeds: object = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Simulation | Spread | Explanation:
    """Compute the fixation probability of mutants that start on the seeds.

    At each step, a node u is picked in proportion to its fitness, m(u) if it
    is a mutant and r(u) if not, and its type replaces that of a neighbour v
    with probability w(u, v). For the set X(t) of mutants among the nodes V,

        fp(S) = P(X(t) = V for some t, given X(0) = S).

    Parameters
    ----------
    {settings}
    config : str or Path, optional
        A YAML file of these settings, or the name of a bundled one. Arguments
        that are not None override it.
    progress : callable, optional
        Called with the name of a stage and the share of it that is done.

    Returns
    -------
    Simulation
        Its `fp` is an `Estimate`: a value with its error and 95% interval.
        With `deadline` you get a `Spread`, and with `explain` an `Explanation`.

    Raises
    ------
    InputError
        If a setting or a file is bad, or the work would not fit in memory.

    See Also
    --------
    select : Choose the seeds.
    sweep : Compare graphs, fitnesses and update rules.

    Notes
    -----
    The named graphs are:

    {named_graphs}

    Examples
    --------
    On a cycle, one mutant of fitness m fixes with (1 − 1/m) / (1 − 1/mⁿ):

    >>> import hetmoran_cli as hm
    >>> fp = hm.simulate("cycle:4", seeds=[0], mutant=2).fp
    >>> round(fp.value, 6), fp.se, fp.method
    (0.533333, 0.0, 'exact')

    A NetworkX graph, on which mutants are fitter only at the centre:

    >>> import networkx as nx
    >>> fitness = {{0: 1.0, 1: 2.0, 2: 1.0}}
    >>> result = hm.simulate(nx.path_graph(3), seeds=[0], mutant=fitness)
    >>> print(result.regime)
    mutant-biased
    """
    options |= {"graph": graph, "seeds": seeds}
    return _answer(run_simulation, configured(SimulateConfig, config, options), progress)


@taking_settings(SelectConfig)
def select(
    graph: object = None,
    k: object = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Selection | Spread | Explanation:
    """Choose the seeds that give mutants the best chance to take over.

    The problem is to

        maximise fp(S) over the sets S of k nodes.

    It is NP-hard. But if m(u) ≥ r(u) at every node, fp is monotone and
    submodular, so the greedy set reaches at least 1 − 1/e of the best.

    With `choose="active"`, it chooses instead the k nodes on which mutants have
    fitness 1 + delta, for one mutant placed uniformly. That has no guarantee.

    Parameters
    ----------
    {settings}
    config : str or Path, optional
        A YAML file of these settings, or the name of a bundled one. Arguments
        that are not None override it.
    progress : callable, optional
        Called with the name of a stage and the share of it that is done.

    Returns
    -------
    Selection
        The `seeds`, their `fp`, and an `upper_bound` on that of the best set.
        With `deadline` you get a `Spread`, and with `explain` an `Explanation`.

    Raises
    ------
    InputError
        If a setting or a file is bad, or the work would not fit in memory.

    See Also
    --------
    simulate : The fixation probability of given seeds.
    sweep : Compare strategies over many sizes and fitnesses.

    Notes
    -----
    The named graphs are:

    {named_graphs}

    Examples
    --------
    On a star, a leaf is a better seed than the centre 0:

    >>> import hetmoran_cli as hm
    >>> best = hm.select("star:4", k=1, mutant=2, candidates=[0, 1])
    >>> best.seeds, round(best.fp.value, 6)
    (('1',), 0.672897)

    As few seeds as reach a target:

    >>> len(hm.select("cycle:6", mutant=2, target=0.85).seeds)
    3
    """
    options |= {"graph": graph, "k": k}
    return _answer(run_selection, configured(SelectConfig, config, options), progress)


@taking_settings(SweepConfig)
def sweep(
    config: str | Path | None = None,
    *,
    force: bool = False,
    progress: Progress | None = None,
    **options: object,
) -> Sweep:
    """Run a grid of graphs, fitnesses and update rules.

    With `k`, each point is the fp of a strategy's seeds. With `start`, it is
    the mean fp of one mutant, Σ p(u) fp({{u}}), where p(u) is uniform or in
    proportion to temperature. Tables and figures are written to a folder. The
    same call resumes an interrupted sweep, or extends it to more values.

    Parameters
    ----------
    config : str or Path, optional
        A YAML file of these settings, or the name of a bundled one. Arguments
        that are not None override it.
    force : bool, optional
        Replace the results of a different experiment in the folder.
    {settings}
    progress : callable, optional
        Called with the name of a stage and the share of it that is done.

    Returns
    -------
    Sweep
        Its `table` is a DataFrame with a row for each point and draw.

    Raises
    ------
    InputError
        If a setting or a file is bad, or the folder holds another experiment.
    HetmoranError
        If cells fail for another cause. The finished ones are saved.

    See Also
    --------
    plot : Draw the figures again.

    Notes
    -----
    The named graphs are:

    {named_graphs}

    Examples
    --------
    A star amplifies selection, and a cycle does not:

    >>> import hetmoran_cli as hm
    >>> graphs = ["star:5", "cycle:6"]
    >>> done = hm.sweep(graphs=graphs, mutant=2, start="uniform", out="study")
    >>> done.table.verdict.tolist()
    ['amplifies', 'neither']
    """
    from hetmoran_cli.sweeps.sweep import run_sweep

    with collecting_warnings() as warnings, configured(SweepConfig, config, options) as resolved:
        return replace(run_sweep(resolved, force, progress), warnings=warnings)


@taking_settings(PlotConfig)
def plot(folder: str | Path, **options: object) -> list[Path]:
    """Draw a sweep's figures again from its table, or a figure of your own.

    Each point is a mean over the graph's seeds and the fitness draws, with its
    95% interval. Other axes of the grid that you do not place get lines or
    panels of their own. An unfinished sweep is drawn as far as it got.

    Parameters
    ----------
    folder : str or Path
        A folder that `sweep` wrote, or its results.csv, which may have been
        edited.
    {settings}

    Returns
    -------
    list of Path
        `out`, or else a PNG and a PDF file for each figure.

    Raises
    ------
    InputError
        If the folder holds no sweep, or its results.csv is damaged or lacks a
        column.

    Examples
    --------
    >>> import hetmoran_cli as hm
    >>> done = hm.sweep(graphs="star:3", k=[1, 2], mutant=2, name="stars")
    >>> [path.name for path in hm.plot(done.folder)]
    ['stars.png', 'stars.pdf']
    >>> hm.plot(done.folder, x="strategy", lines="k", out="mine.svg")[0].name
    'mine.svg'
    """
    from hetmoran_cli.sweeps.redrawing import redraw

    with collecting_warnings(), configured(PlotConfig, None, options) as resolved:  # Each is said once.
        return redraw(Path(folder), resolved)
