"""A YAML value with its file and line, so that an error message can name both.

A value is parsed from its text, as the kind that its key declares. YAML's implicit typing, which
makes `no` false and `1e-3` a string, is never used.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import yaml

from mouse_arm.errors import InputError, suggest
from mouse_arm.units import Dimension, parse_quantity

NAME_PATTERN = "[A-Za-z][A-Za-z0-9_]{0,63}"


@dataclass(frozen=True)
class Entry:
    """One value in a file."""

    path: Path
    node: yaml.Node
    owner: str = ""  # what the value belongs to, such as `joint "waist"`
    key: str = ""
    prismatic: bool = False  # the value belongs to a prismatic joint, so positions are lengths

    @property
    def place(self) -> str:
        """The start of a message about this value."""
        line = f"{self.path}:{self.node.start_mark.line + 1}"
        return ": ".join(part for part in (line, self.owner, self.key) if part)

    @property
    def is_single(self) -> bool:
        """True for a scalar, and false for a list or a mapping."""
        return isinstance(self.node, yaml.ScalarNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def named(self, owner: str) -> "Entry":
        """The same value, with another owner in its messages and in those of its parts."""
        return replace(self, owner=owner, key="")

    def of_joint(self, revolute: bool) -> "Entry":
        """The same value, whose positions and speeds are read as those of this type of joint."""
        return replace(self, prismatic=not revolute)

    def mapping(
        self,
        required: Sequence[str],
        optional: Sequence[str] = (),
        also_suggest: Collection[str] = (),
    ) -> dict[str, "Entry"]:
        """The values by key. Unknown, repeated and missing keys are refused."""
        known = [*required, *optional]
        entries = {}
        for key, value in self.pairs():
            if not (name := _match_ignoring_case(key.text(), known)):
                raise key.error(_unknown_key(key.text(), [*known, *also_suggest]))
            if name in entries:
                raise key.error(_given_twice(name))
            entries[name] = replace(value, key=name)
        for name in required:
            if name not in entries:
                raise self.error(f'"{name}" is missing. Add it.')
        return entries

    def pairs(self) -> list[tuple["Entry", "Entry"]]:
        """The keys and values of a mapping whose keys are the user's to choose."""
        if not isinstance(self.node, yaml.MappingNode):
            raise self.error('expected "key: value" pairs here.')
        pairs: dict[str, tuple[Entry, Entry]] = {}
        for key_node, value_node in self.node.value:
            key = replace(self, node=key_node)
            name = key.text()
            if name in pairs:
                is_decimals = name[0].isdigit() and value_node.value == ""
                raise key.error(_stray_decimals(name) if is_decimals else _given_twice(name))
            pairs[name] = (key, replace(self, node=value_node, key=name))
        if merge := pairs.pop("<<", None):  # YAML's way to take defaults from other mappings
            _, sources = merge
            for source in sources.items() if sources.is_list else [sources]:
                for key, value in source.pairs():
                    pairs.setdefault(value.key, (key, value))
        return list(pairs.values())

    def get(self, key: str) -> "Entry | None":
        """One value of a mapping, for a key such as `type` that decides which others belong."""
        values = {value.key: value for _, value in self.pairs()}
        return values.get(_match_ignoring_case(key, values) or key)

    def require(self, key: str) -> "Entry":
        if value := self.get(key):
            return value
        raise self.error(f'"{key}" is missing. Add it.')

    def items(self, count: int | None = None) -> list["Entry"]:
        """The items of a list, which must number `count` if that is given."""
        if not isinstance(self.node, yaml.SequenceNode):
            raise self.error("expected a list here, as in [a, b] or lines that start with a dash.")
        nodes = self.node.value
        for first, second in pairwise(nodes):
            if _split_at_decimal_comma(first, second) and len(nodes) != count:
                raise self.error(
                    f'"{first.value},{second.value}" is read as two values. '
                    "Write decimals with a point."
                )
        if count is not None and len(nodes) != count:
            raise self.error(f"expected {count} values, not {len(nodes)}.")
        return [replace(self, node=node) for node in nodes]

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error("expected a single value here.")
        if not self.node.value.strip():
            raise self.error("the value is missing. Add it.")
        if "\0" in self.node.value:
            raise self.error("holds a null character. Write a backslash inside single quotes.")
        return str(self.node.value).strip()

    def name(self) -> str:
        """A name that is safe in ROS, URDF and CSV."""
        name = self.text()
        if not re.fullmatch(NAME_PATTERN, name):
            raise self.error(
                f'"{name}" cannot be a name. Start with a letter, then use letters, digits and _.'
            )
        return name

    def choice(self, choices: Collection[str], also_suggest: Collection[str] = ()) -> str:
        word = self.text().lower()
        if word not in choices:
            fix = suggest(word, [*choices, *also_suggest])
            raise self.error(f'"{self.text()}" is not known. {fix}')
        return word

    def flag(self) -> bool:
        return self.choice(("true", "false", "yes", "no")) in ("true", "yes")

    def integer(self) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", self.text()):
            raise self.error(f'"{self.text()}" is not a whole number.')
        return int(self.text())

    def quantity(self, dimension: Dimension) -> float:
        """The value in SI."""
        text = self.text()
        try:
            return parse_quantity(text, dimension)
        except InputError as error:
            raise self.error(str(error)) from None


def _match_ignoring_case(name: str, known: Collection[str]) -> str | None:
    """The known word that equals `name`, preferring one in the same letter case."""
    if name in known:
        return name
    return next((word for word in known if word.lower() == name.lower()), None)


def _given_twice(name: str) -> str:
    return f'"{name}" is given twice. Remove one.'


def _stray_decimals(name: str) -> str:
    """The message for {a: 72,5 mm}, which YAML reads as having the key "5 mm"."""
    return f'"{name}" stands alone after a comma. Write decimals with a point.'


def _unknown_key(name: str, known: Sequence[str]) -> str:
    if name[0].isdigit():
        return _stray_decimals(name)
    if name.partition(":")[0] in known:
        return f'"{name}" needs a space after the colon.'
    if name == "steps" and "arm" in known:
        return '"steps" belongs in a task. Name the rig first, and then the task.'
    return f'unknown key "{name}". {suggest(name, known)}'


def _split_at_decimal_comma(first: yaml.Node, second: yaml.Node) -> bool:
    return (
        isinstance(first, yaml.ScalarNode)
        and isinstance(second, yaml.ScalarNode)
        and first.end_mark.index + 1 == second.start_mark.index
        and first.value[-1:].isdigit()
        and second.value[:1].isdigit()
    )
