"""A config file and options become one validated config, and every complaint says where to look."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from hetmoran_cli.config.fields import as_list
from hetmoran_cli.config.graph_lists import names_its_graphs
from hetmoran_cli.config.grid import FITNESS_AXES, LANDSCAPE_AXES
from hetmoran_cli.config.schema import (
    EXCLUSIVE,
    NEEDS,
    FigureConfig,
    PanelConfig,
    Section,
    SelectConfig,
    SetCoverConfig,
    SimulateConfig,
    SweepConfig,
)
from hetmoran_cli.config.strategies import names_a_file
from hetmoran_cli.data.files.yaml_file import Document, KeyPath, read_yaml
from hetmoran_cli.data.formats.detection import GRAPH_SUFFIXES
from hetmoran_cli.data.load import is_named_graph
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import Message, Text, command, nearest, option, setting_name, with_flags
from hetmoran_cli.storage import bundled

log = logging.getLogger(__name__)

AnySection = TypeVar("AnySection", bound=Section)

_SIBLINGS: dict[type[Section], type[Section]] = {SimulateConfig: SelectConfig, SelectConfig: SimulateConfig}
# Likely keys whose nearest spelling would mislead.
_OTHER_WORDS = {
    **dict.fromkeys(["seed", "random_seed"], ("rng", "seeds")),
    **dict.fromkeys(["dataset", "datasets"], ("graphs", "graph")),
}


@contextmanager
def configured(
    kind: type[AnySection], source: str | Path | None, options: Mapping[str, Any]
) -> Iterator[AnySection]:
    """Options that are not None override the file. Errors about a key, in the block too, get its place."""
    given = {key: value for key, value in options.items() if value is not None}
    path = None if source is None else _find(source)
    document = read_yaml(path) if path else None
    values = in_file = _from_file(kind, path, document) if path and document else {}
    for group in EXCLUSIVE:
        if given.keys() & group:
            values = {key: value for key, value in values.items() if key not in group}
    for key, needed in NEEDS.items():
        if needed & in_file.keys() and not needed & (values | given).keys():
            values.pop(key, None)

    def place(keys: KeyPath) -> str:
        if document and keys[0] not in given and keys[0] in values:
            spellings = keys, tuple(key.replace("_", "-") if isinstance(key, str) else key for key in keys)
            line = max(document.line_of(spelling) or 0 for spelling in spellings)
            name = next(key for key in reversed(keys) if isinstance(key, str))
            return f"{source}, line {line}, {name}" if line else f"{source}, {name}"
        return setting_name(str(keys[0]))

    try:
        yield _validated(kind, values | given, place)
    except InputError as error:
        if error.key is None:
            raise
        raise InputError(error.message.within(place((error.key,)))) from None


def _find(source: str | Path) -> Path:
    configs = {path.stem: path for path in sorted(bundled("configs").glob("*.yaml"))}
    path = Path(source)
    if isinstance(source, str) and source in configs and not path.is_file():
        return configs[source]
    if not path.exists():
        hint = Text(
            "", f" If this continues a list, join it with commas: {with_flags(option(seeds=[3, 17]))}."
        )
        raise InputError(
            f"there is no config file {source}.",
            advice=f"The bundled configs are {', '.join(configs)}." + hint,
        )
    if path.suffix.lower() in GRAPH_SUFFIXES:
        raise InputError(
            f"{source} stands where a YAML config should.",
            advice="If it is a graph, write " + option(graph=str(source)) + ".",
        )
    return path


def _from_file(kind: type[Section], path: Path, document: Document) -> dict[str, Any]:
    values = _tidied(document.values, path)
    if kind is SweepConfig:
        return {"name": path.stem} | values
    if sweep_keys := values.keys() & {"graphs", "strategies"}:
        raise InputError(
            f"{path.name} has the key {min(sweep_keys)!r} of a sweep.",
            advice="Run it with " + command("sweep") + ".",
        )
    # One file may serve both `simulate` and `select`.
    unused = values.keys() & _SIBLINGS[kind].model_fields.keys() - kind.model_fields.keys()
    if unused:
        log.info("%s: this command does not use %s", path.name, ", ".join(sorted(unused)))
    return {key: value for key, value in values.items() if key not in unused}


def _tidied(section: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """Keys with underscores, no empty values, and paths relative to the config."""

    def graph(value: Any) -> Any:
        if isinstance(value, dict):
            return _tidied(value, path)
        return located(value) if isinstance(value, str) and not is_named_graph(value) else value

    def located(value: str) -> Path:
        file = path.parent / Path(value).expanduser()
        with_slashes = path.parent / value.replace("\\", "/")  # as typed on Windows
        return with_slashes if not file.exists() and with_slashes.exists() else file

    tidied = {}
    for typed, value in section.items():
        key = typed.replace("-", "_")
        if key != typed and key in section:
            raise InputError(
                f"{path.name} has both {typed!r} and {key!r}, which are one key.", advice="Drop one."
            )
        if key == "graphs" and names_its_graphs(value, PanelConfig.model_fields):
            value = {name: graph(entry) for name, entry in value.items()}
        elif key in ("graph", "mutant_graph", "graphs"):
            value = [graph(entry) for entry in value] if isinstance(value, list) else graph(value)
        elif key in ("strategy", "strategies") and value is not None:
            entries = [located(entry) if names_a_file(entry) else entry for entry in as_list(value)]
            value = entries if isinstance(value, list) or len(entries) != 1 else entries[0]
        elif key in ("fitness", "out", "plot") and isinstance(value, str) and (key, value) != ("out", "-"):
            value = located(value)
        if value is not None:
            tidied[key] = value
    return tidied


def _validated(kind: type[AnySection], values: dict[str, Any], place: Callable[[KeyPath], str]) -> AnySection:
    try:
        return kind.model_validate(values)
    except ValidationError as invalid:
        # A misspelt key also shows as a missing one, and is the better thing to report.
        error = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
    keys = tuple(key for key in error["loc"] if not str(key).startswith(("<", "[")))
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError) and not keys:
        raise cause
    raise InputError(_explain(kind, error, keys).within(place(keys)))


def _explain(kind: type[Section], error: ErrorDetails, keys: KeyPath) -> Message:
    value, key = error["input"], str(keys[-1])
    match error["type"]:
        case "extra_forbidden":
            return Message(f"there is no key {key!r}.", _key_hint(key, _section_at(kind, keys)))
        case "missing":
            return Message(f"the key {key!r} is missing.", "Add it.")
        case "value_error":
            cause = error["ctx"]["error"]
            return cause.message if isinstance(cause, InputError) else Message(str(cause).rstrip(".") + ".")
        case "too_short":
            return Message("the list is empty.", "Give at least one value.")
        case "literal_error" if keys[0] == "version":
            return Message(f"this release reads configs of version 1, not {value}.", "Upgrade hetmoran.")
        case "literal_error":
            choices = re.findall(r"'(.+?)'", error["ctx"]["expected"])
            return Message(f"{value!r} is not one of {', '.join(choices)}.", nearest(str(value), choices))
        case "float_parsing" if "," in value:
            takes_list = (kind is SweepConfig and keys[0] in (*FITNESS_AXES, *LANDSCAPE_AXES)) or keys[
                0
            ] == "deadline"
            lists = ", and brackets for a list: [1.1, 1.5]" if takes_list else ""
            return Message(f"{value!r} is not a number.", f"Use a decimal point{lists}.")
    demand = error["msg"].removeprefix("Input should ").split(", unable")[0]
    return Message(f"this must {demand}, not {value!r:.60}.")


def _key_hint(key: str, section: type[Section]) -> str:
    known = section.model_fields
    if meant := [name for name in _OTHER_WORDS.get(key, ()) if name in known]:
        return f"Use {' or '.join(map(repr, meant))}."
    if section is SweepConfig and key in SimulateConfig.model_fields | SelectConfig.model_fields:
        return (
            "It belongs to " + command("simulate") + " or " + command("select") + ". " + nearest(key, known)
        )
    return nearest(key, known)


def _section_at(kind: type[Section], keys: KeyPath) -> type[Section]:
    if "set_cover" in keys[:-1]:
        return SetCoverConfig
    return kind if len(keys) == 1 else FigureConfig if keys[0] == "figures" else PanelConfig
