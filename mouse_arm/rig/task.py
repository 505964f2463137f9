"""Task files: a list of steps for an arm."""

from dataclasses import dataclass
from pathlib import Path

from mouse_arm.kinematics.arm import Arm
from mouse_arm.rig.document import Entry, find_file, read_sections
from mouse_arm.units import ANGLE, LENGTH, TIME

LONGEST_WAIT = 3600.0  # s

_KINDS = ("move", "move_by", "move_to", "line_to", "grip", "wait")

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
    rpy: Vector | None


@dataclass(frozen=True)
class Grip:
    close: bool


@dataclass(frozen=True)
class Wait:
    seconds: float


Action = Move | MoveBy | MoveTo | Grip | Wait


@dataclass(frozen=True)
class Step:
    action: Action
    place: str  # file, line and number, for messages
    label: str = ""


def load_task(task: str | Path, arm: Arm) -> list[Step]:
    """Read a task file, or a bundled task by name. `plan_task` checks it against the limits."""
    steps = read_sections(find_file(task, "task", "config/tasks"), ["steps"])["steps"]
    if not (rows := steps.items()):
        raise steps.error("there are none. Add one, as in: - wait: 1 s")
    return [_read_step(row.named(f"step {number}"), arm) for number, row in enumerate(rows, 1)]


def _read_step(row: Entry, arm: Arm) -> Step:
    fields = row.mapping([], [*_KINDS, "label"])
    label = " ".join(fields.pop("label").text().split()) if "label" in fields else ""
    if len(fields) != 1:
        raise row.error(f"needs exactly one of {', '.join(_KINDS)}. Start each step with a dash.")
    (entry,) = fields.values()
    return Step(_read_action(entry, arm), row.place, label)


def _read_action(entry: Entry, arm: Arm) -> Action:
    match entry.key:
        case "move":
            return Move(_read_joints(entry, arm))
        case "move_by":
            return MoveBy(_read_joints(entry, arm))
        case "move_to":
            fields = entry.mapping(["xyz"], ["rpy"])
            rpy = fields["rpy"].vector(ANGLE) if "rpy" in fields else None
            return MoveTo(fields["xyz"].vector(LENGTH), rpy)
        case "grip":
            return Grip(entry.choice(["close", "open"]) == "close")
        case "wait":
            seconds = entry.quantity(TIME)
            if not 0 <= seconds <= LONGEST_WAIT:
                raise entry.error(f"must be from 0 to {LONGEST_WAIT:.0f} s, not {seconds:g} s.")
            return Wait(seconds)
        case _:
            raise entry.error("this release cannot drive along a line. Use move_to.")


def _read_joints(entry: Entry, arm: Arm) -> dict[str, float]:
    fields = entry.mapping([], arm.names)
    if not fields:
        raise entry.error(f"names no joint. Choose from: {', '.join(arm.names)}.")
    return {
        joint.name: fields[joint.name].quantity(joint.dimension)
        for joint in arm.joints
        if joint.name in fields
    }
