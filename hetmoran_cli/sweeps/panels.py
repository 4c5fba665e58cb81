"""The graphs of a sweep: each entry of `graphs` becomes one named scenario, or many."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hetmoran_cli.config.schema import EXCLUSIVE, PanelConfig, ScenarioConfig, SweepConfig
from hetmoran_cli.data.builtin.ensembles import Member, members_of
from hetmoran_cli.data.catalogue.datasets import catalogue
from hetmoran_cli.data.collection import files_matching
from hetmoran_cli.data.files.names import without_ending
from hetmoran_cli.data.load import is_named_graph
from hetmoran_cli.errors import InputError
from hetmoran_cli.model.graph import counted
from hetmoran_cli.model.scenario import Scenario
from hetmoran_cli.results.sweep_files import MOST_PANELS
from hetmoran_cli.runs.scenarios import load_scenarios

log = logging.getLogger(__name__)

_DESCRIBED_OF_MANY = 3  # graphs, which is enough to check how they are read
_BUILT_IN_TITLES = {"karate": "Karate club", "les-miserables": "Les Misérables"}


@dataclass(frozen=True)
class Panel:
    """`scenario` has the grid's first fitness and update rule."""

    name: str
    title: str
    scenario: Scenario
    files: dict[Path, str]  # with their checksums
    named_after: Path | None = None  # a file, unless the user chose the name
    ending: str = ""  # of the name, for one of the file's many graphs
    is_object: bool = False  # given from Python, and without a name of the user's
    columns: dict[str, Any] = field(default_factory=dict)  # for one of an ensemble: its family and arguments

    @cached_property
    def data(self) -> dict[str, Any]:
        """What provenance.json says of it. The rates are built on a copy, so that they are not kept."""
        return {
            "read": self.scenario.graph.describe(),
            "graph_sha256": self.scenario.graph.digest,
            "rates_sha256": replace(self.scenario).process.digest,
            "files_sha256": sorted(self.files.values()),
        }


class _Entry(NamedTuple):
    config: PanelConfig
    own_name: str | None  # that the user gave it, or the pattern or ensemble that it is from
    member: Member | None = None


def panels_of(config: SweepConfig) -> Iterator[Panel]:
    """Too many files are refused before one is read, and too many graphs before one is built."""
    entries = list(_entries(config))
    config.grid.require_room(len(entries))
    entries = [*map(_drawn, entries)]
    described = len(entries) if len(entries) <= MOST_PANELS else _DESCRIBED_OF_MANY
    deadlines = tuple(config.deadline or ())
    scenarios = [
        load_scenarios(entry.config, place < described, deadlines) for place, entry in enumerate(entries)
    ]
    if others := len(entries) - described:
        log.info("and %s, which provenance.json describes", counted(others, "more graph"))
    config.grid.require_room(sum(map(len, scenarios)))
    for entry, builders in zip(entries, scenarios, strict=True):
        yield from _panels(entry, builders)


def _entries(config: SweepConfig) -> Iterator[_Entry]:
    """With patterns, lists and ranges expanded."""
    for entry in config.graphs or [PanelConfig()]:
        inherited = _inherited_keys(entry, config)
        first: dict[str, Any] = {"mutant": config.grid.mutant[0] or config.mutant, "update": config.update[0]}
        if config.grid.fitness == "delta":  # 1 marks the active nodes, for each cell to scale.
            first["delta"] = None if config.choose == "active" else 1.0
        values: dict[str, Any] = {key: first.get(key, getattr(config, key)) for key in inherited}
        values |= {key: getattr(entry, key) for key in entry.model_fields_set}
        whole = PanelConfig.model_construct(**values)
        if members := members_of(whole.graph):
            yield from (_Entry(whole, entry.name, member) for member in members)
            continue
        matches = [
            {"graph": path, "name": f"{entry.name}/{name}" if entry.name else name}
            for name, path in files_matching(whole.graph).items()
        ]
        yield from (_Entry(whole.model_copy(update=match), entry.name) for match in matches or [{}])


def _drawn(entry: _Entry) -> _Entry:
    """With its own graph in place of the ensemble."""
    if not entry.member:
        return entry
    member = entry.member if entry.config.largest_component else entry.member.connected()
    name = entry.own_name and entry.own_name + member.name.removeprefix(member.family)
    return _Entry(
        entry.config.model_copy(update={"graph": member.name, "name": name}), entry.own_name, member
    )


def _inherited_keys(entry: PanelConfig, config: SweepConfig) -> set[str]:
    own = entry.model_fields_set
    overridden = own | {key for group in EXCLUSIVE if own & set(group) for key in group}
    if (axis := config.grid.fitness) and axis in overridden:
        raise InputError(
            f"a graph sets its own mutant fitness, which {axis} would replace.", axis, advice="Drop one."
        )
    if len(config.update) > 1 and "update" in own:
        raise InputError(
            "a graph sets its own update rule, which this list would replace.", "update", advice="Drop one."
        )
    return config.model_fields_set & ScenarioConfig.model_fields.keys() - overridden


def _panels(source: _Entry, builders: dict[str, Callable[[], Scenario]]) -> Iterator[Panel]:
    entry, is_named, member = source
    columns: dict[str, Any] = {}
    if member:
        columns = {"family": source.own_name or member.family, **member.arguments}
        columns |= {"redraws": member.redraws} if "seed" in columns else {}
    files = {path: _checksum(path) for path in _input_files(entry)}
    titles = _BUILT_IN_TITLES | {dataset.name: dataset.title for dataset in catalogue().values()}
    path = Path(entry.graph) if isinstance(entry.graph, (str, Path)) else None
    from_file = path is not None and path.is_file()
    file = path if from_file and not is_named else None
    is_object = path is None and entry.graph is not None and not is_named
    for ending, build in builders.items():
        scenario = build()
        name = entry.name or scenario.graph.name.removesuffix(ending)
        title = None if entry.name else titles.get(name)
        if from_file and not (entry.name or title):
            name = without_ending(name)
        yield Panel(
            name + ending, (title or name) + ending, scenario, files, file, ending, is_object, columns
        )


def _input_files(entry: PanelConfig) -> list[Path]:
    names = [source for source in entry.sources if isinstance(source, str) and not is_named_graph(source)]
    paths = [source for source in entry.sources if isinstance(source, Path)]
    return [path for path in (*map(Path, names), *paths) if path.is_file()]


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
