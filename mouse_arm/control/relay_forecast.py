"""Predicts a trajectory's path error and closures on relays, which stop at each point."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from mouse_arm.control.goal import Forecast
from mouse_arm.control.profile import JointProfile
from mouse_arm.control.servos.relay import SHORTEST_LEG
from mouse_arm.control.trajectory import SUREST_SPEED
from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import Array
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.safety.wear import RATED_PERIOD

BURST = 10  # closures that a relay may make ahead of its rated rate

_SAMPLES = 16  # of each leg
_COAST_ERROR = 0.2  # of a full coast, by which a leg that is not trimmed may miss its waypoint


def forecast(
    profiles: Mapping[str, JointProfile], start: Mapping[str, float], drivetrain: Drivetrain
) -> Forecast:
    """The forecast, which is zero without relays. Raises `InputError` above their rate."""
    closures = count_closures(profiles, drivetrain)
    return Forecast(max(strays(profiles, start, drivetrain), default=0.0), closures)


def count_closures(profiles: Mapping[str, JointProfile], drivetrain: Drivetrain) -> int:
    """The number of relay closures. Raises `InputError` above the relays' rated rate."""
    return sum(_closures(axis, profiles[axis.name]) for axis in _on_relays(profiles, drivetrain))


def strays(
    profiles: Mapping[str, JointProfile], start: Mapping[str, float], drivetrain: Drivetrain
) -> Iterator[float]:
    """Yield the tool's largest path error on each leg, in metres. Each takes milliseconds."""
    if relays := _on_relays(profiles, drivetrain):
        for leg in pairwise(profiles[relays[0].name].times):
            yield _stray(leg, profiles, start, drivetrain.arm, relays)


def _on_relays(profiles: Mapping[str, JointProfile], drivetrain: Drivetrain) -> list[Axis]:
    return [it for it in drivetrain.axes if it.name in profiles and it.require_motor().on_relays]


def _closures(axis: Axis, profile: JointProfile) -> int:
    """One joint's closures: one for each leg that is long enough, and one for the last trim."""
    count, place = 0, profile.positions[0]
    credit = {True: float(BURST), False: float(BURST)}  # of the forward and the reverse relay
    for (began, ends), position in zip(pairwise(profile.times), profile.positions[1:], strict=True):
        if abs(position - place) >= SHORTEST_LEG * axis.sensor.scale:
            credit[position > place] -= 1
            count, place = count + 1, position
        if min(credit.values()) < 0:
            raise InputError(
                f'By {began:.1f} s a relay of "{axis.name}" would close more often than it is '
                f"rated for. Put the points {RATED_PERIOD:g} s apart, or give {BURST} at most."
            )
        earned = (ends - began) / RATED_PERIOD
        credit = {relay: min(left + earned, BURST) for relay, left in credit.items()}
    return count + (count > 0 or abs(profile.end - place) >= axis.sensor.scale)


def _stray(
    leg: tuple[float, float],
    profiles: Mapping[str, JointProfile],
    start: Mapping[str, float],
    arm: Arm,
    relays: list[Axis],
) -> float:
    """One leg's path error in metres, at worst: with one fast joint among slow ones."""
    began, ends = leg
    offsets = np.linspace(0.0, ends - began, _SAMPLES)

    def planned(seconds: Array) -> Array:
        columns = [
            [
                profiles[name].at(began + it)[0] if name in profiles else start[name]
                for it in seconds
            ]
            for name in arm.names
        ]
        return np.array(columns).T

    wanted = planned(offsets)
    path, travel = arm.fk(wanted)[:, :3, 3], wanted[-1] - wanted[0]
    columns = [arm.names.index(axis.name) for axis in relays]
    nominal = np.array([axis.require_motor().speed for axis in relays])
    stray = 0.0
    for light in np.eye(len(relays), dtype=bool):
        speeds = nominal * np.where(light, 2 - SUREST_SPEED, SUREST_SPEED)
        seconds = np.concatenate([offsets, np.abs(travel[columns]) / speeds])
        driven = planned(seconds)
        made = np.minimum(np.outer(seconds, speeds), np.abs(travel[columns]))
        driven[:, columns] = wanted[0, columns] + np.sign(travel[columns]) * made
        stray = max(stray, _farthest(arm.fk(driven)[:, :3, 3], path))
    levers = np.linalg.norm(arm.jacobian(wanted[-1])[:3, columns], axis=0)
    return stray + float(np.linalg.norm(levers * [_miss(axis) for axis in relays]))


def _miss(axis: Axis) -> float:
    motor = axis.require_motor()
    return max(_COAST_ERROR * motor.speed * motor.coast / 2, SHORTEST_LEG * axis.sensor.scale)


def _farthest(points: Array, path: Array) -> float:
    """The largest distance of any point from a polyline."""
    starts, steps = path[:-1], np.diff(path, axis=0)
    offsets = points[:, None] - starts
    shares = (offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-24)
    misses = offsets - np.clip(shares, 0, 1)[..., None] * steps
    return float(np.linalg.norm(misses, axis=2).min(axis=1).max())
