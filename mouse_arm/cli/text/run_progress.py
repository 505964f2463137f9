"""Shows a task as it runs: a line for each step done, and under them the joints, live."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from mouse_arm.cli.text.output import progress
from mouse_arm.kinematics.arm import Arm
from mouse_arm.robot.link import ArmLink
from mouse_arm.robot.runner import StepReport
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.steps import Check, Grip, Home, LineTo, Wait
from mouse_arm.units import LENGTH, SPEED

_REMARKS = {None: "", True: "  (holding)", False: "  (empty)"}


class RunProgress:
    """Pass it to `Robot.run_steps`, inside `live`. It keeps the reports."""

    def __init__(self, arm: Arm) -> None:
        self.reports: Sequence[StepReport] = []
        self._arm = arm
        self._lines: list[str] = []
        self._said = {""}  # warnings, each of which is shown once

    def __call__(self, plan: Sequence[PlannedStep], reports: Sequence[StepReport]) -> None:
        self.reports = reports
        if reports:
            remark = _REMARKS[reports[-1].outcome.holding] if reports[-1].ok else "  (not done)"
            progress.print(self._lines[len(reports) - 1] + remark)
            warning = reports[-1].outcome.message
            if reports[-1].ok and warning not in self._said:
                self._said.add(warning)
                progress.print(Text(warning, "yellow"))
            return
        for number, planned in enumerate(plan, 1):
            line = f"{number:>2}/{len(plan)}  {describe_step(planned, self._arm)}"
            self._lines.append(line)
            if closures := planned.forecast.closures:
                stray = LENGTH.show(planned.forecast.stray)
                forecast = f"will take about {closures} closures, and stray up to {stray}"
                progress.print(f"{line} {forecast}")

    def live(self, link: ArmLink) -> AbstractContextManager[object]:
        """On a terminal, show the current step and the joints for this block."""

        def view() -> Group:
            current = "".join(self._lines[len(self.reports) :][:1])
            return Group(Text(current, "bold"), _joint_bars(self._arm, link))

        if not progress.is_terminal:
            return nullcontext()
        return Live(console=progress, get_renderable=view, refresh_per_second=8, transient=True)


def describe_step(planned: PlannedStep, arm: Arm) -> str:
    match planned.step.action:
        case Grip(close):
            what = "close the gripper" if close else "open the gripper"
        case Wait(seconds):
            what = f"wait {seconds:g} s"
        case Home(_, here):
            what = " ".join(["home", ", ".join(planned.moves) or "nothing", *["here"] * here])
        case Check():
            what = f"check {', '.join(planned.moves)} for slip"
        case LineTo(end, speed):
            what = f"line to ({', '.join(map(LENGTH.show, end.xyz))}) at {SPEED.show(speed)}"
        case _:
            what = ", ".join(
                f"{joint.name} to {joint.dimension.show(planned.target[joint.name], 2)}"
                for joint in arm.joints
                if joint.name in planned.moves
            )
    return ": ".join(filter(None, [planned.step.label, what or "stay"]))


def _joint_bars(arm: Arm, link: ArmLink) -> Table:
    table = Table.grid("", "", "", "", padding=(0, 2))
    table.columns[2].justify = "right"
    table.columns[2].min_width = 10
    positions, motors = link.positions, link.outputs.motors
    relays = {m.motor: "forward" if m.forward else "reverse" if m.reverse else "" for m in motors}
    for joint in arm.joints:
        lower, upper = joint.limits
        position = positions[joint.name]
        bar = ProgressBar(upper - lower, position - lower, width=36, complete_style="cyan")
        shown = joint.dimension.show(position, 2)
        table.add_row(joint.name, bar, shown, Text(relays.get(joint.name, ""), "yellow"))
    return table
