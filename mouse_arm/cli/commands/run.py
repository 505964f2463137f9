"""`run`: check a task whole, then run it."""

import argparse
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.options.recording import add_record, check_record
from mouse_arm.cli.text.output import (
    picture_path,
    print_json,
    progress,
    reserve_stdout,
    results,
    save_picture,
)
from mouse_arm.cli.text.run_progress import RunProgress
from mouse_arm.cli.text.run_report import moves_table, run_json, summary
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.robot.api import Robot
from mouse_arm.robot.arguments import speed_share
from mouse_arm.robot.connection import local_arm_link
from mouse_arm.robot.link import ArmLink
from mouse_arm.robot.runner import StepReport
from mouse_arm.robot.trace import Trace
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import check_hardware, open_plant
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import Home, Step


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument("task", metavar="TASK", help="a task file, or a bundled task's name")
    parser.add_argument("--plot", type=picture_path, metavar="FILE", help="draw the run")
    parser.add_argument("--home", action="store_true", help="home the arm first")
    parser.add_argument(
        "--speed",
        type=_share,
        default=1.0,
        metavar="SHARE",
        help="slow every move and line to this share, such as 25%%, for a cautious first try",
    )
    arguments.add_direct(parser)
    arguments.add_hardware(parser)
    arguments.add_physics(parser)
    arguments.add_seed(parser)
    arguments.add_json(parser)
    add_record(parser)


def run(args: argparse.Namespace) -> int:
    return run_task(load_rig(args.rig), args.task, args, args.hardware, args.home, args.speed)


def run_task(
    rig: Rig,
    task: str,
    args: argparse.Namespace,
    hardware: str = "sim",
    home: bool = False,
    speed: float = 1.0,
) -> int:
    steps = _read_steps(rig, task, args, home)
    drivetrain = rig.require_drivetrain()
    # Only its potentiometers can tell where a real arm starts, so its check waits for them.
    from_origin = hardware == "sim" or not any(axis.sensor.absolute for axis in drivetrain.axes)
    if from_origin:
        unreferenced = drivetrain.arm.names if hardware == "real" else ()
        plan_task(steps, drivetrain, local_solver(drivetrain.arm), None, unreferenced)
    source = check_hardware(rig, hardware, physics=args.physics)
    if not args.direct:
        enter_ros_environment()
        reserve_stdout()

    trace, shown, problem = Trace(drivetrain), RunProgress(drivetrain.arm), ""
    try:
        with (
            _open_link(rig, args, hardware, source) as link,
            Robot(rig, link, speed=speed) as robot,
        ):
            if args.plot:
                trace.add_positions(link.now(), link.positions)
                link.trace = trace
            with shown.live(link):
                robot.run_steps(steps, shown, from_origin)
    except InputError:
        raise
    except MouseArmError as error:  # the steps before it are still reported
        problem = str(error)

    if shown.reports and not args.json:
        results.print(moves_table(shown.reports, drivetrain))
        results.print(summary(shown.reports, drivetrain, source))
    if args.plot and not problem:
        title = f"{rig.name} runs {Path(task).stem} on {source}"
        problem = _draw(title, rig, shown.reports, trace, args.plot)
    if args.json:
        print_json(run_json(shown.reports, problem, hardware))
    if problem:
        progress.print(problem)
    return 1 if problem else 0


def _share(text: str) -> float:
    with arguments.refusing_argument():
        return speed_share(text)


def _draw(title: str, rig: Rig, reports: Sequence[StepReport], trace: Trace, path: Path) -> str:
    """Returns an error instead of raising it, since the arm has moved and needs its report."""
    from mouse_arm.cli.plots.run import draw_run

    try:
        save_picture(draw_run(title, rig, reports, trace), path)
    except MouseArmError as error:
        return str(error)
    return ""


def _read_steps(rig: Rig, task: str, args: argparse.Namespace, home: bool) -> list[Step]:
    if not rig.require_drivetrain().has_motors:
        raise InputError(f"{rig.path}: its wiring has no motors, so it cannot run a task.")
    check_record(args)
    steps = load_task(task, rig.require_arm())
    return [Step(Home(), "--home"), *steps] if home else steps


@contextmanager
def _open_link(rig: Rig, args: argparse.Namespace, hardware: str, source: str) -> Iterator[ArmLink]:
    if args.direct:
        clock = ", in virtual time" if hardware == "sim" else ""
        progress.print(f"{rig.name} on {source}, without ROS{clock}")
        with interrupts.deferred():
            yield local_arm_link(rig, hardware, args.seed, open_plant(rig, args.physics))
        return
    from mouse_arm.robot.remote.own_nodes import link_to_own_nodes

    progress.print(f"Starting the nodes of {rig.name} on {source}")
    with link_to_own_nodes(rig, args.seed, hardware, args.record, physics=args.physics) as link:
        progress.print(f"They are up, in ROS domain {os.environ['ROS_DOMAIN_ID']} of this machine")
        yield link
