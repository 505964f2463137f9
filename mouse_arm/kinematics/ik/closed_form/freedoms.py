"""Assigns positions to the joints that a target leaves undetermined."""

from collections.abc import Sequence

from mouse_arm.kinematics.joint import Joint


class Freedoms:
    """Gives each undetermined joint its preferred position, and records that it was free.

    A free joint is coupled if other joints must compensate for it, and idle if they need not.
    """

    __slots__ = ("_joints", "_wanted", "coupled", "taken")

    def __init__(self, joints: Sequence[Joint], wanted: Sequence[float]) -> None:
        self._joints = joints
        self._wanted = wanted
        self.taken: tuple[int, ...] = ()
        self.coupled: tuple[int, ...] = ()

    def take(self, index: int, coupled: bool) -> float:
        self.taken += (index,)
        if coupled and index not in self.coupled:
            self.coupled += (index,)
        return self._joints[index].clamp(self._wanted[index])
