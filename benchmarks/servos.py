"""Homing, PWM joints and straight lines, by the simulator's truth."""

from random import Random

import numpy as np
from rich.console import Console
from rich.table import Table

from mouse_arm.control.goal import Ending, Outcome
from mouse_arm.control.jobs.homing import resting_place
from mouse_arm.errors import MouseArmError
from mouse_arm.kinematics.transforms import Array
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.rig.load import load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.runner import run_plan
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import PlannedStep, local_solver, plan_task

SEEDS = 20


def planned(task: str, drivetrain: Drivetrain) -> list[PlannedStep]:
    return plan_task(load_task(task, drivetrain.arm), drivetrain, local_solver(drivetrain.arm))


def homed_positions(drivetrain: Drivetrain, seed: int, starts: int, span: float = 1.0) -> Array:
    """Where one arm truly ends each homing, in counts from where it should: starts × joints.

    It is switched on anywhere in `span` of the way from each switch, and later driven there.
    """
    random, axes = Random(seed), {axis.name: axis for axis in drivetrain.axes}
    homes = [(home, axes[home.joint]) for home in drivetrain.homing if home.to != "here"]

    def anywhere() -> dict[str, float]:
        places = {}
        for home, axis in homes:
            far = axis.joint.limits[home.direction < 0]
            places[home.joint] = home.at + random.uniform(0, span) * (far - home.at)
        return places

    robot, rows = SimulatedLink(drivetrain, seed, start=anywhere()), []
    for _ in range(starts):
        _require(robot.home())
        true = robot.true()
        rows.append(
            [(true[it.name] - resting_place(home, it)) / it.sensor.scale for home, it in homes]
        )
        _require(robot.move({name: axes[name].joint.clamp(at) for name, at in anywhere().items()}))
    return np.array(rows)


def settling_errors(
    drivetrain: Drivetrain, seed: int, moves: int = 10
) -> list[tuple[float, float]]:
    """Sensed and true, in counts, after long, short and tiny moves of all joints."""
    random, robot, errors = Random(seed), SimulatedLink(drivetrain, seed), []
    for move in range(moves):
        share, here = (0.5, 0.05, 0.005)[move % 3], robot.sensed()
        targets = {
            joint.name: joint.clamp(here[joint.name] + share * random.uniform(*joint.limits))
            for joint in drivetrain.arm.joints
        }
        _require(robot.move(targets))
        for axis in drivetrain.axes:
            sensed, true = (
                it[axis.name] - targets[axis.name] for it in (robot.sensed(), robot.true())
            )
            errors.append((sensed / axis.sensor.scale, true / axis.sensor.scale))
    return errors


def line_errors(drivetrain: Drivetrain, plan: list[PlannedStep], seed: int) -> tuple[float, float]:
    """The farthest that the tool truly gets from its lines, and from where it should be by now."""
    robot, arm, off_line, off_time = SimulatedLink(drivetrain, seed), drivetrain.arm, 0.0, 0.0
    for step in plan:
        if step.trajectory is None:
            _require(robot.move(step.target))
            continue
        goal, began, samples = robot.controller.follow(step.trajectory), robot.now(), []
        while goal.outcome is None:
            robot.tick()
            samples.append((robot.now() - began, *robot.true().values()))
        _require(goal.outcome)
        times, tool = np.array(samples)[:, 0], arm.fk(np.array(samples)[:, 1:])[:, :3, 3]
        start, end = arm.fk(np.array(step.trajectory.positions)[[0, -1]])[:, :3, 3]
        along = np.clip((tool - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
        due = np.minimum(times / step.trajectory.times[-1], 1)
        nearest, timed = (start + np.outer(share, end - start) for share in (along, due))
        off_line = max(off_line, np.linalg.norm(tool - nearest, axis=1).max())
        off_time = max(off_time, np.linalg.norm(tool - timed, axis=1).max())
    return off_line, off_time


def main() -> bool:
    drivetrains = {
        name: load_rig(name).require_drivetrain()
        for name in ("cylindrical", "scara", "gantry", "articulated", "ksr10")
    }
    rows: list[tuple[str, float, float | None]] = []
    for name in ("cylindrical", "scara", "gantry"):
        errors = homed_positions(drivetrains[name], seed=0, starts=SEEDS)
        rows.append((f"{name}: spread of homing, counts", np.ptp(errors, axis=0).max(), 2))
        rows.append((f"{name}: true error after homing, counts", np.abs(errors).max(), 2))
    for name in ("articulated", "ksr10"):
        errors = np.vstack([settling_errors(drivetrains[name], seed) for seed in range(SEEDS)])
        sensed, true = np.abs(errors).max(axis=0)
        tolerance = round(drivetrains[name].axes[0].sensor.tolerance)
        rows.append((f"{name}: sensed error at rest, counts", sensed, tolerance))
        rows.append((f"{name}: true error at rest, counts", true, None))
    ksr10 = drivetrains["ksr10"]
    l_path, sort = planned("l_path", ksr10), planned("sort", ksr10)
    off_line, off_time = np.max([line_errors(ksr10, l_path, seed) for seed in range(SEEDS)], axis=0)
    rows.append(("ksr10: from the L, mm", 1e3 * off_line, 4))
    rows.append(("ksr10: from the point of the L that is due, mm", 1e3 * off_time, None))
    failed = sum(not all(it.ok for it in run_plan(sort, SimulatedLink(ksr10, n))) for n in range(5))
    rows.append(("ksr10: sorting tasks that failed, of 5", failed, 0))

    table = Table("figure", "worst", "target", caption=f"Simulated, over {SEEDS} seeds.")
    for name, value, target in rows:
        table.add_row(name, f"{value:.2f}", "" if target is None else str(target))
    Console().print(table)
    return all(target is None or value <= target for _, value, target in rows)


def _require(outcome: Outcome) -> None:
    if outcome.ending is not Ending.DONE:
        raise MouseArmError(outcome.message)
