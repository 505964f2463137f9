"""Generates boxes and cylinders for each link of an arm, from its DH table.

A table gives the joint axes and no link shapes. So each joint gets an anchor, the point at which it
is drawn, and struts join each anchor to the next. Shapes are in `base_link`, with every joint at
zero.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.transforms import Array

COLOURS = {  # red, green, blue
    "graphite": (0.3, 0.32, 0.36),
    "aluminium": (0.78, 0.8, 0.83),
    "blue": (0.13, 0.42, 0.75),
    "orange": (0.95, 0.52, 0.1),
}
_PAINTED_PARTS = {
    "graphite": ("pedestal", "foot"),
    "aluminium": ("column", "rail", "boom", "strut"),
    "blue": ("hub", "carriage", "sleeve"),
    "orange": ("palm", "finger"),
}

_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Shape:
    """A box or a cylinder that runs along the z axis of its pose, and is centred on it."""

    part: str
    pose: Array
    length: float
    width: float  # a cylinder's diameter
    depth: float | None = None  # None for a cylinder

    @property
    def colour(self) -> str:
        """The part's colour, as a key of `COLOURS`."""
        return next(colour for colour, parts in _PAINTED_PARTS.items() if self.part in parts)


def link_shapes(chain: Chain) -> list[list[Shape]]:
    """The shapes of `base_link`, then of the link that each joint moves."""
    return _Body(chain).links()


class _Body:
    """Builds the shapes. Their sizes are multiples of `_unit`, a fortieth of the arm's size."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        *self._frames, self._tool = chain.frames(np.zeros(len(chain.joints)))
        self._axes = [frame[:3, 2] for frame in self._frames]
        self._positions = chain.pose(chain.spread(4096))[:, :3, 3]
        self._unit = max(float(np.ptp(self._positions, axis=0).max()), chain.size) / 40
        self._gripper_length = 2.6 * self._unit
        self._pointing = self._gripper_direction()
        self._anchors = self._place_anchors()

    def links(self) -> list[list[Shape]]:
        links = [list(self._pedestal())]
        fixed: list[Shape]
        for index, joint in enumerate(self._chain.joints):
            if joint.revolute:
                fixed, moving = [], [self._hub(index)]
            else:
                fixed, moving = self._boom(index) if self._is_boom(index) else self._rail(index)
            links[-1] += fixed
            links.append([*moving, *self._struts(index)])
        links[-1] += self._gripper()
        return links

    def _gripper_direction(self) -> Array:
        """The direction of the fingers: the approach axis, unless the last link lies across it."""
        approach: Array = self._tool[:3, 2]
        for frame, joint in zip(self._frames[::-1], self._chain.joints[::-1], strict=True):
            link: Array = self._tool[:3, 3] - frame[:3, 3]
            if not joint.revolute or link @ approach > self._unit:
                break
            if np.linalg.norm(link) > self._gripper_length:
                return link / float(np.linalg.norm(link))
        return approach

    def _is_boom(self, index: int) -> bool:
        """Whether a prismatic joint is drawn as a boom in a sleeve, and not as a rail."""
        revolute = self._chain.revolute
        follows_turn_or_gantry = revolute[:index].any() or index >= 2
        return bool(not revolute[index] and revolute[index + 1 :].all() and follows_turn_or_gantry)

    def _place_anchors(self) -> list[Array]:
        """The anchor point of each joint, and then that of the back of the gripper."""
        anchors = [frame[:3, 3] for frame in self._frames]
        anchors.append(self._tool[:3, 3] - self._gripper_length * self._pointing)
        last = len(self._frames) - 1
        if self._chain.revolute[last] and abs(self._axes[last] @ self._pointing) > 0.99:
            wrist = anchors[-1] - self._unit * self._pointing
            anchors[last] = _project(wrist, anchors[last], self._axes[last])
        for index in filter(self._is_boom, range(last + 1)):
            anchors[index] = _project(anchors[index], anchors[index + 1], self._axes[index])
        return anchors

    def _pedestal(self) -> Iterator[Shape]:
        unit, top = self._unit, self._anchors[0]
        if not self._chain.revolute[0]:
            top = top + self._axes[0] * self._chain.lower[0]
        floor = min(self._positions[:, 2].min(), top[2]) - 2 * unit
        ground = np.array([top[0], top[1], floor])
        yield _rod("pedestal", ground, top, 1.5 * unit)
        yield _rod("foot", ground - 0.4 * unit * _UP, ground, 9 * unit)

    def _hub(self, index: int) -> Shape:
        anchor, half = self._anchors[index], 0.75 * self._unit * self._axes[index]
        return _rod("hub", anchor - half, anchor + half, self._unit * (1.4 if index else 1.9))

    def _rail(self, index: int) -> tuple[list[Shape], list[Shape]]:
        lower, upper = self._chain.joints[index].limits
        span = min(lower, 0.0) - self._unit, max(upper, 0.0) + self._unit
        part = "column" if abs(self._axes[index] @ _UP) > 0.99 else "rail"
        carriage = self._along(index, "carriage", -self._unit, self._unit, 1.7)
        rail, aside = self._along(index, part, *span, 1.1), self._rail_clearance(index)
        if aside is None:
            return [rail], [carriage]
        for shape in (rail, carriage):
            shape.pose[:3, 3] += aside
        anchor = self._anchors[index]
        root = anchor + self._axes[index] * (span[0] + self._unit)
        mount, axle = (_rod("strut", at, at + aside, 0.9 * self._unit) for at in (root, anchor))
        return [rail, mount], [carriage, axle]

    def _rail_clearance(self, index: int) -> Array | None:
        """The sideways offset of a rail that the next link would otherwise swing through."""
        after = index + 1
        if after == len(self._axes) or not self._chain.revolute[after]:
            return None
        is_across = abs(self._axes[after] @ self._axes[index]) < 0.01
        is_on_it = np.linalg.norm(self._anchors[after] - self._anchors[index]) < self._unit
        return 2 * self._unit * self._axes[after] if is_across and is_on_it else None

    def _boom(self, index: int) -> tuple[list[Shape], list[Shape]]:
        """The sleeve and the boom, which is long enough to stay in the sleeve over its travel."""
        lower, upper = self._chain.joints[index].limits
        tip = float((self._anchors[index + 1] - self._anchors[index]) @ self._axes[index])
        outward = tip + (lower + upper) / 2 >= 0
        span = (-upper - self._unit, tip) if outward else (tip, self._unit - lower)
        sleeve = self._along(index, "sleeve", -self._unit, self._unit, 1.3)
        return [sleeve], [self._along(index, "boom", *span, 0.8)]

    def _along(self, index: int, part: str, start: float, end: float, units: float) -> Shape:
        """A square bar on a joint's axis, between two distances from its anchor."""
        pose = self._frames[index].copy()
        pose[:3, 3] = self._anchors[index] + self._axes[index] * (start + end) / 2
        return Shape(part, pose, abs(end - start), units * self._unit, units * self._unit)

    def _struts(self, index: int) -> Iterator[Shape]:
        """The struts to the next anchor: along the joint's axis and out, or via a boom's origin."""
        if self._is_boom(index):
            return
        start, end, axis = self._anchors[index], self._anchors[index + 1], self._axes[index]
        corner = _project(end, start, axis)
        if index + 1 < len(self._axes) and self._is_boom(index + 1):
            corner = self._frames[index + 1][:3, 3]
        for near, far in ((start, corner), (corner, end)):
            if np.linalg.norm(far - near) > 0.05 * self._unit:
                past = 0.4 * self._unit * (far - near) / np.linalg.norm(far - near)
                yield _rod("strut", near - past, far + past, 0.9 * self._unit)

    def _gripper(self) -> Iterator[Shape]:
        unit, back = self._unit, self._anchors[-1]
        frame = _frame_along(self._pointing, self._tool[:3, 1])

        def block(part: str, aside: float, ahead: float, *sizes: float) -> Shape:
            pose = frame.copy()
            pose[:3, 3] = back + unit * (aside * frame[:3, 0] + ahead * self._pointing)
            return Shape(part, pose, *(unit * size for size in sizes))

        yield block("palm", 0.0, 0.3, 0.6, 2.4, 1.0)
        yield block("finger", 0.95, 1.8, 2.4, 0.3, 0.7)
        yield block("finger", -0.95, 1.8, 2.4, 0.3, 0.7)


def _project(point: Array, on_line: Array, direction: Array) -> Array:
    """The orthogonal projection of `point` onto a line."""
    return on_line + direction * float((point - on_line) @ direction)


def _frame_along(z: Array, x_hint: Array) -> Array:
    if abs(x_hint @ z) > 0.9:
        x_hint = np.eye(3)[np.abs(z).round(6).argmin()]
    y = np.cross(z, x_hint)
    y /= np.linalg.norm(y)
    frame = np.eye(4)
    frame[:3, :3] = np.column_stack([np.cross(y, z), y, z])
    return frame


def _rod(part: str, start: Array, end: Array, diameter: float) -> Shape:
    length = float(np.linalg.norm(end - start))
    pose = _frame_along((end - start) / length, _UP)
    pose[:3, 3] = (start + end) / 2
    return Shape(part, pose, length, diameter)
