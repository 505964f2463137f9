"""The seam between the simulator's electronics and any model of motors and mechanics."""

import math
from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from mouse_arm.errors import MouseArmError

STEP = 0.001  # s


@runtime_checkable
class Plant(Protocol):
    """An arm's motors and mechanics, for `connect(rig, plant=...)`."""

    def step(self, seconds: float, terminals: Mapping[str, tuple[float, float]]) -> None:
        """Advance by `seconds`, which is 1 ms at most.

        `terminals` has each joint's `(voltage, conducting)`, as means over the step: the share of
        the supply across the motor, from -1 to 1, and the share of the time that its circuit is
        closed. The motor's torque, as a share of its stall torque, is
        `voltage - conducting * speed / free speed`. So `(0, 1)` brakes and `(0, 0)` freewheels.
        """

    def positions(self) -> Mapping[str, float]:
        """The joints' positions in rad or m, by name, as the sensors meet them."""


class CheckedPlant:
    """A user's plant, whose failures become errors that name the time and the joint."""

    resting = False  # it may move at any time, so no step is skipped

    def __init__(self, plant: Plant, joints: Sequence[str]) -> None:
        self._plant = plant
        self._joints = joints
        self._time = 0.0

    def step(self, seconds: float, terminals: Mapping[str, tuple[float, float]]) -> None:
        try:
            self._plant.step(seconds, dict(terminals))
        except Exception as error:
            raise self._error(f"step() raised {error!r}.") from error
        self._time += seconds

    def positions(self) -> dict[str, float]:
        try:
            positions = self._plant.positions()
        except Exception as error:
            raise self._error(f"positions() raised {error!r}.") from error
        if not isinstance(positions, Mapping):
            kind = type(positions).__name__
            raise self._error(f"positions() returned a {kind}. Return a dict by joint name.")
        return {joint: self._position(positions, joint) for joint in self._joints}

    def _position(self, positions: Mapping[str, float], joint: str) -> float:
        if joint not in positions:
            joints = ", ".join(self._joints)
            raise self._error(f'positions() leaves out "{joint}". Give each of: {joints}.')
        position = positions[joint]
        try:
            if math.isfinite(position):
                return float(position)
        except TypeError:
            pass
        raise self._error(
            f'positions() has {position!r} for "{joint}". Give a finite number, in rad or m, '
            "and check that the model is stable in steps of 1 ms."
        )

    def _error(self, problem: str) -> MouseArmError:
        return MouseArmError(f"The plant failed at {self._time:.3f} s: {problem}")
