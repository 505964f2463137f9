"""Rigs, motions and logs that the tests of balls and floors share."""

from dataclasses import replace
from functools import cache

import numpy as np

from mouse_arm import load_rig
from mouse_arm.sim.surface import motions
from mouse_arm.sim.surface.sensors import record
from mouse_arm.surface.health.episodes import Episodes
from mouse_arm.surface.placement import Ball, BallSensor
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.tracker import track

BALL = load_rig("ball").ball
PLANE = load_rig("planar").plane
TREADMILL = Ball(
    radius=0.08,
    sensors=tuple(
        BallSensor(name=name, azimuth=azimuth, elevation=0, cpi=(1600, 1600))
        for name, azimuth in (("rear", np.pi), ("side", -np.pi / 2))
    ),
)
BY_HAND = motions.by_hand()
EIGHT = motions.figure_of_eight(1.5)


def seeded(seed=0):
    return np.random.default_rng(seed)


def with_sensor(placement, index, **changes):
    sensors = list(placement.sensors)
    sensors[index] = replace(sensors[index], **changes)
    return placement.with_sensors(sensors)


def steady(*legs):
    """A motion of (seconds, velocity) legs, without its poses."""
    steps = motions.TICK * np.vstack(
        [np.tile(velocity, (round(seconds / motions.TICK), 1)) for seconds, velocity in legs]
    )
    return motions.Motion("steady", np.zeros((len(steps) + 1, 0)), steps)


def at_100_hz(samples):
    return samples[:-1:10] + samples[-1:]


@cache
def ball_loops():
    """Two turns about x, y and z."""
    return [motions.ball_loop(axis, 2, np.array([0.005, -0.005, 0.005])) for axis in np.eye(3)]


def hand_logs(true, moves, dropouts=()):
    random = seeded(1)
    return [at_100_hz(record(true, move, random, dropouts)) for move in moves]


def follow(placement, samples, method="least_squares"):
    """The end pose, and what went wrong on the way."""
    episodes = Episodes(placement)
    for stretch in track(placement, [samples], method):
        for trouble in stretch.troubles:
            episodes.add(trouble)
    return stretch.poses[-1], sorted(episodes.faults + episodes.doubts, key=lambda it: it.start)


def miss(placement, pose, other):
    group = pose_group(placement)
    return group.offset(group.between(pose, other))


def degrees_between(pose, other):
    return np.degrees(np.linalg.norm(miss(BALL, pose, other)))


def log_text(placement, samples):
    rows = [
        ",".join([f"{time:.3f}", *(f"{total:.0f}" for total in totals)])
        for time, totals in zip(samples.times, samples.totals, strict=True)
    ]
    return "\n".join([",".join(["time", *placement.axis_names]), *rows, ""])
