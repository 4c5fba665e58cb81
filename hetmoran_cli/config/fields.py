"""The types of config values. They accept text, since both YAML scalars and options arrive as text."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, ValuesView
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, WrapValidator

from hetmoran_cli.config.declaring import Takes
from hetmoran_cli.config.node_objects import Indexed, unwrapped
from hetmoran_cli.data.builtin.ranges import with_ranges
from hetmoran_cli.data.edge_views import is_edge_view
from hetmoran_cli.data.row_numbers import ByRowNumber, has_row_numbers
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option

Item = TypeVar("Item")

_STANDARD_OUTPUT = Path("/dev/stdout")
_GRAPH_OBJECTS = "Or a NetworkX graph, an adjacency matrix, a DataFrame, or pairs or triples that are edges."
_NODE_OBJECTS = "List them, or give a boolean mask, a Series or a DataFrame with a column node."
_BY_NODE = "To vary it by node, give a mapping, a Series, or the name of a NetworkX node attribute."

# A quoted cell, or one such as (0, 0) or ((0, 1), 2), which is how NetworkX names the nodes of a grid.
_IN_PARENTHESES = re.compile(
    r'(?<![^,])(?:( *"(?:[^"]|"")*")|[^,"()]*\((?:[^()"]|\([^()"]*\))*\)[^,"()]*(?![^,]))'
)


def _any_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


AnyCase = Annotated[Item, BeforeValidator(_any_case)]
MethodName = Literal["auto", "exact", "neutral", "backward", "forward", "local"]
StartName = Literal["uniform", "temperature"]
UpdateName = Literal["birth-death", "death-birth", "link", "selective-death", "positional-voter"]
StrategyName = Literal[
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
    "max-temperature",
    "auto",
    "slope",
    "vertex-cover",
]
ChoiceName = Literal["seeds", "active"]
ScaleName = Literal["linear", "log"]
LandscapeName = Literal["two-valued", "uniform", "lognormal"]


def _label(value: Any) -> Any:
    """Python callers name nodes as NetworkX does, by any hashable object."""
    return value if value is None or isinstance(value, (list, dict)) else str(value)


def as_list(value: Any) -> Any:
    """One value stands for a list of one, and text is split at commas, but not in quotes or parentheses."""
    if isinstance(value, str):
        text = _IN_PARENTHESES.sub(
            lambda found: found[1] or f'"{found[0].strip()}"', value.replace("\n", " ")
        )
        cells = next(csv.reader([text], skipinitialspace=True), [])
        return [cell.strip() for cell in cells if cell.strip()]
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    return list(value) if isinstance(value, Iterable) and not isinstance(value, Mapping) else [value]


def _node_set(value: Any, as_labels: Callable[[Any], list[str]]) -> list[str]:
    nodes = unwrapped(value)
    return nodes if isinstance(nodes, Indexed) else as_labels(as_list(nodes))


def _elements(value: Any) -> Any:
    """With no graph to settle a doubt, only a Series is read, by its values."""
    if isinstance(elements := unwrapped(value), Indexed) and not elements.from_series:
        raise InputError("this is a mapping.", advice="List the set's elements.")
    return as_list(elements)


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
    if isinstance(value, str) and re.match(r"(?i)(?!(nan|inf|infinity)$)[^\W\d]", value):
        return "<attribute>"
    return "<by node>" if isinstance(value, Mapping) else "<list>" if isinstance(value, list) else "<number>"


def _plain_fitness(value: Any) -> Any:
    """A Series as a dict, and an array as a list."""
    if hasattr(value, "columns") or getattr(value, "ndim", 1) > 1:
        raise InputError(
            "this must have one dimension.",
            advice="Give one column, or give a table as " + option("fitness") + ".",
        )
    if hasattr(value, "keys") and not isinstance(value, Mapping):
        _distinct([str(node) for node, _ in value.items()])
        return dict(value.items())
    if hasattr(value, "tolist"):
        return value.tolist()
    return (
        list(value)
        if isinstance(value, (Sequence, ValuesView)) and not isinstance(value, (str, bytes))
        else value
    )


def _marking_row_numbers(value: Any, as_fitness: Callable[[Any], Any]) -> Any:
    fitness = as_fitness(value)
    return ByRowNumber(fitness) if has_row_numbers(value) else fitness


def _file_or_frame(value: Any) -> Any:
    if isinstance(value, (str, PathLike)):
        return Path(value)
    if not hasattr(value, "itertuples"):
        raise InputError(
            "this must be a file or a DataFrame.",
            advice="Give a number, array or Series as " + option("mutant") + ".",
        )
    return value


def _is_dash(value: Any) -> bool:
    """Only the text is, since a Path cannot tell - from ./-."""
    return isinstance(value, str) and value == "-"


def _dash_as_standard_output(value: Any) -> Any:
    if not _is_dash(value):
        return value
    if not _STANDARD_OUTPUT.exists():
        raise InputError("this system has no file for standard output.", advice="Name a file.")
    return _STANDARD_OUTPUT


def _not_a_dash(value: Any) -> Any:
    if _is_dash(value):
        raise InputError(
            "a sweep writes several files, so it cannot use standard output.", advice="Name a folder."
        )
    return value


def _sign(value: float) -> int:
    if value not in (1, 0, -1):
        raise InputError(
            f"this must be 1, 0 or -1, not {value:g}.",
            advice="With 1 the two types have the same good nodes, and with -1 the opposite ones.",
        )
    return int(value)


def _distinct(items: list[Item]) -> list[Item]:
    for item, count in Counter(items).items():
        if count > 1:
            raise InputError(f"{item!r} is listed {count} times.", advice="List it once.")
    return items


def _not_a_fraction(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"0\d+", value):
        raise InputError(
            f"{value!r} looks like the end of a number with a decimal comma.", advice="Use a decimal point."
        )
    return value


def _not_a_switch(value: Any) -> Any:
    """Python's True is also the number 1, and so is NumPy's."""
    if type(value).__name__ == "bool":
        raise InputError(f"{value} is not a number.", advice="Give a number.")
    return value


def is_edge(value: Any) -> bool:
    if not isinstance(value, (list, tuple)) or len(value) < 2:
        return False
    # The nodes of a grid are tuples themselves.
    return isinstance(value[0], (str, Real)) or (isinstance(value, tuple) and len(value) <= 3)


def is_whole_graph(value: Any) -> bool:
    """Such a value is never taken apart, even if it can be, as SciPy's DOK matrix is a dict."""
    is_object = hasattr(value, "adjacency") or hasattr(value, "shape") or is_edge_view(value)
    return is_object or isinstance(value, (str, Path))


def _names_a_graph(source: Any) -> Any:
    if is_whole_graph(source):
        return source
    # A tuple, since an iterator can be read only once.
    rows = tuple(source) if isinstance(source, Iterable) and not isinstance(source, dict) else ()
    if not rows or isinstance(rows[0], (str, Path, dict, Real)):
        raise InputError(
            "this must be one graph: a name or a file or, from Python, a NetworkX graph, a matrix, "
            "a DataFrame or a list of pairs."
        )
    return rows


File = Annotated[Path, Takes("str | PathLike[str]", Path)]
OutFile = Annotated[Path, BeforeValidator(_dash_as_standard_output), Takes("str | PathLike[str]")]
OutFolder = Annotated[Path, BeforeValidator(_not_a_dash), Takes("str | PathLike[str]")]
OneGraph = Annotated[Any, AfterValidator(_names_a_graph), Takes("GraphLike", str, _GRAPH_OBJECTS)]
FitnessTable = Annotated[
    Any, AfterValidator(_file_or_frame), Takes("str | PathLike[str] | Frame", Path, "A file or a DataFrame.")
]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_switch)]
WholeNumber = Annotated[int, Field(ge=0), BeforeValidator(_not_a_switch)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), BeforeValidator(_not_a_switch)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_not_a_switch)]
MMax = Annotated[Positive, BeforeValidator(_not_a_fraction)]
Deadline = Annotated[MMax, Field(ge=1e-12, le=1e12)]
Label = Annotated[str, BeforeValidator(_label)]
Nodes = Annotated[
    list[Label], WrapValidator(_node_set), Takes("Iterable[Hashable] | int", list[str], _NODE_OBJECTS)
]
SomeNodes = Annotated[Nodes, Field(min_length=1)]
Elements = Annotated[list[Label], BeforeValidator(_elements), Field(min_length=1)]
Columns = Annotated[list[str], BeforeValidator(_cells), Takes("Iterable[str]", list[str])]
Axis = Annotated[list[Item], Field(min_length=1), AfterValidator(_distinct)]
Counts = Annotated[
    Axis[Count],
    BeforeValidator(with_ranges),
    BeforeValidator(as_list),
    AfterValidator(sorted),
    Takes("int | Iterable[int | str]", list[str]),
]
Sd = Annotated[Number, Field(ge=0), BeforeValidator(_not_a_fraction)]
Correlation = Annotated[Number, AfterValidator(_sign)]
Numbers = Annotated[
    Axis[Item],
    BeforeValidator(_unsplit),
    AfterValidator(sorted),
    Takes("float | Iterable[float]", list[float]),
]
Delta = Annotated[Number, Field(gt=-1), BeforeValidator(_not_a_fraction)]
Deltas = Annotated[
    Annotated[Delta, Tag("<number>")] | Annotated[Axis[Delta], AfterValidator(sorted), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<number>"),
    BeforeValidator(_one_or_several),
    Takes("float | Iterable[float]", list[float]),
]
AnyCaseList = Annotated[Axis[AnyCase[Item]], BeforeValidator(as_list), Takes("Iterable[str]", list[str])]

# The tags are in angle brackets so that error messages can tell them from keys.
_OneFitness: TypeAlias = (
    Annotated[Positive, Tag("<number>")]
    | Annotated[dict[Label, Positive], Tag("<by node>")]
    | Annotated[str, Tag("<attribute>")]
)
Fitness = Annotated[
    _OneFitness | Annotated[list[Positive], Tag("<list>")],
    Discriminator(_fitness_kind),
    BeforeValidator(_plain_fitness),
    WrapValidator(_marking_row_numbers),
    Takes("FitnessLike", float, _BY_NODE + " An array is in the graph's own order of nodes."),
]
# In a sweep, a list is an axis.
Fitnesses = Annotated[
    _OneFitness | Annotated[Axis[MMax], AfterValidator(sorted), Tag("<list>")],
    Discriminator(_fitness_kind),
    BeforeValidator(_one_or_several),
    BeforeValidator(_plain_fitness),
    WrapValidator(_marking_row_numbers),
    Takes("FitnessLike | Iterable[float]", list[float], _BY_NODE),
]
