"""The real graphs: where they come from, how they are checked, and the cache that keeps them."""

import hashlib
import os
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import yaml
from platformdirs import user_cache_path

from hetmoran_cli.data.catalogue.recipes import RECIPES
from hetmoran_cli.data.files.archives import base_name, unpack
from hetmoran_cli.data.merging import Merger
from hetmoran_cli.errors import HetmoranError, InputError
from hetmoran_cli.messages import nearest
from hetmoran_cli.model.graph import Graph
from hetmoran_cli.notices import warn
from hetmoran_cli.storage import bundled, write_atomically

if TYPE_CHECKING:
    from hetmoran_cli.data.catalogue.download import DownloadProgress

FORMAT = 1


@dataclass(frozen=True)
class Dataset:
    """An entry of datasets/catalogue.yaml, which explains the fields."""

    name: str
    title: str
    credit: str
    file: str
    addresses: list[str]
    members: dict[str, str]
    recipe: str
    nodes: int
    arcs: int
    total_weight: float
    paper_arcs: int | None = None

    @property
    def in_paper(self) -> bool:
        return self.paper_arcs is not None


@cache
def catalogue() -> dict[str, Dataset]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # Every job on a file asks for these names.
    document = yaml.load((bundled("datasets") / "catalogue.yaml").read_bytes(), loader)
    if document["format"] != FORMAT:
        cause = f"the catalogue has format {document['format']}, not {FORMAT}."
        raise HetmoranError(cause, advice="Install hetmoran again.")
    return {name: Dataset(name, **entry) for name, entry in document["datasets"].items()}


def cache_folder() -> Path:
    moved = os.environ.get("HETMORAN_CACHE")
    return Path(moved).expanduser() if moved else user_cache_path("hetmoran", appauthor=False)


def load_dataset(name: str, progress: "DownloadProgress | None" = None) -> Graph:
    """A catalogue graph, fetched on first use. `progress` gets the bytes so far and their total."""
    if name not in catalogue():
        raise InputError(f"the catalogue has no graph {name!r}.", advice=nearest(name, catalogue()))
    dataset = catalogue()[name]
    if members := _cached(dataset):
        return _build(dataset, members)
    from filelock import FileLock

    with ExitStack() as held:
        with suppress(OSError):  # the lock only saves a second download; writes are atomic without it
            cache_folder().mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(cache_folder() / f"{dataset.file}.lock"))
        if members := _cached(dataset):
            return _build(dataset, members)
        members = _fetch(dataset, progress)
        graph = _build(dataset, members)
        try:
            for member, content in members.items():
                write_atomically(_cache_path(dataset, member), content)
        except OSError as error:
            warn(f"{name} is not cached ({error}).", advice="Set HETMORAN_CACHE to a writable folder.")
        return graph


def _cache_path(dataset: Dataset, member: str) -> Path:
    return cache_folder() / f"{dataset.members[member][:16]}-{member}"


def _verified(dataset: Dataset, files: dict[str, bytes]) -> dict[str, bytes]:
    for member, checksum in dataset.members.items():
        if member not in files:
            raise HetmoranError(f"it holds no {member}")
        if hashlib.sha256(files[member]).hexdigest() != checksum:
            raise HetmoranError(f"{member} has the wrong checksum")
    return {member: files[member] for member in dataset.members}


def _cached(dataset: Dataset) -> dict[str, bytes] | None:
    try:
        return _verified(dataset, {name: _cache_path(dataset, name).read_bytes() for name in dataset.members})
    except (OSError, HetmoranError):
        return None


def _fetch(dataset: Dataset, progress: "DownloadProgress | None") -> dict[str, bytes]:
    from hetmoran_cli.data.catalogue.download import download

    places = list(dataset.addresses)
    if mirror := os.environ.get("HETMORAN_MIRROR"):
        places.insert(0, f"{os.path.expanduser(mirror).rstrip('/')}/{dataset.file}")  # noqa: PTH111 (it may be an address)
    failures = ""
    for place in places:
        try:
            files = unpack(base_name(place), download(place, progress))
            return _verified(dataset, {base_name(member): content for member, content in files.items()})
        except HetmoranError as error:
            failures += f"  {place}: {error.cause}\n"
    raise HetmoranError(
        f"could not fetch {dataset.name}. We tried:\n{failures}We know of no other address.",
        advice=f"Get {dataset.file} some other way, and set HETMORAN_MIRROR to the folder or base address "
        "that holds it.",
    )


def _build(dataset: Dataset, members: dict[str, bytes]) -> Graph:
    graph = Merger(RECIPES[dataset.recipe](dataset.name, members)).graph().largest_component()
    found = graph.nodes, graph.arcs, float(graph.weights.sum())
    expected = dataset.nodes, dataset.arcs, dataset.total_weight
    if found != expected:
        raise HetmoranError(
            f"{dataset.name} gives {found} as its nodes, arcs and total weight, but the catalogue says "
            f"{expected}.",
            advice="Its checksum is right, so please report this as a bug.",
        )
    return graph
