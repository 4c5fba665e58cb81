"""The types of config values. They accept text, since both YAML scalars and options arrive as text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from hetmoran_cli import limits
from hetmoran_cli.config.declaring import Takes

Item = TypeVar("Item")


def _any_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


Choice = Annotated[Item, BeforeValidator(_any_case)]
Method = Literal["auto", "exact", "neutral", "backward", "forward"]
Start = Literal["uniform", "temperature"]
Update = Literal["birth-death", "death-birth"]
Strategy = Literal[
    "greedy",
    "optimal",
    "closeness",
    "degree",
    "pagerank",
    "random",
    "max-closeness",
    "max-degree",
    "max-pagerank",
    "weighted-degree",
    "weighted-pagerank",
    "temperature",
]


def _label(value: Any) -> Any:
    """Python callers name nodes as NetworkX does, by any hashable object."""
    return value if value is None or isinstance(value, (list, dict)) else str(value)


def as_list(value: Any) -> Any:
    """One value stands for a list of one, and text is split at commas, with quotes as in CSV."""
    if isinstance(value, str):
        cells = next(csv.reader([value.replace("\n", " ")], skipinitialspace=True), [])
        return [cell.strip() for cell in cells if cell.strip()]
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    return list(value) if isinstance(value, Iterable) and not isinstance(value, Mapping) else [value]


def _cells(value: Any) -> Any:
    """As `as_list`, where an empty cell holds a place."""
    return [cell.strip() for cell in value.split(",")] if isinstance(value, str) else as_list(value)


def _unsplit(value: Any) -> Any:
    """`1,5` may be one number or two, so only a real list holds several."""
    return [value] if isinstance(value, (str, Real)) else as_list(value)


def _one_or_several(value: Any) -> Any:
    """A list of one is that value. Anything with keys is by node, and so is not a list."""
    if hasattr(value, "keys"):
        return value
    values = _unsplit(value)
    return values[0] if len(values) == 1 else values


def _fitness_kind(value: Any) -> str:
    return "<by node>" if isinstance(value, Mapping) else "<list>" if isinstance(value, list) else "<number>"


def _with_ranges(value: Any) -> list[Any]:
    """`1..20` stands for every number from 1 to 20."""
    expanded: list[Any] = []
    for item in as_list(value):
        span = re.fullmatch(r"(\d{1,18}) *\.\. *(\d{1,18})", str(item))
        items = range(int(span[1]), int(span[2]) + 1) if span else [item]
        if not items:
            raise ValueError(f"the range {item} is empty. Put the smaller number first")
        if len(expanded) + len(items) > limits.GRID_POINTS:
            raise ValueError(f"a sweep has at most {limits.GRID_POINTS:,} points. Shorten the range")
        expanded += items
    return expanded


def _distinct(items: list[Item]) -> list[Item]:
    for item, count in Counter(items).items():
        if count > 1:
            raise ValueError(f"{item!r} is listed {count} times. List it once")
    return items


def _not_a_fraction(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"0\d+", value):
        raise ValueError(
            f"{value!r} looks like the end of a number with a decimal comma. Use a decimal point"
        )
    return value


def _names_a_graph(source: Any) -> Any:
    if not isinstance(source, (str, Path)) and not hasattr(source, "adjacency"):
        raise ValueError("this must be one graph name, one file or a NetworkX graph")
    return source


File = Annotated[Path, Takes("str | PathLike[str]", Path)]
GraphSource = Annotated[Any, AfterValidator(_names_a_graph), Takes("str | Path | Graph[Any]")]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=1)]
MMax = Annotated[float, BeforeValidator(_not_a_fraction), Field(gt=0, allow_inf_nan=False)]
Label = Annotated[str, BeforeValidator(_label)]
Labels = Annotated[list[Label], BeforeValidator(as_list), Takes("Iterable[Hashable] | int", list[str])]
SomeLabels = Annotated[Labels, Field(min_length=1)]
Columns = Annotated[list[str], BeforeValidator(_cells), Takes("Iterable[str]", list[str])]
Axis = Annotated[list[Item], Field(min_length=1), AfterValidator(_distinct)]
Counts = Annotated[
    Axis[Count],
    BeforeValidator(_with_ranges),
    AfterValidator(sorted),
    Takes("int | Iterable[int | str]", list[str]),
]
MMaxes = Annotated[
    Axis[MMax],
    BeforeValidator(_unsplit),
    AfterValidator(sorted),
    Takes("float | Iterable[float]", list[float]),
]
Choices = Annotated[Axis[Choice[Item]], BeforeValidator(as_list), Takes("Iterable[str]", list[str])]

# The tags are in angle brackets so that error messages can tell them from keys.
Fitness = Annotated[
    Annotated[Positive, Tag("<number>")] | Annotated[dict[Label, Positive], Tag("<by node>")],
    Discriminator(lambda value: "<by node>" if isinstance(value, Mapping) else "<number>"),
    Takes("float | Mapping[Any, float]", float),
]
Fitnesses = Annotated[
    Annotated[Positive, Tag("<number>")]
    | Annotated[dict[Label, Positive], Tag("<by node>")]
    | Annotated[Axis[MMax], AfterValidator(sorted), Tag("<list>")],
    Discriminator(_fitness_kind),
    BeforeValidator(_one_or_several),
    Takes("float | Iterable[float] | Mapping[Any, float]", list[float]),
]
