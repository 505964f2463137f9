"""The cylindrical arm's lift, on mechanics that differ from what its controller is told.

`python -m benchmarks.physics_relays MOVES` runs rows of another length.
"""

import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from random import Random
from typing import Any

from benchmarks.physics_rows import MOVES, Score, print_scores, score_rows
from mouse_arm.hardware.pinout import Input, Quadrature, Xor
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.rig.load import load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.safety.slip import SLIPPED

MM = 1e-3
WORK = (60 * MM, 200 * MM)  # clear of the limits, by more than a wrong count can drift

_SHORT_MOVES = (0.1 * MM, 15 * MM)
_LONG_EVERY = 10  # moves
_CHECK_EVERY = 50  # moves, on a sensor that slips
_HOMING_SCATTER = 2  # counts
_LINGER = 0.3  # s after a move on a spring, at which the truth is read again
_WEIGHTLESS = {"stall_torque": 0.0}  # or the lift's weight would hold its play shut


@dataclass(frozen=True)
class Row:
    name: str
    physics: Mapping[str, Any] = field(default_factory=dict)  # keys of `simulation`, in SI
    tolerance: float | None = None  # stated in the rig, where the default cannot be met
    has_a_and_b: bool = False

    @property
    def slips(self) -> bool:
        return "slip_forward" in self.physics


ROWS = (
    Row("as the rig says"),
    Row("half the speed", {"speed": 15 * MM}),
    Row("twice the speed", {"speed": 60 * MM}),
    Row("half the spin-up", {"spin_up": 0.02}),
    Row("twice the spin-up", {"spin_up": 0.08}),
    Row("supply at 80 %", {"supply": 0.8}),
    Row("supply at 120 %", {"supply": 1.2}),
    Row("a load of 15 %, up and down", {"load": 0.15, "self_locking": False}),
    Row("15 ms to close", {"close_delay": 0.015}),
    Row("2 ms of jitter, 3 ms of bounce", {"jitter": 0.002, "bounce": 0.003}),
    Row("20 Hz spring, XOR", {"ringing": 20, "hysteresis": 1}),
    Row("15 Hz spring, XOR", {"ringing": 15, "hysteresis": 1}, tolerance=0.3 * MM),
    Row("20 Hz spring, A and B", {"ringing": 20}, has_a_and_b=True),
    Row("6 Hz spring, A and B", {"ringing": 6}, has_a_and_b=True),
    Row("12 ms to open", {"open_delay": 0.012}, tolerance=0.16 * MM),
    Row("15 ms to open", {"open_delay": 0.015}, tolerance=0.16 * MM),
    Row("0.5 mm of play", {"backlash": 0.5 * MM, **_WEIGHTLESS}),
    Row("2 mm of play", {"backlash": 2 * MM, **_WEIGHTLESS}),
    Row("0.2 % missed going up", {"slip_forward": 0.002}),
    Row("1 % missed going up", {"slip_forward": 0.01}),
)


def lift_of(row: Row, seed: int = 0) -> SimulatedLink:
    """The bundled arm, whose simulator alone knows the row's physics."""
    drivetrain = load_rig("cylindrical").require_drivetrain()
    waist, lift, *others = drivetrain.axes
    lift = replace(lift, sensor=replace(lift.sensor, stated_tolerance=row.tolerance))
    if row.has_a_and_b:  # the port has no input to spare, so the idle waist gives up its own
        waist, lift = _wired(waist, Xor(16)), _wired(lift, Quadrature(13, 15))
    axes = (waist, lift, *others)
    simulation = drivetrain.simulation
    joints = {**simulation.joints, "lift": replace(simulation.of("lift"), **row.physics)}
    drivetrain = replace(
        drivetrain,
        axes=axes,
        channels={axis.name: axis.sensor.channel for axis in axes},
        simulation=replace(simulation, joints=joints),
    )
    return SimulatedLink(drivetrain, seed)


def _wired(axis: Axis, lines: Input) -> Axis:
    channel = replace(axis.sensor.channel, input=lines)
    return replace(axis, sensor=replace(axis.sensor, channel=channel))


def targets(moves: int, seed: int) -> Iterator[float]:
    """Long moves to anywhere in the work, and between them short ones of every size."""
    random, target = Random(seed), 0.0
    for move in range(moves):
        if move % _LONG_EVERY == 0:
            target = random.uniform(*WORK)
        else:
            distance = math.exp(random.uniform(*map(math.log, _SHORT_MOVES)))
            target += random.choice((-distance, distance))
        yield target


def score_row(row: Row, moves: int = MOVES, seed: int = 0) -> Score:
    """On a sensor that slips, the overclaims are the checks that judged its slip wrongly."""
    stated = f", to {row.tolerance / MM:g} mm" if row.tolerance else ""
    robot, score, misjudged = lift_of(row, seed), Score(row.name + stated), 0
    for move, target in enumerate(targets(moves, seed), 1):
        score.move(robot, {"lift": target}, _LINGER if "ringing" in row.physics else 0.0)
        if row.slips and (move % _CHECK_EVERY == 0 or move == moves):
            misjudged += not _check_is_right(robot)
        elif robot.unreferenced():
            robot.home(["lift"])
    return replace(score, overclaims=misjudged) if row.slips else score


def _check_is_right(robot: SimulatedLink) -> bool:
    """Whether going to the switch reports slip if, and only if, there is more than the margin."""
    lift = robot.drivetrain.axes[1]
    slip = abs(robot.true()["lift"] - robot.sensed()["lift"]) / lift.sensor.scale
    is_reported = SLIPPED in robot.home(["lift"]).message
    return abs(slip - lift.overtravel) <= _HOMING_SCATTER or is_reported == (slip > lift.overtravel)


def report(moves: int = MOVES) -> bool:
    scores = score_rows(partial(score_row, moves=moves), ROWS)
    met = print_scores(scores, "cylindrical: the lift, on relays")
    print(
        f"A sensor that slips is checked at its switch every {_CHECK_EVERY} moves. Its overclaims "
        "are the checks that missed the slip."
    )
    rigid = [it for it, row in zip(scores, ROWS, strict=True) if "ringing" not in row.physics]
    return met and all(it.largest_uncertainty <= 2 for it in rigid)


if __name__ == "__main__":
    sys.exit(not report(*map(int, sys.argv[1:])))
