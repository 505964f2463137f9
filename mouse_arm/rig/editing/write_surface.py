"""Writes a ball or a plane as a whole rig file, in the keys that a user would write."""

import math
from pathlib import Path

import yaml

from mouse_arm.errors import InputError
from mouse_arm.parsing.document import FORMAT
from mouse_arm.parsing.yaml_file import Loader, read_lines
from mouse_arm.rig.sections.surface import SHARES
from mouse_arm.surface.placement import Ball, BallSensor, PlaneSensor, SensorPlacement

_REWRITTEN = ("format", "ball", "plane")


def rig_text(placement: SensorPlacement, comment: str) -> str:
    lines = [f"# {line}" for line in comment.splitlines()]
    lines += [f"format: {FORMAT}", ""]
    if isinstance(placement, Ball):
        lines += ["ball:", f"  radius: {_length(placement.radius)}"]
    else:
        lines += ["plane:"]
    lines += [f"  {key.name}: {getattr(placement, key.name):.6g}" for key in SHARES]
    lines += ["  sensors:"]
    for sensor in placement.sensors:
        lines += [f"    - name: {sensor.name}"]
        lines += [f"      {key}: {value}" for key, value in _sensor_fields(sensor).items()]
    return "\n".join(lines) + "\n"


def other_sections(path: Path) -> str:
    """A rig's sections besides `ball` or `plane`, with their comments, to follow `rig_text`."""
    lines = read_lines(path)
    root = yaml.compose("\n".join(lines), Loader)
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path}: could not be read a second time. Name a file, not a pipe.")
    kept = [pair for pair in root.value if pair[0].value.lower() not in _REWRITTEN]
    if not kept:
        return ""
    starts = [_with_comments_above(lines, key.start_mark.line) for key, _ in root.value]
    as_written = "".join(
        "\n" + "\n".join(lines[start:end]).rstrip() + "\n"
        for pair, start, end in zip(root.value, starts, [*starts[1:], None], strict=True)
        if pair in kept
    )
    if root.flow_style or root.start_mark.column or not _stands_alone(as_written):
        return "\n" + str(yaml.serialize(yaml.MappingNode(root.tag, kept), allow_unicode=True))
    return as_written


def _with_comments_above(lines: list[str], line: int) -> int:
    while line and lines[line - 1].startswith("#"):
        line -= 1
    return line


def _stands_alone(text: str) -> bool:
    """Whether the text parses alone, which it does not if it uses an anchor of another section."""
    try:
        yaml.compose(text, Loader)
    except yaml.YAMLError:
        return False
    return True


def _sensor_fields(sensor: BallSensor | PlaneSensor) -> dict[str, str]:
    if isinstance(sensor, BallSensor):
        fields = {
            "azimuth": _angle(sensor.azimuth),
            "elevation": _angle(sensor.elevation),
            "roll": _angle(math.remainder(sensor.roll, math.tau)),
        }
    else:
        yaw = math.remainder(sensor.yaw, math.tau)
        fields = {"x": _length(sensor.x), "y": _length(sensor.y), "yaw": _angle(yaw)}
    fields["cpi"] = "[{:.7g}, {:.7g}]".format(*sensor.cpi)
    if sensor.flip_y:
        fields["flip_y"] = "true"
    if sensor.max_speed:
        fields["max_speed"] = f"{sensor.max_speed:.6g} m/s"
    return fields


def _angle(radians: float) -> str:
    return f"{round(math.degrees(radians), 4) + 0.0} deg"


def _length(metres: float) -> str:
    return f"{round(metres * 1000, 4) + 0.0} mm"
