"""The tool-configuration vector w = [p; exp(qn / π) · r3].

It packs the position p, the approach axis r3 and the last joint qn into six numbers.
"""

import math
from collections.abc import Sequence

import numpy as np

from mouse_arm.errors import InputError
from mouse_arm.kinematics import result
from mouse_arm.kinematics.argument_checks import check_finite, read_target
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.numeric import PoseError
from mouse_arm.kinematics.ik.solver import Solver
from mouse_arm.kinematics.result import IKResult
from mouse_arm.kinematics.transforms import Array


def tool_configuration(chain: Chain, q: Array) -> Array:
    pose = chain.pose(q)
    return np.concatenate([pose[..., :3, 3], np.exp(q[..., -1:] / math.pi) * pose[..., :3, 2]], -1)


def solve_tool_configuration(
    chain: Chain, modified: bool, w: Array, seed: Sequence[float], tolerance: PoseError
) -> IKResult:
    """Solve the last joint from the vector's length, then the others with that joint fixed."""
    if w.shape != (6,):
        raise InputError(f"The tool configuration has shape {w.shape}. Give its six numbers.")
    check_finite(w.tolist(), "tool configuration")
    *others, last = chain.joints
    if not others:
        raise InputError("A tool configuration needs an arm of two joints or more. Give a pose.")
    target = read_target(w[:3], w[3:], None)

    wanted = math.pi * math.log(math.hypot(*w[3:]))
    position = last.clamp(wanted)
    if abs(wanted - position) > (tolerance.angle if last.revolute else tolerance.distance):
        return result.past_limits([last], [wanted])
    tool = Chain([last], modified, chain.tool).pose(np.array([position]))
    found = Solver(Chain(others, modified, tool)).solve(target, seed[:-1], tolerance, False)
    return found._replace(solutions=[np.append(q, position) for q in found.solutions])
