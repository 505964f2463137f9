"""`run`: check a task whole, then run it."""

import argparse
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.bootstrap import enter_ros_environment
from mouse_arm.cli import arguments, recording_arguments
from mouse_arm.cli.output import picture_path, print_json, progress, results, save_picture
from mouse_arm.cli.run_progress import follow
from mouse_arm.cli.run_report import moves_table, step_json, summary
from mouse_arm.control.plan import Solver, local_solver, plan_task
from mouse_arm.control.runner import Robot, StepReport
from mouse_arm.devices.device import Actuator
from mouse_arm.devices.opening import open_devices
from mouse_arm.direct import DirectRobot, LiveRobot
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.nodes.sources import check_hardware
from mouse_arm.rig.reader import Rig, load_rig
from mouse_arm.rig.steps import Home, Step
from mouse_arm.rig.task import load_task


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument("task", metavar="TASK", help="a task file, or a bundled task's name")
    parser.add_argument("--plot", type=picture_path, metavar="FILE", help="draw the run")
    parser.add_argument("--home", action="store_true", help="home the arm first")
    arguments.add_direct(parser)
    arguments.add_hardware(parser)
    arguments.add_seed(parser)
    arguments.add_json(parser)
    recording_arguments.add_record(parser)


def run(args: argparse.Namespace) -> int:
    return run_task(load_rig(args.rig), args.task, args, args.hardware, args.home)


def run_task(
    rig: Rig, task: str, args: argparse.Namespace, hardware: str = "sim", home: bool = False
) -> int:
    arm, wiring = rig.require_arm(), rig.arm_wiring()
    if not wiring.has_motors:
        raise InputError(f"{rig.path}: its wiring has no motors, so it cannot run a task.")
    if args.direct and args.record:
        raise InputError("--record writes the topics of the nodes. Leave out --direct.")
    steps = load_task(task, arm)
    if home:
        steps.insert(0, Step(Home(), "--home"))
    is_real = hardware == "real"
    unreferenced = [axis.name for axis in wiring.axes if is_real and not axis.sensor.absolute]
    # Only its potentiometers can tell where a real arm starts, so its check has to wait for them.
    starts_anywhere = is_real and len(unreferenced) < len(wiring.axes)
    if not starts_anywhere:
        plan_task(steps, wiring, local_solver(arm), None, unreferenced)
    source = check_hardware(rig, hardware)
    if not args.direct:
        enter_ros_environment()

    reports: list[StepReport] = []
    try:
        with _connect(rig, args, hardware, source) as (robot, solver):
            start = robot.sensed() if starts_anywhere else None
            plan = plan_task(steps, wiring, solver, start, unreferenced)
            reports.extend(follow(plan, robot, arm))
        last = reports[-1]
        problem = "" if last.ok else f"{last.planned.step.place}: {last.outcome.message}"
    except InputError:
        raise
    except MouseArmError as error:
        problem = str(error)

    if args.json:
        steps_json = [step_json(report) for report in reports]
        print_json(
            {"ok": not problem, "message": problem, "hardware": hardware, "steps": steps_json}
        )
    elif reports:
        results.print(moves_table(reports, wiring))
        results.print(summary(reports, wiring, source))
    if problem:
        progress.print(problem)
    elif args.plot:
        from mouse_arm.cli.run_picture import draw_run

        title = f"{rig.name} runs {Path(task).stem} on {source}"
        save_picture(draw_run(title, rig, reports, robot.trace), args.plot)
    return 1 if problem else 0


@contextmanager
def _connect(
    rig: Rig, args: argparse.Namespace, hardware: str, source: str
) -> Iterator[tuple[Robot, Solver]]:
    wiring = rig.arm_wiring()
    if args.direct and hardware == "real":
        progress.print(f"{rig.name} on {source}, without ROS")
        with interrupts.deferred(), closing(open_devices(wiring)) as device:
            assert isinstance(device, Actuator)
            yield LiveRobot(wiring, device), local_solver(wiring.arm)
        return
    if args.direct:
        progress.print(f"{rig.name} on {source}, without ROS, in virtual time")
        with interrupts.deferred():
            yield DirectRobot(wiring, args.seed), local_solver(wiring.arm)
        return
    from mouse_arm.nodes.task_client import arm_client

    progress.print(f"Starting the nodes of {rig.name} on {source}")
    with arm_client(rig, args.seed, hardware, args.record) as client:
        progress.print(f"They are up, in ROS domain {os.environ['ROS_DOMAIN_ID']} of this machine")
        yield client, client.solve
