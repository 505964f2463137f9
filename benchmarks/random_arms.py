"""Random arms of each family, with awkward joint vectors for them."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from mouse_arm.kinematics import Arm, Joint
from mouse_arm.kinematics.transforms import Array

QUARTER = math.pi / 2

# For each joint: R or P; whether the next axis is parallel (|) or square (+) to its own; and
# whether the shape depends on its a not being zero (a), or on its theta being square (t).
SHAPES = {
    "cylindrical": "R| P+ P|",
    "cylindrical with a roll": "R| P+ P| R|",
    "cylindrical with the lift first": "P| R+ P| R|",
    "cylindrical with a pitch": "R| P+ P+t R|",
    "articulated": "R+ R|a R|a",
    "articulated with a pitch": "R+ R|a R|a R+",
    "articulated with a roll": "R+ R|a R+ R|",
    "SCARA": "R|a R|a P|",
    "SCARA with a roll": "R|a R|a P| R|",
    "SCARA with the lift first": "P| R|a R|a R|",
    "polar": "R+ R+ P|",
    "polar with a roll": "R+ R+ P| R|",
    "Cartesian": "P+ P+t P|",
    "Cartesian with a turn": "P+ P+t P| R|",
    "gantry": "P+ P+t R+ R|",
}


def random_arm(shape: str, rng: Generator) -> Arm:
    """Lengths, offsets, twist signs, limits, convention and tool all vary. Zeros are common."""
    link = _length(rng, zero=0)  # links of one length can fold onto the shoulder
    joints = []
    for index, code in enumerate(SHAPES[shape].split()):
        kind, twist, needs = code[0], code[1], code[2:]
        a = rng.choice([link, _length(rng, zero=0)]) if "a" in needs else _length(rng, zero=0.6)
        alpha = rng.choice([0, math.pi] if twist == "|" else [QUARTER, -QUARTER])
        theta = rng.choice([QUARTER, -QUARTER] + ([] if "t" in needs else [0, rng.uniform(-3, 3)]))
        numbers = map(float, (a, alpha, _length(rng, zero=0.6), theta))
        joints.append(Joint(f"j{index}", kind == "R", _limits(kind, rng), *numbers))

    xyz = _length(rng, zero=0.8), _length(rng, zero=0.8), _length(rng, zero=0.5)
    askew = rng.uniform(-3, 3), rng.uniform(-3, 3), rng.uniform(-3, 3)
    rpy = [(0, 0, 0), (0, 0, 0), (0, QUARTER, 0), askew][rng.integers(4)]
    modified = rng.random() < 0.3
    if modified:
        before = [replace(joints[0], a=0.1, alpha=0.0), *joints[:-1]]
        joints = [replace(j, a=b.a, alpha=b.alpha) for j, b in zip(joints, before, strict=True)]
    return Arm(tuple(joints), modified, xyz, rpy)


def awkward_configuration(arm: Arm, rng: Generator) -> Array:
    """Each joint is somewhere inside, on a limit, or at a right angle that may be singular."""
    q = []
    for joint in arm.joints:
        square = rng.integers(-2, 3) * QUARTER - joint.theta if joint.revolute else -joint.d
        choices = [rng.uniform(*joint.limits), *joint.limits, joint.clamp(square)]
        q.append(rng.choice(choices, p=[0.5, 0.1, 0.1, 0.3]))
    return np.array(q)


def _length(rng: Generator, zero: float) -> float:
    return 0.0 if rng.random() < zero else float(rng.uniform(0.05, 0.5) * rng.choice([1, 1, -1]))


def _limits(kind: str, rng: Generator) -> tuple[float, float]:
    if kind == "P":
        lower = float(rng.choice([0.0, rng.uniform(-0.3, 0.3)]))
        return lower, lower + rng.uniform(0.1, 0.6)
    if rng.random() < 0.3:
        return -math.pi, math.pi
    lower = float(rng.choice([0.0, rng.uniform(-5, 1)]))
    return lower, lower + rng.uniform(0.5, 8)
