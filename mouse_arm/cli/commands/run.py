"""`run`: check a task whole, then run it."""

import argparse
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.options.recording import add_record
from mouse_arm.cli.text.output import (
    picture_path,
    print_json,
    progress,
    reserve_stdout,
    results,
    save_picture,
)
from mouse_arm.cli.text.run_progress import follow
from mouse_arm.cli.text.run_report import moves_table, run_json, summary
from mouse_arm.control.trace import Trace
from mouse_arm.direct import DirectRobot, LiveRobot
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.hardware.device import Actuator
from mouse_arm.hardware.opening import open_devices
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import check_hardware
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import Solver, local_solver, plan_task
from mouse_arm.tasks.runner import Robot, StepReport
from mouse_arm.tasks.steps import Home, Step


@dataclass(frozen=True)
class _Performance:
    reports: list[StepReport]
    problem: str  # why the task did not get to its end, or nothing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument("task", metavar="TASK", help="a task file, or a bundled task's name")
    parser.add_argument("--plot", type=picture_path, metavar="FILE", help="draw the run")
    parser.add_argument("--home", action="store_true", help="home the arm first")
    arguments.add_direct(parser)
    arguments.add_hardware(parser)
    arguments.add_seed(parser)
    arguments.add_json(parser)
    add_record(parser)


def run(args: argparse.Namespace) -> int:
    return run_task(load_rig(args.rig), args.task, args, args.hardware, args.home)


def run_task(
    rig: Rig, task: str, args: argparse.Namespace, hardware: str = "sim", home: bool = False
) -> int:
    steps = _read_steps(rig, task, args, home)
    drivetrain = rig.require_drivetrain()
    if _start_is_known(drivetrain, hardware):
        plan_task(
            steps,
            drivetrain,
            local_solver(drivetrain.arm),
            None,
            _unreferenced(drivetrain, hardware),
        )
    source = check_hardware(rig, hardware)
    if not args.direct:
        enter_ros_environment()
        reserve_stdout()

    trace = Trace(drivetrain) if args.plot else None
    done = _perform(steps, drivetrain, hardware, _connect(rig, args, hardware, source), trace)

    if done.reports and not args.json:
        results.print(moves_table(done.reports, drivetrain))
        results.print(summary(done.reports, drivetrain, source))
    problem = done.problem
    if trace and not problem:
        title = f"{rig.name} runs {Path(task).stem} on {source}"
        problem = _draw(title, rig, done.reports, trace, args.plot)
    if args.json:
        print_json(run_json(done.reports, problem, hardware))
    if problem:
        progress.print(problem)
    return 1 if problem else 0


def _draw(title: str, rig: Rig, reports: list[StepReport], trace: Trace, path: Path) -> str:
    """Returns why it could not, or nothing: the arm has moved, so its steps must still be told."""
    from mouse_arm.cli.plots.run import draw_run

    try:
        save_picture(draw_run(title, rig, reports, trace), path)
    except MouseArmError as error:
        return str(error)
    return ""


def _read_steps(rig: Rig, task: str, args: argparse.Namespace, home: bool) -> list[Step]:
    if not rig.require_drivetrain().has_motors:
        raise InputError(f"{rig.path}: its wiring has no motors, so it cannot run a task.")
    if args.direct and args.record:
        raise InputError("--record writes the topics of the nodes. Leave out --direct.")
    steps = load_task(task, rig.require_arm())
    return [Step(Home(), "--home"), *steps] if home else steps


def _start_is_known(drivetrain: Drivetrain, hardware: str) -> bool:
    """Only its potentiometers can tell where a real arm starts, so its check waits for them."""
    return hardware == "sim" or not any(axis.sensor.absolute for axis in drivetrain.axes)


def _unreferenced(drivetrain: Drivetrain, hardware: str) -> list[str]:
    return [
        axis.name for axis in drivetrain.axes if hardware == "real" and not axis.sensor.absolute
    ]


def _perform(
    steps: list[Step],
    drivetrain: Drivetrain,
    hardware: str,
    connection: AbstractContextManager[tuple[Robot, Solver]],
    trace: Trace | None,
) -> _Performance:
    """Bad input raises. Any other failure keeps the reports of the steps before it."""
    reports: list[StepReport] = []
    try:
        with connection as (robot, solver):
            stops = robot.stops.count
            if trace:
                trace.add_positions(robot.now(), robot.positions)
                robot.trace = trace
            start = None if _start_is_known(drivetrain, hardware) else robot.sensed()
            plan = plan_task(steps, drivetrain, solver, start, _unreferenced(drivetrain, hardware))
            reports.extend(follow(plan, robot, drivetrain.arm, stops))
    except InputError:
        raise
    except MouseArmError as error:
        return _Performance(reports, str(error))
    last = reports[-1]
    problem = "" if last.ok else f"{last.planned.step.place}: {last.outcome.message}"
    return _Performance(reports, problem)


@contextmanager
def _connect(
    rig: Rig, args: argparse.Namespace, hardware: str, source: str
) -> Iterator[tuple[Robot, Solver]]:
    drivetrain = rig.require_drivetrain()
    if args.direct and hardware == "real":
        progress.print(f"{rig.name} on {source}, without ROS")
        with interrupts.deferred(), closing(open_devices(drivetrain)) as device:
            assert isinstance(device, Actuator)
            yield LiveRobot(drivetrain, device), local_solver(drivetrain.arm)
        return
    if args.direct:
        progress.print(f"{rig.name} on {source}, without ROS, in virtual time")
        with interrupts.deferred():
            yield DirectRobot(drivetrain, args.seed), local_solver(drivetrain.arm)
        return
    from mouse_arm.ros.clients.arm import arm_client

    progress.print(f"Starting the nodes of {rig.name} on {source}")
    with arm_client(rig, args.seed, hardware, args.record) as client:
        progress.print(f"They are up, in ROS domain {os.environ['ROS_DOMAIN_ID']} of this machine")
        yield client, client.solve
