"""Cuts an arm's drawn shapes back into collision shapes that jam no joint.

Drawn shapes overlap at every joint. Physics engines ignore contacts between a link and its parent,
but MuJoCo makes an exception of a fixed base. So the base gives way to the first link along that
link's whole travel, and every link gives way to those beyond its child, with the arm at its origin.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.transforms import Array, inverse
from mouse_arm.kinematics.urdf.shapes import Shape

_CLEARANCE = 1.2  # the radius of the spheres that cover a shape, over that of its cross-section
_SWEEP = 512  # positions at which the first joint's travel is checked


def collision_shapes(chain: Chain, drawn: list[list[Shape]]) -> list[list[Shape]]:
    """The parts of `link_shapes` that may collide, by link, and in the same frame."""
    origin = np.clip(0.0, chain.lower, chain.upper)
    at_origin = _displacements(chain, origin)
    spheres = [_covering_spheres(shapes) for shapes in drawn]
    placed = [_moved(*pair) for pair in zip(spheres, at_origin, strict=True)]

    travel = np.tile(origin, (_SWEEP, 1))
    travel[:, 0] = np.linspace(chain.lower[0], chain.upper[0], _SWEEP)
    swept = _moved(spheres[1], _displacements(chain, travel)[1])

    links = []
    for index, shapes in enumerate(drawn):
        obstacles = np.vstack([np.empty((0, 4)) if index else swept, *placed[index + 2 :]])
        obstacles = _moved(obstacles, inverse(at_origin[index]))
        links.append([part for shape in shapes for part in _longest_free_part(shape, obstacles)])
    return links


def _displacements(chain: Chain, q: Array) -> list[Array]:
    """The transform that carries each link from the zero pose to `q`, starting with the base."""
    at_zero, moved = chain.frames(np.zeros(len(chain.joints))), chain.frames(q)
    return [after @ inverse(before) for before, after in zip(at_zero, moved, strict=True)]


def _covering_spheres(shapes: list[Shape]) -> Array:
    """Spheres along the shapes' axes, as rows of x, y, z and radius."""
    rows = []
    for shape in shapes:
        radius = math.hypot(shape.width, shape.depth or 0.0) / 2
        along = np.linspace(-0.5, 0.5, 2 + int(2 * shape.length / radius)) * shape.length
        centres = shape.pose[:3, 3] + np.outer(along, shape.pose[:3, 2])
        rows.append(np.column_stack([centres, np.full(len(along), _CLEARANCE * radius)]))
    return np.vstack(rows)


def _moved(spheres: Array, transforms: Array) -> Array:
    """The spheres under one 4×4 transform, or under each of a batch."""
    batch = transforms.reshape(-1, 4, 4)
    centres = spheres[:, :3] @ batch[:, :3, :3].swapaxes(1, 2) + batch[:, None, :3, 3]
    return np.column_stack([centres.reshape(-1, 3), np.tile(spheres[:, 3], len(batch))])


def _longest_free_part(shape: Shape, spheres: Array) -> Iterator[Shape]:
    """The longest piece of a shape that no sphere touches, unless that is a mere sliver."""
    x, y, z, radius = _moved(spheres, inverse(shape.pose)).T
    if shape.depth is None:
        aside = (np.hypot(x, y) - shape.width / 2).clip(0)
    else:
        aside = np.hypot((abs(x) - shape.width / 2).clip(0), (abs(y) - shape.depth / 2).clip(0))
    near = aside < radius
    z, reach = z[near], np.sqrt(radius[near] ** 2 - aside[near] ** 2)
    order, half = np.argsort(z - reach), shape.length / 2
    starts = np.maximum.accumulate(np.append(-half, (z + reach)[order]))
    ends = np.append((z - reach)[order], half).clip(max=half)
    longest = (ends - starts).argmax()
    start, end = float(starts[longest]), float(ends[longest])
    if end - start > shape.length / 10:
        pose = shape.pose.copy()
        pose[:3, 3] += pose[:3, 2] * (start + end) / 2
        yield replace(shape, pose=pose, length=end - start)
