"""The results of a task, as a table and as JSON."""

import math
from collections.abc import Sequence

import numpy as np
from rich.table import Table

from mouse_arm.cli.text.output import text_table
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.robot.runner import StepReport


def run_json(reports: Sequence[StepReport], problem: str, hardware: str) -> dict[str, object]:
    steps = [_step_json(report) for report in reports]
    return {"ok": not problem, "message": problem, "hardware": hardware, "steps": steps}


def _step_json(report: StepReport) -> dict[str, object]:
    return {
        "ok": report.ok,
        "label": report.planned.step.label,
        "target": report.planned.target,
        "sensed": report.sensed,
        **({"true": report.true} if report.true else {}),
        **({} if report.outcome.holding is None else {"holding": report.outcome.holding}),
        **({"warning": report.outcome.message} if report.ok and report.outcome.message else {}),
        "uncertainty": {
            name: bound if math.isfinite(bound) else None
            for name, bound in report.outcome.uncertainty.items()
        },
        "closures": report.outcome.closures,
        "seconds": report.seconds,
    }


def moves_table(reports: Sequence[StepReport], drivetrain: Drivetrain) -> Table:
    """A row for each joint that each step moved."""
    truth = ["true"] if reports[0].true else []
    headings = ["step", "joint", "commanded", "sensed", *truth, "closures", "s"]
    table = text_table(headings, numbers=[0, *range(2, len(headings))])
    joints = {axis.name: axis.joint for axis in drivetrain.axes}
    for number, report in enumerate(reports, 1):
        for index, name in enumerate(report.planned.moves):
            columns = filter(None, (report.planned.target, report.sensed, report.true))
            cells = [joints[name].dimension.show(column[name], 3) for column in columns]
            if index == 0:
                totals = [str(report.outcome.closures), f"{report.seconds:.1f}"]
                table.add_row(str(number), name, *cells, *totals)
            else:
                table.add_row("", name, *cells)
    return table


def summary(reports: Sequence[StepReport], drivetrain: Drivetrain, source: str) -> str:
    seconds = reports[-1].began + reports[-1].seconds
    closures = sum(report.outcome.closures for report in reports)
    errors = [
        report.errors(axis)
        for report in reports
        for axis in drivetrain.axes
        if axis.name in report.planned.moves
    ]
    sensed, true = np.abs(errors or [(0, 0)]).max(axis=0)
    on_relays = all(axis.require_motor().on_relays for axis in drivetrain.axes)
    starts = _counted(closures, "relay closure" if on_relays else "motor start")
    truth = f", {true:.2f} by the simulator's truth" if reports[0].true else ""
    return (
        f"{_counted(len(reports), 'step')} in {seconds:.0f} s on {source}, with {starts}.\n"
        f"Largest error: {sensed:.2f} counts by the sensors{truth}."
    )


def _counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
