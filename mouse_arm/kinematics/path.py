"""Straight lines and polylines at a constant tool speed, as timed joint samples."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from transforms3d.axangles import axangle2mat

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik import descent
from mouse_arm.kinematics.ik.numeric import DEFAULT_TOLERANCE
from mouse_arm.kinematics.ik.solver import Solver
from mouse_arm.kinematics.path_steps import LEAST_MARGIN, PathState, PathStepper
from mouse_arm.kinematics.result import ORIENTATIONS, limits_warning
from mouse_arm.kinematics.target import APPROACH, PITCH, POSITION, Target
from mouse_arm.kinematics.transforms import Array
from mouse_arm.units import LENGTH

MOST_SAMPLES = 100_000

_CHECKS_PER_SIZE = 200  # a line is checked at least this finely, however far apart its samples are


class JointPath(NamedTuple):
    """A timed joint path of N samples, in SI, with the start at time 0 and one at each corner."""

    times: Array  # (N,)
    positions: Array  # (N, n)
    velocities: Array  # (N, n), by central differences


class PathError(MouseArmError):
    """A path is blocked at `place` (x, y, z in `base_link`), `distance` metres along it."""

    def __init__(self, message: str, place: Array, distance: float) -> None:
        super().__init__(message)
        self.place = place
        self.distance = distance


class _Line:
    """A straight segment from a pose to a target, with the orientation interpolated by slerp."""

    def __init__(self, pose: Array, end: Target) -> None:
        self._pose, self._end = pose, end
        self.length = math.dist(pose[:3, 3], end.position)
        x, y, z, origin = map(tuple, pose[:3].T.tolist())
        self._turn = descent.rotation_error((x, y, z, origin), end)
        self.angle = math.hypot(*self._turn)

    def at(self, share: float) -> Target:
        axes, start = self._pose[:3, :3], self._pose[:3, 3]
        if self.angle > 1e-12:
            axes = axangle2mat(self._turn, share * self.angle) @ axes
        position = start + share * (self._end.position - start)
        return Target(self._end.constraint, *map(tuple, [position.tolist(), *axes.T.tolist()]))


class _Blocked(Exception):
    def __init__(self, obstacle: str, line: _Line, share: float) -> None:
        self.obstacle = obstacle
        self.place = np.array(line.at(share).position)
        self.distance = share * line.length


def plan_path(
    chain: Chain,
    solver: Solver,
    start: Sequence[float],
    corners: Sequence[Target],
    speed: float,
    step: float,
) -> JointPath:
    """Sample straight lines through `corners`; `Arm.path` describes the arguments."""
    if outside := limits_warning(chain.joints, start):
        raise InputError(f"A path must start inside the limits. {outside}")
    times, positions = [0.0], [np.clip(start, chain.lower, chain.upper)]
    _check_timing([chain.pose(positions[0])[:3, 3], *(c.position for c in corners)], speed, step)
    for number, corner in enumerate(corners, 1):
        q, began = positions[-1], times[-1]
        seconds = math.dist(chain.pose(q)[:3, 3], corner.position) / speed
        count = max(1, math.ceil(seconds / step - 1e-6))
        try:
            samples = _follow_any(_ways(chain, solver, q, corner), q, corner, count)
        except _Blocked as blocked:
            distance = began * speed + blocked.distance
            place = ", ".join(map(LENGTH.show, blocked.place))
            name = f"line {number}" if len(corners) > 1 else "the line"
            message = (
                f"No path: {name} {blocked.obstacle} at ({place}), "
                f"{LENGTH.show(distance)} from the start."
            )
            if reason := solver.solve(corner, q.tolist(), DEFAULT_TOLERANCE, False).message:
                message += f" Its end has {reason[0].lower()}{reason[1:]}"
            raise PathError(message, blocked.place, distance) from None
        positions += samples
        times += np.linspace(began, began + seconds, len(samples) + 1)[1:].tolist()

    path = np.array(positions)
    velocities = np.gradient(path, times, axis=0) if len(times) > 1 else np.zeros_like(path)
    return JointPath(np.array(times), path, np.asarray(velocities))


def _check_timing(points: Sequence[Sequence[float] | Array], speed: float, step: float) -> None:
    if not (0 < speed < math.inf and 0 < step < math.inf):
        raise InputError("A path's speed and time step must be finite numbers above 0.")
    samples = sum(map(math.dist, points, points[1:])) / speed / step
    if samples > MOST_SAMPLES:
        raise InputError(
            f"The path would have {samples:.3g} samples, and the most is {MOST_SAMPLES}. "
            "Give a higher speed or a longer time step."
        )


def _ways(chain: Chain, solver: Solver, q: Array, corner: Target) -> list[tuple[Chain, Target]]:
    """The ways to orient the tool along a line, best first: a chain and its target for each."""
    axes = chain.pose(q)[:3, :3]
    if corner.constraint == POSITION:
        # To avoid tipping the tool, hold its present vertical axis, unless that blocks the line.
        upright = Target(APPROACH, corner.position, z_axis=(0.0, 0.0, 1.0))
        return [(chain.with_tool_turned(axes.T), upright), (chain, corner)]
    if corner.constraint == PITCH and math.hypot(*axes[:2, 2]) < 1e-3:
        # An upright tool could tilt to any side. Take the one of the nearest solution.
        for end in solver.solve(corner, q.tolist(), DEFAULT_TOLERANCE, False).solutions:
            x, y, z = chain.pose(end)[:3, 2].tolist()
            return [(chain, Target(APPROACH, corner.position, z_axis=(x, y, z)))]
    return [(chain, corner)]


def _follow_any(
    ways: list[tuple[Chain, Target]], q: Array, corner: Target, count: int
) -> list[Array]:
    """The samples after `q` by the first way that succeeds, or else the last way's failure."""
    for chain, aim in ways[:-1]:
        with suppress(_Blocked):
            return _follow(chain, q, aim, corner, count)
    chain, aim = ways[-1]
    return _follow(chain, q, aim, corner, count)


def _follow(chain: Chain, q: Array, aim: Target, corner: Target, count: int) -> list[Array]:
    line = _Line(chain.pose(q), aim)
    if line.length < 1e-8:
        if line.angle > DEFAULT_TOLERANCE.angle:
            raise _Blocked("has no length over which to turn the tool", line, 0.0)
        return []
    stepper = PathStepper(chain, aim.constraint)
    state = stepper.evaluate(q, line.at(0.0))
    if state.margin < LEAST_MARGIN:
        raise _Blocked("starts in a singularity", line, 0.0)

    samples, share = [], 0.0
    stride = longest = chain.size / _CHECKS_PER_SIZE / line.length
    for goal in np.linspace(0.0, 1.0, count + 1)[1:].tolist():
        while share < goal:
            ahead = min(share + stride, goal)
            outcome = stepper.advance(state, line.at(ahead))
            if isinstance(outcome, PathState):
                state, share, stride = outcome, ahead, min(1.5 * stride, longest)
            elif (stride := (ahead - share) / 2) * line.length < 1e-9:
                raise _Blocked(outcome, line, share)
        samples.append(state.q)
    if not stepper.evaluate(state.q, corner).miss.within(DEFAULT_TOLERANCE):
        raise _Blocked(f"ends without that {ORIENTATIONS[corner.constraint]}", line, 1.0)
    return samples
