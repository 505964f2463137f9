"""The `arm` section of a rig file."""

import math

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.units import ANGLE, LENGTH

MOST_JOINTS = 32
DH_PARAMETERS = {"a": LENGTH, "alpha": ANGLE, "d": LENGTH, "theta": ANGLE}


def read_arm(entry: Entry) -> Arm:
    fields = entry.mapping(["joints"], ["convention", "tool"])
    rows = fields["joints"].items()
    if not 1 <= len(rows) <= MOST_JOINTS:
        raise fields["joints"].error(f"an arm has 1 to {MOST_JOINTS} joints, not {len(rows)}.")
    joints: dict[str, Joint] = {}
    for row in rows:
        joint = _read_joint(row)
        if joint.name in joints:
            raise row.error(f'two joints are named "{joint.name}". Rename one.')
        joints[joint.name] = joint

    convention = fields.get("convention")
    tool = fields["tool"].mapping([], ["xyz", "rpy"]) if "tool" in fields else {}
    return Arm(
        tuple(joints.values()),
        modified=bool(convention and convention.choice(["standard", "modified"]) == "modified"),
        tool_xyz=tool["xyz"].vector(LENGTH) if "xyz" in tool else (0.0, 0.0, 0.0),
        tool_rpy=tool["rpy"].vector(ANGLE) if "rpy" in tool else (0.0, 0.0, 0.0),
    )


def _read_joint(row: Entry) -> Joint:
    if name := row.get("name"):
        row = row.named(f'joint "{name.name()}"')
    fields = row.mapping(["name", "type"], [*DH_PARAMETERS, "limits"])
    revolute = fields["type"].choice(["revolute", "prismatic"]) == "revolute"
    if "limits" in fields:
        lower, upper = fields["limits"].quantities(ANGLE if revolute else LENGTH, 2)
        if lower >= upper:
            raise fields["limits"].error("the lower limit must come first, and be the smaller.")
    elif revolute:
        lower, upper = -math.pi, math.pi
    else:
        raise row.error('a prismatic joint needs "limits", as in: limits: [0, 400 mm]')
    parameters = {
        key: fields[key].quantity(dimension)
        for key, dimension in DH_PARAMETERS.items()
        if key in fields
    }
    return Joint(fields["name"].name(), revolute, (lower, upper), **parameters)
