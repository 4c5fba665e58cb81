# Written by `python .ci/write_stub.py` from api.py and config/schema.py. Edit those.

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, overload

from networkx import Graph

from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.results.deadline import Spread
from hetmoran_cli.results.explanation import Explanation
from hetmoran_cli.results.sweep_tables import Sweep

# Protocols, since a library's own class would mean Any to those who lack its stubs.
class Array(Protocol):
    def __array__(self) -> Any: ...

class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...

class Frame(Protocol):
    def itertuples(self) -> Any: ...

Edges: TypeAlias = Iterable[tuple[Any, ...] | list[Any]]
GraphLike: TypeAlias = str | Path | Graph[Any] | Array | SparseMatrix | Frame | Edges
FitnessLike: TypeAlias = float | str | Mapping[Any, float] | Sequence[float] | Array

@overload
def simulate(
    graph: GraphLike | None = None,
    seeds: Iterable[Hashable] | int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    start: str | None = None,
    times: bool | None = None,
    each_node: bool | None = None,
    weak_selection: bool | None = None,
    trajectories: int | None = None,
    out: str | PathLike[str] | None = None,
    time_limit: float | None = None,
    deadline: None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[False] | None = None,
) -> Simulation:
    """Compute the fixation probability of mutants that start on the seeds.

    At each step, a node u is picked in proportion to its fitness, m(u) if it
    is a mutant and r(u) if not, and its type replaces that of a neighbour v
    with probability w(u, v). For the set X(t) of mutants among the nodes V,

        fp(S) = P(X(t) = V for some t, given X(0) = S).

    Parameters
    ----------
    graph : GraphLike, optional
        A file, - for standard input, or a named graph. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    seeds : Iterable[Hashable] | int, optional
        Where mutants start, such as 3,17. List them, or give a boolean mask, a
        Series or a DataFrame with a column node.
    start : str, optional
        In place of seeds, one mutant on a random node: uniform, or by
        temperature.
    times : bool, optional
        Also report the mean number of steps.
    each_node : bool, optional
        Report every node's own fp.
    weak_selection : bool, optional
        Report the slope of fp at equal fitness, and each node's share of it.
    trajectories : int, optional
        Follow the number of mutants in this many runs.
    out : str | PathLike[str], optional
        A CSV file for the nodes, trajectories or deadlines, or - for standard
        output.
    time_limit : float, optional
        Answer with what is known after this much CPU time; by default, only an
        optimal search and mean times stop, at 60; 60 by default.
    deadline : float | Iterable[float], optional
        In place of fp, the expected share of mutants after so many generations,
        such as 30 or 1,10,30.
    plot : str | PathLike[str], optional
        Draw the answer in a PNG, PDF or SVG file.
    version : int | str, optional
        The config's format; 1 by default.
    directed : bool, optional
        How to read the links; undirected unless the file says.
    transpose : bool, optional
        Reverse every arc, as for a matrix whose columns are the sources.
    weight : str, optional
        The attribute or column that holds the weights.
    unweighted : bool, optional
        Ignore weights.
    repeats : str, optional
        Whether links that repeat without weights add up or, by default, count
        once.
    largest_component : bool, optional
        Keep the largest strongly connected component.
    undirected : bool, optional
        The opposite of directed.
    format : str, optional
        Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf,
        gml, graph6, graphml, lgl, mat, mtx, multiline, npy, pajek, tgf, xlsx.
    columns : Iterable[str], optional
        What each column is, such as time,source,target, or the header's names
        of source, target and weight.
    header : bool, optional
        Whether the first row names the columns.
    mutant : FitnessLike, optional
        Mutant fitness at every node; 1 by default. To vary it by node, give a
        mapping, a Series, or the name of a NetworkX node attribute. An array is
        in the graph's own order of nodes.
    resident : FitnessLike, optional
        Resident fitness at every node; 1 by default. To vary it by node, give a
        mapping, a Series, or the name of a NetworkX node attribute. An array is
        in the graph's own order of nodes.
    fitness : str | PathLike[str] | Frame, optional
        A table with columns node, mutant and optionally resident. A file or a
        DataFrame.
    active : Iterable[Hashable] | int, optional
        Positional: where mutants have fitness 1 + delta. List them, or give a
        boolean mask, a Series or a DataFrame with a column node.
    delta : float, optional
        Positional: the advantage on active nodes.
    mutant_graph : GraphLike, optional
        Two-Graphs: the graph that mutants use. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    update : str, optional
        The update rule: birth-death, death-birth, link, selective-death or
        positional-voter; birth-death by default.
    loopy : bool, optional
        The Loopy form: same fp, more steps.
    m_min : float, optional
        The lower end of the draw that `m_max` asks for; 1 by default.
    landscape : str, optional
        How fitness with an sd is drawn: two-valued, uniform or lognormal;
        two-valued by default.
    m_max : float, optional
        Draw each node's mutant fitness uniformly from `m_min` to this.
    mutant_sd : float, optional
        Draw each node's mutant fitness around its mean, with this sd.
    resident_sd : float, optional
        The same for the residents.
    correlation : float, optional
        The two types' good nodes are the same (1), independent (0, the default)
        or opposite (-1).
    draw : int, optional
        Which of a sweep's fitness draws to use; 0 by default.
    set_cover : Mapping[str, Any], optional
        In place of a graph: the sets, x and y of the Set Cover construction.
    method : str, optional
        One of auto, exact, neutral, local, backward and forward; auto by
        default.
    se : float, optional
        Sample to this standard error; 0.003 by default.
    rse : float, optional
        And until it is at most this share of fp, however long that takes.
    runs : int, optional
        Make this many forward runs instead (the paper: 5000).
    max_steps : float, optional
        Give up on a run or a chain after this many steps; that widens the
        interval.
    rng : int, optional
        The random seed. If none is given, one is reported.
    threads : int, optional
        All cores by default. Never changes a result.
    explain : bool, optional
        Say which method would answer and why, and stop.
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

    - ``facebook, colocation, mammalia, polblogs``: The paper's real graphs
    - ``lastfm, enron, facebook-1k, facebook-4k``: Larger real graphs
    - ``karate, les-miserables``: Small social networks
    - ``complete:N, cycle:N, path:N``: N nodes
    - ``star:LEAVES``: A hub and its leaves
    - ``grid:RxC, torus:RxC``: R rows and C columns
    - ``bipartite:A,B``: Complete, with sides A and B
    - ``superstar:LEAVES,RESERVOIR,K``: A directed amplifier
    - ``comet:N,HEAD``: A clique with a tail of leaves
    - ``fan:BLADES,SIZE,WEIGHT``: Cliques around a hub
    - ``islands:COUNT,SIZE,WEIGHT``: Cliques, weakly linked
    - ``erdos-renyi:N,P,SEED``: Each edge with chance P
    - ``barabasi-albert:N,M,SEED``: M edges for each new node
    - ``watts-strogatz:N,K,P,SEED``: A ring of degree K, rewired
    - ``regular:N,D,SEED``: Random, of degree D

    Examples
    --------
    On a cycle, one mutant of fitness m fixes with (1 − 1/m) / (1 − 1/mⁿ):

    >>> import hetmoran_cli as hm
    >>> fp = hm.simulate("cycle:4", seeds=[0], mutant=2).fp
    >>> round(fp.value, 6), fp.se, fp.method
    (0.533333, 0.0, 'exact')

    A NetworkX graph, on which mutants are fitter only at the centre:

    >>> import networkx as nx
    >>> fitness = {0: 1.0, 1: 2.0, 2: 1.0}
    >>> result = hm.simulate(nx.path_graph(3), seeds=[0], mutant=fitness)
    >>> print(result.regime)
    mutant-biased
    """

@overload
def simulate(
    graph: GraphLike | None = None,
    seeds: Iterable[Hashable] | int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    start: str | None = None,
    times: bool | None = None,
    each_node: bool | None = None,
    weak_selection: bool | None = None,
    trajectories: int | None = None,
    out: str | PathLike[str] | None = None,
    time_limit: float | None = None,
    deadline: float | Iterable[float],
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[False] | None = None,
) -> Spread: ...
@overload
def simulate(
    graph: GraphLike | None = None,
    seeds: Iterable[Hashable] | int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    start: str | None = None,
    times: bool | None = None,
    each_node: bool | None = None,
    weak_selection: bool | None = None,
    trajectories: int | None = None,
    out: str | PathLike[str] | None = None,
    time_limit: float | None = None,
    deadline: float | Iterable[float] | None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[True],
) -> Explanation: ...
@overload
def select(
    graph: GraphLike | None = None,
    k: int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    target: float | None = None,
    strategy: str | PathLike[str] | Iterable[Hashable] | None = None,
    candidates: Iterable[Hashable] | int | None = None,
    exclude: Iterable[Hashable] | int | None = None,
    fixed: Iterable[Hashable] | int | None = None,
    time_limit: float | None = None,
    choose: str | None = None,
    deadline: None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[False] | None = None,
) -> Selection:
    """Choose the seeds that give mutants the best chance to take over.

    The problem is to

        maximise fp(S) over the sets S of k nodes.

    It is NP-hard. But if m(u) ≥ r(u) at every node, fp is monotone and
    submodular, so the greedy set reaches at least 1 − 1/e of the best.

    With `choose="active"`, it chooses instead the k nodes on which mutants have
    fitness 1 + delta, for one mutant placed uniformly. That has no guarantee.

    Parameters
    ----------
    graph : GraphLike, optional
        A file, - for standard input, or a named graph. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    k : int, optional
        How many nodes, the fixed ones included.
    target : float, optional
        Instead of `k`: as few seeds as reach this fp.
    strategy : str | PathLike[str] | Iterable[Hashable], optional
        greedy, optimal, random; smallest closeness, degree, pagerank,
        weighted-degree, weighted-pagerank or temperature; max-closeness,
        max-degree, max-pagerank or max-temperature; or, for active nodes,
        slope, vertex-cover or auto, which is their default; or a file of nodes,
        best first; greedy by default. Or a list of nodes, best first.
    candidates : Iterable[Hashable] | int, optional
        Choose only among these. List them, or give a boolean mask, a Series or
        a DataFrame with a column node.
    exclude : Iterable[Hashable] | int, optional
        Never choose these. List them, or give a boolean mask, a Series or a
        DataFrame with a column node.
    fixed : Iterable[Hashable] | int, optional
        Begin with these seeds. List them, or give a boolean mask, a Series or a
        DataFrame with a column node.
    time_limit : float, optional
        Answer with what is known after this much CPU time; by default, only an
        optimal search and mean times stop, at 60; 60 by default.
    choose : str, optional
        Choose seeds, or the active nodes on which mutants gain `delta`; seeds
        by default.
    deadline : float | Iterable[float], optional
        In place of fp, the expected share of mutants after so many generations,
        such as 30 or 1,10,30.
    plot : str | PathLike[str], optional
        Draw the answer in a PNG, PDF or SVG file.
    version : int | str, optional
        The config's format; 1 by default.
    directed : bool, optional
        How to read the links; undirected unless the file says.
    transpose : bool, optional
        Reverse every arc, as for a matrix whose columns are the sources.
    weight : str, optional
        The attribute or column that holds the weights.
    unweighted : bool, optional
        Ignore weights.
    repeats : str, optional
        Whether links that repeat without weights add up or, by default, count
        once.
    largest_component : bool, optional
        Keep the largest strongly connected component.
    undirected : bool, optional
        The opposite of directed.
    format : str, optional
        Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf,
        gml, graph6, graphml, lgl, mat, mtx, multiline, npy, pajek, tgf, xlsx.
    columns : Iterable[str], optional
        What each column is, such as time,source,target, or the header's names
        of source, target and weight.
    header : bool, optional
        Whether the first row names the columns.
    mutant : FitnessLike, optional
        Mutant fitness at every node; 1 by default. To vary it by node, give a
        mapping, a Series, or the name of a NetworkX node attribute. An array is
        in the graph's own order of nodes.
    resident : FitnessLike, optional
        Resident fitness at every node; 1 by default. To vary it by node, give a
        mapping, a Series, or the name of a NetworkX node attribute. An array is
        in the graph's own order of nodes.
    fitness : str | PathLike[str] | Frame, optional
        A table with columns node, mutant and optionally resident. A file or a
        DataFrame.
    active : Iterable[Hashable] | int, optional
        Positional: where mutants have fitness 1 + delta. List them, or give a
        boolean mask, a Series or a DataFrame with a column node.
    delta : float, optional
        Positional: the advantage on active nodes.
    mutant_graph : GraphLike, optional
        Two-Graphs: the graph that mutants use. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    update : str, optional
        The update rule: birth-death, death-birth, link, selective-death or
        positional-voter; birth-death by default.
    loopy : bool, optional
        The Loopy form: same fp, more steps.
    m_min : float, optional
        The lower end of the draw that `m_max` asks for; 1 by default.
    landscape : str, optional
        How fitness with an sd is drawn: two-valued, uniform or lognormal;
        two-valued by default.
    m_max : float, optional
        Draw each node's mutant fitness uniformly from `m_min` to this.
    mutant_sd : float, optional
        Draw each node's mutant fitness around its mean, with this sd.
    resident_sd : float, optional
        The same for the residents.
    correlation : float, optional
        The two types' good nodes are the same (1), independent (0, the default)
        or opposite (-1).
    draw : int, optional
        Which of a sweep's fitness draws to use; 0 by default.
    set_cover : Mapping[str, Any], optional
        In place of a graph: the sets, x and y of the Set Cover construction.
    method : str, optional
        One of auto, exact, neutral, local, backward and forward; auto by
        default.
    se : float, optional
        Sample to this standard error; 0.003 by default.
    rse : float, optional
        And until it is at most this share of fp, however long that takes.
    runs : int, optional
        Make this many forward runs instead (the paper: 5000).
    max_steps : float, optional
        Give up on a run or a chain after this many steps; that widens the
        interval.
    rng : int, optional
        The random seed. If none is given, one is reported.
    threads : int, optional
        All cores by default. Never changes a result.
    explain : bool, optional
        Say which method would answer and why, and stop.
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

    - ``facebook, colocation, mammalia, polblogs``: The paper's real graphs
    - ``lastfm, enron, facebook-1k, facebook-4k``: Larger real graphs
    - ``karate, les-miserables``: Small social networks
    - ``complete:N, cycle:N, path:N``: N nodes
    - ``star:LEAVES``: A hub and its leaves
    - ``grid:RxC, torus:RxC``: R rows and C columns
    - ``bipartite:A,B``: Complete, with sides A and B
    - ``superstar:LEAVES,RESERVOIR,K``: A directed amplifier
    - ``comet:N,HEAD``: A clique with a tail of leaves
    - ``fan:BLADES,SIZE,WEIGHT``: Cliques around a hub
    - ``islands:COUNT,SIZE,WEIGHT``: Cliques, weakly linked
    - ``erdos-renyi:N,P,SEED``: Each edge with chance P
    - ``barabasi-albert:N,M,SEED``: M edges for each new node
    - ``watts-strogatz:N,K,P,SEED``: A ring of degree K, rewired
    - ``regular:N,D,SEED``: Random, of degree D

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

@overload
def select(
    graph: GraphLike | None = None,
    k: int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    target: float | None = None,
    strategy: str | PathLike[str] | Iterable[Hashable] | None = None,
    candidates: Iterable[Hashable] | int | None = None,
    exclude: Iterable[Hashable] | int | None = None,
    fixed: Iterable[Hashable] | int | None = None,
    time_limit: float | None = None,
    choose: str | None = None,
    deadline: float | Iterable[float],
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[False] | None = None,
) -> Spread: ...
@overload
def select(
    graph: GraphLike | None = None,
    k: int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    target: float | None = None,
    strategy: str | PathLike[str] | Iterable[Hashable] | None = None,
    candidates: Iterable[Hashable] | int | None = None,
    exclude: Iterable[Hashable] | int | None = None,
    fixed: Iterable[Hashable] | int | None = None,
    time_limit: float | None = None,
    choose: str | None = None,
    deadline: float | Iterable[float] | None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    mutant: FitnessLike | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    update: str | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    m_max: float | None = None,
    mutant_sd: float | None = None,
    resident_sd: float | None = None,
    correlation: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
    explain: Literal[True],
) -> Explanation: ...
def sweep(
    config: str | Path | None = None,
    *,
    force: bool = False,
    progress: Progress | None = None,
    name: str | None = None,
    out: str | PathLike[str] | None = None,
    dry_run: bool | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    choose: str | None = None,
    deadline: float | Iterable[float] | None = None,
    figures: Mapping[str, Mapping[str, Any]] | None = None,
    version: int | str | None = None,
    start: Iterable[str] | None = None,
    k: int | Iterable[int | str] | None = None,
    strategies: Iterable[str | PathLike[str] | Iterable[Hashable]] | None = None,
    strategy: Iterable[str | PathLike[str] | Iterable[Hashable]] | None = None,
    times: bool | None = None,
    weak_selection: bool | None = None,
    graphs: GraphLike | Mapping[Any, Any] | Iterable[object] | None = None,
    mutant: FitnessLike | Iterable[float] | None = None,
    m_max: float | Iterable[float] | None = None,
    delta: float | Iterable[float] | None = None,
    mutant_sd: float | Iterable[float] | None = None,
    resident_sd: float | Iterable[float] | None = None,
    correlation: float | Iterable[float] | None = None,
    draws: int | None = None,
    update: Iterable[str] | None = None,
    graph: GraphLike | None = None,
    directed: bool | None = None,
    transpose: bool | None = None,
    weight: str | None = None,
    unweighted: bool | None = None,
    repeats: str | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    mutant_graph: GraphLike | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    landscape: str | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    rse: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
) -> Sweep:
    """Run a grid of graphs, fitnesses and update rules.

    With `k`, each point is the fp of a strategy's seeds. With `start`, it is
    the mean fp of one mutant, Σ p(u) fp({u}), where p(u) is uniform or in
    proportion to temperature. Tables and figures are written to a folder. The
    same call resumes an interrupted sweep, or extends it to more values.

    Parameters
    ----------
    config : str or Path, optional
        A YAML file of these settings, or the name of a bundled one. Arguments
        that are not None override it.
    force : bool, optional
        Replace the results of a different experiment in the folder.
    name : str, optional
        What the folder and the figures are called; sweep by default.
    out : str | PathLike[str], optional
        The folder to write; results/NAME by default.
    dry_run : bool, optional
        Say what would run and what is saved, and write nothing.
    scheduler : str, optional
        Run on this Dask cluster.
    time_limit : float, optional
        Answer with what is known after this much CPU time; by default, only an
        optimal search and mean times stop, at 60; 60 by default.
    choose : str, optional
        Choose seeds, or the active nodes on which mutants gain `delta`; seeds
        by default.
    deadline : float | Iterable[float], optional
        In place of fp, the expected share of mutants after so many generations,
        such as 30 or 1,10,30.
    figures : Mapping[str, Mapping[str, Any]], optional
        By name, the values of the grid that each figure holds still, and any
        settings of `plot`.
    version : int | str, optional
        The config's format; 1 by default.
    start : Iterable[str], optional
        One mutant on a random node: uniform, temperature, or both as
        uniform,temperature.
    k : int | Iterable[int | str], optional
        Or this many chosen seeds, such as 1,5,10 or 1..20.
    strategies, strategy : Iterable[str | PathLike[str] | Iterable[Hashable]], optional
        How to choose them: any strategy of `select`, and the paper's five by
        default. An entry may be a list of nodes, best first, or a dict from a
        name to one.
    times : bool, optional
        Also the mean steps to absorption, fixation and extinction.
    weak_selection : bool, optional
        Rank the graphs by the slope of one mutant's fp at equal fitness.
    graphs : GraphLike | Mapping[Any, Any] | Iterable[object], optional
        Each is a file, a named graph, a graph6 file of many, or a quoted
        pattern such as 'net*.csv'. A mapping names its graphs, and an entry may
        be a dict of one graph's own settings.
    mutant : FitnessLike | Iterable[float], optional
        Constant mutant fitnesses, such as 0.9,1,1.5; 1 by default. To vary it
        by node, give a mapping, a Series, or the name of a NetworkX node
        attribute.
    m_max : float | Iterable[float], optional
        Or draw mutant fitnesses up to each of these, such as 1,1.1,1.5.
    delta : float | Iterable[float], optional
        Or these advantages on the active nodes, such as 0.1,1,10.
    mutant_sd : float | Iterable[float], optional
        Draw mutant fitnesses around their mean with each sd, such as 0,0.2,0.4.
    resident_sd : float | Iterable[float], optional
        The same for the residents.
    correlation : float | Iterable[float], optional
        The two types' good nodes are the same (1), independent (0, the default)
        or opposite (-1).
    draws : int, optional
        How many fitness draws; 1 by default.
    update : Iterable[str], optional
        One or more of birth-death (the default), death-birth, link,
        selective-death and positional-voter.
    graph : GraphLike, optional
        A file, - for standard input, or a named graph. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    directed : bool, optional
        How to read the links; undirected unless the file says.
    transpose : bool, optional
        Reverse every arc, as for a matrix whose columns are the sources.
    weight : str, optional
        The attribute or column that holds the weights.
    unweighted : bool, optional
        Ignore weights.
    repeats : str, optional
        Whether links that repeat without weights add up or, by default, count
        once.
    largest_component : bool, optional
        Keep the largest strongly connected component.
    undirected : bool, optional
        The opposite of directed.
    format : str, optional
        Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf,
        gml, graph6, graphml, lgl, mat, mtx, multiline, npy, pajek, tgf, xlsx.
    columns : Iterable[str], optional
        What each column is, such as time,source,target, or the header's names
        of source, target and weight.
    header : bool, optional
        Whether the first row names the columns.
    resident : FitnessLike, optional
        Resident fitness at every node; 1 by default. To vary it by node, give a
        mapping, a Series, or the name of a NetworkX node attribute. An array is
        in the graph's own order of nodes.
    fitness : str | PathLike[str] | Frame, optional
        A table with columns node, mutant and optionally resident. A file or a
        DataFrame.
    active : Iterable[Hashable] | int, optional
        Positional: where mutants have fitness 1 + delta. List them, or give a
        boolean mask, a Series or a DataFrame with a column node.
    mutant_graph : GraphLike, optional
        Two-Graphs: the graph that mutants use. Or a NetworkX graph, an
        adjacency matrix, a DataFrame, or pairs or triples that are edges.
    loopy : bool, optional
        The Loopy form: same fp, more steps.
    m_min : float, optional
        The lower end of the draw that `m_max` asks for; 1 by default.
    landscape : str, optional
        How fitness with an sd is drawn: two-valued, uniform or lognormal;
        two-valued by default.
    set_cover : Mapping[str, Any], optional
        In place of a graph: the sets, x and y of the Set Cover construction.
    method : str, optional
        One of auto, exact, neutral, local, backward and forward; auto by
        default.
    se : float, optional
        Sample to this standard error; 0.003 by default.
    rse : float, optional
        And until it is at most this share of fp, however long that takes.
    runs : int, optional
        Make this many forward runs instead (the paper: 5000).
    max_steps : float, optional
        Give up on a run or a chain after this many steps; that widens the
        interval.
    rng : int, optional
        The random seed. If none is given, one is reported.
    threads : int, optional
        All cores by default. Never changes a result.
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

    - ``facebook, colocation, mammalia, polblogs``: The paper's real graphs
    - ``lastfm, enron, facebook-1k, facebook-4k``: Larger real graphs
    - ``karate, les-miserables``: Small social networks
    - ``complete:N, cycle:N, path:N``: N nodes
    - ``star:LEAVES``: A hub and its leaves
    - ``grid:RxC, torus:RxC``: R rows and C columns
    - ``bipartite:A,B``: Complete, with sides A and B
    - ``superstar:LEAVES,RESERVOIR,K``: A directed amplifier
    - ``comet:N,HEAD``: A clique with a tail of leaves
    - ``fan:BLADES,SIZE,WEIGHT``: Cliques around a hub
    - ``islands:COUNT,SIZE,WEIGHT``: Cliques, weakly linked
    - ``erdos-renyi:N,P,SEED``: Each edge with chance P
    - ``barabasi-albert:N,M,SEED``: M edges for each new node
    - ``watts-strogatz:N,K,P,SEED``: A ring of degree K, rewired
    - ``regular:N,D,SEED``: Random, of degree D

    Examples
    --------
    A star amplifies selection, and a cycle does not:

    >>> import hetmoran_cli as hm
    >>> graphs = ["star:5", "cycle:6"]
    >>> done = hm.sweep(graphs=graphs, mutant=2, start="uniform", out="study")
    >>> done.table.verdict.tolist()
    ['amplifies', 'neither']
    """

def plot(
    folder: str | Path,
    *,
    out: str | PathLike[str] | None = None,
    x: str | None = None,
    y: Iterable[str] | None = None,
    lines: Iterable[str] | None = None,
    panels: Iterable[str] | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
) -> list[Path]:
    """Draw a sweep's figures again from its table, or a figure of your own.

    Each point is a mean over the graph's seeds and the fitness draws, with its
    95% interval. Other axes of the grid that you do not place get lines or
    panels of their own. An unfinished sweep is drawn as far as it got.

    Parameters
    ----------
    folder : str or Path
        A folder that `sweep` wrote, or its results.csv, which may have been
        edited.
    out : str | PathLike[str], optional
        A PNG, PDF or SVG file to draw in.
    x : str, optional
        The column across; by default, the axis with the most values.
    y : Iterable[str], optional
        The columns up, each in its own panel: fp by default, ratio, or any
        column of numbers.
    lines : Iterable[str], optional
        A line for each value of these.
    panels : Iterable[str], optional
        A panel for each value of these.
    xscale : str, optional
        By default, log if the values spread widely.
    yscale : str, optional
        The same, for the axis up.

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
