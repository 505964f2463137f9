"""A DH table in the one form that all the algorithms use, and its forward kinematics."""

import math
from collections.abc import Sequence
from copy import copy

import numpy as np

from mouse_arm.kinematics.joint import Joint
from mouse_arm.kinematics.transforms import Array, pose_from_xyz_rpy


class Chain:
    """Fixed links, and between each two a joint that turns about, or slides along, its z axis.

    The tool's pose is links[0] · Z(q[0]) · links[1] · … · Z(q[n − 1]) · links[n], whichever
    convention the table was in. Methods take joint vectors with any leading batch dimensions.
    """

    def __init__(self, joints: Sequence[Joint], modified: bool, tool: Array) -> None:
        self.joints = tuple(joints)
        self.tool = tool
        self.revolute = np.array([joint.revolute for joint in joints])
        self.lower, self.upper = np.array([joint.limits for joint in joints], dtype=float).T

        links = [np.eye(4)]
        for joint in joints:
            along_x = pose_from_xyz_rpy((joint.a, 0, 0), (joint.alpha, 0, 0))
            along_z = pose_from_xyz_rpy((0, 0, joint.d), (0, 0, joint.theta))
            if modified:
                links[-1] = links[-1] @ along_x
            links.append(along_z if modified else along_z @ along_x)
        links[-1] = links[-1] @ tool
        self.links = np.array(links)

        travel = np.maximum(-self.lower, self.upper)[~self.revolute].sum()
        lengths = np.linalg.norm(self.links[1:, :3, 3], axis=1).sum()
        # No tool position is farther than this from the first joint. A bare wrist still gets a
        # size, because it also sets the scale between metres and radians.
        self.size = max(float(lengths + travel), 1e-3)
        self.lever = self.size / 5  # the metres that count as much as a radian
        self._centre, self._radius = self._enclosing_ball()

    def is_beyond_reach(self, position: Sequence[float], margin: float = 0.0) -> bool:
        """A quick bound: true only if no reachable position is within `margin` metres."""
        return math.dist(position, self._centre) > self._radius + margin

    def _enclosing_ball(self) -> tuple[list[float], float]:
        """The centre and radius of a sphere round the workspace, grown from the tool inward."""
        centre, radius = self.links[-1, :, 3].copy(), 0.0
        for joint, link in zip(self.joints[::-1], self.links[-2::-1], strict=True):
            if joint.revolute:
                radius += math.hypot(*centre[:2])
                centre[:2] = 0.0
            else:
                radius += (joint.limits[1] - joint.limits[0]) / 2
                centre[2] += sum(joint.limits) / 2
            centre = link @ centre
        return centre[:3].tolist(), radius

    def with_tool_turned(self, rotation: Array) -> "Chain":
        """A copy of the chain whose tool frame is rotated by a 3×3 matrix, in place."""
        turn, turned = np.eye(4), copy(self)
        turn[:3, :3] = rotation
        turned.tool, turned.links = self.tool @ turn, self.links.copy()
        turned.links[-1] = self.links[-1] @ turn
        return turned

    def frames(self, q: Array) -> list[Array]:
        """Each joint's frame before its own motion, and then the tool's, in `base_link`."""
        frames = [np.broadcast_to(self.links[0], (*q.shape[:-1], 4, 4))]
        for index, joint in enumerate(self.joints):
            motion = _motion(joint.revolute, q[..., index])
            frames.append(frames[-1] @ motion @ self.links[index + 1])
        return frames

    def pose(self, q: Array) -> Array:
        return self.frames(q)[-1]

    def jacobian(self, q: Array) -> Array:
        """The 6 × n geometric Jacobian of the tool in `base_link`, linear rows first."""
        frames = np.stack(self.frames(q), axis=-3)
        axes = frames[..., :-1, :3, 2]
        levers = frames[..., -1:, :3, 3] - frames[..., :-1, :3, 3]
        turns = self.revolute[:, None]
        columns = [np.where(turns, np.cross(axes, levers), axes), np.where(turns, axes, 0.0)]
        return np.concatenate(columns, axis=-1).swapaxes(-1, -2)

    def spread(self, count: int, on_limits: float = 0.0) -> Array:
        """A deterministic low-discrepancy sample of joint vectors inside the limits.

        The fraction `on_limits` of each joint's positions is on one of its limits.
        """
        # An additive recurrence on the generalised golden ratio, the root of x^(n+1) = x + 1.
        ratio = 2.0
        for _ in range(40):
            ratio = (1 + ratio) ** (1 / (len(self.joints) + 1))
        strides = ratio ** -np.arange(1.0, len(self.joints) + 1)
        fractions = (0.5 + np.outer(np.arange(count), strides)) % 1
        if on_limits:
            fractions = ((fractions - on_limits / 2) / (1 - on_limits)).clip(0, 1)
        return np.asarray(self.lower + fractions * (self.upper - self.lower))


def _motion(revolute: bool, position: Array) -> Array:
    motion = np.empty((*position.shape, 4, 4))
    motion[...] = np.eye(4)
    if revolute:
        motion[..., 0, 0] = motion[..., 1, 1] = np.cos(position)
        motion[..., 1, 0] = np.sin(position)
        motion[..., 0, 1] = -motion[..., 1, 0]
    else:
        motion[..., 2, 3] = position
    return motion
