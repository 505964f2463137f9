"""How a closed form deals with a joint that the target leaves free."""

from collections.abc import Sequence

from mouse_arm.kinematics.joint import Joint


class Freedoms:
    """Gives a free joint the position that is wanted for it, and notes that it was free.

    A free joint is coupled if other joints must follow it, and idle if they need not.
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
