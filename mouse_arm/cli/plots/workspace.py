"""The picture of a work envelope, with its singular surface."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy.ndimage import binary_closing, gaussian_filter

from mouse_arm.cli.plots.arm_body import draw_arm
from mouse_arm.kinematics import Arm
from mouse_arm.kinematics.transforms import Array
from mouse_arm.kinematics.workspace import Workspace

_ENVELOPE, _OUTLINE, _SINGULAR = "#cfe0f3", "#1f6bbf", "#d62728"
_CELLS = 160  # along the longer side of a view


def draw_workspace(name: str, arm: Arm, workspace: Workspace) -> Figure:
    cloud, singular = workspace.cloud(), workspace.singular_positions()
    figure = Figure(figsize=(13, 4.8), layout="constrained")
    figure.suptitle(f"{name}: work envelope")
    grid = figure.add_gridspec(1, 3, wspace=0.1)

    scene = figure.add_subplot(grid[0], projection="3d")
    chain = arm.chain
    draw_arm(scene, arm, chain.lower + 0.35 * (chain.upper - chain.lower), cloud)
    scene.plot(*cloud[:3000].T, ".", color=_OUTLINE, markersize=1, alpha=0.15)
    scene.plot(*singular.T, ".", color=_SINGULAR, markersize=1, alpha=0.4)

    side, top = figure.add_subplot(grid[1]), figure.add_subplot(grid[2])
    round_z = arm.family not in ("gantry", "Cartesian")
    _draw_region(side, _side_view(cloud, round_z))
    side.plot(*_side_view(singular, round_z).T, ".", color=_SINGULAR, markersize=2)
    side.set(title="from the side", xlabel="radius (mm)" if round_z else "x (mm)", ylabel="z (mm)")
    _draw_region(top, 1e3 * cloud[:, :2])
    top.set(title="from above", xlabel="x (mm)", ylabel="y (mm)")

    label = "singular" if len(singular) else "singular: nowhere inside the limits"
    keys = [
        Patch(facecolor=_ENVELOPE, edgecolor=_OUTLINE, label="tool positions"),
        Line2D([], [], color=_SINGULAR, marker=".", linestyle="", label=label),
        Line2D([], [], color="black", marker="+", linestyle="", label="base_link"),
    ]
    figure.legend(handles=keys, loc="upper left", frameon=False)
    return figure


def _side_view(points: Array, round_z: bool) -> Array:
    x, y, z = 1e3 * points.T
    return np.column_stack([np.hypot(x, y) if round_z else x, z])


def _draw_region(plot: Axes, points: Array) -> None:
    """Fill the cells that hold a point, and the pinholes that sampling leaves between them."""
    low, high = points.min(axis=0), points.max(axis=0)
    cell = max(float((high - low).max()), 1.0) / _CELLS
    edges = [np.arange(low[i] - 6 * cell, high[i] + 7 * cell, cell) for i in (0, 1)]
    filled = binary_closing(np.histogramdd(points, edges)[0] > 0, np.ones((3, 3)))
    smooth = gaussian_filter(filled.T.astype(float), 1.2)
    x, y = (edge[1:] - cell / 2 for edge in edges)
    level = 0.6 * smooth.max()  # a planar arm is a line in one view, and must still show
    plot.contourf(x, y, smooth, [level, 2], colors=_ENVELOPE)
    plot.contour(x, y, smooth, [level], colors=_OUTLINE, linewidths=1)
    plot.plot(0, 0, "+", color="black")
    plot.use_sticky_edges = False
    plot.set_aspect("equal", adjustable="datalim")
