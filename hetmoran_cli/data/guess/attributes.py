"""Which attribute of the edges holds their weights, in a NetworkX graph or a file. Keys are lower case."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from hetmoran_cli.data.guess.vocabulary import BOOKKEEPING, WEIGHT_NAMES
from hetmoran_cli.data.links import Links
from hetmoran_cli.data.places import MOST_LISTED, excerpt, listed
from hetmoran_cli.data.tables.numbers import is_number
from hetmoran_cli.data.tables.table import column_name
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import joined, nearest, option
from hetmoran_cli.model.graph import counted

Attributes: TypeAlias = Sequence[Mapping[str, str]]  # of each edge


def weigh(links: Links, edges: Attributes, weight: str | None, *, may_omit_ones: bool = False) -> str | None:
    """By the attribute `weight`, if the user names one. As in NetworkX, a missing weight is 1."""
    key, missing = weight_key(links.name, edges, weight), 0
    if key:
        links.weights = [edge.get(key, "1") for edge in edges]
        missing = sum(key not in edge for edge in edges)
    report(links, edges, key, missing, may_omit_ones=may_omit_ones)
    return key


def weigh_networkx(links: Links, edges: Attributes, weight: str | None) -> None:
    """NetworkX itself knows only `weight`, so its users may not expect another attribute to count."""
    if (key := weigh(links, edges, weight)) not in (None, "weight") and weight is None:
        advice = "Confirm that with " + option(weight=key) + ", or ignore it with " + option(unweighted=True)
        links.doubt(f"the attribute {key!r} was taken for the weights.", advice + ".")


def weight_key(name: str, edges: Attributes, weight: str | None) -> str | None:
    """Unless the user names it or it is called `weight`, the values must show that they are weights."""
    keys = _keys(edges)
    if weight is not None:
        key = next(filter(keys.__contains__, (weight, weight.lower())), None)
        if key is None and (others := _without_bookkeeping(keys)):
            raise no_such_weight(name, "edge attribute", weight, others)
        return key
    for key in filter(keys.__contains__, WEIGHT_NAMES):
        values = () if key == "weight" else _values(edges, key)
        if all(value[:1].isdecimal() and is_number(value) for value in values):
            return key
    return None


def no_such_weight(name: str, kind: str, weight: str, others: list[str]) -> InputError:
    cause = f"{name} has no {kind} {excerpt(weight)}, only {listed(list(map(excerpt, others)))}."
    return InputError(cause, "weight", advice=nearest(weight, others))


def report(
    links: Links, edges: Attributes, key: str | None, missing: int, *, may_omit_ones: bool = False
) -> None:
    """Say what was taken and ignored, given the number of edges that lack the `key`."""
    ignored = _without_bookkeeping(_keys(edges) - {key or ""})
    links.heeded |= {"weight"} if key else set()
    links.notes += [f"weights from {key!r}"] if key not in (None, "weight") else []
    links.notes += [f"{counted(missing, 'link')} without a weight given 1"] if missing else []
    links.notes += [f"edge attributes ignored: {listed(list(map(excerpt, ignored)))}"] if ignored else []
    if missing and not (may_omit_ones and key == "weight"):
        advice: str = f"Give every link a {key!r}, or ignore weights with " + option(unweighted=True) + "."
        links.doubt(f"weight 1 was given to {counted(missing, 'link')} with none.", advice)
    elif not key and (alike := [other for other in ignored if _may_be_weights(edges, other)]):
        names = listed(list(map(excerpt, alike)))
        cause = f"the attributes {names} are" if alike[1:] else f"the attribute {names} is"
        choices = joined((option(weight=other) for other in alike[:MOST_LISTED]), " or ")
        advice = "To take the weights from there, use " + choices + ". If not, confirm that with "
        links.doubt(f"{cause} ignored.", advice + option(unweighted=True) + ".")


def _without_bookkeeping(keys: set[str]) -> list[str]:
    return sorted(key for key in keys if not BOOKKEEPING.fullmatch(column_name(key)))


def _may_be_weights(edges: Attributes, key: str) -> bool:
    """One number on every edge would change nothing."""
    values = _values(edges, key)
    differ = len(values) > 1 or not all(key in edge for edge in edges)
    return "weight" in key or (differ and sum(map(is_number, values)) >= len(values) / 2)


def _keys(edges: Attributes) -> set[str]:
    return set().union(*edges)


def _values(edges: Attributes, key: str) -> set[str]:
    return {edge[key] for edge in edges if key in edge}
