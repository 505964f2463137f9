"""The arms under gravity, friction, play and noise: random moves, scored by the simulator's truth.

The controller is told only the bundled rig. Each row sets the true values in the rig's `simulation`
section, which the controller never reads.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import yaml

from benchmarks import physics_relays, sensor_faults
from benchmarks.physics_rows import MOVES, Score, print_scores, score_rows
from mouse_arm.control.goal import Ending
from mouse_arm.hardware.pinout import LARGEST_READING
from mouse_arm.kinematics.inertia import GRAVITY
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.mechanics.built_in import BuiltInPlant
from mouse_arm.sim.arm.mujoco_plant import MujocoPlant
from mouse_arm.units import ANGLE, parse_quantity

HELD_FOR = 2.0  # s after each move of `articulated`, when the truth is read again
MOST_COUNTS = 3.0  # from the truth, for `articulated`

_STALL_TORQUE = 0.88  # N·m, of articulated's motors
_LINK = 0.2  # m
_RANGES = {  # degrees
    "articulated": {"waist": (-90, 90), "shoulder": (-120, 0), "elbow": (-90, 90)},
    "ksr10": dict.fromkeys(["waist", "shoulder", "elbow", "wrist"], (-15, 15)),
}
# Its zero is the pose of the largest load, from which a heavy row could not lift itself.
_START = {"articulated": {"shoulder": math.radians(-60)}}
_SHORT_MOVE = math.radians(3)


@dataclass(frozen=True)
class Row:
    name: str
    rig: str
    physics: dict[str, Any] = field(default_factory=dict)  # keys of `simulation`
    mujoco: bool = False
    changes_load: bool = False  # while it holds, after every move
    moves: int = MOVES


def articulated_rows() -> Iterator[Row]:
    cases = [(30, 0, 8), (30, 100, 20), (100, 0, 30), (100, 50, 15), (100, 100, 15), (150, 0, 8)]
    for mujoco in (False, True):
        where = "MuJoCo" if mujoco else "built in"
        for links, load, friction in cases:
            name = f"{where}: {links} g links, {load} g load, {friction} % friction"
            physics = {"mass": links / 1e3, "payload": load / 1e3, "friction": friction / 100}
            yield Row(name, "articulated", physics, mujoco)
        physics = {"mass": 0.1, "payload": 0.0, "friction": 0.15}
        yield Row(f"{where}: 50 g added or dropped", "articulated", physics, mujoco, True)
    for name, speed, spin_up in (("twice", "150 rpm", "25 ms"), ("half", "37.5 rpm", "100 ms")):
        true = {"mass": 0.1, "payload": 0.0, "friction": 0.3, "speed": speed, "spin_up": spin_up}
        yield Row(f"built in: {name} as fast, 30 % friction", "articulated", true)


def ksr10_rows() -> Iterator[Row]:
    cases: dict[str, dict[str, Any]] = {
        "a load of 20 %": {"load": "20 %"},
        "the supply at 60 %": {"supply": "60 %"},
        "freewheeling, 2° of play": {"freewheels": True, "backlash": "2 deg"},
        "freewheeling, 4° of play": {"freewheels": True, "backlash": "4 deg"},
        "braking, 5° of play": {"freewheels": False, "backlash": "5 deg"},
        **{f"noise of {steps} steps": {"noise": steps} for steps in (1, 2, 3)},
        "a bow of 2 %, measured at 9 points": {"bow": "2 %"},
    }
    for name, physics in cases.items():
        yield Row(f"ksr10: {name}", "ksr10", physics)


def rig_of(row: Row) -> Rig:
    """The bundled rig, with the row's true values."""
    document = yaml.safe_load(load_rig(row.rig).path.read_text(encoding="utf-8"))
    document["simulation"] = {**document.get("simulation", {}), **row.physics}
    if "bow" in row.physics:
        for joint in document["wiring"]["joints"].values():
            joint["sensor"]["readings"] = _measured_readings(joint["sensor"]["readings"], 0.02)
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"{row.rig}.yaml"
        path.write_text(yaml.safe_dump(document, sort_keys=False), encoding="utf-8")
        return load_rig(path)


def score(row: Row) -> Score:
    rig, random, result = rig_of(row), Random(row.name.partition(": ")[2]), Score(row.name)
    robot, set_payload = _simulate(rig, row)
    targets = dict.fromkeys(_RANGES[row.rig], 0.0) | _START.get(row.rig, {})
    before, overshoot = targets, 0.0

    def watch_overshoot() -> None:
        nonlocal overshoot
        for name, position in robot.positions.items():
            lower, upper = sorted((before[name], targets[name]))
            overshoot = max(overshoot, lower - position, position - upper)

    robot.on_tick = watch_overshoot
    for number in range(row.moves):
        before, targets = targets, _next_targets(row, targets, random, is_short=number % 3 == 2)
        if not row.changes_load:
            result.move(robot, targets, HELD_FOR if row.rig == "articulated" else 0.0)
        elif result.move(robot, targets).ending is Ending.DONE:
            set_payload(0.05 * (1 - number % 2))
            robot.wait(HELD_FOR)
            scales = robot.drivetrain.scales
            errors = [abs(it - targets[name]) / scales[name] for name, it in robot.true().items()]
            result.worst_error = max(result.worst_error, *errors)
    print(f"{row.name}: strays up to {math.degrees(overshoot):.1f}° past a move's ends", flush=True)
    return result


def main() -> bool:
    articulated = score_rows(score, list(articulated_rows()))
    met = print_scores(articulated, f"articulated, to {MOST_COUNTS:g} counts {HELD_FOR:g} s later")
    met &= all(it.arrived == it.moves and it.worst_error <= MOST_COUNTS for it in articulated)
    met &= print_scores(score_rows(score, list(ksr10_rows())), "ksr10")
    met &= physics_relays.report()
    return sensor_faults.report() and met


def _simulate(rig: Rig, row: Row) -> tuple[SimulatedLink, Callable[[float], None]]:
    """The link to the row's arm, and a function that sets its payload in kg."""
    drivetrain, start = rig.require_drivetrain(), _START.get(row.rig, {})
    if row.mujoco:
        plant = MujocoPlant(rig, start)
        return SimulatedLink(drivetrain, seed=0, plant=plant), partial(setattr, plant, "payload")
    mechanics = BuiltInPlant(drivetrain, 0, start)
    link = SimulatedLink(drivetrain, seed=0, plant=mechanics if start else None)
    return link, mechanics.set_payload


def _measured_readings(ends: dict[str, int], bow: float) -> dict[str, int]:
    """What a user would read off a bowed track at nine even angles, in whole steps."""
    (first, lowest), (last, highest) = ends.items()
    angles = np.linspace(parse_quantity(first, ANGLE), parse_quantity(last, ANGLE), 9)
    straight = np.linspace(lowest, highest, 9)
    bowed = straight + 4 * bow * straight * (1 - straight / LARGEST_READING)
    return {f"{angle} rad": round(reading) for angle, reading in zip(angles, bowed, strict=True)}


def _next_targets(
    row: Row, last: dict[str, float], random: Random, is_short: bool
) -> dict[str, float]:
    """Random targets, to which the motors have the strength to lift the arm."""
    while True:
        targets = {}
        for name, degrees in _RANGES[row.rig].items():
            lower, upper = map(math.radians, degrees)
            near = min(max(last[name] + random.uniform(-_SHORT_MOVE, _SHORT_MOVE), lower), upper)
            targets[name] = near if is_short else random.uniform(lower, upper)
        if row.rig != "articulated" or _needed_share(row, last, targets) < 0.95:
            return targets


def _needed_share(row: Row, start: dict[str, float], end: dict[str, float]) -> float:
    """The most of its stall torque that the shoulder needs on the way, by statics."""
    mass, load = row.physics["mass"], row.physics["payload"]
    shoulder, elbow = (np.linspace(start[name], end[name], 20) for name in ("shoulder", "elbow"))
    upper, fore = np.cos(shoulder), np.cos(shoulder + elbow)
    torque = GRAVITY * _LINK * ((1.5 * mass + load) * upper + (0.5 * mass + load) * fore)
    return float(abs(torque).max() / _STALL_TORQUE + 1.2 * row.physics["friction"])
