"""Task files: named poses, and a list of steps for an arm."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from mouse_arm.errors import suggest
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import rpy_from_pose
from mouse_arm.parsing.yaml_entry import Entry, find_file, read_sections
from mouse_arm.tasks.steps import Action, Grip, Home, LineTo, Move, MoveBy, MoveTo, Step, Wait
from mouse_arm.units import ANGLE, LENGTH, SPEED, TIME

LONGEST_WAIT = 3600.0  # s
MOST_STEPS = 10_000  # with every repetition written out
DEEPEST_LOOP = 8

_KINDS = ("move", "move_by", "move_to", "line_to", "home", "grip", "wait")
_TARGET_KEYS = ("xyz", "rpy", "pitch", "pose", "offset")

Poses = Mapping[str, Move | MoveTo]


def load_task(task: str | Path, arm: Arm) -> list[Step]:
    """Read a task file, or a bundled task by name. `plan_task` checks it against the limits."""
    sections = read_sections(find_file(task, "task", "config/tasks"), ["steps"], ["poses"])
    poses: dict[str, Move | MoveTo] = {}
    for key, value in sections["poses"].pairs() if "poses" in sections else ():
        poses[key.name()] = _read_pose(value.named(f'pose "{key.name()}"'), arm, poses)
    steps: list[Step] = []
    for row, known, label in _unroll(sections["steps"], poses, 0):
        if len(steps) == MOST_STEPS:
            raise sections["steps"].error(f"they come to over {MOST_STEPS:,}. Split the task.")
        steps.append(_read_step(row.named(f"step {len(steps) + 1}"), arm, known, label))
    return steps


def _unroll(steps: Entry, poses: Poses, depth: int) -> Iterator[tuple[Entry, Poses, str]]:
    """Each step as it is to run, with the poses that it knows and the label of a loop it opens."""
    if not (rows := steps.items()):
        raise steps.error("there are none. Add one, as in: - wait: 1 s")
    if depth > DEEPEST_LOOP:
        raise steps.error(f"loops lie more than {DEEPEST_LOOP} deep here. Flatten them.")
    for row in rows:
        if not (row.get("repeat") or row.get("for_each") or row.get("in")):
            yield row, poses, ""
            continue
        for turn, known in _turns(row, poses):
            label = f"{_label(row)} ({turn})" if row.get("label") else ""
            for inner, inner_poses, inner_label in _unroll(row.require("steps"), known, depth + 1):
                yield inner, inner_poses, label or inner_label
                label = ""


def _turns(loop: Entry, poses: Poses) -> list[tuple[str, Poses]]:
    if loop.get("repeat"):
        fields = loop.mapping(["repeat", "steps"], ["label"])
        times = fields["repeat"].integer_between(1, MOST_STEPS)
        return [(f"{turn} of {times}", poses) for turn in range(1, times + 1)]
    fields = loop.mapping(["for_each", "in", "steps"], ["label"])
    if (name := fields["for_each"].name()) in poses:
        raise fields["for_each"].error(f'"{name}" is a pose already. Choose another name.')
    if not (items := fields["in"].items()):
        raise fields["in"].error("the list is empty. Name a pose in it.")
    return [(item.text(), {**poses, name: _named_pose(item, poses)}) for item in items]


def _label(row: Entry) -> str:
    label = row.get("label")
    return " ".join(label.text().split()) if label else ""


def _read_step(row: Entry, arm: Arm, poses: Poses, loop_label: str) -> Step:
    fields = row.mapping([], [*_KINDS, "label", "repeat", "for_each"])
    fields.pop("label", None)
    if len(fields) != 1:
        raise row.error(f"needs exactly one of {', '.join(_KINDS)}. Start each step with a dash.")
    (entry,) = fields.values()
    label = ": ".join(filter(None, [loop_label, _label(row)]))
    return Step(_read_action(entry, arm, poses), row.place, label)


def _read_action(entry: Entry, arm: Arm, poses: Poses) -> Action:
    match entry.key:
        case "move" | "move_to" if entry.is_single:
            return _named_pose(entry, poses)
        case "move":
            return Move(_read_joints(entry, arm))
        case "move_by":
            return MoveBy(_read_joints(entry, arm))
        case "move_to":
            return _read_target(entry, entry.mapping([], _TARGET_KEYS), arm, poses)
        case "line_to":
            return _read_line(entry, arm, poses)
        case "home":
            return _read_home(entry, arm)
        case "grip":
            word = entry.choice(["close", "open", "grasp"])
            return Grip(close=word != "open", must_hold=word == "grasp")
        case _:
            seconds = entry.quantity(TIME)
            if not 0 <= seconds <= LONGEST_WAIT:
                raise entry.error(f"must be from 0 to {LONGEST_WAIT:.0f} s, not {seconds:g} s.")
            return Wait(seconds)


def _read_home(entry: Entry, arm: Arm) -> Home:
    if entry.is_single and entry.text() not in arm.names:
        return Home(here=entry.choice(["all", "here"], also_suggest=arm.names) == "here")
    items = [entry] if entry.is_single else entry.items()
    return Home(tuple(item.text() for item in items))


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
        return _read_target(entry, entry.mapping([], _TARGET_KEYS), arm, poses)
    return Move(_read_joints(entry, arm))


def _named_pose(entry: Entry, poses: Poses) -> Move | MoveTo:
    if (name := entry.text()) not in poses:
        fix = suggest(name, poses) if poses else 'Add it under "poses", or write {key: value}.'
        raise entry.error(f'there is no pose "{name}". {fix}')
    return poses[name]


def _read_line(entry: Entry, arm: Arm, poses: Poses) -> LineTo:
    if entry.is_single:
        return LineTo(_place_of(entry, arm, poses))
    fields = entry.mapping([], [*_TARGET_KEYS, "speed", "within"])
    return LineTo(
        _read_target(entry, fields, arm, poses),
        fields["speed"].positive(SPEED) if "speed" in fields else LineTo.speed,
        fields["within"].positive(LENGTH) if "within" in fields else None,
    )


def _read_target(entry: Entry, fields: dict[str, Entry], arm: Arm, poses: Poses) -> MoveTo:
    if ("xyz" in fields) == ("pose" in fields):
        raise entry.error('needs "xyz", or "pose" with the name of one; not both.')
    if "rpy" in fields and "pitch" in fields:
        raise fields["pitch"].error('"rpy" fixes the pitch already. Remove one.')
    if "pose" in fields:
        target = _place_of(fields["pose"], arm, poses)
    else:
        target = MoveTo(fields["xyz"].vector(LENGTH))
    if "rpy" in fields:
        target = MoveTo(target.xyz, rpy=fields["rpy"].vector(ANGLE))
    if "pitch" in fields:
        target = MoveTo(target.xyz, pitch=_read_pitch(fields["pitch"]))
    if "offset" in fields:
        x, y, z = map(sum, zip(target.xyz, fields["offset"].vector(LENGTH), strict=True))
        target = replace(target, xyz=(x, y, z))
    return target


def _read_pitch(entry: Entry) -> float:
    """`solve_ik` gets it as an orientation, in which 135° cannot be told from 45°."""
    if abs(pitch := entry.quantity(ANGLE)) > math.pi / 2 + 1e-9:
        raise entry.error('must be from "-90 deg" (down) to "90 deg" (up).')
    return pitch


def _place_of(name: Entry, arm: Arm, poses: Poses) -> MoveTo:
    """Where the tool is in a named pose."""
    if isinstance(pose := _named_pose(name, poses), MoveTo):
        return pose
    if missing := [joint for joint in arm.names if joint not in pose.positions]:
        raise name.error(f'this pose leaves out "{missing[0]}", so it is no place. Add the joint.')
    matrix = arm.fk([pose.positions[joint] for joint in arm.names])
    x, y, z = matrix[:3, 3].tolist()
    return MoveTo((x, y, z), rpy_from_pose(matrix))
