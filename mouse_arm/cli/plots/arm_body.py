"""Draws an arm's body, as its URDF has it, into a Matplotlib 3D plot."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import Array, inverse
from mouse_arm.kinematics.urdf.shapes import COLOURS, Shape, link_shapes

_LIGHT = np.array([0.3, 0.5, 0.81])


def draw_arm(plot: Any, arm: Arm, q: Array, points: Array) -> None:
    """Draw the arm to scale at `q`, in a view that also has room for `points`."""
    body, corners = arm_body(arm, q)
    plot.add_collection3d(body)
    everything = np.vstack([corners, points])
    low, high = everything.min(axis=0), everything.max(axis=0)
    spare = np.maximum(0.5 * (high - low).max() - (high - low), 0.0) / 2  # no side is a sliver
    low, high = low - spare, high + spare
    plot.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    plot.set(xlabel="x (mm)", ylabel="y (mm)", zlabel="z (mm)")
    for axis in (plot.xaxis, plot.yaxis, plot.zaxis):
        axis.set_major_formatter(lambda metres, _: f"{metres * 1e3:g}")
    plot.set_box_aspect(high - low, zoom=0.85)
    plot.locator_params(nbins=4)
    x, y, _ = arm.fk(q)[:3, 3]
    plot.view_init(elev=22, azim=-60 if abs(x) > abs(y) else -30)  # the arm lies across the view


def arm_body(arm: Arm, q: Array) -> tuple[Poly3DCollection, Array]:
    """The arm's faces at these joint positions, and all their vertices in `base_link`."""
    # A link's shapes move with the frame at its far end: the next joint's, or the tool's.
    at_zero, moved = arm.chain.frames(np.zeros_like(q)), arm.chain.frames(q)
    faces, colours = [], []
    for shapes, before, after in zip(link_shapes(arm.chain), at_zero, moved, strict=True):
        for shape in shapes:
            pose = after @ inverse(before) @ shape.pose
            for face in _faces(shape):
                corners = face @ pose[:3, :3].T + pose[:3, 3]
                normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
                light = 0.55 + 0.45 * abs(normal @ _LIGHT) / np.linalg.norm(normal)
                faces.append(corners)
                colours.append(light * np.array(COLOURS[shape.colour]))
    body = Poly3DCollection(faces, facecolors=colours, edgecolors=colours, linewidths=0.3)
    return body, np.vstack(faces)


def _faces(shape: Shape) -> Iterator[Array]:
    """A shape's faces. Long ones are split, since Matplotlib depth-sorts whole faces."""
    if shape.depth is None:
        angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
        outline = np.column_stack([np.cos(angles), np.sin(angles)]) * shape.width / 2
    else:
        outline = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * [shape.width, shape.depth] / 2
    heights = np.linspace(-0.5, 0.5, 2 + int(2 * shape.length / shape.width)) * shape.length
    rings = [np.column_stack([outline, np.full(len(outline), height)]) for height in heights]
    yield from (rings[0], rings[-1])
    for low, high in pairwise(rings):
        for side in range(len(outline)):
            yield np.array([low[side - 1], low[side], high[side], high[side - 1]])
