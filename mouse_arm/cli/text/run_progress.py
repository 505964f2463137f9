"""Shows a task as it runs: a line for each step done, and under them the joints, live."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from mouse_arm.cli.text.output import progress
from mouse_arm.kinematics.arm import Arm
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.runner import Robot, StepReport, run_plan
from mouse_arm.tasks.steps import Grip, Home, LineTo, Wait
from mouse_arm.units import LENGTH, SPEED

_REMARKS = {None: "", True: "  (holding)", False: "  (empty)"}


def follow(
    plan: Sequence[PlannedStep], robot: Robot, arm: Arm, stops_before: int
) -> Iterator[StepReport]:
    """Run the plan, showing its progress."""
    lines = [
        f"{number:>2}/{len(plan)}  {describe_step(planned, arm)}"
        for number, planned in enumerate(plan, 1)
    ]
    done = 0
    for line, planned in zip(lines, plan, strict=True):
        if closures := planned.forecast.closures:
            stray = LENGTH.show(planned.forecast.stray)
            progress.print(f"{line} will take about {closures} closures, and stray up to {stray}")

    def view() -> Group:
        current = lines[done] if done < len(lines) else ""
        return Group(Text(current, "bold"), _joint_bars(arm, robot))

    live = Live(console=progress, get_renderable=view, refresh_per_second=8, transient=True)
    with live if progress.is_terminal else nullcontext():
        for report in run_plan(plan, robot, stops_before):
            remark = _REMARKS[report.outcome.holding] if report.ok else "  (not done)"
            progress.print(lines[done] + remark)
            done += 1
            yield report


def describe_step(planned: PlannedStep, arm: Arm) -> str:
    match planned.step.action:
        case Grip(close):
            what = "close the gripper" if close else "open the gripper"
        case Wait(seconds):
            what = f"wait {seconds:g} s"
        case Home(_, here):
            what = " ".join(["home", ", ".join(planned.moves) or "nothing", *["here"] * here])
        case LineTo(end, speed):
            what = f"line to ({', '.join(map(LENGTH.show, end.xyz))}) at {SPEED.show(speed)}"
        case _:
            what = ", ".join(
                f"{joint.name} to {joint.dimension.show(planned.target[joint.name], 2)}"
                for joint in arm.joints
                if joint.name in planned.moves
            )
    return ": ".join(filter(None, [planned.step.label, what or "stay"]))


def _joint_bars(arm: Arm, robot: Robot) -> Table:
    table = Table.grid("", "", "", "", padding=(0, 2))
    table.columns[2].justify = "right"
    table.columns[2].min_width = 10
    positions, motors = robot.positions, robot.outputs.motors
    relays = {m.motor: "forward" if m.forward else "reverse" if m.reverse else "" for m in motors}
    for joint in arm.joints:
        lower, upper = joint.limits
        position = positions[joint.name]
        bar = ProgressBar(upper - lower, position - lower, width=36, complete_style="cyan")
        shown = joint.dimension.show(position, 2)
        table.add_row(joint.name, bar, shown, Text(relays.get(joint.name, ""), "yellow"))
    return table
