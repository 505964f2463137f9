"""Changes single values in a valid rig file, and keeps its comments and its formatting."""

import re
from collections.abc import Sequence
from copy import copy
from pathlib import Path

import yaml

from mouse_arm.errors import InputError
from mouse_arm.files import read_text
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.parsing.yaml_file import LARGEST_FILE, Loader

Keys = Sequence[str | int]  # the way to a value: a mapping's keys and a list's indices


class RigText:
    """The text of a rig file. It is immutable: each change returns a new `RigText`."""

    def __init__(self, path: Path, text: str) -> None:
        # Odd blanks become plain ones in place, so that every value keeps its index.
        plain = re.sub(r"[^\S\r\n]", " ", text)
        root = yaml.compose(plain, Loader)
        if root is None:
            raise InputError(f"{path}: could not be read a second time. Name a file, not a pipe.")
        if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(plain, Loader)):
            text = str(yaml.serialize(_unshared(root), allow_unicode=True))
            root = yaml.compose(text, Loader)
            assert root
        self.text = text
        self._root = Entry(path, root)

    @classmethod
    def read(cls, path: Path) -> "RigText":
        return cls(path, read_text(path, LARGEST_FILE))

    def at(self, keys: Keys) -> Entry:
        entry = self._root
        for key in keys:
            entry = entry.items()[key] if isinstance(key, int) else entry.require(key)
        return entry

    def with_value(self, keys: Keys, key: str, value: str) -> "RigText":
        """The mapping at `keys` has `key` set to `value`, which is YAML on one line."""
        mapping = self.at(keys)
        if old := mapping.get(key):
            return self._with_node_replaced(old.node, value)
        last_key, last_value = mapping.node.value[-1]
        if getattr(mapping.node, "flow_style", False):
            end = last_value.end_mark.index
            return self._spliced(end, end, f", {key}: {value}")
        newline, mark = "\r\n" if "\r\n" in self.text else "\n", last_key.start_mark
        return self._spliced(mark.index, mark.index, f"{key}: {value}{newline}{' ' * mark.column}")

    def with_swapped(self, keys: Keys, one: str, other: str) -> "RigText":
        first, second = (self.at([*keys, key]).text() for key in (one, other))
        return self.with_value(keys, one, second).with_value(keys, other, first)

    def _with_node_replaced(self, node: yaml.Node, value: str) -> "RigText":
        last = node
        while isinstance(last, yaml.CollectionNode) and not last.flow_style:
            last = last.value[-1][1] if isinstance(last, yaml.MappingNode) else last.value[-1]
        start = node.start_mark.index
        end = len(self.text[: last.end_mark.index].rstrip())
        # A list may stand directly under its key, where no other value can.
        indent = "  " if isinstance(node, yaml.SequenceNode) and not node.flow_style else ""
        return self._spliced(start, end, indent + value)

    def _spliced(self, start: int, end: int, text: str) -> "RigText":
        return RigText(self._root.path, self.text[:start] + text + self.text[end:])


def _unshared(node: yaml.Node) -> yaml.Node:
    """A copy with every alias expanded, so that a change to one value leaves the others."""
    node = copy(node)
    if isinstance(node, yaml.MappingNode):
        node.value = [(_unshared(key), _unshared(value)) for key, value in node.value]
    elif isinstance(node, yaml.SequenceNode):
        node.value = [_unshared(item) for item in node.value]
    return node
