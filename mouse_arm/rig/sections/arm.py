"""The `arm` section of a rig file."""

import math

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.parsing.keys import Key, ListOf, Section
from mouse_arm.parsing.values import JOINT_POSITION, NAME, RPY, XYZ, Choice, Quantities, Quantity
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.units import ANGLE, LENGTH, MASS

MOST_JOINTS = 32
WEIGHT = Quantity(MASS, within=(0, 1000), refusal="must be from 0 to 1000 kg, not {value:g} kg.")

_DH_KEYS = (
    Key("a", Quantity(LENGTH), "The link's length, along x.", 0.0),
    Key("alpha", Quantity(ANGLE), "The link's twist, about x.", 0.0),
    Key("d", Quantity(LENGTH), "The offset along z. A prismatic joint's position adds to it.", 0.0),
    Key(
        "theta", Quantity(ANGLE), "The angle about z. A revolute joint's position adds to it.", 0.0
    ),
)
DH_PARAMETERS = {key.name: key.kind.dimension for key in _DH_KEYS if isinstance(key.kind, Quantity)}

_JOINT = Section(
    Key("name", NAME, "The joint's name in tasks, in the wiring and in ROS."),
    Key("type", Choice(["revolute", "prismatic"]), "Whether the joint turns or slides."),
    *_DH_KEYS,
    Key(
        "limits",
        Quantities(JOINT_POSITION, 2),
        "The lower and the upper. Without them, a revolute joint has -180 to 180 deg.",
        default=None,
    ),
    Key("mass", WEIGHT, "Of the link that the joint moves, taken as a uniform rod.", 0.0),
    rule={
        "if": {"properties": {"type": {"const": "prismatic"}}, "required": ["type"]},
        "then": {"required": ["limits"]},
    },
)
_TOOL = Section(
    Key("xyz", XYZ, "The tool's position.", (0.0, 0.0, 0.0)),
    Key("rpy", RPY, "The tool's roll, pitch and yaw, about fixed axes.", (0.0, 0.0, 0.0)),
)
ARM = Section(
    Key(
        "convention",
        Choice(["standard", "modified"]),
        "Of the Denavit-Hartenberg table: standard, or modified as in Craig's book.",
        default="standard",
    ),
    Key(
        "joints",
        ListOf(_JOINT, 1, MOST_JOINTS, f"an arm has 1 to {MOST_JOINTS} joints, not {{count}}."),
        "One Denavit-Hartenberg row for each joint, from the base on. a, alpha, d and theta are 0 "
        "when left out. A revolute joint's position adds to theta, and a prismatic one's to d.",
    ),
    Key("tool", _TOOL, "The tool in the last joint's frame. Its z is the approach axis.", None),
    Key("payload", WEIGHT, "The mass that the tool carries.", 0.0),
)


def read_arm(entry: Entry) -> Arm:
    fields = ARM.read(entry)
    joints: dict[str, Joint] = {}
    for row in fields["joints"]:
        joint = _read_joint(row)
        if joint.name in joints:
            raise row.error(f'two joints are named "{joint.name}". Rename one.')
        joints[joint.name] = joint
    tool = fields["tool"]
    return Arm(
        tuple(joints.values()),
        modified=fields["convention"] == "modified",
        payload=fields["payload"],
        **({"tool_xyz": tool["xyz"], "tool_rpy": tool["rpy"]} if tool else {}),
    )


def _read_joint(row: Entry) -> Joint:
    if name := row.get("name"):
        row = row.named(f'joint "{name.name()}"')
    revolute = _JOINT.read(row)["type"] == "revolute"
    fields = _JOINT.read(row.of_joint(revolute))
    if "limits" not in fields and not revolute:
        raise row.error('a prismatic joint needs "limits", as in: limits: [0, 400 mm]')
    lower, upper = fields["limits"] or (-math.pi, math.pi)
    if lower >= upper:
        raise fields.error("limits", "the lower limit must come first, and be the smaller.")
    return fields.build(Joint, revolute=revolute, limits=(lower, upper))
