"""The kinds of single value that a key can hold. Each parses itself and gives its JSON Schema."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from mouse_arm.parsing.yaml_entry import NAME_PATTERN, Entry
from mouse_arm.units import ANGLE, LENGTH, PRODUCT_SIGN, TIME, Dimension, is_bare, unit_of

Schema = dict[str, Any]

_NUMBER_PATTERN = r"[-+−]? *([0-9.]+([eE][-+]?[0-9]+)?)? *(\*? *(pi|π)( */ *[0-9.]+)?)?"
_LARGEST_BARE_AMONG_UNITS = 3.2  # a little over half a turn, and longer than any arm


class Kind(ABC):
    """What a key may hold."""

    @abstractmethod
    def read(self, entry: Entry) -> Any:
        """Parses the value into SI. Raises `InputError` with file, line, cause and fix."""

    @abstractmethod
    def schema(self, definitions: Schema) -> Schema:
        """The kind's JSON Schema. It adds whatever it refers to to `definitions`."""

    def as_written(self, default: Any) -> Any:
        """A default as a user would write it, or None if it cannot be written."""
        return default


@dataclass(frozen=True, eq=False)
class Scalar(Kind):
    """A kind that has no settings: a function that parses the value, and a fixed schema."""

    parse: Callable[[Entry], Any]
    form: Schema

    def read(self, entry: Entry) -> Any:
        return self.parse(entry)

    def schema(self, definitions: Schema) -> Schema:
        return dict(self.form)


class Choice(Kind):
    """One of some words or numbers. A mapping gives the value that each word stands for."""

    def __init__(self, choices: Collection[Any]) -> None:
        self._values = choices if isinstance(choices, Mapping) else {it: it for it in choices}

    def read(self, entry: Entry) -> Any:
        values = {str(word): value for word, value in self._values.items()}
        return values[entry.choice(values)]

    def schema(self, definitions: Schema) -> Schema:
        return {"enum": list(self._values)}

    def as_written(self, default: Any) -> Any:
        return next((word for word, value in self._values.items() if value == default), None)


@dataclass(frozen=True)
class Integer(Kind):
    lowest: float = -math.inf
    highest: float = math.inf

    def read(self, entry: Entry) -> int:
        if not self.lowest <= (value := entry.integer()) <= self.highest:
            raise entry.error(f"must be from {self.lowest} to {self.highest}, not {value}.")
        return value

    def schema(self, definitions: Schema) -> Schema:
        return {"type": "integer", **_bounds(self.lowest, self.highest)}


@dataclass(frozen=True)
class Quantity(Kind):
    """A number with a unit, or a bare number in SI."""

    dimension: Dimension
    positive: bool = False
    within: tuple[float, float] = (-math.inf, math.inf)  # in SI, with both ends allowed
    refusal: str = ""  # the message for a value outside `within`, which may hold {value}
    if_prismatic: Dimension | None = None  # the dimension when it belongs to a prismatic joint

    def dimension_of(self, entry: Entry) -> Dimension:
        return self.if_prismatic if self.if_prismatic and entry.prismatic else self.dimension

    def read(self, entry: Entry) -> float:
        dimension = self.dimension_of(entry)
        value = entry.quantity(dimension)
        if self.positive and value < 1e-12:
            raise entry.error(f"must be more than 0, not {entry.text()}.")
        if not self.within[0] <= value <= self.within[1]:
            lowest, highest = map(dimension.show, self.within)
            usual = f"must be from {lowest} to {highest}, not {entry.text()}."
            raise entry.error(self.refusal.format(value=value) or usual)
        return value

    def schema(self, definitions: Schema) -> Schema:
        """JSON Schema can bound only bare numbers. It checks a unit by a pattern."""
        forms = [_define(it, definitions) for it in (self.dimension, self.if_prismatic) if it]
        sign = {"exclusiveMinimum": 0} if self.positive else {}
        return {"anyOf" if self.if_prismatic else "allOf": forms, **sign, **_bounds(*self.within)}

    def as_written(self, default: float) -> Any:
        if not default or self.if_prismatic or not self.dimension.everyday:
            return default
        return f"{self.dimension.from_si(default):g} {self.dimension.everyday}"


@dataclass(frozen=True)
class Quantities(Kind):
    """A list of a fixed number of quantities, read as a tuple."""

    each: Quantity
    count: int

    def read(self, entry: Entry) -> tuple[float, ...]:
        """Refuses [-10, 190 deg], where the unit was hardly meant for the last value alone."""
        items, si = entry.items(self.count), self.each.dimension_of(entry).si
        values = tuple(map(self.each.read, items))
        units = [unit for item in items if (unit := unit_of(item.text())) not in ("", si)]
        for item, value in zip(items, values, strict=True):
            if units and is_bare(text := item.text()) and abs(value) > _LARGEST_BARE_AMONG_UNITS:
                raise item.error(
                    f"a bare {text} is read as {text} {si}. "
                    f'Give each value its unit, as in "{text} {units[0]}".'
                )
        return values

    def schema(self, definitions: Schema) -> Schema:
        items = self.each.schema(definitions)
        return {"type": "array", "items": items, "minItems": self.count, "maxItems": self.count}


FLAG = Scalar(Entry.flag, {"type": "boolean"})
TEXT = Scalar(Entry.text, {"type": ["string", "number"]})
# A relative path starts at the folder of the file that holds it.
PATH = Scalar(lambda entry: entry.path.parent / entry.text(), TEXT.form)
NAME = Scalar(Entry.name, {"type": "string", "pattern": f"^{NAME_PATTERN}$"})
# The name of something else in the file. The reader looks it up, and suggests a near one.
REFERENCE = Scalar(Entry.text, NAME.form)
JOINT_POSITION = Quantity(ANGLE, if_prismatic=LENGTH)
XYZ, RPY = Quantities(Quantity(LENGTH), 3), Quantities(Quantity(ANGLE), 3)


def duration(longest: float) -> Quantity:
    """A time of more than 0, and at most `longest` seconds."""
    refusal = f'{{value:g}} s is over {longest:g} s. Did you mean "{{value:g}} ms"?'
    return Quantity(TIME, positive=True, within=(0, longest), refusal=refusal)


def _bounds(lowest: float, highest: float) -> Schema:
    ends = {"minimum": lowest, "maximum": highest}
    return {word: end for word, end in ends.items() if math.isfinite(end)}


def _define(dimension: Dimension, definitions: Schema) -> Schema:
    """Adds a dimension's spellings to `definitions`, and returns a reference to them."""
    name = dimension.name.replace(" ", "_")
    units = "|".join(re.escape(unit) for unit in dimension.units if unit)
    units = units.replace("·", f"{PRODUCT_SIGN}?")
    definitions[name] = {
        "type": ["number", "string"],
        "pattern": f"^{_NUMBER_PATTERN} *({units})?$",
        "patternErrorMessage": f'Write it like "{f"12.5 {dimension.everyday}".rstrip()}".',
        **_bounds(-dimension.largest_bare, dimension.largest_bare),
    }
    return {"$ref": f"#/definitions/{name}"}
