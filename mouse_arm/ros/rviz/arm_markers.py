"""RViz markers of an arm's target and its tool's trail, computed only while subscribed to."""

import math
from collections import deque
from collections.abc import Mapping

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from mouse_arm.control.goal import Ending, Goal, Outcome
from mouse_arm.ros.convert.core import LATCHED
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.sensing.joints import JointState

TRAIL_POINTS = 1000

_TRAIL_PERIOD = 0.1  # s
_TRAIL = ColorRGBA(r=0.35, g=0.85, b=1.0, a=1.0)
_UNDER_WAY = ColorRGBA(r=1.0, g=0.85, b=0.1, a=0.7)
_REACHED = ColorRGBA(r=0.2, g=0.8, b=0.3, a=0.7)
_NOT_REACHED = ColorRGBA(r=0.9, g=0.1, b=0.1, a=0.7)


class _ToolMarker:
    def __init__(self, node: RigNode, name: str) -> None:
        self._arm = node.rig.require_arm()
        self._name = name
        self._frame = node.frame("base_link")
        self._publisher = node.create_publisher(Marker, f"{name}_marker", LATCHED)

    @property
    def _has_subscribers(self) -> bool:
        return bool(self._publisher.get_subscription_count())

    def _tool(self, positions: Mapping[str, float]) -> Point:
        x, y, z = self._arm.fk([positions[name] for name in self._arm.names])[:3, 3].tolist()
        return Point(x=x, y=y, z=z)

    def _marker(self, kind: int, share: float, colour: ColorRGBA) -> Marker:
        """A marker whose width is the fraction `share` of the arm's size."""
        width = share * float(self._arm.chain.size)
        size = Vector3(x=width, y=width, z=width) if kind == Marker.SPHERE else Vector3(x=width)
        marker = Marker(ns=self._name, type=kind, scale=size, color=colour, frame_locked=True)
        marker.header.frame_id = self._frame
        return marker


class TargetMarker(_ToolMarker):
    """A sphere at the tool position of the latest goal, coloured by its outcome."""

    def __init__(self, node: RigNode) -> None:
        super().__init__(node, "target")
        self._goals: list[Goal] = []  # the newest, and the last before it that had a target
        self._seen: tuple[object, ...] = ()
        self._unshown: tuple[dict[str, float], Outcome | None] | None = None

    def add(self, goal: Goal) -> None:
        """Note an accepted goal. A jog or a grip has no target, and leaves the marker."""
        self._goals = [*(it for it in self._goals if it.targets), goal][-2:]

    def show(self, positions: Mapping[str, float]) -> None:
        goal = next((it for it in reversed(self._goals) if it.targets), None)
        if goal and positions and (state := (goal, dict(goal.targets), goal.outcome)) != self._seen:
            self._seen, self._unshown = state, ({**positions, **goal.targets}, goal.outcome)
        if self._unshown and self._has_subscribers:
            (target, outcome), self._unshown = self._unshown, None
            colour = _UNDER_WAY
            if outcome:
                colour = _REACHED if outcome.ending is Ending.DONE else _NOT_REACHED
            marker = self._marker(Marker.SPHERE, 0.03, colour)
            marker.pose.position = self._tool(target)
            self._publisher.publish(marker)


class TrailMarker(_ToolMarker):
    """The tool's path since the marker's topic was subscribed to."""

    def __init__(self, node: RigNode) -> None:
        super().__init__(node, "trail")
        self._points: deque[Point] = deque(maxlen=TRAIL_POINTS)
        self._sampled_at = -math.inf

    def add(self, time: float, joints: Mapping[str, JointState]) -> None:
        if abs(time - self._sampled_at) < _TRAIL_PERIOD:
            return
        self._sampled_at = time
        if not self._has_subscribers:
            if self._points:
                self._points.clear()
                self._publisher.publish(Marker(ns=self._name, action=Marker.DELETE))
            return
        point = self._tool({name: joint.position for name, joint in joints.items()})
        if not self._points or _distance(point, self._points[-1]) > 0.002 * self._arm.chain.size:
            self._points.append(point)
            if len(self._points) > 1:
                marker = self._marker(Marker.LINE_STRIP, 0.004, _TRAIL)
                marker.points = list(self._points)
                self._publisher.publish(marker)


def _distance(a: Point, b: Point) -> float:
    return math.dist((a.x, a.y, a.z), (b.x, b.y, b.z))
