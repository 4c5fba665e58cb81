"""How the catalogue's source files become links. Their checksums are verified, so their layout is known."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from hetmoran_cli.data.formats.detection import read_links
from hetmoran_cli.data.formats.gml import read_gml
from hetmoran_cli.data.links import Links
from hetmoran_cli.model.graph import counted


def _rows(content: bytes) -> list[list[str]]:
    return [line.split() for line in content.decode().splitlines()]


def _plain(name: str, members: Mapping[str, bytes]) -> Links:
    (content,) = members.values()
    return read_links(name, content)


def _both_ways(name: str, members: Mapping[str, bytes]) -> Links:
    """SNAP calls the file directed, because it lists each edge in both directions."""
    return replace(_plain(name, members), directed=False, notes=[])


def _joined_egos(name: str, members: Mapping[str, bytes]) -> Links:
    """Each file lists the friendships among one person's friends, and is named after that person."""
    edges = set()
    for member, content in members.items():
        ego = member.removesuffix(".edges")
        for u, v in _rows(content):
            edges |= {(min(pair), max(pair)) for pair in ((u, v), (ego, u), (ego, v))}
    return Links.between(name, *zip(*edges, strict=True))


def _trapping_periods(name: str, members: Mapping[str, bytes]) -> Links:
    """Rows `u v weight period`, as arcs. A few lack the weight, all outside the largest component."""
    (rows,) = map(_rows, members.values())
    tails, heads, weights, _ = zip(*(row for row in rows if len(row) == 4), strict=True)
    note = f"{counted(len(rows) - len(tails), 'row')} without a weight dropped"
    return replace(Links.between(name, tails, heads), weights=list(weights), directed=True, notes=[note])


def _gml_without_loops(name: str, members: Mapping[str, bytes]) -> Links:
    (content,) = members.values()
    links = read_gml(name, content.decode(), use_labels=False)
    kept = links.tails != links.heads
    note = f"{counted(int((~kept).sum()), 'self-loop')} dropped"
    return Links(name, links.labels, links.tails[kept], links.heads[kept], None, links.directed, notes=[note])


RECIPES: dict[str, Callable[[str, Mapping[str, bytes]], Links]] = {
    "plain": _plain,
    "both-ways": _both_ways,
    "joined-egos": _joined_egos,
    "trapping-periods": _trapping_periods,
    "gml-without-loops": _gml_without_loops,
}
