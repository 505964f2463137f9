"""The picture of an arm's recording: the tool's path, and each joint with its motor."""

from array import array
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mouse_arm.cli.plots.joint_stack import DRIVEN_KEY, SENSED, label_plot, shade_drives
from mouse_arm.kinematics.arm import Arm
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain

_MOST_POSES = 40_000


class JointHistory:
    def __init__(self, drivetrain: Drivetrain, entries: Iterable[Counts | Outputs]) -> None:
        # Each motor's changes, as a time and 1, 0 or -1.
        self.directions: dict[str, list[tuple[float, int]]] = defaultdict(list)
        estimator, rows = drivetrain.estimator(), array("d")
        for entry in entries:
            if isinstance(entry, Outputs):
                self._add_outputs(entry)
            else:
                estimator.update(entry)
                rows.extend([entry.time, *(joint.position for joint in estimator.joints.values())])
        table = np.frombuffer(rows).reshape(-1, 1 + len(drivetrain.axes))
        self.times, self.positions = table[:, 0], table[:, 1:]
        self.motors = list(drivetrain.motors)

    def _add_outputs(self, outputs: Outputs) -> None:
        for motor in outputs.motors:
            changes, direction = self.directions[motor.motor], motor.forward - motor.reverse
            if not changes or changes[-1][1] != direction:
                changes.append((max(outputs.time, 0.0), direction))


def draw_history(title: str, arm: Arm, history: JointHistory) -> Figure:
    others = [it for it in history.motors if it not in arm.names and it in history.directions]
    heights = [3] * len(arm.joints) + [1] * len(others)
    figure = Figure(figsize=(13, 1.5 + 1.3 * max(4, len(arm.joints))), layout="constrained")
    figure.suptitle(title)
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[1, 1.8])[0]

    stride = 1 + len(history.times) // _MOST_POSES
    path = 1000 * arm.fk(np.vstack([history.positions[::stride], history.positions[-1]]))[:, :3, 3]
    above, side = left.subplots(2)
    _draw_view(above, "the tool, from above", path, "xy")
    wider = "xz" if np.ptp(path[:, 0]) > np.ptp(path[:, 1]) else "yz"
    _draw_view(side, "from the side", path, wider)
    above.legend(frameon=False)

    grid = {"height_ratios": heights}
    plots = right.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0]
    for plot, joint, positions in zip(plots, arm.joints, history.positions.T, strict=False):
        plot.plot(history.times, joint.dimension.from_si(1.0) * positions, color=SENSED)
        label_plot(plot, joint.name, joint.dimension.everyday)
        plot.margins(x=0.01, y=0.12)
    for plot, name in zip(plots[len(arm.joints) :], others, strict=True):
        label_plot(plot, name)
        plot.set_yticks([])
    for plot, name in zip(plots, [*arm.names, *others], strict=True):
        shade_drives(plot, [*history.directions.get(name, []), (history.times[-1], 0)])
    legend = f"; {DRIVEN_KEY}" if history.directions else ""
    plots[0].set_title(f"sensed position{legend}", size=10)
    plots[-1].set_xlabel("time (s)")
    right.align_ylabels()
    return figure


def _draw_view(plot: Axes, title: str, path: np.ndarray, axes: str) -> None:
    points = path[:, ["xyz".index(axis) for axis in axes]]
    plot.plot(*points.T, color=SENSED)
    plot.plot(*points[0], "o", color="black", fillstyle="none", markersize=10, label="start")
    plot.plot(*points[-1], "o", color="black", markersize=4, label="end")
    plot.set(xlabel=f"{axes[0]} (mm)", ylabel=f"{axes[1]} (mm)")
    plot.set_title(title, size=10)
    plot.update_datalim([points[0] - 1, points[0] + 1])  # for a tool that never moves
    plot.set_aspect("equal", adjustable="datalim")
    plot.grid(color="0.9")
