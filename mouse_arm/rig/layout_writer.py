"""Writes a ball or a plane as a whole rig file, in the keys that a user would write."""

import math

from mouse_arm.rig.document import FORMAT
from mouse_arm.rig.layout_section import SHARES
from mouse_arm.sensing.layout import Ball, BallSensor, Layout, PlaneSensor


def rig_text(layout: Layout, comment: str) -> str:
    lines = [f"# {line}" for line in comment.splitlines()]
    lines += [f"format: {FORMAT}", ""]
    if isinstance(layout, Ball):
        lines += ["ball:", f"  radius: {_length(layout.radius)}"]
    else:
        lines += ["plane:"]
    lines += [f"  {key}: {getattr(layout, key):.6g}" for key in SHARES]
    lines += ["  sensors:"]
    for sensor in layout.sensors:
        lines += [f"    - name: {sensor.name}"]
        lines += [f"      {key}: {value}" for key, value in _sensor_fields(sensor).items()]
    return "\n".join(lines) + "\n"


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
