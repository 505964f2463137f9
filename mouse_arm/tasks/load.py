"""Task files: named poses, and a list of steps for an arm."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from mouse_arm.control.jobs.moving import SLOWEST_SHARE
from mouse_arm.errors import suggest
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import rpy_from_pose
from mouse_arm.parsing.document import FORMAT_KEY, find_file, read_document
from mouse_arm.parsing.keys import (
    AnyOf,
    ByName,
    Fields,
    Key,
    ListOf,
    Recursive,
    Section,
    exactly_one_of,
)
from mouse_arm.parsing.values import (
    JOINT_POSITION,
    NAME,
    REFERENCE,
    RPY,
    TEXT,
    XYZ,
    Choice,
    Integer,
    Quantity,
)
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.tasks.steps import (
    Action,
    Check,
    Grip,
    Home,
    LineTo,
    Move,
    MoveBy,
    MoveTo,
    Step,
    Wait,
    slowed,
)
from mouse_arm.units import ANGLE, LENGTH, SHARE, SPEED, TIME

LONGEST_WAIT = 3600.0  # s
MOST_STEPS = 10_000  # with every repetition written out
DEEPEST_LOOP = 8

Poses = Mapping[str, Move | MoveTo]

# `solve_ik` gets the pitch as an orientation, in which 135° cannot be told from 45°.
_PITCH = Quantity(
    ANGLE,
    within=(-math.pi / 2 - 1e-9, math.pi / 2 + 1e-9),
    refusal='must be from "-90 deg" (down) to "90 deg" (up).',
)
_WAIT = Quantity(
    TIME,
    within=(0, LONGEST_WAIT),
    refusal=f"must be from 0 to {LONGEST_WAIT:.0f} s, not {{value:g}} s.",
)
_GRIPS = {"close": Grip(True), "open": Grip(False), "grasp": Grip(True, must_hold=True)}
_HOME_WORDS = ("all", "here")

_JOINTS = ByName(JOINT_POSITION, fewest=1)
_TARGET = (
    Key("xyz", XYZ, "Of tool0, in base_link.", None),
    Key("rpy", RPY, "The tool's orientation. Left out, it is free.", None),
    Key("pitch", _PITCH, "In place of rpy: the elevation of the tool's z axis. 0 is level.", None),
    Key("pose", REFERENCE, "A named pose, in place of xyz.", None),
    Key("offset", XYZ, "Added to the position, in base_link.", None),
)
_PLACE = Section(*_TARGET, rule=exactly_one_of("xyz", "pose"))
_LINE = Section(
    *_TARGET,
    Key("speed", Quantity(SPEED, positive=True), "The tool's speed.", LineTo.speed),
    Key(
        "within",
        Quantity(LENGTH, positive=True),
        "The most that an arm on relays may be forecast to stray.",
        default=None,
    ),
    rule=exactly_one_of("xyz", "pose"),
)
_ACTIONS = (
    Key("move", AnyOf(REFERENCE, _JOINTS), "To joint positions, or to a named pose.", None),
    Key("move_by", _JOINTS, "By joint distances, from the last target.", None),
    Key("move_to", AnyOf(REFERENCE, _PLACE), "To a place, by any way.", None),
    Key("line_to", AnyOf(REFERENCE, _LINE), "To a place, in a straight line.", None),
    Key(
        "home",
        AnyOf(Choice(_HOME_WORDS), REFERENCE, ListOf(REFERENCE)),
        'All joints, or those named, as the rig says. "here" takes the arm to be at its zero.',
        default=None,
    ),
    Key(
        "check",
        AnyOf(Choice(["all"]), REFERENCE, ListOf(REFERENCE)),
        "Homes these joints again, or all, and fails if one has slipped since it was last homed.",
        default=None,
    ),
    Key(
        "grip",
        Choice(_GRIPS),
        "grasp closes, and fails unless the gripper's switch feels something.",
        default=None,
    ),
    Key("wait", _WAIT, "Up to an hour.", None),
)
_ACTION_NAMES = [key.name for key in _ACTIONS]
_LABEL = Key("label", TEXT, "Shown while it runs.", None)
_SPEED = Key(
    "speed",
    Quantity(SHARE, within=(SLOWEST_SHARE, 1), refusal='must be from 1 to 100 %, as in "50 %".'),
    "Beside move, move_by or move_to: a share of the usual speed. Relays have only one.",
    default=None,
)
_ACTION = Section(*_ACTIONS, _SPEED, _LABEL, rule=exactly_one_of(*_ACTION_NAMES))
_STEPS = Key(
    "steps",
    ListOf(
        Recursive("step", lambda: AnyOf(_ACTION, _REPEAT, _FOR_EACH)),
        fewest=1,
        refusal="there are none. Add one, as in: - wait: 1 s",
    ),
    f"They run in order. Each is one of {', '.join(_ACTION_NAMES)}; or repeat or for_each, "
    "with steps of its own. Any may have a label.",
)
_REPEAT: Section = Section(
    Key("repeat", Integer(1, MOST_STEPS), "How often its steps run."), _STEPS, _LABEL
)
_FOR_EACH: Section = Section(
    Key("for_each", NAME, "The name that stands for each pose in turn."),
    Key(
        "in", ListOf(REFERENCE, 1, refusal="the list is empty. Name a pose in it."), "Named poses."
    ),
    _STEPS,
    _LABEL,
)
TASK = Section(
    FORMAT_KEY,
    Key(
        "poses",
        ByName(AnyOf(_PLACE, _JOINTS)),
        "Names for places and for joint positions. A pose may refer to one above it.",
        default=None,
    ),
    _STEPS,
)


def load_task(task: str | Path, arm: Arm) -> list[Step]:
    """Read a task file, or a bundled task by name. `plan_task` checks it against the limits."""
    fields = read_document(find_file(task, "task", "config/tasks"), TASK)
    poses: dict[str, Move | MoveTo] = {}
    for name, value in (fields["poses"] or {}).items():
        poses[name] = _read_pose(value.named(f'pose "{name}"'), arm, poses)
    steps: list[Step] = []
    for row, known, label in _unroll(fields, poses, 0):
        if len(steps) == MOST_STEPS:
            raise fields.error("steps", f"they come to over {MOST_STEPS:,}. Split the task.")
        steps.append(_read_step(row.named(f"step {len(steps) + 1}"), arm, known, label))
    return steps


def _unroll(block: Fields, poses: Poses, depth: int) -> Iterator[tuple[Entry, Poses, str]]:
    """Yields a task's or a loop's steps in running order, each with its poses and loop label."""
    if depth > DEEPEST_LOOP:
        raise block.error("steps", f"loops lie more than {DEEPEST_LOOP} deep here. Flatten them.")
    for row in block["steps"]:
        if not (row.get("repeat") or row.get("for_each") or row.get("in")):
            yield row, poses, ""
            continue
        loop = (_REPEAT if row.get("repeat") else _FOR_EACH).read(row)
        for iteration, known in _iterations(loop, poses):
            label = f"{_label(loop)} ({iteration})" if "label" in loop else ""
            for inner, inner_poses, inner_label in _unroll(loop, known, depth + 1):
                yield inner, inner_poses, label or inner_label
                label = ""


def _iterations(loop: Fields, poses: Poses) -> list[tuple[str, Poses]]:
    """The name of each iteration of a loop, with the poses that its steps may refer to."""
    if "repeat" in loop:
        times = loop["repeat"]
        return [(f"{number} of {times}", poses) for number in range(1, times + 1)]
    if (name := loop["for_each"]) in poses:
        raise loop.error("for_each", f'"{name}" is a pose already. Choose another name.')
    return [(item.text(), {**poses, name: _named_pose(item, poses)}) for item in loop["in"]]


def _label(fields: Fields) -> str:
    return " ".join((fields["label"] or "").split())


def _read_step(row: Entry, arm: Arm, poses: Poses, loop_label: str) -> Step:
    fields = _ACTION.read(row, also_suggest=["repeat", "for_each"])
    if len(names := [name for name in _ACTION_NAMES if name in fields]) != 1:
        choices = ", ".join(_ACTION_NAMES)
        raise row.error(f"needs exactly one of {choices}. Start each step with a dash.")
    label = ": ".join(filter(None, [loop_label, _label(fields)]))
    if "speed" in fields and not names[0].startswith("move"):
        fix = 'Put it inside, like "speed: 5 mm/s".' if names == ["line_to"] else "Remove it."
        raise fields.error("speed", f"goes beside move, move_by or move_to. {fix}")
    action = slowed(_read_action(fields, names[0], arm, poses), fields["speed"] or 1.0)
    return Step(action, row.place, label)


def _read_action(step: Fields, name: str, arm: Arm, poses: Poses) -> Action:
    entry = step.entries[name]
    match name:
        case "move" | "move_to" if entry.is_single:
            return _named_pose(entry, poses)
        case "move":
            return Move(_read_joints(entry, arm))
        case "move_by":
            return MoveBy(_read_joints(entry, arm))
        case "move_to":
            return _read_target(_PLACE.read(entry), arm, poses)
        case "line_to" if entry.is_single:
            return LineTo(_place_of(entry, arm, poses))
        case "line_to":
            line = _LINE.read(entry)
            return line.build(LineTo, end=_read_target(line, arm, poses))
        case "home":
            return _read_home(entry, arm)
        case "check":
            return _read_check(entry, arm)
        case "grip":
            grip: Grip = step["grip"]
            return grip
        case _:
            return Wait(step["wait"])


def _read_home(entry: Entry, arm: Arm) -> Home:
    if entry.is_single and entry.text() not in arm.names:
        return Home(here=entry.choice(_HOME_WORDS, also_suggest=arm.names) == "here")
    items = [entry] if entry.is_single else entry.items()
    return Home(tuple(item.text() for item in items))


def _read_check(entry: Entry, arm: Arm) -> Check:
    if entry.is_single and entry.text() not in arm.names:
        entry.choice(["all"], also_suggest=arm.names)
        return Check()
    return Check(_read_home(entry, arm).joints)


def _read_joints(entry: Entry, arm: Arm) -> dict[str, float]:
    fields = entry.mapping([], arm.names)
    if not fields:
        raise entry.error(f"names no joint. Choose from: {', '.join(arm.names)}.")
    return {
        joint.name: fields[joint.name].quantity(joint.dimension)
        for joint in arm.joints
        if joint.name in fields
    }


def _read_pose(entry: Entry, arm: Arm, poses: Poses) -> Move | MoveTo:
    if any(entry.get(key) and key not in arm.names for key in ("xyz", "pose")):
        return _read_target(_PLACE.read(entry), arm, poses)
    return Move(_read_joints(entry, arm))


def _named_pose(entry: Entry, poses: Poses) -> Move | MoveTo:
    if (name := entry.text()) not in poses:
        fix = suggest(name, poses) if poses else 'Add it under "poses", or write {key: value}.'
        raise entry.error(f'there is no pose "{name}". {fix}')
    return poses[name]


def _read_target(fields: Fields, arm: Arm, poses: Poses) -> MoveTo:
    if ("xyz" in fields) == ("pose" in fields):
        raise fields.entry.error('needs "xyz", or "pose" with the name of one; not both.')
    if "rpy" in fields and "pitch" in fields:
        raise fields.error("pitch", '"rpy" fixes the pitch already. Remove one.')
    named = _place_of(fields.entries["pose"], arm, poses) if "pose" in fields else None
    target = fields.build(MoveTo, xyz=named.xyz if named else fields["xyz"])
    if named and "rpy" not in fields and "pitch" not in fields:
        target = replace(target, rpy=named.rpy, pitch=named.pitch)
    if "offset" in fields:
        x, y, z = map(sum, zip(target.xyz, fields["offset"], strict=True))
        target = replace(target, xyz=(x, y, z))
    return target


def _place_of(name: Entry, arm: Arm, poses: Poses) -> MoveTo:
    """The tool's position and orientation in a named pose."""
    if isinstance(pose := _named_pose(name, poses), MoveTo):
        return pose
    if missing := [joint for joint in arm.names if joint not in pose.positions]:
        raise name.error(f'this pose leaves out "{missing[0]}", so it is no place. Add the joint.')
    matrix = arm.fk([pose.positions[joint] for joint in arm.names])
    x, y, z = matrix[:3, 3].tolist()
    return MoveTo((x, y, z), rpy_from_pose(matrix))
