"""The picture of a run: the tool's path, each joint with its relays, and the errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mouse_arm.cli.plots.arm_body import arm_body
from mouse_arm.cli.plots.joint_stack import DRIVEN_KEY, SENSED, label_plot, shade_drives
from mouse_arm.kinematics.arm import Arm
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.rig.load import Rig
from mouse_arm.robot.runner import StepReport
from mouse_arm.robot.trace import Trace
from mouse_arm.tasks.steps import Grip

_TRUE = "#f2851a"


def draw_run(title: str, rig: Rig, reports: Sequence[StepReport], trace: Trace) -> Figure:
    axes = rig.require_drivetrain().axes
    figure = Figure(figsize=(13, 1.5 + 1.2 * max(4, len(axes))), layout="constrained")
    figure.suptitle(title)
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[1, 1.15])[0]
    _draw_path(left.add_subplot(projection="3d"), rig.require_arm(), reports, trace)

    *plots, errors = right.subplots(len(axes) + 1, sharex=True)
    for plot, axis in zip(plots, axes, strict=True):
        _draw_joint(plot, axis, reports, trace)
    plots[0].set_title(f"sensed position; {DRIVEN_KEY}", size=10)
    _draw_errors(errors, axes, reports)
    right.align_ylabels()
    return figure


def _draw_path(plot: Any, arm: Arm, reports: Sequence[StepReport], trace: Trace) -> None:
    def joint_vectors(samples: Sequence[Mapping[str, float]]) -> np.ndarray:
        return np.array([[sample[name] for name in arm.names] for sample in samples])

    grips = [report.sensed for report in reports if isinstance(report.planned.step.action, Grip)]
    body, corners = arm_body(arm, joint_vectors(grips or [reports[-1].sensed])[0])
    path = arm.fk(joint_vectors([positions for _, positions in trace.positions]))[:, :3, 3]
    plot.add_collection3d(body)
    plot.plot(*path.T, color=SENSED, label="tool path", zorder=10)
    if grips:
        places = arm.fk(joint_vectors(grips))[:, :3, 3]
        plot.plot(*places.T, "o", color="black", markersize=4, label="grip or release", zorder=11)

    points = np.vstack([corners, path])
    low, high = points.min(axis=0), points.max(axis=0)
    plot.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    plot.set(ylabel="y (m)", zlabel="z (m)")
    plot.set_xlabel("x (m)", labelpad=14)  # seen end on, so its ticks stand out sideways
    plot.set_box_aspect(high - low, zoom=0.92)
    plot.locator_params(nbins=4)
    plot.view_init(elev=26, azim=-15)
    plot.legend(loc="upper right", frameon=False)


def _draw_joint(plot: Axes, axis: Axis, reports: Sequence[StepReport], trace: Trace) -> None:
    unit = axis.joint.dimension
    end = reports[-1].began + reports[-1].seconds
    samples = [*trace.positions, (end, reports[-1].sensed)]
    positions = [unit.from_si(sample[axis.name]) for _, sample in samples]
    plot.step([time for time, _ in samples], positions, where="post", color=SENSED)
    label_plot(plot, axis.name, unit.everyday)
    plot.margins(x=0.01, y=0.12)
    changes = [(time, round(directions[axis.name])) for time, directions in trace.directions]
    shade_drives(plot, changes)


def _draw_errors(plot: Axes, axes: Sequence[Axis], reports: Sequence[StepReport]) -> None:
    moves = [
        (report, axis) for report in reports for axis in axes if axis.name in report.planned.moves
    ]
    times = [report.began + report.seconds for report, _ in moves]
    errors = [report.errors(axis) for report, axis in moves]
    if reports[0].true:
        plot.plot(times, [true for _, true in errors], "x", color=_TRUE, label="true")
    plot.plot(times, [sensed for sensed, _ in errors], ".", color=SENSED, label="sensed")
    plot.axhspan(-1, 1, color="0.93", zorder=0)
    plot.set_xlabel("time (s)")
    label_plot(plot, "end error", "counts")
    reach = 1.1 * np.nanmax(np.abs([(2.0, 2.0), *errors]))
    plot.set_ylim(-reach, reach)
    tight = {"borderaxespad": 0, "borderpad": 0, "fontsize": 9}
    plot.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False, **tight)
