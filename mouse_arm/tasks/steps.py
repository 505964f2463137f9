"""What a task can ask of an arm."""

from dataclasses import dataclass

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Move:
    positions: dict[str, float]


@dataclass(frozen=True)
class MoveBy:
    distances: dict[str, float]  # from the last target


@dataclass(frozen=True)
class MoveTo:
    xyz: Vector
    rpy: Vector | None = None
    pitch: float | None = None  # the elevation of the tool's z axis


@dataclass(frozen=True)
class LineTo:
    end: MoveTo
    speed: float = 0.01  # m/s
    within: float | None = None  # m: the most that an arm on relays may be expected to stray


@dataclass(frozen=True)
class Home:
    joints: tuple[str, ...] = ()  # none: all
    here: bool = False


@dataclass(frozen=True)
class Check:
    """Homes referenced joints again, and fails if one of them has slipped."""

    joints: tuple[str, ...] = ()  # none: all that home to a switch or an end stop


@dataclass(frozen=True)
class Grip:
    close: bool
    must_hold: bool = False


@dataclass(frozen=True)
class Wait:
    seconds: float


Action = Move | MoveBy | MoveTo | LineTo | Home | Check | Grip | Wait


@dataclass(frozen=True)
class Step:
    action: Action
    place: str = ""  # file, line and number, for messages
    label: str = ""
