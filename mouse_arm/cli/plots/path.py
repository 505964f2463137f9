"""The picture of a path: the arm with its line, and each joint's position and velocity."""

from matplotlib.figure import Figure

from mouse_arm.cli.plots.arm_body import draw_arm
from mouse_arm.kinematics import Arm, JointPath

_TIGHT = {"frameon": False, "handlelength": 1, "columnspacing": 1, "borderaxespad": 0}
_LEGEND_WIDTH = 52  # characters, of which each key's line takes 5


def draw_path(name: str, arm: Arm, path: JointPath) -> Figure:
    dimensions = list({joint.dimension.name: joint.dimension for joint in arm.joints}.values())
    figure = Figure(figsize=(5 + 4.5 * len(dimensions), 4.8), layout="constrained")
    figure.suptitle(f"{name}: the joints along a path")
    grid = figure.add_gridspec(1, 2, width_ratios=[0.9, len(dimensions)], wspace=0.08)
    left, right = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])

    tool = arm.fk(path.positions)[:, :3, 3]
    scene = left.add_subplot(projection="3d")
    draw_arm(scene, arm, path.positions[0], tool)
    scene.plot(*tool.T, color="black", zorder=10)

    keys_in_a_row = max(1, _LEGEND_WIDTH // (5 + max(map(len, arm.names))))
    # Angles and lengths get a column each.
    columns = right.subplots(2, len(dimensions), sharex=True, squeeze=False).T
    for (positions, velocities), dimension in zip(columns, dimensions, strict=True):
        size, unit = dimension.units[dimension.everyday], dimension.everyday
        for index, joint in enumerate(arm.joints):
            if joint.dimension is dimension:
                style = {"color": f"C{index}", "label": joint.name}
                positions.plot(path.times, path.positions[:, index] / size, **style)
                velocities.plot(path.times, (path.velocities[:, index] / size).round(6), **style)
        positions.set(ylabel=f"position ({unit})")
        positions.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=keys_in_a_row, **_TIGHT)
        velocities.set(xlabel="time (s)", ylabel=f"velocity ({unit}/s)")
        for plot in (positions, velocities):
            plot.grid(color="0.92")
    right.align_ylabels()
    return figure
