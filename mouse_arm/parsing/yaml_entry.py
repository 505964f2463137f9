"""YAML that remembers where each value stands, so that an error can name file and line.

Values are read from their text by the kind that the schema expects. YAML's own guesses, such as
`no` for false or `1e-3` for a string, never come into it.
"""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import yaml

from mouse_arm.errors import InputError, suggest
from mouse_arm.files import share_folder
from mouse_arm.parsing.yaml_file import read_yaml
from mouse_arm.units import TIME, Dimension, is_bare, parse_quantity, unit_of

FORMAT = 1

_LARGEST_BARE_AMONG_UNITS = 3.2  # a little over half a turn, and longer than any arm


@dataclass(frozen=True)
class Entry:
    """One value in a file."""

    path: Path
    node: yaml.Node
    owner: str = ""  # what the value belongs to, such as `joint "waist"`
    key: str = ""

    @property
    def place(self) -> str:
        """The start of a message about this value."""
        line = f"{self.path}:{self.node.start_mark.line + 1}"
        return ": ".join(part for part in (line, self.owner, self.key) if part)

    @property
    def is_single(self) -> bool:
        """One value, and no list or mapping."""
        return isinstance(self.node, yaml.ScalarNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def named(self, owner: str) -> "Entry":
        """The same value, with another owner in its messages and in those of its parts."""
        return replace(self, owner=owner, key="")

    def mapping(self, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "Entry"]:
        """The values by key. Unknown, repeated and missing keys are refused."""
        known = [*required, *optional]
        entries = {}
        for key, value in self.pairs():
            if not (name := _spelling(key.text(), known)):
                raise key.error(_unknown_key(key.text(), known))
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
        return values.get(_spelling(key, values) or key)

    def require(self, key: str) -> "Entry":
        if value := self.get(key):
            return value
        raise self.error(f'"{key}" is missing. Add it.')

    def kind(self, choices: Collection[str], key: str = "type") -> str:
        """The value of the key that decides which others belong in a mapping."""
        if value := self.get(key):
            return value.choice(choices)
        raise self.error(f'"{key}" is missing. {suggest("", choices)}')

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
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name):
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

    def integer_between(self, lowest: int, highest: int) -> int:
        if not lowest <= (value := self.integer()) <= highest:
            raise self.error(f"must be from {lowest} to {highest}, not {value}.")
        return value

    def duration(self, longest: float) -> float:
        """A time of more than 0, in seconds."""
        seconds = self.positive(TIME)
        if seconds > longest:
            raise self.error(f'{seconds:g} s is over {longest:g} s. Did you mean "{seconds:g} ms"?')
        return seconds

    def quantity(self, dimension: Dimension) -> float:
        """The value in SI."""
        text = self.text()
        try:
            return parse_quantity(text, dimension)
        except InputError as error:
            raise self.error(str(error)) from None

    def positive(self, dimension: Dimension) -> float:
        value = self.quantity(dimension)
        if value < 1e-12:
            raise self.error(f"must be more than 0, not {self.text()}.")
        return value

    def quantities(self, dimension: Dimension, count: int) -> list[float]:
        """A list of them. In [-10, 190 deg], the unit was hardly meant for the last alone."""
        items = self.items(count)
        values = [item.quantity(dimension) for item in items]
        units = [unit for item in items if (unit := unit_of(item.text())) not in ("", dimension.si)]
        for item, value in zip(items, values, strict=True):
            if units and is_bare(text := item.text()) and abs(value) > _LARGEST_BARE_AMONG_UNITS:
                raise item.error(
                    f"a bare {text} is read as {text} {dimension.si}. "
                    f'Give each value its unit, as in "{text} {units[0]}".'
                )
        return values

    def vector(self, dimension: Dimension) -> tuple[float, float, float]:
        x, y, z = self.quantities(dimension, 3)
        return x, y, z


def bundled_files(folder: str) -> dict[str, Path]:
    """Our rigs or tasks, by name."""
    folders = (share_folder() / folder, share_folder() / folder / "examples")
    return {file.stem: file for each in folders for file in sorted(each.glob("*.yaml"))}


def find_file(name: str | Path, kind: str, bundled_in: str) -> Path:
    """The file that a path, or the name of a bundled rig or task, stands for."""
    bundled = bundled_files(bundled_in)
    if isinstance(name, str) and name in bundled:
        return bundled[name]
    path = Path(name)
    if not path.suffix and len(path.parts) <= 1 and not os.path.lexists(path):
        raise InputError(
            f'"{name}" is no file and no bundled {kind}. {suggest(str(name), bundled)}'
        )
    return path


def read_sections(
    path: Path, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Entry]:
    """The top-level values of a rig or task file, whose `format` has been checked."""
    root = Entry(path, read_yaml(path))
    version = root.get("format")
    if version and version.integer() != FORMAT:
        raise version.error(f"this mouse_arm reads format {FORMAT}. Update it to open this file.")
    sections = root.mapping(required, ["format", *optional])
    sections.pop("format", None)
    return sections


def _spelling(name: str, known: Collection[str]) -> str | None:
    """The known word that this is, in this or another letter case."""
    if name in known:
        return name
    return next((word for word in known if word.lower() == name.lower()), None)


def _given_twice(name: str) -> str:
    return f'"{name}" is given twice. Remove one.'


def _stray_decimals(name: str) -> str:
    """{a: 72,5 mm} has the key "5 mm"."""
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
