"""What a task can ask of an arm."""

from dataclasses import dataclass, replace
from typing import TypeVar, cast

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Move:
    positions: dict[str, float]
    share: float = 1.0  # of the usual speed, as in the next two


@dataclass(frozen=True)
class MoveBy:
    distances: dict[str, float]  # from the last target
    share: float = 1.0


@dataclass(frozen=True)
class MoveTo:
    xyz: Vector
    rpy: Vector | None = None
    pitch: float | None = None  # the elevation of the tool's z axis
    share: float = 1.0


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
AnyAction = TypeVar("AnyAction", bound=Action)


def slowed(action: AnyAction, share: float) -> AnyAction:
    """The action at a share of its speed. Homing and gripping keep theirs."""
    if isinstance(action, Move | MoveBy | MoveTo):
        return cast(AnyAction, replace(action, share=action.share * share))
    if isinstance(action, LineTo):
        return cast(AnyAction, replace(action, speed=action.speed * share))
    return action


@dataclass(frozen=True)
class Step:
    action: Action
    place: str = ""  # file, line and number, for messages
    label: str = ""
