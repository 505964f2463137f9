"""Damped least squares inside joint limits, in the subset of Python that numba compiles.

A frame is 12 floats: its x, y and z axes, then its origin. `links` has a frame for each link of
the `Chain`, and `joints` has (revolute, lower, upper) for each joint.
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

from mouse_arm.kinematics.target import APPROACH, PITCH, POSE, POSITION, Target
from mouse_arm.kinematics.vectors import Vector, combined, cross, dot, scaled, shifted

Table: TypeAlias = Sequence[Sequence[float]]
Frame: TypeAlias = tuple[Vector, Vector, Vector, Vector]
Twist: TypeAlias = tuple[float, float, float, float, float, float]


def forward_frames(links: Table, joints: Table, q: Sequence[float]) -> list[Frame]:
    """Forward kinematics of one joint vector, as `Chain.frames` gives it."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz, ox, oy, oz = links[0]
    x, y, z, origin = (xx, xy, xz), (yx, yy, yz), (zx, zy, zz), (ox, oy, oz)
    frames = [(x, y, z, origin)]
    for index in range(len(q)):
        xx, xy, xz, yx, yy, yz, zx, zy, zz, ox, oy, oz = links[index + 1]
        if joints[index][0]:
            cos, sin = math.cos(q[index]), math.sin(q[index])
            x, y = combined(x, y, z, cos, sin, 0.0), combined(x, y, z, -sin, cos, 0.0)
        else:
            oz += q[index]
        origin = shifted(origin, combined(x, y, z, ox, oy, oz), 1.0)
        x, z = combined(x, y, z, xx, xy, xz), combined(x, y, z, zx, zy, zz)
        y = cross(z, x)
        frames.append((x, y, z, origin))
    return frames


def _pitch_axis(z: Vector) -> Vector:
    """The horizontal axis about which a rotation raises the elevation of `z`."""
    level = math.sqrt(z[0] * z[0] + z[1] * z[1])
    return (z[1] / level, -z[0] / level, 0.0) if level > 1e-12 else (1.0, 0.0, 0.0)


def _elevation(z: Vector) -> float:
    return math.atan2(z[2], math.sqrt(z[0] * z[0] + z[1] * z[1]))


def _half_turn_axis(tool: Frame, target: Target) -> Vector:
    """The axis of a 180° rotation, which lies along the sum of any vector and its image."""
    axis = shifted(tool[0], target.x_axis, 1.0)
    if dot(axis, axis) < 1.0:
        axis = shifted(tool[1], target.y_axis, 1.0)
    if dot(axis, axis) < 1.0:
        axis = shifted(tool[2], target.z_axis, 1.0)
    return scaled(axis, 1.0 / math.sqrt(dot(axis, axis)))


def rotation_error(tool: Frame, target: Target) -> Vector:
    """The smallest rotation vector that gives the tool the orientation asked for."""
    x, y, z, _ = tool
    if target.constraint == POSITION:
        return 0.0, 0.0, 0.0
    if target.constraint == PITCH:
        return scaled(_pitch_axis(z), _elevation(target.z_axis) - _elevation(z))

    axis, cos = cross(z, target.z_axis), dot(z, target.z_axis)
    if target.constraint == POSE:
        axis = combined(cross(x, target.x_axis), cross(y, target.y_axis), axis, 0.5, 0.5, 0.5)
        cos = (dot(x, target.x_axis) + dot(y, target.y_axis) + cos - 1.0) / 2
    sin = math.sqrt(dot(axis, axis))
    if sin > 1e-12:
        return scaled(axis, math.atan2(sin, cos) / sin)
    if cos > 0.0:
        return axis
    return scaled(_half_turn_axis(tool, target) if target.constraint == POSE else x, math.pi)


def error_twist(tool: Frame, target: Target, lever: float) -> Twist:
    return shifted(target.position, tool[3], -1.0) + scaled(rotation_error(tool, target), lever)


def column(frame: Frame, revolute: float, tool: Frame, constraint: int, lever: float) -> Twist:
    """One joint's column of the Jacobian of `error_twist`."""
    axis = frame[2]
    if not revolute:
        return axis[0], axis[1], axis[2], 0.0, 0.0, 0.0
    spin = axis
    if constraint == POSITION:
        spin = (0.0, 0.0, 0.0)
    elif constraint == APPROACH:
        spin = shifted(axis, tool[2], -dot(axis, tool[2]))
    elif constraint == PITCH:
        raising = _pitch_axis(tool[2])
        spin = scaled(raising, dot(axis, raising))
    return cross(axis, shifted(tool[3], frame[3], -1.0)) + scaled(spin, lever)


def _inner(a: Twist, b: Twist) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5]


def _damped_step(columns: list[Twist], error: Twist, damping: float) -> list[float]:
    """Solve (JᵀJ + damping · I) step = Jᵀ error, by Cholesky's method."""
    count = len(columns)
    factor = [0.0] * (count * count)
    step = [0.0] * count
    for row in range(count):
        start = row * count
        pivot = _inner(columns[row], columns[row]) * (1.0 + 1e-13) + damping
        pull = _inner(columns[row], error)
        for other in range(row):
            entry = _inner(columns[row], columns[other])
            for k in range(other):
                entry -= factor[start + k] * factor[other * count + k]
            entry /= factor[other * count + other]
            factor[start + other] = entry
            pivot -= entry * entry
            pull -= entry * step[other]
        factor[start + row] = math.sqrt(max(pivot, damping))
        step[row] = pull / factor[start + row]
    for row in range(count - 1, -1, -1):
        for k in range(row + 1, count):
            step[row] -= factor[k * count + row] * step[k]
        step[row] /= factor[row * count + row]
    return step


def _inside(position: float, joint: Sequence[float]) -> float:
    """The nearest position inside the limits, after wrapping a revolute joint by whole turns."""
    revolute, lower, upper = joint
    if revolute and not lower <= position <= upper:
        position -= math.tau * math.floor((position - (lower + upper) / 2) / math.tau + 0.5)
    return min(max(position, lower), upper)


def _is_blocked(position: float, joint: Sequence[float], pull: float) -> bool:
    revolute, lower, upper = joint
    if revolute and upper - lower >= math.tau:
        return False
    return position >= upper if pull > 0.0 else position <= lower


def is_converged(cost: float, lever: float) -> bool:
    return cost < (1e-10 * min(lever, 1.0)) ** 2


def descend(
    links: Table,
    joints: Table,
    target: Target,
    start: Sequence[float],
    lever: float,
    steps: int,
    least_gain: float,
) -> tuple[list[float], float]:
    """The local minimum from `start`, and its cost: distance² + (lever · angle)².

    Ends after `steps`, or at the third step that lowers the cost by under the fraction
    `least_gain`.
    """
    count = len(joints)
    q = [_inside(start[index], joints[index]) for index in range(count)]
    frames = forward_frames(links, joints, q)
    error = error_twist(frames[count], target, lever)
    cost, damping_factor, slow_steps = _inner(error, error), 0.2, 0
    for _ in range(steps):
        if is_converged(cost, lever) or slow_steps == 3:
            break
        columns = [error] * count
        for i in range(count):
            columns[i] = column(frames[i], joints[i][0], frames[count], target.constraint, lever)
            if _is_blocked(q[i], joints[i], _inner(columns[i], error)):
                columns[i] = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        trial = _damped_step(columns, error, damping_factor * cost)
        for i in range(count):
            trial[i] = _inside(q[i] + trial[i], joints[i])

        trial_frames = forward_frames(links, joints, trial)
        trial_error = error_twist(trial_frames[count], target, lever)
        trial_cost = _inner(trial_error, trial_error)
        if trial_cost > cost:
            damping_factor *= 10.0
            continue
        slow_steps += trial_cost >= cost * (1.0 - least_gain)
        q, frames, error, cost = trial, trial_frames, trial_error, trial_cost
        damping_factor *= 0.5
    return q, cost


def search(
    links: Table, joints: Table, target: Target, seed: Sequence[float], starts: Table, lever: float
) -> tuple[list[float], float]:
    """`descend` from the seed, then from each start until one converges. Returns the best."""
    best, least = descend(links, joints, target, seed, lever, 60, 0.03)
    for index in range(len(starts)):
        if is_converged(least, lever):
            break
        q, cost = descend(links, joints, target, starts[index], lever, 60, 0.03)
        if cost < least:
            best, least = q, cost
    return best, least
