"""Declares the keys of a file once, for its reader and for its JSON Schema.

    GRIPPER = Section(
        Key("travel", duration(60), "The time from open to closed."),
        Key("switch", REFERENCE, "Pressed when the jaws hold something.", default=None),
    )
    fields = GRIPPER.read(entry)  # refuses unknown, repeated and missing keys
    fields["travel"]              # parsed into SI and range-checked, or the default
    fields.build(Gripper)         # each key goes to the dataclass's field of the same name

After changing a key, run `./run schemas`.
"""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any, TypeVar

from mouse_arm.errors import InputError, suggest
from mouse_arm.parsing.values import NAME, Choice, Kind, Schema
from mouse_arm.parsing.yaml_entry import Entry

_REQUIRED = object()

_Built = TypeVar("_Built")


@dataclass(frozen=True)
class Key:
    name: str
    kind: Kind
    description: str  # shown by editors, and written as a comment by `mouse-arm new`
    default: Any = _REQUIRED  # in SI; None for a key that may be left out and has no default

    @property
    def required(self) -> bool:
        return self.default is _REQUIRED

    def schema(self, definitions: Schema) -> Schema:
        schema = {"description": self.description, **self.kind.schema(definitions)}
        has_default = not self.required and self.default is not None
        if has_default and (default := self.kind.as_written(self.default)) is not None:
            schema["default"] = default
        return schema


@dataclass(frozen=True)
class Fields:
    """One mapping of a file, with its keys checked. A value is parsed when it is looked up."""

    entry: Entry  # the whole mapping
    entries: Mapping[str, Entry]  # the values that the file gives, unparsed, for error messages
    keys: Mapping[str, Key]

    def __contains__(self, name: str) -> bool:
        return name in self.entries

    def __getitem__(self, name: str) -> Any:
        key = self.keys[name]
        return key.kind.read(self.entries[name]) if name in self else key.default

    def error(self, name: str, problem: str) -> InputError:
        """An error at the line of a key that the file gives."""
        return self.entries[name].error(problem)

    def build(self, cls: type[_Built], **given: Any) -> _Built:
        """Makes a dataclass from `given`, and from the keys named like its other fields."""
        names = [field.name for field in dataclasses.fields(cls)]  # type: ignore[arg-type]
        values = {name: self[name] for name in names if name in self.keys and name not in given}
        return cls(**values, **given)


class Section(Kind):
    """A mapping with declared keys."""

    def __init__(self, *keys: Key, rule: Schema | None = None) -> None:
        """`rule` tells editors of a condition across keys, which the reader checks itself."""
        self.keys = {key.name: key for key in keys}
        self._rule = rule or {}

    def read(
        self,
        entry: Entry,
        require: Collection[str] = (),
        without: Collection[str] = (),
        also_suggest: Collection[str] = (),
    ) -> Fields:
        """`require` and `without` name optional keys that the context demands or rules out."""
        keys = {name: key for name, key in self.keys.items() if name not in without}
        required = [name for name, key in keys.items() if key.required or name in require]
        optional = [name for name in keys if name not in required]
        return Fields(entry, entry.mapping(required, optional, also_suggest), keys)

    def schema(self, definitions: Schema) -> Schema:
        required = [name for name, key in self.keys.items() if key.required]
        return {
            "type": "object",
            "properties": {name: key.schema(definitions) for name, key in self.keys.items()},
            **({"required": required} if required else {}),
            "additionalProperties": False,
            **self._rule,
        }


class Variants(Kind):
    """A mapping in which one key, the `tag`, decides which other keys belong."""

    def __init__(
        self, description: str, variants: Mapping[str, Collection[Key]], tag: str = "type"
    ) -> None:
        self._tag = Key(tag, Choice(list(variants)), description)
        self._sections = {word: Section(self._tag, *keys) for word, keys in variants.items()}

    def choose(self, entry: Entry) -> str:
        """The value of the tag."""
        if value := entry.get(self._tag.name):
            return value.choice(self._sections)
        raise entry.error(f'"{self._tag.name}" is missing. {suggest("", self._sections)}')

    def read(
        self, entry: Entry, require: Collection[str] = (), without: Collection[str] = ()
    ) -> Fields:
        return self._sections[self.choose(entry)].read(entry, require, without)

    def schema(self, definitions: Schema) -> Schema:
        tag = self._tag.name
        cases = []
        for _, alike in groupby(self._sections, lambda word: self._sections[word].keys):
            words = list(alike)
            condition = {"properties": {tag: {"enum": words}}, "required": [tag]}
            cases.append({"if": condition, "then": self._sections[words[0]].schema(definitions)})
        properties = {tag: self._tag.schema(definitions)}
        return {"type": "object", "properties": properties, "required": [tag], "allOf": cases}


@dataclass(frozen=True)
class ListOf(Kind):
    """A list. Reading gives its items unparsed, since most need a context, such as their joint."""

    each: Kind
    fewest: int = 0
    most: int | None = None
    refusal: str = ""  # the message for too few or too many, which may hold {count}

    def read(self, entry: Entry) -> Any:
        return self._counted(entry, entry.items())

    def schema(self, definitions: Schema) -> Schema:
        return {"type": "array", "items": self.each.schema(definitions), **self._sizes("Items")}

    def _counted(self, entry: Entry, items: list[Any]) -> list[Any]:
        if len(items) < self.fewest or (self.most is not None and len(items) > self.most):
            raise entry.error(self.refusal.replace("{count}", str(len(items))))
        return items

    def _sizes(self, noun: str) -> Schema:
        sizes = {f"min{noun}": self.fewest, f"max{noun}": self.most}
        return {word: size for word, size in sizes.items() if size}


class ByName(ListOf):
    """A mapping under names of the user's choice. Reading gives its values by name, unparsed."""

    def read(self, entry: Entry) -> Any:
        return {key.name(): value for key, value in self._counted(entry, entry.pairs())}

    def schema(self, definitions: Schema) -> Schema:
        return {
            "type": "object",
            "propertyNames": NAME.schema(definitions),
            "additionalProperties": self.each.schema(definitions),
            **self._sizes("Properties"),
        }


class AnyOf(Kind):
    """A value with several forms. Reading gives it unparsed, and the reader picks the form."""

    def __init__(self, *forms: Kind) -> None:
        self._forms = forms

    def read(self, entry: Entry) -> Entry:
        return entry

    def schema(self, definitions: Schema) -> Schema:
        return {"anyOf": [form.schema(definitions) for form in self._forms]}


@dataclass(frozen=True)
class Recursive(Kind):
    """Stands for a kind that contains itself, as a loop contains steps."""

    name: str
    kind: Callable[[], Kind]

    def read(self, entry: Entry) -> Any:
        return self.kind().read(entry)

    def schema(self, definitions: Schema) -> Schema:
        if self.name not in definitions:
            definitions[self.name] = {}  # ends the recursion
            definitions[self.name] = self.kind().schema(definitions)
        return {"$ref": f"#/definitions/{self.name}"}


def exactly_one_of(*names: str) -> Schema:
    """A `rule` for a `Section`."""
    return {"oneOf": [{"required": [name]} for name in names]}
