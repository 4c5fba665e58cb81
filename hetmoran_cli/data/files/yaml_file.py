"""YAML with every scalar left as typed, so that the field decides whether `010` is a number or a label."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from hetmoran_cli import limits
from hetmoran_cli.data.files.decoding import decode, read_bytes
from hetmoran_cli.data.places import error_at, excerpt
from hetmoran_cli.errors import InputError

log = logging.getLogger(__name__)

KeyPath: TypeAlias = tuple[str | int, ...]
Entries: TypeAlias = dict[str, tuple[yaml.Node, yaml.Node]]


@dataclass(frozen=True)
class Document:
    values: dict[str, Any]
    lines: dict[KeyPath, int] = field(default_factory=dict)

    def line_of(self, path: Sequence[str | int]) -> int | None:
        """The line of the deepest part of a key path that the file has."""
        prefixes = (tuple(path[:length]) for length in range(len(path), 0, -1))
        return next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), None)


def read_yaml(path: Path) -> Document:
    name = path.name
    text, notes = decode(name, read_bytes(path, limits.CONFIG_BYTES))
    for note in notes:
        log.info("%s: %s", name, note)
    try:
        return _Loader(name, text).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(name, error) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise error_at(name, line, f"YAML forbids the character {text[error.position]!r}.") from None


def _syntax_error(name: str, error: yaml.MarkedYAMLError) -> InputError:
    cause = f"this is not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} on line {error.context_mark.line + 1})"
    tab = "'\\t'" in cause
    remedy = "Use spaces in place of tabs." if tab else "Check the indentation, quotes and brackets."
    return error_at(name, error.problem_mark.line + 1 if error.problem_mark else None, f"{cause}.", remedy)


class _Loader(yaml.BaseLoader):
    def __init__(self, name: str, text: str) -> None:
        super().__init__(text)
        self.file = name
        self.depth = self.aliases = self.expanded = 0
        self.lines: dict[KeyPath, int] = {}

    def document(self) -> Document:
        try:
            root = self.get_single_node()
        except InputError:
            raise
        except (ValueError, OverflowError):  # PyYAML hands any \U escape to chr()
            raise error_at(
                self.file, self.line + 1, "this escape is no character.", "Use single quotes."
            ) from None
        if root is None:
            raise error_at(self.file, None, "the file is empty but for comments.")
        if not isinstance(root, yaml.MappingNode):
            raise self.error(root, "expected settings of the form 'key: value'.")
        return Document(self.convert(root, ()), self.lines)

    def error(self, at: Any, cause: str, advice: str = "") -> InputError:
        return error_at(self.file, at.start_mark.line + 1, cause, advice)

    def check_depth(self, at: Any, depth: int) -> None:
        if depth > limits.CONFIG_DEPTH:
            raise self.error(at, f"values are nested past the limit of {limits.CONFIG_DEPTH} levels.")

    def count(self, node: yaml.Node, depth: int) -> None:
        """Aliases can nest and multiply far beyond what the text shows."""
        self.check_depth(node, depth)
        self.expanded += 1
        if self.expanded > limits.CONFIG_VALUES:
            raise self.error(node, f"the file expands past the limit of {limits.CONFIG_VALUES:,} values.")

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        self.check_depth(event, self.depth)
        self.aliases += isinstance(event, yaml.AliasEvent)
        if self.aliases > limits.CONFIG_ALIASES:
            raise self.error(event, f"there are more aliases than the limit of {limits.CONFIG_ALIASES}.")
        tag = getattr(event, "tag", None)
        if tag and not tag.removeprefix("tag:yaml.org,2002:").isalpha():
            raise self.error(event, f"the tag {excerpt(tag)} is not read.", "Remove it, or quote the value.")
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def convert(self, node: yaml.Node, path: KeyPath) -> Any:
        self.count(node, len(path))
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self.lines[*path, index] = item.start_mark.line + 1
            return [self.convert(item, (*path, index)) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            values = {}
            for key, (key_node, value) in self.entries(node, len(path)).items():
                self.lines[*path, key] = key_node.start_mark.line + 1
                values[key] = None if _is_plain(value, "", "~", "null") else self.convert(value, (*path, key))
            return values
        return node.value

    def entries(self, mapping: yaml.Node, depth: int) -> Entries:
        """A mapping's own entries, over those that `<<` brings in."""
        if not isinstance(mapping, yaml.MappingNode):
            raise self.error(mapping, "'<<' takes a mapping or a list of mappings.")
        own: Entries = {}
        merged: Entries = {}
        for key, value in mapping.value:
            self.count(key, depth)
            if not isinstance(key, yaml.ScalarNode):
                raise self.error(key, "a key must be a plain word, not a list or a mapping.")
            if key.value in own:
                line = own[key.value][0].start_mark.line + 1
                raise self.error(
                    key, f"the key {excerpt(key.value)} is repeated from line {line}.", "Keep one."
                )
            own[key.value] = key, value
        if "<<" in own and _is_plain(own["<<"][0], "<<"):
            _, sources = own.pop("<<")
            for source in sources.value if isinstance(sources, yaml.SequenceNode) else [sources]:
                self.count(source, depth)
                merged = self.entries(source, depth + 1) | merged
        return merged | own


def _is_plain(node: yaml.Node, *words: str) -> bool:
    """Whether it is one of these words, without quotes."""
    return isinstance(node, yaml.ScalarNode) and node.style is None and node.value in words
