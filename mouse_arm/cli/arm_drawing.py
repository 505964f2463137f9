"""Draws an arm's body, as its URDF has it, into a Matplotlib 3D plot."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.shapes import Shape, link_shapes
from mouse_arm.kinematics.transforms import Array, inverse
from mouse_arm.kinematics.urdf import _COLOURS, _MATERIALS

_LIGHT = np.array([0.3, 0.5, 0.81])


def arm_body(arm: Arm, q: Array) -> tuple[Poly3DCollection, Array]:
    """The body at these joint positions, and all its corners."""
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
                colours.append(
                    light * np.array(_COLOURS[_MATERIALS[shape.part]].split()[:3], float)
                )
    body = Poly3DCollection(faces, facecolors=colours, edgecolors=colours, linewidths=0.3)
    return body, np.vstack(faces)


def _faces(shape: Shape) -> Iterator[Array]:
    """Matplotlib paints whole faces from back to front, so long ones are cut up."""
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
