# Written by `python .ci/write_stub.py` from api.py and config/schema.py. Edit those.

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from networkx import Graph

from hetmoran_cli.engines.interface import Progress
from hetmoran_cli.results.answers import Selection, Simulation
from hetmoran_cli.results.sweep_tables import Sweep

# Protocols, since a library's own class would mean Any to those who lack its stubs.
class Array(Protocol):
    def __array__(self) -> Any: ...

class Sparse(Protocol):
    def tocoo(self) -> Any: ...

class Frame(Protocol):
    def itertuples(self) -> Any: ...

Edges: TypeAlias = Iterable[tuple[Any, ...] | list[Any]]
GraphLike: TypeAlias = str | Path | Graph[Any] | Array | Sparse | Frame | Edges
FitnessLike: TypeAlias = float | str | Mapping[Any, float] | Sequence[float] | Array

def simulate(
    graph: GraphLike | None = None,
    seeds: Iterable[Hashable] | int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    start: str | None = None,
    times: bool | None = None,
    each_node: bool | None = None,
    trajectories: int | None = None,
    out: str | PathLike[str] | None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    unweighted: bool | None = None,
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
    m_max: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
) -> Simulation:
    """The fixation probability of mutants that start on the seeds.

    seeds: Where mutants start, such as 3,17.
    start: In place of seeds, one mutant on a random node: uniform, or by temperature.
    times: Also report the mean number of steps.
    each_node: Report every node's own fp.
    trajectories: Follow the number of mutants in this many runs.
    out: A CSV file for the nodes or the trajectories, or - for standard output.
    plot: Draw the answer in a PNG, PDF or SVG file.
    version: The config's format; 1 by default.
    graph: A file, or - for standard input; facebook, colocation, mammalia, polblogs, lastfm or enron;
        or karate, les-miserables, complete:N, cycle:N, path:N, star:LEAVES, grid:RxC, torus:RxC,
        bipartite:A,B, superstar:LEAVES,RESERVOIR,K, comet:N,HEAD, fan:BLADES,SIZE,WEIGHT,
        islands:COUNT,SIZE,WEIGHT, erdos-renyi:N,P,SEED or barabasi-albert:N,M,SEED.
    directed: How to read the links; undirected unless the file says.
    unweighted: Ignore weights.
    largest_component: Keep the largest strongly connected component.
    undirected: The opposite of directed.
    format: Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf, gml, graph6,
        graphml, mat, mtx, npy, pajek, tgf, xlsx.
    columns: What each column is, such as time,source,target.
    header: Whether the first row names the columns.
    mutant: Mutant fitness at every node; 1 by default.
    resident: Resident fitness at every node; 1 by default.
    fitness: A table with columns node, mutant and optionally resident.
    active: Positional: where mutants have fitness 1 + delta.
    delta: Positional: the advantage on active nodes.
    mutant_graph: Two-Graphs: the graph that mutants use.
    update: The update rule, birth-death or death-birth; birth-death by default.
    loopy: The Loopy form: same fp, more steps.
    m_min: The lower end of the draw that --m-max asks for; 1 by default.
    m_max: Draw mutant fitnesses from U(--m-min, this), using --rng.
    draw: Which of a sweep's fitness draws to use; 0 by default.
    set_cover: In place of a graph: the sets, x and y of the Set Cover construction.
    method: One of auto, exact, neutral, backward and forward; auto by default.
    se: Sample to this standard error; 0.003 by default.
    runs: Make this many forward runs instead (the paper: 5000).
    max_steps: Give up on a run or a chain after this many steps; that widens the interval.
    rng: The random seed. If none is given, one is reported.
    threads: All cores by default. Never changes a result."""

def select(
    graph: GraphLike | None = None,
    k: int | None = None,
    *,
    config: str | Path | None = None,
    progress: Progress | None = None,
    target: float | None = None,
    strategy: str | None = None,
    candidates: Iterable[Hashable] | int | None = None,
    exclude: Iterable[Hashable] | int | None = None,
    fixed: Iterable[Hashable] | int | None = None,
    time_limit: float | None = None,
    plot: str | PathLike[str] | None = None,
    version: int | str | None = None,
    directed: bool | None = None,
    unweighted: bool | None = None,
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
    m_max: float | None = None,
    draw: int | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
) -> Selection:
    """Choose k seeds, or with `target` as few as reach that fixation probability.

    k: How many seeds, the fixed ones included.
    target: Instead of -k: as few seeds as reach this fp.
    strategy: greedy, optimal, random; smallest closeness, degree, pagerank, weighted-degree, weighted-
        pagerank or temperature; or max-closeness, max-degree or max-pagerank; greedy by default.
    candidates: Choose only among these.
    exclude: Never choose these.
    fixed: Begin with these seeds.
    time_limit: Seconds for an optimal search; 60 by default.
    plot: Draw the answer in a PNG, PDF or SVG file.
    version: The config's format; 1 by default.
    graph: A file, or - for standard input; facebook, colocation, mammalia, polblogs, lastfm or enron;
        or karate, les-miserables, complete:N, cycle:N, path:N, star:LEAVES, grid:RxC, torus:RxC,
        bipartite:A,B, superstar:LEAVES,RESERVOIR,K, comet:N,HEAD, fan:BLADES,SIZE,WEIGHT,
        islands:COUNT,SIZE,WEIGHT, erdos-renyi:N,P,SEED or barabasi-albert:N,M,SEED.
    directed: How to read the links; undirected unless the file says.
    unweighted: Ignore weights.
    largest_component: Keep the largest strongly connected component.
    undirected: The opposite of directed.
    format: Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf, gml, graph6,
        graphml, mat, mtx, npy, pajek, tgf, xlsx.
    columns: What each column is, such as time,source,target.
    header: Whether the first row names the columns.
    mutant: Mutant fitness at every node; 1 by default.
    resident: Resident fitness at every node; 1 by default.
    fitness: A table with columns node, mutant and optionally resident.
    active: Positional: where mutants have fitness 1 + delta.
    delta: Positional: the advantage on active nodes.
    mutant_graph: Two-Graphs: the graph that mutants use.
    update: The update rule, birth-death or death-birth; birth-death by default.
    loopy: The Loopy form: same fp, more steps.
    m_min: The lower end of the draw that --m-max asks for; 1 by default.
    m_max: Draw mutant fitnesses from U(--m-min, this), using --rng.
    draw: Which of a sweep's fitness draws to use; 0 by default.
    set_cover: In place of a graph: the sets, x and y of the Set Cover construction.
    method: One of auto, exact, neutral, backward and forward; auto by default.
    se: Sample to this standard error; 0.003 by default.
    runs: Make this many forward runs instead (the paper: 5000).
    max_steps: Give up on a run or a chain after this many steps; that widens the interval.
    rng: The random seed. If none is given, one is reported.
    threads: All cores by default. Never changes a result."""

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
    figures: Mapping[str, Mapping[str, float]] | None = None,
    version: int | str | None = None,
    start: Iterable[str] | None = None,
    k: int | Iterable[int | str] | None = None,
    strategies: Iterable[str] | None = None,
    strategy: Iterable[str] | None = None,
    times: bool | None = None,
    graphs: GraphLike | Mapping[Any, Any] | Iterable[object] | None = None,
    mutant: FitnessLike | Iterable[float] | None = None,
    m_max: float | Iterable[float] | None = None,
    draws: int | None = None,
    update: Iterable[str] | None = None,
    graph: GraphLike | None = None,
    directed: bool | None = None,
    unweighted: bool | None = None,
    largest_component: bool | None = None,
    undirected: bool | None = None,
    format: str | None = None,
    columns: Iterable[str] | None = None,
    header: bool | None = None,
    resident: FitnessLike | None = None,
    fitness: str | PathLike[str] | Frame | None = None,
    active: Iterable[Hashable] | int | None = None,
    delta: float | None = None,
    mutant_graph: GraphLike | None = None,
    loopy: bool | None = None,
    m_min: float | None = None,
    set_cover: Mapping[str, Any] | None = None,
    method: str | None = None,
    se: float | None = None,
    runs: int | None = None,
    max_steps: float | None = None,
    rng: int | None = None,
    threads: int | None = None,
) -> Sweep:
    """Run, resume or extend a grid of graphs, fitnesses and update rules; write its tables and figures.

    name: What the folder and the figures are called; sweep by default.
    out: The folder to write; results/NAME by default.
    dry_run: Say what would run and what is saved, and write nothing.
    scheduler: Run on this Dask cluster.
    time_limit: Seconds for an optimal search; 60 by default.
    figures: By name, the m_max, mutant or k that each figure holds still.
    version: The config's format; 1 by default.
    start: One mutant on a random node: uniform, temperature, or both as uniform,temperature.
    k: Or this many chosen seeds, such as 1,5,10 or 1..20.
    strategies: How to choose them: any of `select`'s, and the paper's five by default.
    times: Also the mean steps to absorption and to fixation.
    graphs: Any graph that `select` takes, a graph6 file of many, or a quoted pattern such as
        'nets/*.csv'. Repeat for several.
    mutant: Constant mutant fitnesses, such as 0.9,1,1.5; 1 by default.
    m_max: Or draw mutant fitnesses up to each of these, such as 1,1.1,1.5.
    draws: How many fitness draws; 1 by default.
    update: birth-death (the default), death-birth, or both as birth-death,death-birth.
    graph: A file, or - for standard input; facebook, colocation, mammalia, polblogs, lastfm or enron;
        or karate, les-miserables, complete:N, cycle:N, path:N, star:LEAVES, grid:RxC, torus:RxC,
        bipartite:A,B, superstar:LEAVES,RESERVOIR,K, comet:N,HEAD, fan:BLADES,SIZE,WEIGHT,
        islands:COUNT,SIZE,WEIGHT, erdos-renyi:N,P,SEED or barabasi-albert:N,M,SEED.
    directed: How to read the links; undirected unless the file says.
    unweighted: Ignore weights.
    largest_component: Keep the largest strongly connected component.
    undirected: The opposite of directed.
    format: Read the file as edgelist, matrix, adjlist, neighbours, metis, dl, gexf, gml, graph6,
        graphml, mat, mtx, npy, pajek, tgf, xlsx.
    columns: What each column is, such as time,source,target.
    header: Whether the first row names the columns.
    resident: Resident fitness at every node; 1 by default.
    fitness: A table with columns node, mutant and optionally resident.
    active: Positional: where mutants have fitness 1 + delta.
    delta: Positional: the advantage on active nodes.
    mutant_graph: Two-Graphs: the graph that mutants use.
    loopy: The Loopy form: same fp, more steps.
    m_min: The lower end of the draw that --m-max asks for; 1 by default.
    set_cover: In place of a graph: the sets, x and y of the Set Cover construction.
    method: One of auto, exact, neutral, backward and forward; auto by default.
    se: Sample to this standard error; 0.003 by default.
    runs: Make this many forward runs instead (the paper: 5000).
    max_steps: Give up on a run or a chain after this many steps; that widens the interval.
    rng: The random seed. If none is given, one is reported.
    threads: All cores by default. Never changes a result."""

def plot(
    folder: str | Path,
) -> list[Path]:
    """Draw a sweep's figures again from its tables, and return their files."""
