"""Parses quantities with units into SI, and formats SI values for display."""

import math
import re
from dataclasses import dataclass

from mouse_arm.errors import InputError, suggest


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, with the units that it may be written in."""

    name: str
    units: dict[str, float]  # in SI; the SI unit comes first
    everyday: str  # the display unit
    largest_bare: float = math.inf  # a larger bare number was hardly meant as SI

    @property
    def si(self) -> str:
        return next(iter(self.units))

    def from_si(self, value: float) -> float:
        """Convert an SI value to the display unit."""
        return value / self.units[self.everyday]

    def show(self, value: float, digits: int = 1) -> str:
        """Format an SI value in the display unit: `612.0 mm`, `-15.0°`."""
        number = f"{round(self.from_si(value), digits) + 0.0:.{digits}f}"
        if self.everyday.startswith("deg"):
            return number + self.everyday.replace("deg", "°")
        return f"{number} {self.everyday}".rstrip()


def _per_second(units: dict[str, float]) -> dict[str, float]:
    return {f"{unit}/s": size for unit, size in units.items()}


_DEGREE = math.pi / 180
_ANGLES = {"rad": 1.0, "deg": _DEGREE, "°": _DEGREE, "degrees": _DEGREE, "turns": math.tau}
_LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "in": 0.0254, "ft": 0.3048}

NUMBER = Dimension("number", {"": 1.0}, "")
SHARE = Dimension("share", {"": 1.0, "%": 0.01}, "%")
LENGTH = Dimension("length", _LENGTHS, "mm", largest_bare=20.0)
ANGLE = Dimension("angle", _ANGLES, "deg", largest_bare=13.0)  # a little over two turns
TIME = Dimension("time", {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "min": 60.0}, "ms")
FREQUENCY = Dimension("frequency", {"Hz": 1.0}, "Hz")
SPEED = Dimension("speed", _per_second(_LENGTHS), "mm/s", largest_bare=5.0)
ANGULAR_SPEED = Dimension(
    "angular speed", {**_per_second(_ANGLES), "rpm": math.tau / 60}, "deg/s", largest_bare=13.0
)

_KILOGRAM_FORCE, _POUND = 9.80665, 0.45359237
_POUND_FORCE = _POUND * _KILOGRAM_FORCE
_TORQUES = {
    "N·m": 1.0,
    "N·cm": 1e-2,
    "mN·m": 1e-3,
    "kg·cm": _KILOGRAM_FORCE / 100,
    "kgf·cm": _KILOGRAM_FORCE / 100,
    "oz·in": _POUND_FORCE / 16 * _LENGTHS["in"],
    "lb·in": _POUND_FORCE * _LENGTHS["in"],
}
MASS = Dimension("mass", {"kg": 1.0, "g": 1e-3, "lb": _POUND, "oz": _POUND / 16}, "g", 20.0)
FORCE = Dimension("force", {"N": 1.0, "kgf": _KILOGRAM_FORCE, "lbf": _POUND_FORCE}, "N")
TORQUE = Dimension("torque", _TORQUES, "N·m")

PRODUCT_SIGN = "[-·⋅*. ]"  # may stand for the dot in N·m, or be left out
_LONGEST_QUANTITY = 100  # characters
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<number>{_DECIMAL})?\s*"
    rf"(?P<pi>\*?\s*pi\s*(?:/\s*(?P<divisor>{_DECIMAL}))?)?\s*"
    rf"(?P<unit>[a-z]+{PRODUCT_SIGN}(?:c?m|in)|[a-zµ°/%]*)",
    re.ASCII,
)
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "π": "pi", "\u03bc": "µ", "º": "°", "˚": "°"})


def parse_quantity(text: str, dimension: Dimension) -> float:
    """Parse a bare SI number, or a number with a unit (`72.5 mm`, `-90°`, `pi/2`), into SI."""
    text = " ".join(text.split())
    if re.search(r"\d,\d", text):
        raise InputError(f'"{text}" has a comma. Write decimals with a point, and no grouping.')
    match = _match(text)
    if not match or not (match["number"] or match["pi"]):
        example = f"12.5 {dimension.everyday}".rstrip()
        raise InputError(f'cannot read "{text[:40]}". Write the {dimension.name} like "{example}".')

    value = float(match["sign"] + (match["number"] or "1"))
    if match["pi"]:
        value *= math.pi / (float(match["divisor"] or 1) or math.nan)
    if match["unit"]:
        value *= _unit_size(match["unit"], dimension)
    if not abs(value) < 1e12:
        raise InputError(f'"{text}" is too large for any {dimension.name}.')
    if not match["unit"] and not match["pi"] and abs(value) > dimension.largest_bare:
        raise InputError(
            f"a bare {text} is read as {text} {dimension.si}. "
            f'Write "{text} {dimension.everyday}", or "{text} {dimension.si}" if you mean that.'
        )
    return value


def parse_answer(text: str, dimension: Dimension) -> float:
    """Parse a prompt's answer into SI. A bare number is in the display unit, such as degrees."""
    return parse_quantity(f"{text} {dimension.everyday}" if is_bare(text) else text, dimension)


def is_bare(text: str) -> bool:
    """Whether the text is a number alone, with no unit and no pi."""
    match = _match(text)
    return bool(match and match["number"] and not match["pi"] and not match["unit"])


def unit_of(text: str) -> str:
    """The unit that a quantity is written in, if any."""
    match = _match(text)
    return match["unit"] if match else ""


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST_QUANTITY:
        return None
    return _QUANTITY.fullmatch(" ".join(text.lower().split()).translate(_LOOKALIKES))


def _unit_size(unit: str, dimension: Dimension) -> float:
    if unit in dimension.units:
        return dimension.units[unit]
    for name, size in dimension.units.items():
        if re.fullmatch(name.lower().replace("·", f"{PRODUCT_SIGN}?"), unit):
            return size
    fix = suggest(unit, dimension.units) if dimension.si else "Write the number alone."
    raise InputError(f'"{unit}" is not a unit of {dimension.name}. {fix}')
